"""The offsets at which the photo is most like a hole's rim, as a brick further along a wall is."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import blur, dilate, erode
from darkroom.methods.remove.levels import Level

_RIM = 4
"""In cells."""
_LEAST_COVER = 0.3
"""The share of the rim, and of the hole, that must land on what may be taken."""


def likest_shifts(level: Level, count: int) -> Array:
    """Each is [x, y], and the best comes first."""
    around = dilate(level.hole.astype(np.uint8), _RIM)
    x, y, width, height = cv2.boundingRect(around)
    box, margins = np.s_[y : y + height, x : x + width], ((height // 2,) * 2, (width // 2,) * 2)
    usable, rim = level.usable.astype(np.float32), ((around > 0) & ~level.hole)[box]
    features = level.features.copy()
    features[:3] -= 0.6 * blur(features[:3], 6)  # Blending mends most of a broad difference.

    def summed(plane: Plane, weights: Array) -> Plane:
        there = np.pad(plane * usable, margins)
        return cv2.matchTemplate(there, weights.astype(np.float32), cv2.TM_CCORR)

    ones, squares = np.ones_like(usable), (features**2).sum(axis=0)
    misses = summed(squares, rim) + summed(ones, rim * squares[box])
    for plane in features:
        misses -= 2 * summed(plane, rim * plane[box])
    cover = summed(ones, rim)
    share = np.minimum(cover / rim.sum(), summed(ones, level.hole[box]) / level.hole.sum())
    costs = misses / np.maximum(cover, 1) / np.maximum(share, _LEAST_COVER) ** 0.5
    costs = np.where(share > _LEAST_COVER, costs, np.inf).astype(np.float32)
    rows, columns = np.nonzero((costs == erode(costs, 2)) & np.isfinite(costs))
    best = np.argsort(costs[rows, columns], kind="stable")[:count]
    return np.column_stack([columns[best] - width // 2 - x, rows[best] - height // 2 - y])
