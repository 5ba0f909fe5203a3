"""WebP. Of an animation, the first frame."""

import os
import struct
from typing import BinaryIO

import imagecodecs

from darkroom.files.readers.exif import exif_hints
from darkroom.files.readers.stored import Stored, Truncated

FIRST_CHUNK = 12
PICTURE_CHUNKS = (b"VP8 ", b"VP8L", b"ANMF")


def size(file: BinaryIO) -> tuple[int, int]:
    head = file.read(30)
    if head[12:16] == b"VP8X":
        return int.from_bytes(head[24:27], "little") + 1, int.from_bytes(head[27:], "little") + 1
    if head[12:16] == b"VP8L":
        (bits,) = struct.unpack_from("<I", head, 21)
        return (bits & 0x3FFF) + 1, (bits >> 14 & 0x3FFF) + 1
    width, height = struct.unpack_from("<HH", head, 26)
    return width & 0x3FFF, height & 0x3FFF


def read(file: BinaryIO, side: int | None) -> Stored:
    chunks = _descriptive_chunks(file)
    hints = exif_hints(chunks.get(b"EXIF"))
    file.seek(0)
    return Stored(
        "WebP",
        imagecodecs.webp_decode(file.read(), 0),
        orientation=hints.orientation,
        icc=chunks.get(b"ICCP"),
        encoding=hints.encoding,
    )


def _descriptive_chunks(file: BinaryIO) -> dict[bytes, bytes]:
    chunks = {}
    position, end = FIRST_CHUNK, file.seek(0, os.SEEK_END)
    while position + 8 <= end:
        file.seek(position)
        name, length = struct.unpack("<4sI", file.read(8))
        if name in PICTURE_CHUNKS and position + 8 + length > end:
            raise Truncated
        if name in (b"ICCP", b"EXIF"):
            chunks[name] = file.read(min(length, end))
        position += 8 + length + length % 2
    return chunks
