"""Finds what moved during a bracket, and gives each such place to one frame."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels, Plane
from darkroom.imaging.filters import blur, dilate, distance_to, erode, pieces, size_of

_CLIPPED, _MURKY = 0.82, 0.004
"""The light, as a share of a frame's white, beyond which it tells little."""
_NOISY = 0.015
_SURE, _LIKELY = 0.65, 0.25
"""The stops by which two frames differ where something moved, and round about it."""


def allowances(lights: Sequence[Pixels], exposures: Array, reference: int) -> list[Plane] | None:
    """How much each frame may give to each place. Frames are aligned, and darkest first."""
    unlike = np.max(
        [
            _unlike(lights[dark], lights[light], exposures[light] / exposures[dark])
            for dark, light in pairwise(range(len(lights)))
        ],
        axis=0,
    )
    reach = max(round(max(unlike.shape) / 120), 2)
    moved = _joined_to(unlike > _LIKELY, erode((unlike > _SURE).astype(np.uint8), 1) > 0)
    if not moved.any():
        return None
    things = pieces(_solid(moved, reach))
    clipped = [one.max(axis=2) > _CLIPPED for one in lights]
    murky = [one.max(axis=2) < _NOISY for one in lights]
    sizes = np.bincount(things.ravel())
    faults = [
        np.bincount(things.ravel(), (2.0 * blown + dark).ravel()) / np.maximum(sizes, 1)
        + 0.1 * abs(index - reference)
        for index, (blown, dark) in enumerate(zip(clipped, murky, strict=True))
    ]
    owners = np.where(things > 0, np.argmin(faults, axis=0)[things], -1)
    shares = []
    for index, blown in enumerate(clipped):
        own = owners == index
        if index:  # A patch of a blown window would be a ghost too, so it has the whole pane.
            own |= _joined_to(blown, own) & (owners < 0)
        shares.append(blur(dilate(own.astype(np.float32), reach // 2), reach / 2))
    rest = np.maximum(1 - np.sum(shares, axis=0), 0)
    return [np.stack([rest, share], axis=-1) for share in shares]


def _unlike(dark: Pixels, light: Pixels, ratio: float) -> Plane:
    """In stops, beyond what clipping, noise, the camera's curve and a pixel's shift explain."""
    toe, worst = _MURKY * ratio, np.zeros(dark.shape[:2], np.float32)
    for channel in range(3):
        own, other = (
            np.log2(blur(np.minimum(one, _CLIPPED).astype(np.float32), 1) + np.float32(toe))
            for one in (dark[..., channel] * ratio, light[..., channel])
        )
        tones, theirs = (np.percentile(one[::4, ::4], np.arange(1, 100, 2)) for one in (own, other))
        own = ((np.interp(own, tones, theirs) + own) / 2).astype(np.float32)
        above, below = erode(own, 1) - dilate(other, 1), erode(other, 1) - dilate(own, 1)
        worst = np.maximum(worst, np.maximum(above, below))
    return worst


def _joined_to(chosen: Array, seeds: Array) -> Array:
    groups = pieces(chosen)
    return np.isin(groups, np.unique(groups[seeds & chosen]))


def _solid(moved: Array, reach: int) -> Array:
    """A plain jumper differs only at its edges, but all of it moved."""
    gap = 10 * reach
    wide = np.pad(_within(moved, gap + 2 * reach), 1, constant_values=True)
    wide = (~_within(~wide, gap)[1:-1, 1:-1]).astype(np.uint8)
    outlines = cv2.findContours(wide, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return cv2.drawContours(np.zeros(size_of(wide)[::-1], np.uint8), outlines, -1, 1, cv2.FILLED)


def _within(chosen: Array, distance: int) -> Array:
    return distance_to(chosen) <= distance
