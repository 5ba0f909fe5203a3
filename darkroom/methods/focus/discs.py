"""Blurs as a lens does: in linear light, and with a disc, so that a light becomes a circle."""

import math

import cv2
import numpy as np

from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.filters import resized, size_of, smoothstep, spread
from darkroom.imaging.parallel import parallel_map

_LARGEST_DIRECT = 7
"""A wider disc is taken at a smaller size."""
_CLIPPED = 5
"""How much brighter than white a small, blown light is taken to have been."""


def with_lights(rgb: Planes) -> Planes:
    """A finished photo has cut its lights down to white, where they would vanish in a blur."""
    brightest = rgb.max(axis=0)
    side = 2 * round(0.012 * max(brightest.shape)) + 1
    broad = cv2.morphologyEx(brightest, cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
    stands_out = smoothstep(brightest, 0.8, 1) * smoothstep(broad, 0.35, 0.1)
    return rgb * (1 + _CLIPPED * stands_out)


def disc_blur(planes: Planes, radius: float) -> Planes:
    if radius < 0.4:
        return planes
    size, step = size_of(planes), max(radius / _LARGEST_DIRECT, 1)
    small = resized(planes, (max(round(size[0] / step), 1), max(round(size[1] / step), 1)))
    reach = math.ceil(radius / step)
    disc = np.clip(
        radius / step + 0.5 - np.hypot(*np.mgrid[-reach : reach + 1, -reach : reach + 1]), 0, 1
    )
    disc = (disc / disc.sum()).astype(np.float32)
    blurred = [cv2.filter2D(one, -1, disc, borderType=cv2.BORDER_REFLECT) for one in small]
    return resized(np.array(blurred), size)


def defocused(rgb: Planes, known: Plane, radii: Plane) -> Planes:
    """Each place by its own radius, from what is `known` and is blurred about as much, or more."""
    widest = float(radii.max())
    count = min(max(math.ceil(widest**0.5 * 1.3), 1), 6)
    place = np.sqrt(radii / max(widest, 1e-6)) * count
    nearest = spread(resized(rgb, small := _quarter(rgb)), resized(known, small) ** 4)
    nearest = resized(nearest, size_of(rgb))

    def layer(index: int) -> Planes:
        share = (1 - np.abs(place - index)).clip(0)
        if not share.any():
            return np.zeros((3, 1, 1), np.float32)
        weights = known * smoothstep(place, index - 2.5, index - 1)
        sums = disc_blur(
            np.concatenate([rgb * weights, weights[None]]), widest * (index / count) ** 2
        )
        return share * (sums[:3] + np.float32(0.01) * nearest) / (sums[3] + np.float32(0.01))

    return sum(parallel_map(layer, range(count + 1)), np.zeros_like(rgb))


def _quarter(planes: Planes) -> tuple[int, int]:
    width, height = size_of(planes)
    return max(width // 4, 1), max(height // 4, 1)
