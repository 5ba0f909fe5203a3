"""JPEG."""

import struct
from collections.abc import Iterator

import imagecodecs

from darkroom.files.bands import Unrendered
from darkroom.files.writers import Metadata, Options
from darkroom.imaging.arrays import Pixels
from darkroom.imaging.parallel import CORES, parallel_map

APP0, APP1, APP2, APP13 = 0xE0, 0xE1, 0xE2, 0xED
EXIF, XMP, PHOTOSHOP = b"Exif\0\0", b"http://ns.adobe.com/xap/1.0/\0", b"Photoshop 3.0\0"
ICC = b"ICC_PROFILE\0"
IPTC_RESOURCE = b"8BIM\x04\x04\0\0"
START_OF_FRAME, START_OF_SCAN, RESTART_INTERVAL, FIRST_RESTART = 0xC0, 0xDA, 0xDD, 0xD0
MAX_SEGMENT_BYTES, MAX_RESTART_INTERVAL = 65_533, 65_535
END = b"\xff\xd9"
JFIF_UNIT = 13
STRIP_ROWS = 256
_AT_ONCE = 4 * CORES


def encode(pixels: Pixels | Unrendered, options: Options) -> bytes | memoryview:
    plain = _in_strips(
        pixels, options.quality, options.keeps_color_detail or options.model != "rgb"
    )
    after_jfif = 4 + int.from_bytes(plain[4:6]) if plain[3] == APP0 else 2
    # EXIF and JFIF each claim the first place, so a file has one or the other.
    start = plain[: 2 if options.metadata.exif else after_jfif]
    if options.resolution and len(start) > JFIF_UNIT:
        across, down = (min(round(dpi), 0xFFFF) for dpi in options.resolution)
        start = start[:JFIF_UNIT] + struct.pack(">BHH", 1, across, down) + start[JFIF_UNIT + 5 :]
    room, icc = MAX_SEGMENT_BYTES - len(ICC) - 2, options.icc
    starts = range(0, len(icc), room)
    if len(starts) > 255:
        raise ValueError("the profile is too large for a JPEG")
    profile = b"".join(
        segment(APP2, ICC + bytes((number, len(starts))) + icc[at : at + room])
        for number, at in enumerate(starts, 1)
    )
    return b"".join([start, segments(options.metadata), profile, memoryview(plain)[after_jfif:]])


def _in_strips(pixels: Pixels | Unrendered, quality: int, full_color: bool) -> bytes:
    """Encodes strips side by side, and joins them as the restart intervals of one picture."""
    height, width = pixels.shape[:2]
    block, subsampling = (8, "444") if full_color else (16, "420")
    blocks_across = -(-width // block)
    blocks_down = min(STRIP_ROWS // block, MAX_RESTART_INTERVAL // blocks_across)
    rows = block * blocks_down

    def encode_strip(top: int) -> bytes:
        strip = pixels[top : top + rows]
        if strip.shape[2] == 4:  # Adobe stores ink upside down, and everyone followed.
            return bytes(
                imagecodecs.jpeg_encode(
                    ~strip, quality, optimize=False, colorspace="CMYK", outcolorspace="CMYK"
                )
            )
        return bytes(
            imagecodecs.jpeg_encode(strip, quality, subsampling=subsampling, optimize=False)
        )

    def strips() -> Iterator[bytes]:
        # A few at a time. Kept to the end, each would pin the memory that its pixels had used.
        tops = range(0, height, rows)
        for first in range(0, len(tops), _AT_ONCE):
            yield from parallel_map(encode_strip, tops[first : first + _AT_ONCE])

    joined = bytearray()
    for number, strip in enumerate(strips()):
        frame, scan = (_offset_of(marker, strip) for marker in (START_OF_FRAME, START_OF_SCAN))
        if number == 0:
            joined += strip[: frame + 5] + height.to_bytes(2) + strip[frame + 7 : scan]
            joined += segment(RESTART_INTERVAL, (blocks_across * blocks_down).to_bytes(2))
            joined += strip[scan:-2]
        else:
            data = scan + 2 + int.from_bytes(strip[scan + 2 : scan + 4])
            joined += bytes((0xFF, FIRST_RESTART + (number - 1) % 8)) + strip[data:-2]
    return bytes(joined + END)


def _offset_of(marker: int, jpeg: bytes) -> int:
    offset = 2
    while jpeg[offset + 1] != marker:
        offset += 2 + int.from_bytes(jpeg[offset + 2 : offset + 4])
    return offset


def segments(metadata: Metadata) -> bytes:
    found = b""
    if metadata.exif:
        found += segment(APP1, EXIF + metadata.exif)
    if metadata.xmp:
        found += segment(APP1, XMP + metadata.xmp)
    if metadata.iptc:
        resource = photoshop_resource(metadata.iptc)
        room = MAX_SEGMENT_BYTES - len(PHOTOSHOP)
        for start in range(0, len(resource), room):
            found += segment(APP13, PHOTOSHOP + resource[start : start + room])
    return found


def photoshop_resource(iptc: bytes) -> bytes:
    return IPTC_RESOURCE + struct.pack(">I", len(iptc)) + iptc + bytes(len(iptc) % 2)


def segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body
