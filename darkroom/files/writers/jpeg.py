"""JPEG."""

import struct

import imagecodecs

from darkroom.files.writers import Metadata, Options
from darkroom.imaging.arrays import Pixels

APP1, APP2, APP13 = 0xE1, 0xE2, 0xED
EXIF, XMP, PHOTOSHOP = b"Exif\0\0", b"http://ns.adobe.com/xap/1.0/\0", b"Photoshop 3.0\0"
IPTC_RESOURCE = b"8BIM\x04\x04\0\0"
MAX_SEGMENT_BYTES = 65_533


def encode(pixels: Pixels, options: Options) -> bytes | memoryview:
    subsampling = "444" if options.keeps_color_detail else "420"
    plain = imagecodecs.jpeg8_encode(pixels, options.quality, subsampling=subsampling)
    after_jfif = 4 + int.from_bytes(plain[4:6])
    # EXIF and JFIF each claim the first place, so a file has one or the other.
    start = plain[: 2 if options.metadata.exif else after_jfif]
    profile = _segment(APP2, b"ICC_PROFILE\0\x01\x01" + options.icc)
    return b"".join([start, segments(options.metadata), profile, memoryview(plain)[after_jfif:]])


def segments(metadata: Metadata) -> bytes:
    found = b""
    if metadata.exif:
        found += _segment(APP1, EXIF + metadata.exif)
    if metadata.xmp:
        found += _segment(APP1, XMP + metadata.xmp)
    if metadata.iptc:
        resource = photoshop_resource(metadata.iptc)
        room = MAX_SEGMENT_BYTES - len(PHOTOSHOP)
        for start in range(0, len(resource), room):
            found += _segment(APP13, PHOTOSHOP + resource[start : start + room])
    return found


def photoshop_resource(iptc: bytes) -> bytes:
    return IPTC_RESOURCE + struct.pack(">I", len(iptc)) + iptc + bytes(len(iptc) % 2)


def _segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body
