"""People who stand beside a hole. It must not bite into them, nor its fill carry them on."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import dilate
from darkroom.imaging.geometry import View
from darkroom.methods.remove.holes import Hole
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import describe
from darkroom.methods.things.looking import GRID
from darkroom.methods.things.outlines import WHOLE, Outline, moved
from darkroom.methods.things.people import persons
from darkroom.methods.things.probes import probe_map
from darkroom.vision.registry import OUTLINE
from darkroom.vision.weights import may_use_weights

_SQUARE = View.whole((GRID, GRID))
_SMALLEST = 0.004
"""The share of the photo under which a hole has no room for a ghost."""


def sparing_people(scene: Scene, hole: Hole, thing: Outline) -> Hole:
    """Without what its margin took from them."""
    own = thing.odds_over(WHOLE, _SQUARE.frame)
    if (others := _beside(scene, hole, own > 0)) is None:
        return hole
    place, spared = hole.place, np.minimum(others, -dilate(own, 1))
    on_hole = moved(spared, WHOLE, place.box, (place.width, place.height), -1)
    return Hole.within(place, hole.inside & (on_hole < 0.5)) or hole


def bystanders(scene: Scene, hole: Hole) -> Hole | None:
    others = _beside(scene, hole, hole.over(_SQUARE))
    return None if others is None else Hole.within(_SQUARE, dilate(others, 2) > 0)


def _beside(scene: Scene, hole: Hole, thing: Array) -> Plane | None:
    """The odds of all who touch the hole, but neither are the thing nor wear it."""
    if hole.area < _SMALLEST or not (thing.any() and may_use_weights(OUTLINE)):
        return None
    photo, near = scene.fit(describe), dilate(hole.over(_SQUARE).astype(np.uint8), 3) > 0
    rim = near & (dilate(thing.astype(np.uint8), 2) == 0)
    if not (probe_map(photo, "people", _SQUARE.frame)[rim] > 0.5).any():
        return None
    others = [
        one
        for one in scene.fit(persons)
        if (one[near] > 0).any() and max(np.mean(thing[one > 0]), np.mean(one[thing] > 0)) < 0.3
    ]
    return np.max(others, axis=0) if others else None
