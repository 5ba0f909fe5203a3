"""Where each pixel of the result lies in the photo."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from darkroom.edit.sections import Crop
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size, View, fitted
from darkroom.methods.crop.warp import Warp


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


def framing(photo: Size, crop: Crop, side: int | None = None, warp: Warp | None = None) -> Framing:
    """The framing of a result at full size, or with its longer side at most `side`."""
    crop = crop if crop.enabled else Crop()
    cos, sin = math.cos(math.radians(crop.angle)), math.sin(math.radians(crop.angle))
    centre, full = _rectangle(photo, crop, abs(cos), abs(sin))
    size = fitted(full, side) if side else full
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
    start = np.minimum(np.round(np.multiply((crop.left, crop.top), photo)), np.subtract(photo, 1))
    size = np.maximum(np.round(np.multiply((crop.right, crop.bottom), photo)) - start, 1)
    centre = start + size / 2
    reach = np.array([[cos, sin], [sin, cos]]) @ size / 2
    size = size * min(1, (np.minimum(centre, photo - centre) / reach).min())
    return centre, (max(1, int(size[0])), max(1, int(size[1])))
