"""Each face of a photo, close up and at one scale, so that every slider goes by its size."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import distance_to, pieces, smoothstep, wide_blur
from darkroom.imaging.geometry import View
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.stage import Scene
from darkroom.methods.things.looking import bounds, view_of
from darkroom.methods.things.outlines import NOTHING, decoded, rounded_box

_PIXELS, _SMALLEST = 330_000, 24
_FOOT = 0.06
"""Of the face's own light. It keeps the logarithm calm in a shadow, on skin of any tone."""


@dataclass(frozen=True)
class Sitter:
    view: View
    light: Planes
    skin: Plane
    eyes: Plane
    teeth: Plane

    @cached_property
    def width(self) -> float:
        """In the view's pixels."""
        return float(self.skin.sum()) ** 0.5

    @cached_property
    def foot(self) -> float:
        return _FOOT * float(np.average(luminance(self.light), weights=self.skin)) + 1e-5

    @cached_property
    def logs(self) -> Planes:
        return np.log(self.light + np.float32(self.foot))

    @cached_property
    def inner(self) -> Plane:
        """The skin, fading out toward its outline, the eyes and the lips."""
        depth = distance_to(self.skin <= 0.5, roughly=True)
        return smoothstep(depth, 0.006 * self.width, 0.045 * self.width)

    def smoothed(self, planes: Planes, share: float, weights: Plane) -> Planes:
        """Over this share of its width, from where `weights` says."""
        sigma, weights = share * self.width, weights + np.float32(1e-4)
        return np.array([wide_blur(one * weights, sigma) for one in planes]) / wide_blur(
            weights, sigma
        )

    def as_stops(self, change: Planes) -> Planes:
        """A change of its `logs`, as the logarithm of a gain."""
        light = self.light + np.float32(self.foot / 4)
        return np.log(np.maximum(1 + (self.light + self.foot) * np.expm1(change) / light, 0.2))


def sitters(scene: Scene, face: str, eyes: str, teeth: str) -> list[Sitter]:
    """From the answers for these parts."""
    outlines = [decoded(one) or NOTHING for one in (face, eyes, teeth)]
    skin, gain = outlines[0], np.float32(normalising_gain(scene))
    numbers, own, found = pieces(skin.odds > 0), np.array(skin.box), []
    for number in 1 + np.flatnonzero(np.bincount(numbers.ravel())[1:] > 60):
        corners = np.tile(own[:2], 2) + bounds(numbers == number) * np.tile(own[2:] - own[:2], 2)
        margin = 0.05 * (corners[2:] - corners[:2])
        view = view_of(scene, rounded_box(corners + np.r_[-margin, margin]), _PIXELS)
        box, size = view.box, (view.width, view.height)
        alone = replace(skin, odds=np.where((numbers == number) | (numbers == 0), skin.odds, -1))
        shares = (smoothstep(one.odds_over(box, size), -1, 1) for one in (alone, *outlines[1:]))
        sitter = Sitter(view, np.maximum(scene.read_original(view) * gain, 0), *shares)
        if sitter.width >= _SMALLEST:
            hull = cv2.convexHull(np.argwhere(sitter.skin > 0.3)[:, ::-1].astype(np.int32))
            around = cv2.fillConvexPoly(np.zeros_like(sitter.skin), hull, [1])  # Not a neighbour's.
            found.append(replace(sitter, eyes=sitter.eyes * around, teeth=sitter.teeth * around))
    return found
