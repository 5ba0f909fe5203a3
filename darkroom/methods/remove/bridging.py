"""A smooth first guess at a hole, in which horizons and other straight edges carry on."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.filters import blur, spread
from darkroom.imaging.jit import f32, keep_plain, kernel

_DIRECTIONS = 32
_AGREEMENT = 5.0
"""In ΔE. Two ends that differ by less than this are taken to be of one surface."""
_CROSSING = 6.0
"""What it costs a line to cross the edges at its ends."""


def bridged(features: Planes, hole: Array) -> Planes:
    """Each cell goes by the lines through it whose two ends agree, and lie along edges."""
    known = (~hole).astype(np.float32)
    weight = blur(known, 1.3)
    calm = blur(features * known, 1.3) / np.maximum(weight, 1e-4)
    calm = np.where(weight > 0.02, calm, spread(features, known))
    across, down = (
        np.array([cv2.Sobel(one, -1, x, 1 - x, scale=1 / 8) for one in calm[:3]]) for x in (1, 0)
    )
    pairs = (across, across), (across, down), (down, down)
    slopes = np.array([(one * other).sum(axis=0) * known for one, other in pairs])
    slopes = blur(slopes, 2) / np.maximum(blur(known, 2), 1e-4)
    guess = calm.copy()
    _bridge(calm, slopes, hole, guess)
    return np.where(hole, blur(guess, 0.7), features)


@kernel
def _bridge(calm: Planes, slopes: Planes, hole: Array, guess: Planes) -> None:
    keep_plain()
    count, height, width = calm.shape
    ends, total = np.zeros((2, 3), np.int32), np.zeros(count, np.float32)
    for y in range(height):
        for x in range(width):
            if not hole[y, x]:
                continue
            weights = 0.0
            for c in range(count):
                total[c] = 0
            for turn in range(_DIRECTIONS):
                dx, dy = np.cos(np.pi * turn / _DIRECTIONS), np.sin(np.pi * turn / _DIRECTIONS)
                for end in range(2):
                    ends[end, 2] = 0
                    for far in range(1, 400):
                        way = far * (2 * end - 1)
                        at_x, at_y = int(x + way * dx + 1.5) - 1, int(y + way * dy + 1.5) - 1
                        if not (0 <= at_x < width and 0 <= at_y < height):
                            break
                        if not hole[at_y, at_x]:
                            ends[end, 0], ends[end, 1], ends[end, 2] = at_x, at_y, far
                            break
                if not (ends[0, 2] or ends[1, 2]):
                    continue
                misfit = _AGREEMENT**2
                for end in range(2):
                    if not ends[end, 2]:  # It runs off the photo, so the other end is all there is.
                        misfit *= 3
                        for c in range(3):
                            ends[end, c] = ends[1 - end, c]
                for end in range(2):
                    at_x, at_y = ends[end, 0], ends[end, 1]
                    along = dx * dx * slopes[0, at_y, at_x] + dy * dy * slopes[2, at_y, at_x]
                    misfit += _CROSSING * max(along + 2 * dx * dy * slopes[1, at_y, at_x], 0)
                for c in range(3):
                    misfit += (
                        calm[c, ends[0, 1], ends[0, 0]] - calm[c, ends[1, 1], ends[1, 0]]
                    ) ** 2
                near, far = ends[0, 2], ends[1, 2]
                weight = 1e6 / (near * far * misfit * misfit)
                weights += weight
                for c in range(count):
                    first, second = calm[c, ends[0, 1], ends[0, 0]], calm[c, ends[1, 1], ends[1, 0]]
                    total[c] += f32(weight * (first * far + second * near) / (near + far))
            for c in range(count if weights else 0):
                guess[c, y, x] = total[c] / weights
