"""A smooth first guess at a hole, in which horizons and other straight edges carry on."""

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.filters import blur, slope_products, spread
from darkroom.imaging.jit import f32, inline, keep_plain, kernel

_DIRECTIONS = 32
_AGREEMENT = 5.0
"""In ΔE. Two ends that differ by less than this are taken to be of one surface."""
_ONE_SURFACE = 17.0
"""In ΔE. Colours that are further apart are not mixed."""
_CROSSING = 6.0
"""What it costs a line to cross the edges at its ends."""


def bridged(features: Planes, hole: Array, *, is_crisp: bool) -> Planes:
    """Each cell goes by the lines through it whose two ends agree, and lie along edges."""
    known = (~hole).astype(np.float32)
    weight = blur(known, 1.3)
    calm = blur(features * known, 1.3) / np.maximum(weight, 1e-4)
    calm = np.where(weight > 0.02, calm, spread(features, known))
    slopes: Array = slope_products(calm[:3], 1 / 8) * known
    slopes = blur(slopes, 2) / np.maximum(blur(known, 2), 1e-4)
    guess = calm.copy()
    _bridge(calm, slopes, hole, 5 if is_crisp else 1, guess)
    return np.where(hole, blur(guess, 0.7), features)


@kernel
def _bridge(calm: Planes, slopes: Planes, hole: Array, rounds: int, guess: Planes) -> None:
    keep_plain()
    count, height, width = calm.shape
    ends, votes = np.zeros((2, 3), np.int32), np.zeros((2 * _DIRECTIONS, count + 2), np.float32)
    for y in range(height):
        for x in range(width):
            if not hole[y, x]:
                continue
            voters = 0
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
                for end in range(2):
                    for c in range(count):
                        votes[voters, c] = calm[c, ends[end, 1], ends[end, 0]]
                    votes[voters, count] = weight * ends[1 - end, 2] / (near + far)
                    voters += 1
            _count(votes, voters, rounds, guess, y, x)


@inline
def _count(votes: Array, voters: int, rounds: int, guess: Planes, y: int, x: int) -> None:
    """Their mean, which in later rounds leans to the colour that most of them have.

    Each vote is a cell's features, its weight, and room for the weight that it has now.
    """
    count = len(guess)
    for turn in range(rounds if voters else 0):
        total = f32(0)
        for n in range(voters):
            apart = f32(0)
            for c in range(3 if turn else 0):
                apart += (votes[n, c] - guess[c, y, x]) ** 2
            votes[n, count + 1] = votes[n, count] / (f32(1) + apart / f32(_ONE_SURFACE**2)) ** 2
            total += votes[n, count + 1]
        for c in range(count):
            mean = f32(0)
            for n in range(voters):
                mean += votes[n, c] * votes[n, count + 1]
            guess[c, y, x] = mean / total
