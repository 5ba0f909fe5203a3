"""Small gaps right through a thing, as inside an elbow, which its firmest reading paints over."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import dilate, erode, pieces, spread
from darkroom.methods.things.looking import Look, deep_points

_FEWEST, _MOST = 4, 150
"""In cells."""
_ALIKE = 14
"""In ΔE from the backdrop nearby."""


def with_peepholes(look: Look, lab: Planes, odds: Plane) -> Plane:
    """A plainer reading must doubt the place, and it must look like what is behind."""
    inside, behind = erode(odds, 1) > 0, dilate(odds, 1) < 0
    if not (inside.any() and behind.any()):
        return odds
    plain = max(look.read(deep_points(inside, 3))[:2], key=lambda one: one.overlap(inside)).odds
    unlike = np.linalg.norm(lab - spread(lab, behind.astype(np.float32)), axis=0)
    numbers = pieces(plain < 0)
    sizes, odds = np.bincount(numbers.ravel()), odds.copy()
    for number in np.flatnonzero((sizes >= _FEWEST) & (sizes <= _MOST))[:30]:
        gap = numbers == number
        rim = dilate(gap.astype(np.uint8), 3) > dilate(gap.astype(np.uint8), 1)
        is_drawn = inside[gap].all() and plain[gap].min() < -1 and np.median(plain[rim]) > 2
        if is_drawn and _shows_through(unlike, gap, rim):
            near = dilate(gap.astype(np.uint8), 1) > 0
            odds[near] = np.minimum(odds, 2 * plain - 1)[near]
    return odds


def _shows_through(unlike: Plane, gap: Array, rim: Array) -> bool:
    own = np.percentile(unlike[gap], 30)
    return bool(own < _ALIKE and np.percentile(unlike[rim], 25) > 2 * own + 5)
