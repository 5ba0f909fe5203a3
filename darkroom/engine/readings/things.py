"""What the window asks about things before they are selected."""

import re
from dataclasses import replace

import cv2
import numpy as np

from darkroom.edit.copies import free_name
from darkroom.edit.keys import AnyEdit, put
from darkroom.edit.selections import Selector
from darkroom.edit.strokes import Points, Stroke
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.imaging.arrays import Pixels, Plane
from darkroom.imaging.color import srgb_of
from darkroom.imaging.filters import resized, size_of
from darkroom.methods.regions.guide import printed
from darkroom.methods.stage import WORKING_SIDE, Progress, Scene
from darkroom.methods.things.description import describe
from darkroom.methods.things.drawing import rough_outline
from darkroom.methods.things.guessing import guess
from darkroom.methods.things.looking import Reading, whole_look
from darkroom.methods.things.outlines import NOTHING, WHOLE, Outline, decoded
from darkroom.methods.things.people import persons
from darkroom.methods.things.probes import probe
from darkroom.methods.things.questions import Question, questions
from darkroom.vision.registry import OUTLINE
from darkroom.vision.weights import has_weights

_SQUARE = 512, 512
_MOST_LOOPS, _SMALLEST_LOOP = 24, 12
_EXTENTS = -1, -0.5, 0, 0.25, 0.5, 1
_NAMES = {
    "sky": "Sky", "water": "Water", "skin": "Skin", "hair": "Hair", "people": "Person",
    "foliage": "Foliage", "subject": "Subject",
}  # fmt: skip
_DISTINCT = 1.12
"""By what factor two readings' areas differ, if both are worth offering."""


def look_for_outlines(pipeline: Pipeline, progress: Progress) -> None:
    """The outline model's one slow step on a photo."""
    scene = pipeline.original(progress=progress).cleared
    if _draws_outlines(scene):
        scene.fit(whole_look)


def hovered(
    pipeline: Pipeline, selector: Selector, click: Stroke, progress: Progress
) -> tuple[Points, ...]:
    """Closed loops round what this click would add to the selector, or take from it."""
    question = questions(replace(selector, strokes=(*selector.strokes, click)))[-1]
    if question.takes_away:
        question = Question(None, replace(click, exclude=False))
    return loops_round(_outline(pipeline.original(progress=progress).cleared, question))


def loops_round(outline: Outline) -> tuple[Points, ...]:
    inside = outline.odds_over(WHOLE, _SQUARE) > 0
    loops = cv2.findContours(inside.astype(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    longest = sorted(loops, key=len, reverse=True)[:_MOST_LOOPS]
    corners = (cv2.approxPolyDP(one, 0.7, True) for one in longest if len(one) > _SMALLEST_LOOP)
    return tuple(tuple(map(tuple, ((one[:, 0] + 0.5) / _SQUARE).tolist())) for one in corners)


def other_extents(
    pipeline: Pipeline, stroke: Stroke, progress: Progress
) -> tuple[float | None, float | None]:
    """The nearest that give a plainly smaller reading of a stroke, and a plainly larger one."""
    scene = pipeline.original(progress=progress).cleared

    def area(extent: float) -> int:
        scene.check()
        asked = Question(None, replace(stroke, extent=extent, exclude=False, name=""))
        return int(np.count_nonzero(_odds(scene, asked) > 0))

    own = area(stroke.extent)
    lower = (one for one in _EXTENTS[::-1] if one < stroke.extent)
    higher = (one for one in _EXTENTS if one > stroke.extent)
    return (
        next((one for one in lower if 0 < area(one) < own / _DISTINCT), None),
        next((one for one in higher if area(one) > own * _DISTINCT), None),
    )


def portraits(pipeline: Pipeline, side: int, progress: Progress) -> list[Pixels]:
    """A square of each person's head and shoulders, from left to right."""
    scene = pipeline.original(progress=progress).cleared
    if not _draws_outlines(scene):
        return []
    picture = srgb_of(printed(scene, WORKING_SIDE))
    squares = []
    for odds in scene.fit(persons):
        inside = resized(odds, size_of(picture)) > 0
        _, top, width, height = cv2.boundingRect(inside.astype(np.uint8))
        span = max(min(width, round(0.6 * height)), 1)
        columns = np.nonzero(inside[top : top + span // 2 + 1])[1]
        left = max(round(float(columns.mean()) - span / 2), 0) if columns.size else 0
        alone = np.where(inside, picture, picture * np.float32(0.35))
        square = resized(alone[:, top : top + span, left : left + span].copy(), (side, side))
        squares.append(np.moveaxis(255 * square.clip(0, 1) + 0.5, 0, -1).astype(np.uint8))
    return squares


def with_names(pipeline: Pipeline, edit: AnyEdit) -> AnyEdit:
    """A region that has only been numbered is called after what its first stroke took."""
    scene = pipeline.for_edit(edit).original().cleared
    for index, region in enumerate(edit.regions):
        is_new = re.fullmatch(r"Region \d+", region.name) and not region.select
        asked = questions(region)[:1] if is_new and not region.invert else []
        if asked and scene.has_fit(describe) and (name := _name_of(scene, asked[0])):
            taken = tuple(one.name for one in edit.regions)
            edit = put(edit, f"regions.{index}.name", free_name(name, taken))
    return edit


def _name_of(scene: Scene, question: Question) -> str | None:
    photo, odds = scene.fit(describe), _odds(scene, question)
    if not (inside := resized(odds, photo.grid).ravel() > 0).any():
        return None
    everyone = scene.fit(persons) if scene.has_fit(persons) else []
    for number, one in enumerate(everyone if len(everyone) > 1 else [], 1):
        if Reading(resized(one, _SQUARE), 1).overlap(odds > 0) > 0.8:
            return f"Person {number}"
    kinds = (name for kind, name in _NAMES.items() if np.median(probe(photo, kind)[inside]) > 0)
    return next(kinds, None)


def _draws_outlines(scene: Scene) -> bool:
    return scene.choices.draws_outlines and has_weights(OUTLINE)


def _odds(scene: Scene, question: Question) -> Plane:
    return _outline(scene, question).odds_over(WHOLE, _SQUARE)


def _outline(scene: Scene, question: Question) -> Outline:
    if _draws_outlines(scene):
        return scene.fit(rough_outline, question, ())
    return decoded(scene.fit(guess, question)) or NOTHING
