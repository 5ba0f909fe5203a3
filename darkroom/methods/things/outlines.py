"""Where a thing ends, as the outline model drew it, and the text that an edit keeps it in."""

import base64
import re
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import size_of
from darkroom.imaging.geometry import Size
from darkroom.methods.things import coarse

Box = tuple[float, float, float, float]
"""Left, top, right and bottom, as fractions of the photo."""
WHOLE: Box = (0, 0, 1, 1)
SURE = 4.0
"""The log odds past which it makes no difference how sure the model is."""
_LEVELS = np.array([-SURE, -2.6, -1.4, -0.45, 0.45, 1.4, 2.6, SURE], np.float32)
_SEE_THROUGH, _BACKDROP, _EXACT = 8, 16, 32
_BOX = re.compile(r"(\d{1,4}),(\d{1,4}),(\d{1,4}),(\d{1,4});")
_STEPS = 4096
"""Of the photo's sides, in which a box is written."""
_LONGEST_TEXT = 60_000


@dataclass(frozen=True)
class Outline:
    odds: Plane
    """Log odds, over the box. Beyond it, nothing is selected."""
    see_through: Array
    """True near hair, fur and leaves, where the true edge may lie far from this one."""
    box: Box = WHOLE
    is_backdrop: bool = False
    is_exact: bool = False
    """It is drawn to the pixel, and no matte could better it."""

    @property
    def is_empty(self) -> bool:
        return bool(self.odds.max() <= 0)

    def odds_over(self, box: Box, size: Size) -> Plane:
        return moved(self.odds, self.box, box, size, -SURE)

    def see_through_over(self, box: Box, size: Size) -> Plane:
        return moved(self.see_through.astype(np.float32), self.box, box, size, 0)


NOTHING = Outline(np.full((1, 1), -SURE, np.float32), np.zeros((1, 1), bool))


def moved(plane: Plane, own: Box, box: Box, size: Size, beyond: float) -> Plane:
    """A plane that covers one box, as it lies over another."""
    start, span = np.array(own[:2]), np.subtract(own[2:], own[:2])
    step = np.subtract(box[2:], box[:2]) / size / span * size_of(plane)
    if step.min() > 1.5:
        smaller = np.maximum(np.round(size_of(plane) / step), 1).astype(int).tolist()
        if tuple(smaller) != size_of(plane):
            plane = cv2.resize(plane, smaller, interpolation=cv2.INTER_AREA)
            step = np.subtract(box[2:], box[:2]) / size / span * smaller
    origin = (box[:2] - start) / span * size_of(plane) + step / 2 - 0.5
    matrix = np.column_stack([np.diag(step), origin])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    out = cv2.warpAffine(plane, matrix, size, flags=flags, borderMode=cv2.BORDER_REPLICATE)
    x, y = (origin[n] + step[n] * np.arange(size[n]) for n in (0, 1))
    out[(y < -0.75) | (y > plane.shape[0] - 0.25)] = beyond
    out[:, (x < -0.75) | (x > plane.shape[1] - 0.25)] = beyond
    return out


def rounded_box(box: Array) -> Box:
    """As it will be written."""
    left, top = np.floor(box[:2].clip(0, 1 - 1 / _STEPS) * _STEPS) / _STEPS
    right, bottom = np.ceil(box[2:].clip(np.add((left, top), 1 / _STEPS), 1) * _STEPS) / _STEPS
    return float(left), float(top), float(right), float(bottom)


def encoded(outline: Outline) -> str:
    levels = np.digitize(outline.odds, (_LEVELS[1:] + _LEVELS[:-1]) / 2)
    values = levels + _SEE_THROUGH * outline.see_through + _BACKDROP * outline.is_backdrop
    values += _EXACT * outline.is_exact
    picture, corners = values.astype(np.uint8), (round(one * _STEPS) for one in outline.box)
    while True:
        png = cv2.imencode(".png", picture, [cv2.IMWRITE_PNG_COMPRESSION, 8])[1]
        if len(text := base64.b64encode(png.tobytes()).decode()) <= _LONGEST_TEXT:
            return f"{','.join(map(str, corners))};{text}"
        picture = cv2.resize(picture, None, fx=0.75, fy=0.75, interpolation=cv2.INTER_NEAREST_EXACT)


def is_outline(text: str) -> bool:
    return bool(_BOX.match(text))


@lru_cache(8)
def decoded(text: str) -> Outline | None:
    """The vision model's own answer serves as a rough one. None if the text is damaged."""
    if (corners := _BOX.match(text)) is None:
        if (rough := coarse.decoded(text)) is None:
            return None
        return Outline(3 * rough.belief, rough.see_through, WHOLE, rough.is_backdrop)
    left, top, right, bottom = (int(one) / _STEPS for one in corners.groups())
    bits = coarse.picture_in(text[corners.end() :])
    if bits is None or not (left < right <= 1 and top < bottom <= 1):
        return None
    box, is_backdrop = (left, top, right, bottom), bool(bits[0, 0] & _BACKDROP)
    return Outline(
        _LEVELS[bits & 7], bits & _SEE_THROUGH > 0, box, is_backdrop, bool(bits[0, 0] & _EXACT)
    )
