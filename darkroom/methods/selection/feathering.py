"""A selection's edge, moved and softened."""

from dataclasses import dataclass

import cv2
import numpy as np

from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.filters import blur, wide_blur
from darkroom.imaging.geometry import View
from darkroom.imaging.resample import resample

SIDE = 1536
_FARTHEST, _WIDEST = 0.012, 0.03
"""The ends of the two sliders, as fractions of the longer side."""


@dataclass(frozen=True)
class Feathered:
    maps: Planes
    """As it becomes, and as it was."""
    detail: float
    """How much is left of what was finer than the maps."""

    def on(self, plain: Plane, view: View) -> Plane:
        new, old = resample(self.maps, view)
        return np.clip(new + np.float32(self.detail) * (plain - old), 0, 1)


def feathered(plain: Plane, feather: float, shift: float) -> Feathered:
    """Both sliders start gently, since a pixel or two is what is most often wanted."""
    radius = _FARTHEST * abs(shift) ** 1.5 * max(plain.shape)
    sigma = _WIDEST * feather**2 * max(plain.shape)
    moved = _grown(plain, radius) if shift >= 0 else 1 - _grown(1 - plain, radius)
    softened = wide_blur(moved, sigma) if sigma > 6 else blur(moved, sigma)
    return Feathered(np.stack([softened, plain]), max(1 - radius - sigma, 0))


def _grown(plane: Plane, radius: float) -> Plane:
    whole, part = divmod(radius, 1)
    discs = (
        cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * int(one) + 1,) * 2)
        for one in (whole, whole + 1)
    )
    less, more = (cv2.dilate(plane, disc) for disc in discs)
    return less + np.float32(part) * (more - less)
