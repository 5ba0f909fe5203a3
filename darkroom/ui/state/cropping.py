"""Changes to a crop, as they look on screen."""

import re
from dataclasses import replace

from darkroom.edit.sections import Crop
from darkroom.engine.interface import framing
from darkroom.imaging.geometry import Size

Pair = tuple[float, float]


def rotated(crop: Crop, quarter_turns: int) -> Crop:
    """Clockwise. The flip comes after the turns, so it reverses them."""
    turns = crop.turns + (-quarter_turns if crop.flip else quarter_turns)
    return replace(crop, turns=turns % 4, enabled=True)


def mirrored(crop: Crop, *, upside_down: bool = False) -> Crop:
    return rotated(replace(crop, flip=not crop.flip), 2 if upside_down else 0)


def placed(crop: Crop, photo: Size, centre: Pair, size: Pair) -> Crop:
    """Centred on a fraction of the photo, and `size` pixels large after its turns."""
    width, height = size[::-1] if crop.turns % 2 else size
    half_width, half_height = width / photo[0] / 2, height / photo[1] / 2
    x, y = centre
    return replace(
        crop,
        left=_inside(x - half_width),
        top=_inside(y - half_height),
        right=_inside(x + half_width),
        bottom=_inside(y + half_height),
        enabled=True,
    )


def with_aspect(crop: Crop, photo: Size, aspect: float | None, *, swap: bool = False) -> Crop:
    """With its longer side `aspect` times its shorter. It keeps its area if there is room."""
    framed = framing(photo, crop)
    (width, height), (x, y) = framed.size, framed.to_photo(0.5, 0.5)
    crop = replace(crop, aspect=aspect)
    aspect = aspect or max(width, height) / min(width, height)
    wide = aspect if (width >= height) != swap else 1 / aspect
    room = photo[::-1] if crop.turns % 2 else photo
    tall = min((width * height / wide) ** 0.5, room[1], room[0] / wide)
    size = tall * wide, tall
    half_x, half_y = size[0] / room[0] / 2, size[1] / room[1] / 2
    if crop.turns % 2:
        half_x, half_y = half_y, half_x
    centre = min(max(x, half_x), 1 - half_x), min(max(y, half_y), 1 - half_y)
    return placed(crop, photo, centre, size)


def ratio_in(text: str) -> float | None:
    """The longer side over the shorter, from such as 3:2, 13 x 18 or 1.85."""
    number = r"\s*(\d*\.?\d+)\s*"
    found = re.fullmatch(rf"{number}(?:[:x×/]{number})?", text.lower().replace(",", "."))
    sides = sorted(float(one or 1) for one in found.groups()) if found else [0]
    return sides[-1] / sides[0] if sides[0] else None


def _inside(fraction: float) -> float:
    return round(min(max(fraction, 0), 1), 6)
