"""The people of a photo, one by one, and its subject."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import blur, dilate, distance_to, erode, pieces, resized
from darkroom.methods.stage import Scene
from darkroom.methods.things import coarse, readings
from darkroom.methods.things.description import Description, describe
from darkroom.methods.things.guessing import guess
from darkroom.methods.things.looking import GRID, Look, Reading, at_points, deep_points, whole_look
from darkroom.methods.things.outlines import SURE
from darkroom.methods.things.probes import probe_map
from darkroom.methods.things.questions import Question

_MOST_HEADS = 24
_SURELY_A_PERSON = 0.8
_LESSER, _WELL_ABOVE = 0.35, 1.65
"""How far a lesser part stands above the backdrop: at its rim, as a share, and in the main."""


def subject(scene: Scene, belief: Plane) -> Plane:
    look, photo = scene.fit(whole_look), scene.fit(describe)
    standing = probe_map(photo, "subject", (GRID, GRID))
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
    odds = _with_lesser_parts(look, odds, standing)
    # A person is never half a subject.
    whole = [one for one in scene.fit(persons) if np.mean(odds[one > 0] > 0) > 0.5]
    return readings.tidied(readings.joined([odds, *whole]))


def _with_lesser_parts(look: Look, odds: Plane, standing: Plane) -> Plane:
    """A mane or a flag stands out less than a face does, but more than all that is behind them.

    It is taken where the outline model, asked about it, draws the same shape.
    """
    taken, standing = odds > 0, blur(standing, 3)
    behind = standing[dilate(odds, 8) < 0]
    if not (behind.size and taken.any()):
        return odds
    usual = float(np.percentile(behind, 35))
    meant = standing > usual + _LESSER * (float(np.median(standing[taken])) - usual)
    left = dilate(erode((meant & (dilate(odds, 2) < 0)).astype(np.uint8), 6), 6) > 0
    for _ in range(3):
        piece = readings.largest(left)
        if np.count_nonzero(piece) < 0.06 * np.count_nonzero(taken):
            break
        left &= ~piece
        if (dilate(odds, 4)[piece] > 0).any() and np.median(standing[piece]) > usual + _WELL_ABOVE:
            odds = readings.joined([odds, *_drawn_alike(look, piece, meant, odds > 0)])
    return odds


def _drawn_alike(look: Look, piece: Array, meant: Array, taken: Array) -> list[Plane]:
    def agreement(one: Reading) -> float:
        new = one.inside & ~taken
        return min(one.share_of(piece), float(np.mean(meant[new])) if new.any() else 0)

    found = look.read(deep_points(piece, 3), around=piece)
    best = max(found, key=lambda one: agreement(one) + 0.3 * one.score * one.firmness)
    return [best.odds] if agreement(best) > 0.85 and best.score * best.firmness > 0.58 else []


def persons(scene: Scene) -> list[Plane]:
    """The odds of each, from left to right."""
    rough = coarse.decoded(scene.fit(guess, Question("people")))
    assert rough is not None
    belief = resized(rough.belief, (GRID, GRID))
    if belief.max() <= 0:
        return []
    look, photo = scene.fit(whole_look), scene.fit(describe)
    heads = _heads(photo, belief)
    found: list[Plane] = []
    for index, head in enumerate(heads if len(heads) > 1 else []):
        if not any(at_points(one, head[None]) > 0 for one in found):
            owner = _owner(look, head, np.delete(heads, index, axis=0), belief)
            odds = _with_face(look, readings.firmed(look, owner, head[None]), head, belief)
            found.append(readings.tidied(odds, head[None]))
    people = probe_map(photo, "people", (GRID, GRID))
    found = _completed(look, found, people)
    found = _with_the_rest(look, found, belief) if found else _without_heads(look, belief)
    found = [_solid(one) for both in _parted(found) for one in _apart(both) if (one > 0).any()]
    return sorted(found, key=lambda one: np.nonzero(one > 0)[1].mean())


def _heads(photo: Description, people: Plane) -> Array:
    """A point on each. A hand is skin too, but has no hair above it."""
    hair, skin = (probe_map(photo, one, (GRID, GRID)) for one in ("hair", "skin"))
    blobs = (blur(np.maximum(hair, skin), 1) > 0) & (people > 0)
    numbers = pieces(blobs)
    areas, hairy = np.bincount(numbers.ravel()), dilate(hair, 2) > -0.3
    chosen = [one for one in range(1, len(areas)) if hairy[numbers == one].mean() > 0.2]
    chosen = sorted(chosen, key=lambda one: -areas[one])[:_MOST_HEADS]
    manes = pieces(np.maximum(hair, skin) > -0.6)
    points = np.zeros((0, 2))
    for one in (one for one in chosen if areas[one] > 0.08 * areas[chosen[0]]):
        point = deep_points(numbers == one, 1)
        across, down = np.abs(points - point).T
        # Long hair comes in locks, one below another.
        if not ((at_points(manes, points) == at_points(manes, point)) & (across < down)).any():
            points = np.vstack([points, point])
    return points


def _owner(look: Look, head: Array, others: Array, people: Plane) -> Reading:
    """The most of a person that goes with this head, and with no other."""

    def merit(one: Reading) -> float:
        purity = np.count_nonzero(one.inside & (people > 0)) / (one.area + 1)
        shared = at_points(one.inside, others).sum()
        return float(
            0.5 * np.log(one.area + 1) + one.score * one.firmness + 2 * purity - 1.5 * shared
        )

    found = look.read([head]) + look.read([head], prior=4 * people)
    return max(found + look.read([head, *_below(head, found[2], people)]), key=merit)


def _with_face(look: Look, odds: Plane, head: Array, people: Plane) -> Plane:
    """Read from the hair, a person may come with a doubtful face. So that is asked for too."""
    size = np.sqrt(look.read([head])[2].area) / GRID
    down = head + np.outer([0.5, 1, 1.5], [0, size])
    doubted = down[(at_points(odds, down) < 3) & (at_points(erode(people, 2), down) > 0)]
    if not len(doubted):
        return odds
    near = dilate(odds, 6) > 0
    own = [one for one in look.read([head, *doubted]) if one.share_of(~near) < 0.003]
    best = max(own, key=lambda one: one.score * one.firmness, default=None)
    return np.maximum(odds, best.odds) if best else odds


def _below(head: Array, part: Reading, people: Plane) -> Array:
    """A point on the chest, by the size of the smallest thing that was read at the head."""
    chest = head + np.array([[0, 2.2 * np.sqrt(part.area) / GRID]])
    return chest[(at_points(people, chest) > 0) & (chest[:, 1] < 1)]


def _completed(look: Look, found: list[Plane], people: Plane) -> list[Plane]:
    """A head is often read without its body. Each is asked for again, with what nobody has."""
    sure = people > _SURELY_A_PERSON
    left = sure.copy()
    for _ in range(2 * len(found)):
        free = np.maximum.reduce(found) < 0
        piece = readings.largest(erode((left & free).astype(np.uint8), 2) > 0)
        if np.count_nonzero(piece) < 0.004 * np.count_nonzero(sure) + 4:
            break
        left &= dilate(piece.astype(np.uint8), 3) == 0
        point, near = deep_points(piece, 1), dilate(piece.astype(np.uint8), 12) > 0
        offers = []
        for index, own in enumerate(one > 0 for one in found):
            if (own & near).any():
                others = ~free & ~own
                for one in look.read(np.vstack([deep_points(own, 2), point])):
                    new = one.inside & ~own
                    is_pure = new.any() and np.mean(people[new] > 0) > 0.75
                    if is_pure and one.share_of(own) > 0.8 and np.mean(others[new]) < 0.1:
                        offers.append((one.score * one.firmness + one.share_of(piece), index, one))
        if offers:
            _, index, best = max(offers, key=lambda offer: offer[0])
            found[index] = readings.tidied(np.maximum(found[index], best.odds))
    return found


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


def _apart(odds: Plane) -> list[Plane]:
    """Two of a size who stand side by side, and touch only by their hands, are two."""
    core = erode(odds, 3) > 0
    if not (core.any() and (rest := core & ~(first := readings.largest(core))).any()):
        return [odds]
    second = readings.largest(rest)
    rows = first.any(axis=1), second.any(axis=1)
    are_level = (rows[0] & rows[1]).sum() > 0.6 * (rows[0] | rows[1]).sum()
    if not are_level or second.sum() < 0.4 * first.sum() or rows[1].sum() < GRID / 6:
        return [odds]
    is_first = distance_to(first) < distance_to(second)
    return [np.where(own, odds, -np.abs(odds)) for own in (is_first, ~is_first)]


def _solid(odds: Plane) -> Plane:
    """A person has no gaps but those that the outline model draws."""
    return np.where(erode(odds, 1) > 0, np.maximum(odds, 3), odds)


def _parted(found: list[Plane]) -> list[Plane]:
    """What two of them claim goes to the one who is surer."""
    surest = np.argmax(found, axis=0) if found else None
    return [
        np.where((surest == index) | (one < 0), one, np.float32(-1))
        for index, one in enumerate(found)
    ]
