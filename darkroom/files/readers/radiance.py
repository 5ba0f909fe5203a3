"""Radiance RGBE and XYZE."""

import re
from typing import BinaryIO

import imagecodecs
import numpy as np

from darkroom.files.color import encodings
from darkroom.files.color.encodings import Encoding
from darkroom.files.readers.stored import Stored, Unreadable
from darkroom.imaging.spaces import to_working

MAX_HEADER_BYTES = 1 << 16
RESOLUTION = re.compile(rb"\n\r?\n([-+][XY]) +(\d+) +([-+][XY]) +(\d+) *\r?\n")
ORIENTATIONS = {
    b"-Y+X": 1,
    b"-Y-X": 2,
    b"+Y-X": 3,
    b"+Y+X": 4,
    b"+X-Y": 5,
    b"-X-Y": 6,
    b"-X+Y": 7,
    b"+X+Y": 8,
}


def size(file: BinaryIO) -> tuple[int, int]:
    resolution = _resolution(file)
    return int(resolution[4]), int(resolution[2])


def read(file: BinaryIO, side: int | None) -> Stored:
    resolution = _resolution(file)
    pixels = np.empty((int(resolution[2]), int(resolution[4]), 3), np.float32)
    file.seek(resolution.end())
    data = file.read()
    is_packed = data.startswith(b"\x02\x02") and 8 <= pixels.shape[1] < 32768 and data[2] < 128
    imagecodecs.rgbe_decode(data, header=False, rle=is_packed, out=pixels)
    return Stored(
        "Radiance",
        pixels,
        depth="32-bit RGBE",
        orientation=ORIENTATIONS[resolution[1] + resolution[3]],
        encoding=_encoding(resolution.string[: resolution.start()]),
    )


def _resolution(file: BinaryIO) -> re.Match[bytes]:
    if resolution := RESOLUTION.search(file.read(MAX_HEADER_BYTES)):
        return resolution
    raise Unreadable("damaged: its header gives no size")


def _encoding(header: bytes) -> Encoding:
    if b"FORMAT=32-bit_rle_xyze" in header:
        _, primaries, white = encodings.CICP_PRIMARIES[encodings.CICP_XYZ]
        return encodings.linear_light("linear XYZ", to_working(primaries, white))
    if stated := re.search(rb"^PRIMARIES=((?: *-?\d*\.?\d+){8})", header, re.MULTILINE):
        numbers = [float(word) for word in stated[1].split()]
        red, green, blue, white = zip(numbers[::2], numbers[1::2], strict=True)
        if (matrix := encodings.matrix_of((red, green, blue), white)) is not None:
            return encodings.linear_light("linear, own primaries", matrix)
    return encodings.LINEAR_REC709
