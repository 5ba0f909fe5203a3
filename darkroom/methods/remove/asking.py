"""Asks the outline model what lies beside a thing."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import grown, joined_to
from darkroom.methods.things.looking import Look, deep_points
from darkroom.methods.things.outlines import SURE
from darkroom.methods.things.readings import touching


def hanging_on(odds: Plane, points: Array) -> Plane:
    """The body that holds a point, with all that is joined to it, however thin: a post, a leg."""
    kept = joined_to(odds > 0, touching(odds, points) > 0)
    return np.where(grown(kept, 2), odds, np.float32(-SURE))


def offered(look: Look, seeds: Array, thing: Array) -> list[Plane]:
    """Its readings of each seed, less the thing itself."""
    return [one for seed in seeds for one in offered_for_all(look, seed[None], thing)]


def offered_for_all(look: Look, points: Array, thing: Array) -> list[Plane]:
    beyond = np.where(thing, np.float32(-SURE), np.float32(SURE))
    readings = look.read(points, deep_points(thing, 1))
    return [touching(np.minimum(one.odds, beyond), points) for one in readings]
