"""Gaps right through a thing, as inside an elbow, which its firmest reading paints over."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import dilate, erode, pieces, resized, spread
from darkroom.methods.things import readings
from darkroom.methods.things.description import Description
from darkroom.methods.things.likeness import centred
from darkroom.methods.things.looking import GRID, Look, deep_points
from darkroom.methods.things.probes import probe_map

_FEWEST, _MOST = 4, 150
"""In cells."""
_ALIKE = 14
"""In ΔE from the backdrop nearby."""
_BADGE = 20
"""In cells. What is narrower than twice this, on somebody else, is no backdrop."""
_SAME_STUFF = 0.45
"""How like each other the features of two patches of one wall are, at the least."""


def with_gaps_between_limbs(look: Look, photo: Description, odds: Plane) -> Plane:
    """Raised arms or crossed legs enclose enough of the backdrop for the vision model to see it."""
    people, standing = (probe_map(photo, one, (GRID, GRID)) for one in ("people", "subject"))
    inside = odds > 0
    body, left = inside & (people > 1), (erode(odds, 2) > 0) & (np.maximum(people, standing) < -0.4)
    if body.sum() < 0.4 * inside.sum():
        return odds
    behind = (dilate(odds, 3) < 0) & (erode(dilate(people, _BADGE), _BADGE) < 0)
    for _ in range(3):
        if np.count_nonzero(seed := readings.largest(left)) < 2 * _FEWEST:
            break
        left &= ~seed
        if not _is_like_the_backdrop(photo, seed, behind):
            continue
        point = deep_points(seed, 1)
        found = [
            gap
            for one in look.read(point, deep_points(body, 2))
            if (gap := readings.touching(one.odds, point)).max() > 0
            if _lies_between_limbs((gap > 0) & inside, seed, inside, people)
        ]
        if found:
            gap = max(found, key=lambda one: np.count_nonzero(one[inside] > 0))
            odds = np.minimum(odds, -gap)
    return odds


def _is_like_the_backdrop(photo: Description, place: Array, behind: Array) -> bool:
    """A tattoo or a print is not. If somebody fills the frame, only its rim can be behind."""
    own, outside = (resized(one.astype(np.float32), photo.grid).ravel() for one in (place, behind))
    if not (outside > 0.9).any():
        return bool(place[[0, -1]].any() or place[:, [0, -1]].any())
    features = centred(photo)
    likeness = features[own >= min(own.max(), 0.6)] @ features[outside > 0.9].T
    return bool(likeness.max(axis=1).mean() > _SAME_STUFF)


def _lies_between_limbs(gap: Array, seed: Array, inside: Array, people: Plane) -> bool:
    if np.mean(gap[seed]) < 0.6 or np.median(people[gap]) > 0.2:
        return False
    rim = _rim_of(gap)
    return bool(np.mean(inside[rim]) > 0.7 and np.median(people[rim]) > 0.2)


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
        rim = _rim_of(gap)
        is_drawn = inside[gap].all() and plain[gap].min() < -1 and np.median(plain[rim]) > 2
        if is_drawn and _shows_through(unlike, gap, rim):
            near = dilate(gap.astype(np.uint8), 1) > 0
            odds[near] = np.minimum(odds, 2 * plain - 1)[near]
    return odds


def _shows_through(unlike: Plane, gap: Array, rim: Array) -> bool:
    own = np.percentile(unlike[gap], 30)
    return bool(own < _ALIKE and np.percentile(unlike[rim], 25) > 2 * own + 5)


def _rim_of(gap: Array) -> Array:
    return dilate(gap.astype(np.uint8), 3) > dilate(gap.astype(np.uint8), 1)
