"""Google's GPano tags, which place a picture on a sphere."""

import os
import re
from collections.abc import Mapping
from typing import BinaryIO

from darkroom.imaging.geometry import Size

Part = tuple[float, float, float, float]
"""Left, top, width and height, as fractions of the photo."""
WHOLE: Part = (0, 0, 1, 1)
_SEARCHED = 1 << 20
_AXES = (
    ("CroppedAreaImageWidthPixels", "FullPanoWidthPixels", "CroppedAreaLeftPixels"),
    ("CroppedAreaImageHeightPixels", "FullPanoHeightPixels", "CroppedAreaTopPixels"),
)


def goes_all_round(file: BinaryIO, size: Size) -> bool:
    """XMP lies at one end of a file, as text, so this needs no exiv2."""
    if size[0] < 1.9 * size[1]:
        return False
    file.seek(0)
    ends = file.read(_SEARCHED)
    file.seek(max(file.seek(0, os.SEEK_END) - _SEARCHED, len(ends)))
    ends += file.read()
    tags = dict(re.findall(rb"GPano:(\w+)\s*(?:=\s*['\"]|>)\s*(\w+)", ends))
    shown, full = (tags.get(name.encode()) for name in _AXES[0][:2])
    if shown and full:
        return bool(shown == full)
    return tags.get(b"ProjectionType") == b"equirectangular" and size[0] == 2 * size[1]


def reframed(tags: Mapping[str, str], part: Part, size: Size) -> dict[str, str]:
    """The sizes and places that are true of a part of the photo, at a new size."""
    corrected: dict[str, str] = {}
    for axis, (shown, full, start) in enumerate(_AXES):
        try:
            extent = float(tags.get(shown) or tags[full])
            whole, offset = float(tags.get(full, extent)), float(tags.get(start, 0))
            scale = size[axis] / (extent * part[2 + axis])
            values = size[axis], whole * scale, (offset + extent * part[axis]) * scale
            corrected |= {
                name: str(round(value))
                for name, value in zip((shown, full, start), values, strict=True)
            }
        except (KeyError, ValueError, ArithmeticError):
            if part != WHOLE:  # With no sizes stated, it was the whole sphere.
                whole = size[axis] / part[2 + axis]
                corrected[shown], corrected[full] = str(size[axis]), str(round(whole))
                corrected[start] = str(round(whole * part[axis]))
    return corrected
