"""Where each pixel of the result lies in the photo."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.process import choices
from darkroom.edit.sections import Crop
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size, View, fitted
from darkroom.methods.crop.warp import Warp

_UNMISSED = 0.005
"""The share of a side that is given up so that both sides are whole multiples of a ratio."""


@dataclass(frozen=True)
class Framing:
    size: Size
    """Of the result."""
    frame: Size
    """Of the uncropped photo at the result's scale."""
    matrix: Array
    """3x3, from the result's coordinates to the frame's. Whole numbers are pixels' corners."""
    tilted: bool
    warp: Warp | None = None
    """With one, the frame is of the corrected picture."""

    @cached_property
    def is_plain(self) -> bool:
        return not self.warp and self.size == self.frame and bool((self.matrix == np.eye(3)).all())

    @property
    def is_sideways(self) -> bool:
        return bool(abs(self.matrix[0, 1]) > abs(self.matrix[0, 0]))

    @property
    def part(self) -> tuple[float, float, float, float] | None:
        """Left, top, width and height in the photo, unless it is turned, tilted or mirrored."""
        if self.warp or (self.matrix[:2, :2] != np.eye(2)).any():
            return None
        return *self.to_photo(0, 0), self.size[0] / self.frame[0], self.size[1] / self.frame[1]

    def to_photo(self, x: float, y: float) -> tuple[float, float]:
        """From fractions of the result to fractions of the uncropped photo."""
        point = self.matrix @ (x * self.size[0], y * self.size[1], 1)
        return float(point[0] / self.frame[0]), float(point[1] / self.frame[1])

    def from_photo(self, x: float, y: float) -> tuple[float, float]:
        """From fractions of the uncorrected photo to fractions of the result."""
        spot = self.warp.from_photo(np.array([x]), np.array([y]))[:, 0] if self.warp else (x, y)
        point = np.linalg.solve(self.matrix, (*np.multiply(spot, self.frame), 1))
        return float(point[0] / self.size[0]), float(point[1] / self.size[1])

    def sources(self, x: Array, y: Array) -> Array:
        """From the result's coordinates to the photo's, at the frame's scale."""
        spot = np.array([a * x + b * y + c for a, b, c in self.matrix[:2]])
        frame = np.reshape(self.frame, (2, 1, 1))
        return self.warp.to_photo(*spot / frame) * frame if self.warp else spot

    def needs(self, part: View) -> View:
        """The rectangle of the frame that a part of the result is made from."""
        right, bottom = part.x + part.width, part.y + part.height
        corners = self.matrix[:2] @ [[part.x, right] * 2, [part.y] * 2 + [bottom] * 2, [1] * 4]
        low, high = np.floor(corners.min(axis=1)), np.ceil(corners.max(axis=1))
        view = View(self.frame, *map(int, low), *map(int, high - low))
        return view.grown(2) if self.tilted else view


def crop_of(edit: Rendition, photo: Size) -> Crop:
    """The crop to frame by. One with no ratio of its own keeps that of its edges."""
    crop = edit.crop
    is_whole = (crop.left, crop.top, crop.right, crop.bottom) == (0, 0, 1, 1)
    if crop.aspect or is_whole or not choices(edit).keeps_crop_ratio:
        return crop
    size = _size_of(crop, photo)
    return replace(crop, aspect=float(size.max() / size.min())) if size.min() >= 1 else crop


def framing(photo: Size, crop: Crop, side: int | None = None, warp: Warp | None = None) -> Framing:
    """The framing of a result at full size, or with its longer side at most `side`."""
    crop = crop if crop.enabled else Crop()
    cos, sin = math.cos(math.radians(crop.angle)), math.sin(math.radians(crop.angle))
    centre, full = _rectangle(photo, crop, abs(cos), abs(sin))
    size = fitted(full, side) if side else full
    if crop.aspect and size != full:
        size = _with_ratio(max(size), crop.aspect, is_wide=full[0] >= full[1])
    scale = max(size) / max(full)
    frame = max(size[0], round(photo[0] * scale)), max(size[1], round(photo[1] * scale))
    centre = centre * frame / photo
    if not crop.angle:
        # Whole pixels, so that a plain crop copies them unchanged.
        half = np.divide(size, 2)
        centre = np.clip(np.round(centre - half), 0, np.subtract(frame, size)) + half

    axes = np.array([[cos, sin], [-sin, cos]])
    for _ in range(crop.turns):
        axes, size = axes @ [[0, 1], [-1, 0]], (size[1], size[0])
    if crop.flip:
        axes = axes * (-1, 1)
    matrix = np.eye(3)
    matrix[:2, :2], matrix[:2, 2] = axes, centre - axes @ np.divide(size, 2)
    return Framing(size, frame, matrix, bool(crop.angle), warp)


def _rectangle(photo: Size, crop: Crop, cos: float, sin: float) -> tuple[Array, Size]:
    """The crop's centre and size in the photo, shrunk until its tilted corners lie inside."""
    centre, size = _shaped(photo, crop, crop.aspect) if crop.aspect else _snapped(photo, crop)
    reach = np.array([[cos, sin], [sin, cos]]) @ size / 2
    size = size * min(1, (np.minimum(centre, photo - centre) / reach).min())
    if not crop.aspect:
        return centre, (max(1, int(size[0])), max(1, int(size[1])))
    # A tilted crop may not grow, or its corners would leave the photo.
    longer = max(1, int(size.max() + (1e-6 if crop.angle else 0.5)))
    ratio = Fraction(crop.aspect).limit_denominator(10)
    spare = longer % ratio.numerator
    if math.isclose(ratio, crop.aspect, rel_tol=2e-5) and spare <= _UNMISSED * longer:
        longer -= spare
    width, height = _with_ratio(longer, crop.aspect, is_wide=size[0] >= size[1])
    return centre, (min(width, photo[0]), min(height, photo[1]))


def _size_of(crop: Crop, photo: Size) -> Array:
    return np.multiply((crop.right - crop.left, crop.bottom - crop.top), photo)


def _snapped(photo: Size, crop: Crop) -> tuple[Array, Array]:
    """With each edge on the nearest pixel's."""
    start = np.minimum(np.round(np.multiply((crop.left, crop.top), photo)), np.subtract(photo, 1))
    size = np.maximum(np.round(np.multiply((crop.right, crop.bottom), photo)) - start, 1)
    return start + size / 2, size


def _shaped(photo: Size, crop: Crop, aspect: float) -> tuple[Array, Array]:
    """As large as the edges enclose, if the photo has room, and lying the same way."""
    enclosed = _size_of(crop, photo)
    shape = np.array((aspect, 1) if enclosed[0] >= enclosed[1] else (1, aspect))
    size = shape * min(math.sqrt(max(enclosed.prod(), 1) / aspect), *(photo / shape))
    centre = np.multiply((crop.left + crop.right, crop.top + crop.bottom), photo) / 2
    return np.clip(centre, size / 2, photo - size / 2), size


def _with_ratio(longer: int, aspect: float, *, is_wide: bool) -> Size:
    shorter = max(1, round(longer / aspect))
    return (longer, shorter) if is_wide else (shorter, longer)
