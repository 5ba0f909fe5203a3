"""The people of a photo, one by one, and its subject."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import blur, dilate, pieces, resized
from darkroom.methods.stage import Scene
from darkroom.methods.things import coarse, readings
from darkroom.methods.things.description import Description, describe
from darkroom.methods.things.guessing import guess
from darkroom.methods.things.looking import GRID, Look, Reading, at_points, deep_points, whole_look
from darkroom.methods.things.outlines import SURE
from darkroom.methods.things.probes import probe
from darkroom.methods.things.questions import Question

_MOST_HEADS = 24


def subject(scene: Scene, belief: Plane) -> Plane:
    look, photo = scene.fit(whole_look), scene.fit(describe)
    standing = resized(photo.plane(probe(photo, "subject")), (GRID, GRID))
    things = readings.things_in(look, belief, may_grow=True)
    if not things:
        return SURE * belief
    odds = readings.joined(things)
    # What they hold or stand on is unlike them, but nearly as much a subject.
    level = float(np.median(standing[odds > 0]))
    level -= 0.6 * (level - float(np.percentile(standing, 30)))
    near = dilate(odds, 3) > 0
    meant = (standing > level) | (belief > 0)
    further = readings.left_over(look, meant, [odds], 0.75)
    odds = readings.joined([odds, *(one for one in further if near[one > 0].any())])
    # A person is never half a subject.
    whole = [one for one in scene.fit(persons) if np.mean(odds[one > 0] > 0) > 0.5]
    return readings.tidied(readings.joined([odds, *whole]))


def persons(scene: Scene) -> list[Plane]:
    """The odds of each, from left to right."""
    rough = coarse.decoded(scene.fit(guess, Question("people")))
    assert rough is not None
    belief = resized(rough.belief, (GRID, GRID))
    if belief.max() <= 0:
        return []
    look, heads = scene.fit(whole_look), _heads(scene.fit(describe), belief)
    found: list[Plane] = []
    for index, head in enumerate(heads if len(heads) > 1 else []):
        if not any(at_points(one, head[None]) > 0 for one in found):
            owner = _owner(look, head, np.delete(heads, index, axis=0), belief)
            found.append(readings.tidied(readings.firmed(look, owner, head[None]), head[None]))
    found = _with_the_rest(look, found, belief) if found else _without_heads(look, belief)
    found = [one for one in _parted(found) if (one > 0).any()]
    return sorted(found, key=lambda one: np.nonzero(one > 0)[1].mean())


def _heads(photo: Description, people: Plane) -> Array:
    """A point on each. A hand is skin too, but has no hair above it."""
    hair, skin = (resized(photo.plane(probe(photo, one)), (GRID, GRID)) for one in ("hair", "skin"))
    blobs = (blur(np.maximum(hair, skin), 1) > 0) & (people > 0)
    numbers = pieces(blobs)
    areas, hairy = np.bincount(numbers.ravel()), dilate(hair, 2) > -0.3
    chosen = [one for one in range(1, len(areas)) if hairy[numbers == one].mean() > 0.2]
    chosen = sorted(chosen, key=lambda one: -areas[one])[:_MOST_HEADS]
    points = [
        deep_points(numbers == one, 1) for one in chosen if areas[one] > 0.08 * areas[chosen[0]]
    ]
    return np.reshape(points, (-1, 2))


def _owner(look: Look, head: Array, others: Array, people: Plane) -> Reading:
    """The most of a person that goes with this head, and with no other."""

    def merit(one: Reading) -> float:
        purity = np.count_nonzero(one.inside & (people > 0)) / (one.area + 1)
        shared = at_points(one.inside, others).sum()
        return float(
            0.5 * np.log(one.area + 1) + one.score * one.firmness + 2 * purity - 1.5 * shared
        )

    return max(look.read([head]) + look.read([head], prior=4 * people), key=merit)


def _without_heads(look: Look, people: Plane) -> list[Plane]:
    found: list[Plane] = []
    for thing in readings.things_in(look, people, may_grow=True):
        _give(thing, found)
    return found


def _with_the_rest(look: Look, found: list[Plane], people: Plane) -> list[Plane]:
    """Arms and legs that were missed, and people whose heads cannot be seen."""
    for thing in readings.left_over(look, people > 0, found, 0.7):
        _give(thing, found)
    return found


def _give(thing: Plane, found: list[Plane]) -> None:
    """To the person whom it touches most. What touches nobody is somebody else."""
    contact = [np.count_nonzero((dilate(one, 3) > 0) & (thing > 0)) for one in found]
    if not any(contact):
        found.append(thing)
        return
    nearest = int(np.argmax(contact))
    others = [-one for index, one in enumerate(found) if index != nearest]
    found[nearest] = readings.joined([found[nearest], np.minimum.reduce([thing, *others])])


def _parted(found: list[Plane]) -> list[Plane]:
    """What two of them claim goes to the one who is surer."""
    surest = np.argmax(found, axis=0) if found else None
    return [
        np.where((surest == index) | (one < 0), one, np.float32(-1))
        for index, one in enumerate(found)
    ]
