"""Windows bitmaps."""

import struct
from typing import BinaryIO

import numpy as np
from PIL.BmpImagePlugin import BmpImageFile

from darkroom.files.metadata.resolution import stated
from darkroom.files.readers.stored import Stored

FILE_HEADER, VERSION_5_HEADER = 14, 124


def size(file: BinaryIO) -> tuple[int, int]:
    with BmpImageFile(file) as image:
        return image.size


def read(file: BinaryIO, side: int | None) -> Stored:
    with BmpImageFile(file) as image:
        is_plain = image.mode in ("L", "RGB", "RGBA")
        pixels = np.array(image if is_plain else image.convert("RGB"))
        across, down = image.info.get("dpi", (0, 0))
    return Stored("BMP", pixels, icc=_embedded_profile(file), resolution=stated(across, down, 1))


def _embedded_profile(file: BinaryIO) -> bytes | None:
    file.seek(FILE_HEADER)
    header = file.read(VERSION_5_HEADER)
    if header[0] != VERSION_5_HEADER or header[56:60] != b"DEBM":
        return None
    start, length = struct.unpack_from("<II", header, 112)
    file.seek(FILE_HEADER + start)
    return file.read(min(length, 1 << 25))
