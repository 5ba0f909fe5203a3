"""The curve through a user's points."""

from collections.abc import Sequence

import numpy as np

from darkroom.imaging.arrays import Array


def curve_values(points: Sequence[tuple[float, float]], count: int) -> Array:
    """A cubic that never overshoots its points (PCHIP), at even steps from 0 to 1.

    The corners (0, 0) and (1, 1) are implied. SciPy has this too, but is too slow to import
    on the interface thread.
    """
    knots = {0.0: 0.0, 1.0: 1.0} | dict(points)
    x, y = np.array(sorted(knots.items())).T
    widths = np.maximum(np.diff(x), 1e-9)
    chords = np.diff(y) / widths
    left, right = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    product = chords[:-1] * chords[1:]
    divisor = np.where(product > 0, left * chords[1:] + right * chords[:-1], np.inf)
    slopes = np.concatenate([chords[:1], (left + right) * product / divisor, chords[-1:]])

    at = np.linspace(0, 1, count)
    piece = np.clip(np.searchsorted(x, at, side="right") - 1, 0, len(widths) - 1)
    t = (at - x[piece]) / widths[piece]
    bow = (1 - t) * (slopes[piece] - chords[piece]) - t * (slopes[piece + 1] - chords[piece])
    return y[piece] + widths[piece] * t * (chords[piece] + (1 - t) * bow)
