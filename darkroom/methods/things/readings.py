"""Of the outline model's readings of a prompt, the one that the vision model takes to be meant."""

import math
from collections.abc import Sequence

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import dilate, erode, pieces, resized
from darkroom.methods.things.description import Description
from darkroom.methods.things.likeness import centred
from darkroom.methods.things.looking import Look, Points, Reading, at_points, deep_points
from darkroom.methods.things.outlines import SURE

_MOST_THINGS, _LEAST_SHARE = 10, 0.015
SMALL, APART = 0.01, 0.1
"""A small thing's share of the photo, and the contact of one that stands apart."""
_FIRM = 0.72
_ALIKE = 0.6
"""How like each other's the patches of two things of a kind are."""


def offered(look: Look, on: Array, guess: Plane, off: Points = ()) -> list[Reading]:
    """From the points alone, and with the vision model's guess as a box and as a hint.

    A click does as well with the first two, and must keep up with the pointer.
    """
    found, is_guessed = look.read(on, off), (guess > 0).any()
    if is_guessed and len(on) > 1:
        found += look.read(on, off, prior=4 * guess)
    if is_guessed:
        found += look.read(on, off, around=guess > 0)
    return found + (look.read(on[len(on) // 2 :][:1], off) if len(on) > 1 else [])


def whole_thing(readings: list[Reading], guess: Plane, line: Array) -> Reading:
    """The model's own score prefers a part, and the guess runs on into like things nearby.

    So a reading also gains by its size, by how much of the guess and the stroke it holds, and by
    how well the others agree with it, above all those that were not shown the guess.
    """
    meant, trust = guess > 0, np.array([one.score * one.firmness for one in readings]) + 1e-6
    is_free = [not one.is_hinted for one in readings]

    def merit(one: Reading) -> float:
        size = np.clip(math.log(one.area / (np.count_nonzero(meant) + 1) + 0.02), -1, 1)
        overlaps = np.array([one.overlap(other.inside) for other in readings])
        support = 0.44 * np.average(overlaps**2, weights=trust)
        support += 0.25 * (overlaps * trust)[is_free].max()
        held = 0.57 * one.share_of(meant) + at_points(one.inside, line).mean()
        own = 0.45 * one.score + 1.33 * one.firmness + 0.33 * one.is_whole - 0.2 * one.is_hinted
        return float(own + 0.33 * size + held + support)

    return max(readings, key=merit)


def likest(readings: list[Reading], guess: Plane, line: Array) -> Reading:
    """For a part, such as a face, whose size the guess knows best."""

    def merit(one: Reading) -> float:
        held = 0.5 * at_points(one.inside, line).mean()
        return float(one.overlap(guess > 0) + 0.3 * one.score * one.firmness + held)

    return max(readings, key=merit)


def alone(
    look: Look, photo: Description, whole: Reading, readings: list[Reading], line: Array
) -> Reading:
    """Two like things that touch are read as one. A click on the other then tells them apart."""
    features, patches = centred(photo), _patches(whole.inside, photo)
    best, most = None, 0.0
    for one in readings:
        own, trust = _patches(one.inside, photo), one.score * one.firmness
        is_part = whole.share_of(one.inside) > 0.9 and 0.15 < one.area / (whole.area + 1) < 0.88
        is_meant, rest = trust > 0.7 and at_points(one.inside, line).mean() > 0.9, patches & ~own
        if is_part and is_meant and min(own.sum(), rest.sum()) >= 3:
            likeness = features[own] @ features[rest].T
            alike = min(likeness.max(axis=0).mean(), likeness.max(axis=1).mean())
            if alike > _ALIKE and trust * alike > most:
                best, most = one, trust * alike
    if best is None:
        return whole
    other = look.read(deep_points(whole.inside & ~best.inside, 1))[1]
    return best if other.share_of(best.inside) < 0.15 and other.score > 0.5 else whole


def without_others(odds: Plane, photo: Description, readings: list[Reading], line: Array) -> Plane:
    """Like things that lie apart, such as rocks in a lake, may be read as one too."""
    own = touching(odds, line)
    features, ours, rest = (
        centred(photo),
        _patches(own > 0, photo),
        _patches((odds > 0) & (own < 0), photo),
    )
    if min(ours.sum(), rest.sum()) < 2:
        return odds
    likeness = features[ours] @ features[rest].T
    is_alike = min(likeness.max(axis=0).mean(), likeness.max(axis=1).mean()) > _ALIKE
    is_whole = any(one.score > 0.8 and one.overlap(own > 0) > 0.8 for one in readings)
    return own if is_alike and is_whole else odds


def small_thing(
    readings: list[Reading], selected: Plane, click: Array, *, is_backdrop: bool
) -> Plane | None:
    """To the vision model a bag on a lawn is what lies near it. But who hits one means it."""
    sure = [one for one in readings if not one.is_hinted and one.score * one.firmness > 0.8]
    own = max((touching(one.odds, click) for one in sure), key=_area, default=None)
    if own is None or not 0 < _area(own) < min(SMALL * own.size, _area(selected) / 3):
        return None
    return own if contact(own > 0, selected > 0) < (0.4 if is_backdrop else APART) else None


def contact(own: Array, others: Array) -> float:
    """The share of its outline along which the others lie."""
    near, nearer = (dilate(own.astype(np.uint8), cells) for cells in (4, 2))
    return float(others[near > nearer].mean())


def _area(odds: Plane) -> int:
    return int(np.count_nonzero(odds > 0))


def firmed(look: Look, reading: Reading, on: Array, off: Points = ()) -> Plane:
    """Asked again with its own answer, the model drops its speckles and its second thoughts."""
    if not reading.area:
        return reading.odds
    again = look.read(on, off, around=reading.inside, prior=reading.odds)[0]
    return (again.odds + reading.odds) / 2 if again.overlap(reading.inside) > 0.8 else reading.odds


def tidied(odds: Plane, keep: Array | None = None) -> Plane:
    """Without the specks and pinholes that it is unsure of. A speck under a point stays."""
    least = 0.02 * np.count_nonzero(odds > 0)
    for side, sureness in ((1, 4), (-1, 3)):
        numbers = pieces(side * odds > 0)
        peaks = np.zeros(numbers.max() + 1, np.float32)
        np.maximum.at(peaks, numbers.ravel(), side * odds.ravel())
        is_speck = (np.bincount(numbers.ravel()) < least) & (peaks < sureness)
        is_speck[0] = False
        if side > 0 and keep is not None:
            is_speck[at_points(numbers, keep)] = False
        odds = np.where(is_speck[numbers], np.float32(-side * 1.5), odds)
    return odds


def _patches(inside: Array, photo: Description) -> Array:
    return resized(inside.astype(np.float32), photo.grid).ravel() > 0.5


def things_in(look: Look, guess: Plane, *, may_grow: bool = False) -> list[Plane]:
    """The odds of a thing for each island of the guess, the largest first, and then of the rest."""
    found: list[Plane] = []
    left, least = guess > 0, max(_LEAST_SHARE * np.count_nonzero(guess > 0), 12)
    while len(found) < _MOST_THINGS and np.count_nonzero(piece := largest(left)) >= least:
        own, on = np.where(piece, guess, -np.abs(guess)), deep_points(piece, 3)
        best = (whole_thing if may_grow else likest)(offered(look, on, own), own, on)
        found.append(tidied(firmed(look, best, on)))
        left &= ~piece
    return found + left_over(look, guess > 0, found) if found else []


def left_over(look: Look, meant: Array, found: list[Plane], purity: float = 0.8) -> list[Plane]:
    """Further things that lie mostly within what is meant.

    What is left of a guess is often its own overspill, such as the grass between legs. Given that
    as a hint the outline model would only repeat it, so it is given a point and no more.
    """
    further: list[Plane] = []
    taken = np.maximum.reduce(found) > 0
    left = dilate(erode((meant & ~taken).astype(np.uint8), 2), 2) > 0
    least = max(_LEAST_SHARE / 2 * np.count_nonzero(meant), 12)
    for _ in range(_MOST_THINGS):
        if np.count_nonzero(piece := largest(left)) < least:
            break
        point = deep_points(piece, 1)
        fitting = [
            one
            for one in look.read(point)
            if one.score * one.firmness > _FIRM and (new := one.inside & ~taken).any()
            if np.mean(meant[new]) > purity and at_points(one.inside, point).all()
        ]
        left &= ~piece
        if fitting:
            best = max(fitting, key=lambda one: np.count_nonzero(one.inside & ~taken & meant))
            further.append(tidied(best.odds))
            taken |= best.inside
            left |= dilate(erode((piece & ~best.inside).astype(np.uint8), 3), 3) > 0
    return further


def joined(parts: Sequence[Plane]) -> Plane:
    """Their union, with no crack where two of them meet. A gap in one, as under an arm, stays."""
    total = parts[0]
    for part in parts[1:]:
        between = np.minimum(dilate(total, 2), dilate(part, 2))
        own_gaps = np.maximum(_closed(total), _closed(part))
        total = np.maximum(total, part)
        total = np.maximum(total, np.minimum.reduce([between, _closed(total), -own_gaps]))
    return total


def _closed(odds: Plane) -> Plane:
    return erode(dilate(odds, 2), 2)


def touching(odds: Plane, points: Array) -> Plane:
    """Without the islands that hold none of the points."""
    numbers = pieces(erode(odds, 1) > 0)
    held = np.isin(numbers, at_points(numbers, points)) & (numbers > 0)
    return np.where(dilate(held.astype(np.uint8), 3), odds, np.float32(-SURE))


def cut_off(look: Look, had: Plane, dropped: Plane, kept: Array, wrong: Array) -> Plane:
    """The head of somebody whose body was dropped: it hung on by that, and by nothing else.

    Dropping a scarf cuts off a head too, so the outline model is asked whose it is.
    """
    left = np.minimum(had, -dropped)
    numbers = pieces(erode(left, 2) > 0)
    loose = set(np.unique(numbers[dilate(dropped, 4) > 0])) - {0, *at_points(numbers, kept)}
    if not loose or not at_points(numbers, kept).any():
        return np.full_like(had, -SURE)
    own = np.isin(numbers, at_points(numbers, kept)) & (numbers > 0)
    whole = max(
        look.read(kept[-6:], wrong[len(wrong) // 2 :][:1]),
        key=lambda one: one.share_of(own) + 0.3 * one.score,
    )
    gone = np.isin(numbers, [one for one in loose if whole.share_of(numbers == one) < 0.3])
    near = dilate(gone.astype(np.uint8), 4) > dilate((numbers * ~gone > 0).astype(np.uint8), 2)
    return np.where(near, dilate(had, 2), np.float32(-SURE))


def largest(chosen: Array) -> Array:
    numbers = pieces(chosen)
    return chosen & (numbers == 1 + np.argmax(np.bincount(numbers.ravel(), minlength=2)[1:]))
