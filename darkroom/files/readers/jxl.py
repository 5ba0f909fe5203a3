"""JPEG XL. Of an animation, the first frame."""

from typing import BinaryIO

import imagecodecs

from darkroom.files import libjxl
from darkroom.files.boxes import boxes
from darkroom.files.readers.stored import Stored, Truncated

SIGNATURE = b"\xff\x0a"
ASPECT_RATIOS = {1: (1, 1), 2: (12, 10), 3: (4, 3), 4: (3, 2), 5: (16, 9), 6: (5, 4), 7: (2, 1)}


def size(file: BinaryIO) -> tuple[int, int]:
    """The SizeHeader of ISO 18181-1, whose bits run from the least significant."""
    bits = int.from_bytes(_codestream_start(file)[len(SIGNATURE) :], "little")

    def take(count: int) -> int:
        nonlocal bits
        bits, value = divmod(bits, 1 << count)
        return value

    def length() -> int:
        return 8 * (take(5) + 1) if is_small else take((9, 13, 18, 30)[take(2)]) + 1

    is_small = take(1)
    height = length()
    if ratio := ASPECT_RATIOS.get(take(3)):
        return height * ratio[0] // ratio[1], height
    return length(), height


def read(file: BinaryIO, side: int | None) -> Stored:
    if not libjxl.is_available():
        warning = "JPEG XL colour spaces cannot be read on this system; used sRGB"
        return Stored("JPEG XL", imagecodecs.jpegxl_decode(file.read(), 0), warnings=(warning,))
    pixels, icc, info = libjxl.decode(file.read())
    return Stored(
        "JPEG XL",
        pixels,
        depth=f"{info.bits}-bit{' float' if info.exponent_bits else ''}",
        premultiplied=bool(info.alpha_premultiplied),
        icc=icc,
    )


def _codestream_start(file: BinaryIO) -> bytes:
    start = file.read(16)
    if start.startswith(SIGNATURE):
        return start
    file.seek(0)
    start = b""
    for name, length in boxes(file):
        if name in (b"jxlc", b"jxlp"):  # The whole stream, or a numbered part of it.
            start += file.read(min(length, 20))[4 if name == b"jxlp" else 0 :]
        if len(start) >= 16:
            break
    if not start:
        raise Truncated
    return start
