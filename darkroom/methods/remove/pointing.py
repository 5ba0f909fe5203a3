"""The one thing that a click or a stroke points at."""

from dataclasses import replace

import numpy as np

from darkroom.edit.strokes import Stroke
from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import grown
from darkroom.methods.remove.asking import hanging_on
from darkroom.methods.remove.backdrops import is_thing
from darkroom.methods.remove.holes import view_round
from darkroom.methods.remove.narrowing import FIRM, selected_by, solid
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description, describe
from darkroom.methods.things.drawing import along, rough_outline
from darkroom.methods.things.guessing import guess, patches_under
from darkroom.methods.things.looking import GRID, Look, Reading, at_points, close_look, whole_look
from darkroom.methods.things.outlines import NOTHING, WHOLE, Box, Outline, decoded
from darkroom.methods.things.people import persons
from darkroom.methods.things.probes import probe, probe_map
from darkroom.methods.things.questions import Question
from darkroom.methods.things.readings import tidied
from darkroom.vision.registry import OUTLINE
from darkroom.vision.weights import may_use_weights

_SQUARE = GRID, GRID
_WHOLE_PERSON = 0.45
_WORN = 0.05
"""The share of the photo up to which a hat or a badge may go alone."""
_CLOSE = 0.07
"""How far round a click a small thing may reach, as a share of the photo's side."""


def thing_under(scene: Scene, stroke: Stroke, *, draft: bool = False) -> Outline | None:
    """From the one look at the whole photo. None on a backdrop, such as the sky or the ground."""
    photo = scene.fit(describe)
    is_on_somebody = np.any(probe(photo, "people")[patches_under(stroke, photo.grid)] > 0)
    wider = replace(stroke, extent=_WHOLE_PERSON) if is_on_somebody else stroke
    if not (may_use_weights(OUTLINE) and (scene.has_fit(whole_look) or not draft)):
        outline = decoded(scene.fit(guess, Question(None, wider))) or NOTHING
        return outline if is_thing(photo, outline.odds_over(WHOLE, _SQUARE) > 0) else None
    readings = scene.fit(whole_look).read(on := along(stroke, 3))
    if not is_on_somebody:
        found = selected_by(scene, stroke, readings)
        return found and _with_its_frame(found, readings, on)
    outline = scene.fit(rough_outline, Question(None, wider), ())
    if is_thing(photo, outline.odds_over(WHOLE, _SQUARE) > 0):
        return _only_them(photo, outline, readings[1], on) or _all_of_them(scene, outline)
    found = selected_by(scene, stroke, readings)
    return None if found and _is_part_of_a_body(photo, found) else found


def _is_part_of_a_body(photo: Description, outline: Outline) -> bool:
    """In a close portrait, a click means a spot, and not the face or the shirt that it is on."""
    inside = outline.odds_over(WHOLE, _SQUARE) > 0
    is_skin = np.mean(probe_map(photo, "skin", _SQUARE)[inside] > 0) > 0.3
    if is_skin and _share_round(photo, "people", inside) > 0.3:
        return True
    return bool(inside.mean() > _WORN and _share_round(photo, "skin", inside) > 0.1)


def _share_round(photo: Description, kind: str, inside: Array) -> float:
    beside = grown(inside, 10) & ~grown(inside, 5)
    return np.count_nonzero(probe_map(photo, kind, _SQUARE)[beside] > 0) / max(beside.sum(), 1)


def _only_them(photo: Description, wider: Outline, whole: Reading, on: Array) -> Outline | None:
    """Widened to take in all of somebody small, a selection may take their path as well."""
    is_sure = len(on) == 1 and whole.firmness > 0.8 and whole.score > 0.7
    widest = wider.odds_over(WHOLE, _SQUARE) > 0
    if not is_sure or widest.sum() < 1.25 * whole.area:
        return None
    somebody = widest & (probe_map(photo, "people", _SQUARE) > 0)
    is_all_of_them = np.count_nonzero(grown(whole.inside, 2) & somebody) >= 0.6 * somebody.sum()
    is_alone = _share_round(photo, "people", whole.inside) < 0.15
    return solid(hanging_on(whole.odds, on)) if is_all_of_them and is_alone else None


def _all_of_them(scene: Scene, outline: Outline) -> Outline:
    """A click that just misses somebody gives most of them, and would leave a foot."""
    inside = outline.odds_over(WHOLE, _SQUARE) > 0
    for number, one in enumerate(scene.fit(persons), 1):
        if 0.7 < inside[one > 0].mean() < 0.98 and np.mean(one[inside] > 0) > 0.7:
            return scene.fit(rough_outline, Question("people", person=number), ())
    return outline


def _with_its_frame(outline: Outline, readings: list[Reading], on: Array) -> Outline:
    """A click on a painting means its frame too, and one on a lamp its post."""
    inside = outline.odds_over(WHOLE, _SQUARE) > 0
    rim = grown(inside, 2) & ~grown(inside, 1)
    found = [
        odds
        for one in readings
        if grown(one.inside, 1)[inside].mean() > 0.9 and one.area > 1.1 * inside.sum()
        if (one.firmness > 0.7 and one.share_of(rim) > 0.8)
        or (one.is_whole and one.firmness > FIRM)
        if np.count_nonzero((odds := hanging_on(one.odds, on)) > 0) < 2.5 * inside.sum()
    ]
    return solid(found[0]) if found else outline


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
