"""PNG."""

import struct
import zlib
from typing import BinaryIO

import numpy as np

from darkroom.files.bands import STRIP_PIXELS, Unrendered, bands, in_order
from darkroom.files.metadata.resolution import CENTIMETRES_AN_INCH
from darkroom.files.writers import Options
from darkroom.files.writers.jpeg import photoshop_resource
from darkroom.imaging.arrays import Array, Pixels

SIGNATURE, ZLIB_HEADER, ADLER = b"\x89PNG\r\n\x1a\n", b"\x78\x01", 65521
COLOR_TYPES = {3: 2, 4: 6}
SUB, AVERAGE = 1, 3


def write(pixels: Pixels | Unrendered, options: Options, file: BinaryIO) -> None:
    """Strips are deflated side by side, and join as the blocks of one stream."""
    height, width, channels = pixels.shape
    header = struct.pack(">IIBB3x", width, height, 8 * pixels.dtype.itemsize, COLOR_TYPES[channels])
    file.write(SIGNATURE + _chunk(b"IHDR", header) + _descriptive_chunks(options))
    parts, sums = list(bands(pixels, STRIP_PIXELS)), {}

    def deflated(band: slice) -> bytes:
        rows, packer = _filtered(pixels[band]), zlib.compressobj(1, wbits=-15, strategy=zlib.Z_RLE)
        sums[band.start] = zlib.adler32(rows.data), rows.size
        ending = zlib.Z_FINISH if band.stop == height else zlib.Z_SYNC_FLUSH
        return _chunk(
            b"IDAT",
            ZLIB_HEADER * (band.start == 0) + packer.compress(rows.data) + packer.flush(ending),
        )

    file.writelines(in_order(deflated, parts))
    low, high = 1, 0
    for checksum, length in (sums[band.start] for band in parts):  # RFC 1950's sums, joined.
        high, low = high + (checksum >> 16) + length * (low - 1), low + (checksum & 0xFFFF) - 1
    file.write(
        _chunk(b"IDAT", struct.pack(">HH", high % ADLER, low % ADLER)) + _chunk(b"IEND", b"")
    )


def _filtered(pixels: Pixels) -> Array:
    """Each row against the mean of left and above. The first has only left."""
    stored = np.ascontiguousarray(pixels, pixels.dtype.newbyteorder(">")).view(np.uint8)
    step, stored = stored.shape[2], stored.reshape(len(stored), -1)
    left, above = np.pad(stored[:, :-step], [(0, 0), (step, 0)]), stored[:-1]
    left[1:] = (left[1:] & above) + ((left[1:] ^ above) >> 1)
    kinds = np.full((len(stored), 1), AVERAGE, np.uint8)
    kinds[0] = SUB
    return np.hstack([kinds, stored - left])


def _descriptive_chunks(options: Options) -> bytes:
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
    return b"".join(chunks)


def _chunk(name: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
