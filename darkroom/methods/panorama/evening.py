"""Evens out exposure, white balance and vignetting, by what the frames show where they overlap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.filters import size_of, smoothstep
from darkroom.methods.merge.features import Link
from darkroom.methods.panorama.cameras import Camera
from darkroom.methods.panorama.surface import all_over

_DARKEST, _BRIGHTEST = 0.01, 0.85


@dataclass(frozen=True)
class Gain:
    """In natural logarithms."""

    colors: Array
    vignetting: float
    """At one length of the longer side from the centre, growing with the square."""
    white: float

    def over(self, places: Array) -> Array:
        return self.colors + self.vignetting * (places**2).sum(axis=-1, keepdims=True)

    def applied(self, light: Pixels, gains: Pixels) -> Pixels:
        """What was blown stays white, and takes no colour."""
        red, green, blue = cv2.split(light)
        lowest = cv2.min(cv2.min(red, green), blue)
        if lowest.max() > 0.75 * self.white:
            blown = smoothstep(lowest, 0.75 * self.white, 0.98 * self.white)[..., None]
            gains = gains + blown * (np.maximum(gains[..., 1:2], 1) - gains)
        return light * gains


def on_frame(places: Array, size: tuple[int, int]) -> Array:
    """As pixels, for OpenCV."""
    return (places * max(size) + np.divide(size, 2) - 0.5).astype(np.float32)


def is_inside(places: Array, size: tuple[int, int]) -> Array:
    across, down = np.divide(size, 2 * max(size))
    return (np.abs(places[..., 0]) <= across) & (np.abs(places[..., 1]) <= down)


def gains_of(
    images: Mapping[int, Pixels], cameras: Mapping[int, Camera], links: Sequence[Link], white: float
) -> dict[int, Gain]:
    slots = {frame: index for index, frame in enumerate(cameras)}
    soft = {frame: _softened(images[frame]) for frame in cameras}
    found = [_overlap(soft, cameras, link, white) for link in links]
    pairs = np.repeat(
        [[slots[one] for one in link.frames] for link in links], [len(one) for one in found], axis=0
    )
    table, count = np.vstack(found), len(slots)
    ratios, rows = table[:, :3], np.arange(len(table))
    design = np.zeros((len(table), count + 1), np.float32)
    design[rows, pairs[:, 0]], design[rows, pairs[:, 1]], design[:, -1] = 1, -1, table[:, 3]
    stiffness, weights = np.diag([*[0.01] * count, 0.05]), table[:, 4]
    for _ in range(6):
        weighted = design.T * weights
        solved = np.linalg.solve(weighted @ design + stiffness, weighted @ ratios)
        weights = table[:, 4] / (1 + ((design @ solved - ratios) ** 2).mean(axis=1) / 0.04**2)
    vignetting = float(np.clip(solved[-1].mean(), 0, 3))
    rest = ratios - vignetting * table[:, 3:4]
    colors = np.linalg.solve((weighted @ design + stiffness)[:-1, :-1], weighted[:-1] @ rest)
    # The frames' usual brightness is kept, wherever in them that lay.
    colors -= np.median(colors, axis=0) / 2 + colors.mean(axis=0) / 2 + 0.05 * vignetting
    return {frame: Gain(colors[slot], vignetting, white) for frame, slot in slots.items()}


def _softened(image: Pixels) -> Pixels:
    """Each place's mean colour, and the brightest value near it."""
    small = cv2.resize(
        image.astype(np.float32), None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA
    )
    peaks = cv2.dilate(small.max(axis=2), np.ones((3, 3), np.uint8))
    return np.dstack([cv2.GaussianBlur(small, (0, 0), 1), peaks])


def _overlap(
    soft: Mapping[int, Pixels], cameras: Mapping[int, Camera], link: Link, white: float
) -> Array:
    """For some places: three ratios, the difference in squared radius, and a weight."""
    first, second = link.frames
    sizes = [size_of(soft[one][..., 0]) for one in link.frames]
    here = 0.97 * all_over(sizes[0])
    there = cameras[second].places(cameras[first].rays(here))
    own, other = (
        cv2.remap(soft[frame], on_frame(places, size)[None], None, cv2.INTER_LINEAR)[0]
        for frame, places, size in zip(link.frames, (here, there), sizes, strict=True)
    )
    darkest = np.minimum(own, other)[:, :3].min(axis=1)
    kept = is_inside(there / 0.97, sizes[1]) & (darkest > _DARKEST * white / 10)
    kept &= np.maximum(own, other)[:, 3] < _BRIGHTEST * white
    radii = (here**2).sum(axis=1) - (there**2).sum(axis=1)
    weights = np.minimum(darkest / (4 * _DARKEST * white), 1)
    return np.column_stack([np.log(other[kept, :3] / own[kept, :3]), radii[kept], weights[kept]])
