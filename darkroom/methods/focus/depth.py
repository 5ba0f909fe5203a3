"""How near each place is: 1 where the subject stands, and 0 at the horizon.

On level ground, that falls evenly from the subject's feet to the horizon.
"""

import numpy as np

from darkroom.imaging.arrays import Plane
from darkroom.imaging.filters import blur, erode, resized, size_of, spread

_FAR_BEHIND = 0.25
"""The nearest that a background is taken to be, when the subject's feet are out of the frame."""


def nearness(subject: Plane, sky: Plane, measured: Plane | None) -> Plane:
    """Of what lies round the subject, and behind it. `measured` is a phone's own map."""
    size, inside = size_of(subject), subject > 0.5
    if measured is not None:
        return _from_a_phone(resized(measured, size), inside)
    down = (np.arange(size[1], dtype=np.float32)[:, None] + 0.5) / size[1]
    rows = np.flatnonzero(inside.sum(axis=1) > 1) / size[1]
    top, feet = (rows[0], rows[-1]) if len(rows) else (0.4, 0.85)
    horizon = min(_horizon(sky, inside, top, feet), feet - 0.08)
    ground = np.maximum(down - horizon, 0) / (feet - horizon)
    if len(rows) and np.mean(inside[-2]) > 0.02:
        # The wider it is where the frame cuts it, the further off its feet are.
        ground *= np.interp(
            np.mean(inside[-2]) / inside.mean(axis=1).max(), (0.2, 0.6), (0.8, _FAR_BEHIND)
        )
    return (ground.clip(0, 1.6) * (1 - blur(sky, 0.01 * max(size)))).astype(np.float32)


def _horizon(sky: Plane, subject: Plane, top: float, feet: float) -> float:
    """Not above the lowest sky. With no sky, it is at the height of a standing person's chest."""
    open_rows = np.flatnonzero(((sky > 0.5) & ~subject).mean(axis=1) > 0.04) / len(sky)
    usual = top + 0.3 * (feet - top)
    return float(max(open_rows[-1] + 0.03, usual - 0.1) if len(open_rows) else usual)


def _from_a_phone(measured: Plane, subject: Plane) -> Plane:
    farthest = np.percentile(measured, 2)
    own = np.median(measured[subject]) if subject.any() else np.percentile(measured, 90)
    behind = erode((~subject).astype(np.float32), max(len(subject) // 100, 1))
    near = ((measured - farthest) / max(own - farthest, 1e-3)).clip(0, 1.6).astype(np.float32)
    return near * behind + spread(near[None], behind)[0] * (1 - behind)
