"""The two things in EXIF that change how pixels are shown, read without loading exiv2."""

import struct
from contextlib import suppress
from dataclasses import dataclass

from darkroom.files.colors import Encoding
from darkroom.imaging.spaces import COLOR_SPACES

ORIENTATION, EXIF_FOLDER, COLOR_SPACE, INTEROP_FOLDER, INTEROP_INDEX = 274, 34665, 40961, 40965, 1
SHORT = 3
SRGB_CODE, ADOBE_RGB_CODE = 1, 2
ADOBE_RGB = Encoding.of(COLOR_SPACES["adobe-rgb"], "Adobe RGB (from EXIF)")


@dataclass(frozen=True)
class Hints:
    orientation: int = 1
    encoding: Encoding | None = None


def exif_hints(exif: bytes | None) -> Hints:
    """Whatever can be read of an EXIF block, however damaged."""
    block = (exif or b"").removeprefix(b"Exif\0\0")
    if len(block) < 8:
        return Hints()
    order = "<" if block.startswith(b"II") else ">"
    image = _folder(block, order, struct.unpack_from(order + "I", block, 4)[0])
    photo = _folder(block, order, image.get(EXIF_FOLDER))
    interop = _folder(block, order, photo.get(INTEROP_FOLDER))
    option_file = interop.get(INTEROP_INDEX) == struct.unpack(order + "I", b"R03\0")[0]
    code = photo.get(COLOR_SPACE)
    is_adobe = code == ADOBE_RGB_CODE or (option_file and code != SRGB_CODE)
    return Hints(image.get(ORIENTATION, 1), ADOBE_RGB if is_adobe else None)


def _folder(block: bytes, order: str, start: int | None) -> dict[int, int]:
    """Each tag's value field, as a number."""
    values: dict[int, int] = {}
    if start:
        with suppress(struct.error):
            for index in range(struct.unpack_from(order + "H", block, start)[0]):
                tag, kind, field = struct.unpack_from(
                    order + "HH4x4s", block, start + 2 + 12 * index
                )
                values[tag] = struct.unpack_from(order + ("H" if kind == SHORT else "I"), field)[0]
    return values
