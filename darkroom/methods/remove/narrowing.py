"""From what a stroke would select to the one thing in that which it means."""

import numpy as np

from darkroom.edit.strokes import Stroke
from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import erode
from darkroom.imaging.geometry import View
from darkroom.methods.remove.asking import hanging_on
from darkroom.methods.remove.backdrops import border, is_on_a_speck, is_thing
from darkroom.methods.remove.holes import painted
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import describe
from darkroom.methods.things.drawing import along, rough_outline
from darkroom.methods.things.looking import GRID, Reading, at_points, bounds
from darkroom.methods.things.outlines import WHOLE, Outline
from darkroom.methods.things.questions import Question
from darkroom.methods.things.readings import APART, contact, largest, touching

_SQUARE = GRID, GRID
_TRUSTED, _MOST = 0.6, 0.6
_FAIRLY_FIRM, FIRM = 0.78, 0.88
"""The outline model scores a whole car low for a click on its lamp, though it draws it firmly."""


def selected_by(scene: Scene, stroke: Stroke, readings: list[Reading]) -> Outline | None:
    """`readings` are the outline model's, of the stroke alone."""
    outline = scene.fit(rough_outline, Question(None, stroke), ())
    inside = outline.odds_over(WHOLE, _SQUARE) > 0
    if not is_thing(scene.fit(describe), inside):  # To the vision model a ring in sand is sand.
        return _unprompted(scene, stroke, readings)
    if is_on_a_speck(scene, stroke, inside):
        return None
    return _no_more(scene, stroke, readings, outline)


def _no_more(
    scene: Scene, stroke: Stroke, readings: list[Reading], selected: Outline
) -> Outline | None:
    """A selection runs on into what is alike or near: from one tower into a whole skyline."""
    own, odds = _unprompted(scene, stroke, readings), selected.odds_over(WHOLE, _SQUARE)
    inside, line = odds > 0, along(stroke, 12)
    if selected.is_backdrop and _sprawls(inside, stroke):
        piece = touching(odds, line)
        is_apart = (piece > 0).any() and not (
            border(piece > 0).any() or _sprawls(piece > 0, stroke)
        )
        return own or (solid(piece) if is_apart else None)
    if own and np.count_nonzero(own.odds > 0) > _MOST * inside.sum():
        return selected
    if len(line) > 1 and at_points(inside, line).mean() < _MOST:
        return own
    is_alone = own and (
        _is_no_part(readings) or _is_meant_alone(scene, stroke, own.odds > 0, inside)
    )
    return own if is_alone else selected


def solid(odds: Plane) -> Outline:
    return Outline(odds, odds > np.inf)


def _unprompted(scene: Scene, stroke: Stroke, readings: list[Reading]) -> Outline | None:
    """The largest thing that the outline model is sure of, with no hint from the vision model."""
    on, photo = along(stroke, 3), scene.fit(describe)
    trusted = [one for one in readings if one.score * one.firmness > _TRUSTED]
    whole, most = readings[1], max((one.area for one in trusted), default=np.inf)
    if whole.firmness > (_FAIRLY_FIRM if whole.area < 2.8 * most else FIRM):
        trusted.append(whole)
    found = [
        odds
        for one in trusted
        if is_thing(photo, (odds := hanging_on(one.odds, on)) > 0) or _is_plainly_one(one)
    ]
    best = max(found, key=lambda odds: np.count_nonzero(odds > 0), default=None)
    return None if best is None else solid(best)


def _is_plainly_one(reading: Reading) -> bool:
    """A van that the frame cuts off is no ground, however like the road it is found."""
    return reading.score * reading.firmness > 0.85 and 0 < reading.inside.mean() < 0.03


def _sprawls(inside: Array, stroke: Stroke) -> bool:
    """It runs far and off the photo, or lies in several places. The stroke spans little of it."""
    span = np.ptp(bounds(inside).reshape(2, 2), axis=0)
    if np.hypot(*np.ptp(stroke.points, axis=0)) > 0.4 * np.hypot(*span):
        return False
    runs_off = border(inside).any() and span.max() > 0.4
    return bool(runs_off or largest(inside).sum() < 0.9 * inside.sum())


def _is_meant_alone(scene: Scene, stroke: Stroke, own: Array, selected: Array) -> bool:
    """It stands apart from the rest, or was scribbled all over."""
    if contact(own, selected) < APART:
        return True
    if len(along(stroke, 2)) < 2 or not erode(own.astype(np.uint8), 2).any():  # It is a stripe.
        return False
    covered = painted(stroke, scene.size_at(2 * GRID))
    return bool(covered and covered.over(View.whole(_SQUARE))[own].mean() > 0.5)


def _is_no_part(readings: list[Reading]) -> bool:
    """The outline model is sure of it, and knows no whole that it belongs to."""
    plain, whole, *_ = readings
    is_unknown = whole.firmness < 0.65 and whole.score < plain.score - 0.3
    return is_unknown and plain.score * plain.firmness > 0.8
