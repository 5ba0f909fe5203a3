"""The one thing that a click or a stroke points at."""

from dataclasses import replace

import numpy as np

from darkroom.edit.strokes import Stroke
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import dilate, erode, resized
from darkroom.imaging.geometry import View
from darkroom.methods.regions.guide import printed
from darkroom.methods.remove.holes import painted, view_round
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description, describe, unit
from darkroom.methods.things.drawing import along, rough_outline
from darkroom.methods.things.guessing import guess, patches_under
from darkroom.methods.things.looking import GRID, Look, at_points, bounds, close_look, whole_look
from darkroom.methods.things.outlines import NOTHING, WHOLE, Box, Outline, decoded
from darkroom.methods.things.people import persons
from darkroom.methods.things.probes import probe
from darkroom.methods.things.questions import Question
from darkroom.methods.things.readings import APART, contact, largest, tidied, touching
from darkroom.vision.registry import OUTLINE
from darkroom.vision.weights import may_use_weights

_SQUARE = GRID, GRID
_WHOLE_PERSON = 0.45
_LARGEST = 0.4
"""A thing that is more of the photo than this is what the meant one stands against."""
_CLOSE = 0.07
"""How far round a click a small thing may reach, as a share of the photo's side."""
_TRUSTED, _MOST = 0.6, 0.6


def thing_under(scene: Scene, stroke: Stroke, *, draft: bool = False) -> Outline | None:
    """From the one look at the whole photo. None on a backdrop, such as the sky or the ground."""
    photo = scene.fit(describe)
    if np.any(probe(photo, "people")[patches_under(stroke, photo.grid)] > 0):
        stroke = replace(stroke, extent=_WHOLE_PERSON)
    question = Question(None, stroke)
    if not (may_use_weights(OUTLINE) and (scene.has_fit(whole_look) or not draft)):
        outline = decoded(scene.fit(guess, question)) or NOTHING
        return outline if _is_thing(photo, outline.odds_over(WHOLE, _SQUARE) > 0) else None
    outline = scene.fit(rough_outline, question, ())
    inside = outline.odds_over(WHOLE, _SQUARE) > 0
    if not _is_thing(photo, inside):  # To the vision model a ring in the sand is sand.
        return scene.fit(_unprompted, stroke)
    if stroke.extent:
        return _all_of_them(scene, outline)
    return None if _is_on_a_speck(scene, stroke, inside) else _no_more(scene, stroke, outline)


def _no_more(scene: Scene, stroke: Stroke, selected: Outline) -> Outline | None:
    """A selection runs on into what is alike or near: from one tower into a whole skyline."""
    own, inside = scene.fit(_unprompted, stroke), selected.odds_over(WHOLE, _SQUARE) > 0
    if own and np.count_nonzero(own.odds > 0) > _MOST * inside.sum():
        return selected
    line = along(stroke, 12)
    is_missed = len(line) > 1 and at_points(inside, line).mean() < _MOST
    if is_missed or (selected.is_backdrop and _sprawls(inside, stroke)):
        return own
    return own if own and _is_meant_alone(scene, stroke, own.odds > 0, inside) else selected


def _all_of_them(scene: Scene, outline: Outline) -> Outline:
    """A click that just misses somebody gives most of them, and would leave a foot."""
    inside = outline.odds_over(WHOLE, _SQUARE) > 0
    for number, one in enumerate(scene.fit(persons), 1):
        if 0.7 < inside[one > 0].mean() < 0.98 and np.mean(one[inside] > 0) > 0.7:
            return scene.fit(rough_outline, Question("people", person=number), ())
    return outline


def _unprompted(scene: Scene, stroke: Stroke) -> Outline | None:
    """The largest thing that the outline model is sure of, with no hint from the vision model."""
    readings = scene.fit(whole_look).read(on := along(stroke, 3))
    firm = (touching(one.odds, on) for one in readings if one.score * one.firmness > _TRUSTED)
    found = [odds for odds in firm if _is_thing(scene.fit(describe), odds > 0)]
    best = max(found, key=lambda odds: np.count_nonzero(odds > 0), default=None)
    return None if best is None else Outline(best, best > np.inf)


def _sprawls(inside: Array, stroke: Stroke) -> bool:
    """It runs far and off the photo, or lies in several places. The stroke spans little of it."""
    span = np.ptp(bounds(inside).reshape(2, 2), axis=0)
    if np.hypot(*np.ptp(stroke.points, axis=0)) > 0.4 * np.hypot(*span):
        return False
    runs_off = _border(inside).any() and span.max() > 0.4
    return bool(runs_off or largest(inside).sum() < 0.9 * inside.sum())


def _is_meant_alone(scene: Scene, stroke: Stroke, own: Array, selected: Array) -> bool:
    """It stands apart from the rest, or was scribbled all over."""
    if contact(own, selected) < APART:
        return True
    if len(along(stroke, 2)) < 2 or not erode(own.astype(np.uint8), 2).any():  # It is a stripe.
        return False
    covered = painted(stroke, scene.size_at(2 * GRID))
    return bool(covered and covered.over(View.whole(_SQUARE))[own].mean() > 0.5)


def _border(inside: Array) -> Array:
    return np.r_[inside[1], inside[-2], inside[:, 1], inside[:, -2]]


def _is_on_a_speck(scene: Scene, stroke: Stroke, inside: Array) -> bool:
    """Such as a far car, on a road that runs off the photo at both ends."""
    sides = inside[1], inside[-2], inside[:, 1], inside[:, -2]
    if sum(one.any() for one in sides) < 2:
        return False
    lab = resized(to_lab(printed(scene, 2 * GRID)), _SQUARE)
    odd = np.linalg.norm(lab - np.median(lab[:, inside], axis=1)[:, None, None], axis=0)
    under = at_points(dilate(odd, 1), np.clip(stroke.points, 0, 1))
    return bool(np.median(under) > max(np.percentile(odd[inside], 90), 20))


def _is_thing(photo: Description, inside: Array) -> bool:
    return bool(0 < inside.mean() < _LARGEST and not _is_ground(photo, inside))


def _is_ground(photo: Description, inside: Array) -> bool:
    """It runs off the photo, and is much like what lies beside it, or is wide and no subject."""
    border = _border(inside).sum()
    own = resized(inside.astype(np.float32), photo.grid)
    beside = dilate(own, 1) * (own < 0.1)
    alike = unit(own.ravel() ** 2 @ photo.features) @ unit(beside.ravel() @ photo.features)
    kinds = max(np.average(probe(photo, one), weights=own.ravel()) for one in ("sky", "water"))
    is_subject = np.average(probe(photo, "subject"), weights=own.ravel()) > 0
    is_backdrop = alike > 0.75 or kinds > 0 or (inside.any(axis=0).mean() > 0.7 and not is_subject)
    return bool(border > 0.25 * inside.sum() ** 0.5 and is_backdrop)


def looked_at_closely(scene: Scene, stroke: Stroke) -> tuple[Look, Outline | None]:
    """A far bird is smaller than one of the vision model's patches."""
    points, reach = np.clip(stroke.points, 0, 1), _CLOSE * max(scene.size) / np.array(scene.size)
    corners = np.r_[points.min(axis=0) - reach, points.max(axis=0) + reach]
    box: Box = view_round(corners, scene.size).box
    on = (points[len(points) // 2][None] - box[:2]) / np.subtract(box[2:], box[:2])
    look = close_look(scene, box)
    found = [
        one
        for one in look.read(on)
        if one.score > 0.5 and 0 < one.inside.mean() < 0.2 and at_points(one.inside, on).all()
    ]
    best = max(found, key=lambda one: one.area * one.firmness**4, default=None)
    return look, Outline(tidied(best.odds, on), best.odds > np.inf, box) if best else None
