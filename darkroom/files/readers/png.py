"""PNG. Of an animation, the still picture."""

import os
import struct
import zlib
from typing import BinaryIO

import imagecodecs

from darkroom.files.color import encodings
from darkroom.files.color.encodings import Encoding
from darkroom.files.metadata.resolution import CENTIMETRES_AN_INCH, Resolution, likeliest, stated
from darkroom.files.readers.exif import exif_hints
from darkroom.files.readers.stored import Stored, Truncated
from darkroom.imaging.spaces import SRGB, Transfer

DESCRIPTIVE = {b"IHDR", b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"eXIf", b"pHYs"}
TEXT = {b"tEXt", b"zTXt"}
TEXT_EXIF = (b"Raw profile type exif\0", b"Raw profile type APP1\0")
MAX_CHUNK_BYTES = 1 << 25
UNIT = 100_000


def size(file: BinaryIO) -> tuple[int, int]:
    header = file.read(24)
    if len(header) < 24:
        raise Truncated
    return struct.unpack_from(">II", header, 16)


def read(file: BinaryIO, side: int | None) -> Stored:
    chunks = _descriptive_chunks(file)
    file.seek(0)
    pixels = imagecodecs.png_decode(file.read())
    hints = exif_hints(chunks.get(b"eXIf"))
    has_profile = b"iCCP" in chunks and b"cICP" not in chunks
    return Stored(
        "PNG",
        pixels,
        depth=f"{chunks[b'IHDR'][8]}-bit",
        orientation=hints.orientation,
        icc=_inflated(chunks[b"iCCP"]) if has_profile else None,
        encoding=_encoding(chunks) or hints.encoding,
        resolution=likeliest(_resolution(chunks.get(b"pHYs", b"")), hints.resolution),
    )


def _resolution(chunk: bytes) -> Resolution | None:
    across, down, is_metric = struct.unpack(">II?", chunk) if len(chunk) == 9 else (0, 0, False)
    return stated(across, down, CENTIMETRES_AN_INCH / 100 * is_metric)


def _descriptive_chunks(file: BinaryIO) -> dict[bytes, bytes]:
    chunks: dict[bytes, bytes] = {}
    end = file.seek(0, os.SEEK_END)
    position = 8
    while position + 8 <= end:
        file.seek(position)
        length, name = struct.unpack(">I4s", file.read(8))
        position += length + 12
        if name == b"IEND":
            break
        if name == b"IDAT" and position > end:
            raise Truncated
        if name in DESCRIPTIVE and length <= MAX_CHUNK_BYTES:
            chunks.setdefault(name, file.read(length))
        elif name in TEXT and length <= MAX_CHUNK_BYTES:
            text = file.read(length)
            if text.startswith(TEXT_EXIF):
                chunks.setdefault(b"eXIf", _exif_in_text(name, text))
    return chunks


def _exif_in_text(name: bytes, chunk: bytes) -> bytes:
    """Before PNG had a chunk for EXIF, programs wrote it in hexadecimal, after a name and size."""
    text = _inflated(chunk) if name == b"zTXt" else chunk.partition(b"\0")[2]
    try:
        return bytes.fromhex(b"".join(text.split()[2:]).decode())
    except ValueError:
        return b""


def _inflated(chunk: bytes) -> bytes:
    try:
        return zlib.decompressobj().decompress(chunk.partition(b"\0")[2][1:], MAX_CHUNK_BYTES)
    except zlib.error:
        return b""


def _encoding(chunks: dict[bytes, bytes]) -> Encoding | None:
    if len(chunks.get(b"cICP", b"")) == 4:
        return encodings.from_cicp(*chunks[b"cICP"][:2])
    if b"sRGB" in chunks:
        return Encoding.of(SRGB)
    if b"iCCP" in chunks or not (b"gAMA" in chunks or b"cHRM" in chunks):
        return None
    matrix = None
    if len(chunks.get(b"cHRM", b"")) == 32:
        pairs = struct.iter_unpack(">II", chunks[b"cHRM"])
        white, red, green, blue = ((x / UNIT, y / UNIT) for x, y in pairs)
        matrix = encodings.matrix_of((red, green, blue), white)
    matrix = SRGB.to_working if matrix is None else matrix
    stated = int.from_bytes(chunks.get(b"gAMA", b"")) / UNIT
    gamma = 1 / stated if 0.05 < stated < 20 else 2.2
    if abs(gamma - 2.2) < 0.03 and (matrix == SRGB.to_working).all():
        return Encoding.of(SRGB)  # This is how programs write sRGB without its own chunk.
    return Encoding(f"gamma {gamma:.3g}", encodings.thrice(Transfer(gamma).to_linear), matrix)
