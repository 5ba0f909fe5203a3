"""Finds the border or mount round a scanned print."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane

_WIDEST = 0.25
_PLAIN = 5.0
"""The most that L* varies along a line of a border."""


def picture_area(lightness: Plane) -> tuple[slice, slice]:
    """The rows and columns inside every border."""
    height, width = lightness.shape
    top, bottom, left, right = 0, height, 0, width
    if min(height, width) >= 32:
        for _ in range(2):  # A mount often holds a print with a margin of its own.
            inside = lightness[top:bottom, left:right]
            cuts = [_border(lines) for lines in (inside, inside[::-1], inside.T, inside.T[::-1])]
            # One plain side is a sky or a wall. A border has a partner opposite.
            if cuts[0] and cuts[1]:
                top, bottom = top + cuts[0], bottom - cuts[1]
            if cuts[2] and cuts[3]:
                left, right = left + cuts[2], right - cuts[3]
    return slice(top, bottom), slice(left, right)


def _border(lines: Array) -> int:
    """How many lines are plain, if they end in a straight step into the picture."""
    lines = lines[: int(len(lines) * _WIDEST) + 4]
    outliers = lines.shape[1] // 20
    low, high = np.sort(lines, axis=1)[:, [outliers, -1 - outliers]].T
    plain = (high - low < _PLAIN) & (np.abs(low - low[0]) < 2 * _PLAIN)
    depth = int(np.argmin(plain))
    if depth == 0 or depth + 3 >= len(lines):
        return 0
    changed = np.abs(lines[depth + 3] - lines[max(depth - 2, 0)]) > _PLAIN
    return depth + 3 if changed.mean() > 0.4 else 0
