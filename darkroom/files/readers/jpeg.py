"""JPEG. Of an MPO, the first picture."""

import io
import struct
from contextlib import suppress
from dataclasses import dataclass, field
from typing import BinaryIO

import imagecodecs
import numpy as np

from darkroom.files import gain_maps
from darkroom.files.metadata import ifd
from darkroom.files.metadata.resolution import CENTIMETRES_AN_INCH, Resolution, likeliest, stated
from darkroom.files.readers.exif import exif_hints
from darkroom.files.readers.stored import Stored, Truncated, Unreadable
from darkroom.imaging.arrays import Array, Pixels

APP0, APP1, APP2, APP14, QUANTISATION, START_OF_SCAN = 0xE0, 0xE1, 0xE2, 0xEE, 0xDB, 0xDA
FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
LOSSLESS_FRAMES = {0xC3, 0xC7, 0xCB, 0xCF}
WITHOUT_LENGTH = {0x00, 0x01, *range(0xD0, 0xDA)}
METADATA = set(range(APP1, 0xF0)) - {APP14}
PICTURE_LIST = 0xB002
_LARGEST_FROM_A_THUMBNAIL = 320
START, END = b"\xff\xd8", b"\xff\xd9"


@dataclass
class Header:
    width: int = 0
    height: int = 0
    bits: int = 8
    channels: int = 3
    scalable: bool = True
    exif: bytes = b""
    resolution: Resolution | None = None
    icc_parts: dict[bytes, bytes] = field(default_factory=dict)
    for_decoder: bytes = START
    """The segments up to the first scan, less the metadata."""
    scan_start: int = 0
    others: list[slice] = field(default_factory=list)
    """Where the file's further pictures lie."""
    steps: dict[int, float] = field(default_factory=dict)
    """For each quantisation table, the mean step of its lowest frequencies."""


def size(file: BinaryIO) -> tuple[int, int]:
    header = _header(file)
    return header.width, header.height


def read(file: BinaryIO, side: int | None) -> Stored:
    header = _header(file)
    file.seek(0)
    data = file.read()
    has_end = data.rfind(END, header.scan_start) >= 0
    if not has_end:
        data += END
    pixels = _decode(data, header, side)
    if (not has_end or _ends_blank(pixels, header)) and _wants_more(data, header):
        raise Truncated
    if header.channels == 4:
        np.invert(pixels, out=pixels)  # Adobe stores ink upside down, and everyone followed.
    hints, finest = exif_hints(header.exif), header.steps.get(0, 0)
    return Stored(
        "JPEG",
        pixels,
        model="cmyk" if header.channels == 4 else "",
        bits=header.bits,
        orientation=hints.orientation,
        icc=b"".join(part for _, part in sorted(header.icc_parts.items())) or None,
        encoding=hints.encoding,
        depth_map=_depth_map(data, header),
        jpeg_steps=None if side or header.bits > 8 else (finest, header.steps.get(1, finest)),
        gain_map=None if side else _gain_map(data, header),
        resolution=likeliest(hints.resolution, header.resolution),
        warnings=() if has_end else ("the file has no end marker, and may be truncated",),
    )


def read_preview(file: BinaryIO, side: int | None) -> Stored:
    """EXIF's thumbnail, without the bars that fill out its shape."""
    header = _header(file)
    start = header.exif.rfind(START + b"\xff")
    if start < 0 or (side or 0) > _LARGEST_FROM_A_THUMBNAIL:
        raise Unreadable("it has no thumbnail")
    pixels = imagecodecs.jpeg_decode(header.exif[start:])
    height, width = pixels.shape[:2]
    if (width > height) != (header.width > header.height):
        raise Unreadable("its thumbnail is of an earlier version")
    x = max(round((width - height * header.width / header.height) / 2), 0)
    y = max(round((height - width * header.height / header.width) / 2), 0)
    return Stored(
        "JPEG",
        pixels[y : height - y, x : width - x],
        orientation=exif_hints(header.exif).orientation,
    )


def _header(file: BinaryIO) -> Header:
    header = Header()
    file.seek(len(START))
    marker = 0
    while marker != START_OF_SCAN:
        marker = _next_marker(file)
        length = _exactly(file, 2)
        body = _exactly(file, max(int.from_bytes(length) - 2, 0))
        if marker in FRAMES:
            header.bits, header.height, header.width, header.channels = struct.unpack_from(
                ">BHHB", body
            )
            header.scalable = header.bits == 8 and marker not in LOSSLESS_FRAMES
        elif marker == QUANTISATION:
            header.steps |= _steps(body)
        elif marker == APP0 and body.startswith(b"JFIF\0") and len(body) >= 12:
            unit, across, down = struct.unpack_from(">BHH", body, 7)
            header.resolution = stated(across, down, {1: 1, 2: CENTIMETRES_AN_INCH}.get(unit, 0))
        elif marker == APP1 and body.startswith(b"Exif\0") and not header.exif:
            header.exif = body[6:]
        elif marker == APP2 and body.startswith(b"MPF\0"):
            header.others = _others(body[4:], file.tell() - len(body) + 4)
        elif marker == APP2 and body.startswith(b"ICC_PROFILE\0"):
            header.icc_parts.setdefault(body[12:13], body[14:])
        if marker not in METADATA:
            header.for_decoder += bytes((0xFF, marker)) + length + body
        if len(header.for_decoder) > 1 << 22:
            raise Unreadable("damaged: its header has no end")
    header.scan_start = file.tell()
    return header


def _steps(tables: bytes) -> dict[int, float]:
    found = {}
    while len(tables) > 64 * (size := 1 + bool(tables and tables[0] >> 4)):
        found[tables[0] & 15] = float(np.frombuffer(tables, f">u{size}", 10, 1).mean())
        tables = tables[1 + 64 * size :]
    return found


def _others(index: bytes, at: int) -> list[slice]:
    folder = ifd.parse(index)
    entries = folder.data(PICTURE_LIST)
    listed = struct.iter_unpack(f"{folder.order}4I", entries[: len(entries) // 16 * 16])
    return [slice(at + start, at + start + length) for _, length, start, _ in listed if start][:4]


def _gain_map(data: bytes, header: Header) -> Array | None:
    for place in header.others:
        with suppress(Exception):  # The photo is whole without it.
            other = data[place]
            head = other[: _header(io.BytesIO(other)).scan_start]
            if any(sign in head for sign in (b"hdrgm:", gain_maps.ISO, gain_maps.APPLE.encode())):
                return gain_maps.of_jpeg(head, imagecodecs.jpeg_decode(other), header.exif)
    return None


def _depth_map(data: bytes, header: Header) -> Array | None:
    """An iPhone's portrait keeps its disparity as a further picture."""
    for place in header.others:
        with suppress(Exception):
            other = data[place]
            if b"depthData" in other[: _header(io.BytesIO(other)).scan_start]:
                return np.atleast_3d(imagecodecs.jpeg_decode(other))[..., 0].astype(np.float32)
    return None


def _next_marker(file: BinaryIO) -> int:
    """Some cameras leave stray bytes between segments, which decoders skip."""
    previous = 0
    for _ in range(1 << 20):
        (byte,) = _exactly(file, 1)
        if previous == 0xFF and byte != 0xFF and byte not in WITHOUT_LENGTH:
            return byte
        previous = byte
    raise Unreadable("damaged: there is no picture after its header")


def _exactly(file: BinaryIO, count: int) -> bytes:
    data = file.read(count)
    if len(data) < count:
        raise Truncated
    return data


def _decode(data: bytes, header: Header, side: int | None) -> Pixels:
    longer = max(header.width, header.height)
    if side and header.scalable and longer >= 2 * side:
        return _decode_reduced(data, header, longer // side)
    return imagecodecs.jpeg_decode(data, outcolorspace="CMYK" if header.channels == 4 else None)


def _decode_reduced(data: bytes, header: Header, factor: int) -> Pixels:
    """Only Pillow offers libjpeg's scaling by a half, a quarter or an eighth."""
    from PIL.JpegImagePlugin import JpegImageFile

    # Pillow would parse the metadata, and warn aloud of any damage in it.
    with JpegImageFile(io.BytesIO(header.for_decoder + data[header.scan_start :])) as image:
        image.draft(None, (max(header.width // factor, 1), max(header.height // factor, 1)))
        pixels = np.array(image)
    return ~pixels if header.channels == 4 else pixels


def _ends_blank(pixels: Pixels, header: Header) -> bool:
    """libjpeg paints mid-grey whatever it has no data for, without complaint."""
    last = np.atleast_1d(pixels[-1, -1]).astype(int)
    return bool((abs(last - (1 << header.bits - 1)) <= 1).all())


def _wants_more(data: bytes, header: Header) -> bool:
    """Bytes added after a whole picture change nothing, but a cut one takes them for its own."""
    end = data.find(END, header.scan_start)
    smallest = _decode(data, header, side=1)
    padded = (data[:end] + bytes([filler]) * 256 + END for filler in (0x55, 0xD2))
    return any(not np.array_equal(_decode(more, header, side=1), smallest) for more in padded)
