"""JPEG XL. Quality 100 is lossless, and so is 16 bits, which would otherwise be 16 in name only."""

import io

import imagecodecs

from darkroom.files import libjxl
from darkroom.files.boxes import box, boxes
from darkroom.files.writers import Options
from darkroom.imaging.arrays import Pixels

LOSSY_EFFORT, LOSSLESS_EFFORT = 5, 3


def encode(pixels: Pixels, options: Options) -> bytes | memoryview:
    quality = 100 if pixels.itemsize > 1 else options.quality
    effort = LOSSLESS_EFFORT if quality == 100 else LOSSY_EFFORT
    if libjxl.is_available():
        plain = libjxl.encode(pixels, options.color_space, quality, effort)
    elif options.color_space == "srgb" and pixels.itemsize == 1:
        lossless = quality == 100
        plain = bytes(
            imagecodecs.jpegxl_encode(
                pixels, quality, effort=effort, lossless=lossless, usecontainer=True
            )
        )
    else:
        raise ValueError("on this system JPEG XL can be written only in 8-bit sRGB")
    exif, xmp = options.metadata.exif, options.metadata.xmp
    metadata = [exif and box(b"Exif", bytes(4) + exif), xmp and box(b"xml ", xmp)]
    start = _end_of_header(plain)
    return b"".join([plain[:start], *metadata, memoryview(plain)[start:]])


def _end_of_header(container: bytes) -> int:
    file = io.BytesIO(container)
    leading = (b"JXL ", b"ftyp", b"jxll")
    return max(file.tell() + length for name, length in boxes(file) if name in leading)
