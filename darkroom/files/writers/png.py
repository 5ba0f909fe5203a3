"""PNG."""

import struct
import zlib

import imagecodecs

from darkroom.files.resolution import CENTIMETRES_AN_INCH
from darkroom.files.writers import Options
from darkroom.files.writers.jpeg import photoshop_resource
from darkroom.imaging.arrays import Pixels

AFTER_HEADER = 33
COMPRESSION_LEVEL = 3  # On photographs, higher levels take several times as long and save little.


def encode(pixels: Pixels, options: Options) -> bytes | memoryview:
    plain = memoryview(imagecodecs.png_encode(pixels, COMPRESSION_LEVEL))
    metadata = options.metadata
    chunks = [_chunk(b"iCCP", b"ICC profile\0\0" + zlib.compress(options.icc))]
    if options.resolution:
        across, down = (round(dpi * 100 / CENTIMETRES_AN_INCH) for dpi in options.resolution)
        chunks.append(_chunk(b"pHYs", struct.pack(">II?", across, down, True)))
    if metadata.exif:
        chunks.append(_chunk(b"eXIf", metadata.exif))
    if metadata.xmp:
        chunks.append(_chunk(b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0" + metadata.xmp))
    if metadata.iptc:  # PNG has no place for it, but this convention is widely read.
        resource = photoshop_resource(metadata.iptc)
        lines = resource.hex("\n", -36)
        text = f"\niptc\n{len(resource):8}\n{lines}\n".encode()
        chunks.append(_chunk(b"zTXt", b"Raw profile type iptc\0\0" + zlib.compress(text)))
    return b"".join([plain[:AFTER_HEADER], *chunks, plain[AFTER_HEADER:]])


def _chunk(name: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
