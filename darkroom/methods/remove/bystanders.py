"""People and things beside a hole. It must not bite into them, nor its fill carry them on."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import blur, dilate, distance_to, joined_to, mean_among
from darkroom.imaging.geometry import View
from darkroom.methods.remove.holes import Hole
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import describe
from darkroom.methods.things.looking import GRID, at_points, deep_points, whole_look
from darkroom.methods.things.outlines import WHOLE, Outline, moved
from darkroom.methods.things.people import persons
from darkroom.methods.things.probes import probe_map
from darkroom.methods.things.readings import APART, contact, touching
from darkroom.vision.registry import OUTLINE
from darkroom.vision.weights import may_use_weights

_SQUARE = View.whole((GRID, GRID))
_SMALLEST = 0.004
"""The share of the photo under which a hole is not worth finding every person for."""
_MOST_ASKED = 3
_FEET = 14
"""How far below a person their feet may be, in cells."""
_HINT, _PLAIN = 0.7, 1.15
"""How much more of a subject a neighbour is than the rest of the rim."""


class Target(NamedTuple):
    hole: Hole
    in_front: Hole | None = None
    """The fill is made as if these went too, so that it passes behind them."""


def sparing_others(scene: Scene, hole: Hole, core: Hole, thing: Outline, line: Array) -> Target:
    """Without what it took from them as it grew from `core`. What `line` touches is meant."""
    own, inside = thing.odds_over(WHOLE, _SQUARE.frame), hole.over(_SQUARE).astype(np.uint8)
    if not ((own > 0).any() and may_use_weights(OUTLINE)):
        return Target(hole)
    hole = _without(hole, core, _where_others_stand(scene, own > 0))
    people = _people(scene, inside, own > 0) if hole.area > _SMALLEST else []
    things = [
        one
        for one in _things(scene, inside, own > 0, people)
        if (at_points(one, line) < 0).all() and inside[one > 0].mean() < 0.5
    ]
    if not people + things:
        return Target(hole)
    others, place = np.max(people + things, axis=0), hole.place
    # Clear of the thing, they keep a margin of their own, for thin legs and loose hair.
    spared = np.where(dilate(own, 4) < 0, dilate(others, 1), others)
    spared = np.minimum(spared, 0.5 - dilate(own, 1))  # What it doubts of itself is theirs.
    on_hole = moved(spared, WHOLE, place.box, (place.width, place.height), -1)
    # An ear that their outline misses would pass for a remnant, and a leg for shade.
    hole = _without(
        Hole.within(place, hole.inside & (on_hole < 0.5)) or hole, core, dilate(others, 5)
    )
    passed = people + [one for one in things if np.count_nonzero(one > 0) < 6 * inside.sum()]
    in_front = Hole.within(_SQUARE, dilate(np.max(passed, axis=0), 2) > 0) if passed else None
    return Target(hole, in_front if in_front and in_front.area < 0.3 else None)


def _without(hole: Hole, core: Hole, odds: Plane) -> Hole:
    place = hole.place
    is_left = moved(odds, WHOLE, place.box, (place.width, place.height), -1) > 0
    own = core.over(place)
    return Hole.within(place, joined_to(hole.inside & (own | ~is_left), own)) or hole


def _where_others_stand(scene: Scene, thing: Array) -> Plane:
    """A long shadow runs across their feet, which the vision model does not take for a person's."""
    people = probe_map(scene.fit(describe), "people", _SQUARE.frame)
    people[distance_to(thing) < _FEET] = -1
    downward = np.ones((_FEET, 3), np.uint8)
    return cv2.dilate(people, downward, anchor=(1, _FEET - 1))


def _people(scene: Scene, hole: Array, thing: Array) -> list[Plane]:
    """The odds of all who touch the hole, but neither are the thing nor wear it."""
    near = dilate(hole, 3) > 0
    rim = near & (dilate(thing.astype(np.uint8), 2) == 0)
    if not (probe_map(scene.fit(describe), "people", _SQUARE.frame)[rim] > 0.5).any():
        return []
    return [
        one
        for one in scene.fit(persons)
        if (one[near] > 0).any() and max(np.mean(thing[one > 0]), np.mean(one[thing] > 0)) < 0.3
    ]


def _things(scene: Scene, hole: Array, thing: Array, known: list[Plane]) -> Iterator[Plane]:
    """The outline model is asked where the rim is most like a subject, and still is further out."""
    rim, further = (dilate(hole, far) > dilate(hole, far - 2) for far in (4, 9))
    if not rim.any():
        return
    standing = blur(probe_map(scene.fit(describe), "subject", _SQUARE.frame), 1.5)
    beyond = mean_among(standing, further.astype(np.float32), 5, 1e-3) + 0.5
    usual = np.percentile(standing[rim], 30)
    lead = (np.minimum(standing, beyond) - usual) * rim
    for one in known:
        lead[dilate(one, 3) > 0] = 0
    for _ in range(_MOST_ASKED):
        if lead.max() < _HINT:
            return
        y, x = np.unravel_index(lead.argmax(), lead.shape)
        lead[max(y - 10, 0) : y + 11, max(x - 10, 0) : x + 11] = 0
        point = np.array([[x + 0.5, y + 0.5]]) / GRID
        firm = [
            one
            for one in scene.fit(whole_look).read(point, deep_points(thing, 1))
            if one.score * one.firmness > 0.72 and one.share_of(thing) < 0.1
            if one.share_of(rim) < 0.35 and one.inside.mean() < 0.2
        ]
        if not firm:
            continue
        odds = touching(max(firm, key=lambda one: one.area).odds, point)
        lead[dilate(odds, 3) > 0] = 0
        if (odds[dilate(hole, 1) > 0] > 0).any():
            least = _HINT if contact(thing, odds > 0) < APART / 3 else _PLAIN
            if np.median(standing[odds > 0]) > usual + least:
                yield odds
