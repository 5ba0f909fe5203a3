"""One module a format, each imported only when a file needs it.

A reader has two functions, which are given the file open at its start: `size(file)` looks at the
header alone, and `read(file, side)` decodes. Given a `side`, it may decode smaller if that is
quicker, down to that many pixels on the longer side.
"""

import logging
import re
from typing import BinaryIO, Protocol

from darkroom.files.readers.stored import Stored

# With no handler at all, Python prints a library's log on stderr.
for _library in ("imagecodecs", "tifffile"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


class Reader(Protocol):
    def size(self, file: BinaryIO) -> tuple[int, int]: ...
    def read(self, file: BinaryIO, side: int | None) -> Stored: ...


def reader_for(file: BinaryIO) -> Reader:
    """Choose by content. Plain import statements let a bundler find every reader."""
    head = file.read(256)
    file.seek(0)
    brands = head[8 : int.from_bytes(head[:4])] if head[4:8] == b"ftyp" else b""
    if head.startswith(b"\xff\xd8\xff"):
        from darkroom.files.readers import jpeg

        return jpeg
    if head.startswith(b"\x89PNG\r\n\x1a\n"):
        from darkroom.files.readers import png

        return png
    if head.startswith(b"RIFF") and head[8:12] == b"WEBP":
        from darkroom.files.readers import webp

        return webp
    if re.search(rb"avi[fs]|hei[cxms]|mif1", brands):
        from darkroom.files.readers import heif

        return heif
    if head.startswith((b"\xff\x0a", b"\0\0\0\x0cJXL ")):
        from darkroom.files.readers import jxl

        return jxl
    if re.match(rb"(?s)BM.{12}[\x0c-\x7c]\0\0\0", head):
        from darkroom.files.readers import bmp

        return bmp
    if head.startswith(b"v/1\x01"):
        from darkroom.files.readers import exr

        return exr
    if head.startswith(b"#?"):
        from darkroom.files.readers import radiance

        return radiance
    if re.match(rb"P[Ff]\s", head):
        from darkroom.files.readers import pfm

        return pfm
    if head.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        from darkroom.files.readers import tiff

        if not tiff.holds_raw(file):
            return tiff
    # Some RAW files have no signature at all, so LibRaw has the last word.
    from darkroom.files.readers import raw

    return raw
