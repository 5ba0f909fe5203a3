"""The boxes of ISO base media files, which hold AVIF, HEIC and JPEG XL."""

import os
import struct
from collections.abc import Iterator
from typing import BinaryIO


def boxes(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """Each box's name and length, from here to the end, with the file placed at its contents."""
    position = file.tell()
    end = file.seek(0, os.SEEK_END)
    while position + 8 <= end:
        file.seek(position)
        size, name = struct.unpack(">I4s", file.read(8))
        if size == 1:
            size = int.from_bytes(file.read(8))
        following = position + size if size else end
        if following < file.tell():
            return
        yield name, following - file.tell()
        position = following


def box(name: bytes, contents: bytes) -> bytes:
    return struct.pack(">I4s", len(contents) + 8, name) + contents
