"""Distortion and perspective. They come after every stage, so strokes stay on their subject."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.process import choices
from darkroom.files.sensor.optics import Optics, look_up
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size

_BARREL = 0.15
_KEYSTONE = 0.55
"""At the ends of their sliders, at the distance of a corner."""
_FOCAL_LENGTH = 1.3
"""In half diagonals: 28 mm. It says how much a tilt had foreshortened the subject."""


@dataclass(frozen=True)
class Warp:
    """Positions are fractions: of the photo, or of the corrected picture, which has its size."""

    size: Size
    optics: Optics | None = None
    distortion: float = 0
    vertical: float = 0
    horizontal: float = 0

    def to_photo(self, x: Array, y: Array) -> Array:
        return self._to_photo(x, y, self._zoom)

    def from_photo(self, x: Array, y: Array) -> Array:
        """By Newton's method."""
        wanted, step = np.array([x, y], float), 1e-5
        x, y = wanted.clip(0, 1)
        for _ in range(6):
            here = self.to_photo(x, y)
            (a, c), (b, d) = (self.to_photo(*at) - here for at in ((x + step, y), (x, y + step)))
            across, down = (wanted - here) * step / (a * d - b * c)
            x, y = x + (d * across - b * down).clip(-1, 1), y + (a * down - c * across).clip(-1, 1)
        return np.array([x, y])

    def _to_photo(self, x: Array, y: Array, zoom: float) -> Array:
        width, height = np.divide(self.size, math.hypot(*self.size) / 2)
        u, v = (x - 0.5) * width * zoom, (y - 0.5) * height * zoom
        if self.vertical or self.horizontal:
            a, b = _KEYSTONE * self.horizontal, -_KEYSTONE * self.vertical
            secant = math.hypot(1, a * _FOCAL_LENGTH, b * _FOCAL_LENGTH)
            squeeze = -(_FOCAL_LENGTH**2) / (secant * (1 + secant)) * (a * u + b * v)
            # The middle of what the photo covers moves toward the side that is enlarged.
            u = u + a * squeeze + a * width**2 / (4 - (a * width) ** 2)
            v = v + b * squeeze + b * height**2 / (4 - (b * height) ** 2)
            depth = np.maximum(1 + a * u + b * v, 0.05)
            u, v = u / depth, v / depth
        bend = 1 - _BARREL * self.distortion * np.minimum(u * u + v * v, 2)
        spot = np.array([u * bend / width + 0.5, v * bend / height + 0.5])
        if self.optics and self.optics.shift is not None:
            spot += look_up(self.optics.shift, *spot)
        return spot

    @cached_property
    def _zoom(self) -> float:
        """The most that leaves no corner empty."""
        along, ends = np.tile(np.linspace(0, 1, 17), 2), np.repeat([0, 1], 17)
        x, y = np.concatenate([[along, ends], [ends, along]], axis=1)

        def fits(zoom: float) -> bool:
            return bool(np.abs(self._to_photo(x, y, zoom) - 0.5).max() <= 0.50001)

        low, high = 0.1, 1.0
        for _ in range(0 if fits(high) else 16):
            middle = (low + high) / 2
            low, high = (middle, high) if fits(middle) else (low, middle)
        return 1.0 if high == 1 and fits(1) else low


def uses_profile(edit: Rendition, *, is_raw: bool) -> bool:
    return is_raw and choices(edit).finishes_raw if edit.lens.enabled is None else edit.lens.enabled


def warp_of(edit: Rendition, size: Size, optics: Optics | None) -> Warp | None:
    """`optics` is the profile that the edit uses."""
    optics = optics if optics and optics.shift is not None else None
    distortion = 0 if edit.lens.enabled is False else edit.lens.distortion
    tilt = (edit.crop.vertical, edit.crop.horizontal) if edit.crop.enabled else (0, 0)
    return _warp(size, optics, distortion, *tilt) if optics or distortion or any(tilt) else None


_warp = lru_cache(16)(Warp)
