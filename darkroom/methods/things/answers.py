"""A region's answers: those that it holds if they are for this photo, or else new ones."""

import base64
import binascii
from dataclasses import replace

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Region
from darkroom.edit.strokes import Answer, Found, Stroke
from darkroom.imaging.filters import resized
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.stage import Answered, Scene
from darkroom.methods.things.coarse import decoded
from darkroom.methods.things.questions import Question, questions, work_out

_SKETCH = 20, 20
_SAME_PHOTO, _LIKE_A_COPY = 3, 12
"""How far any part of two sketches may differ, of 255. Decoders do not agree to the last bit."""


def live_strokes(region: Region) -> tuple[Stroke, ...]:
    """Those that count, without what does not change their effect."""
    return tuple(replace(one, name="") for one in region.strokes if one.visible and one.points)


def found_for(region: Region, scene: Scene) -> Found | None:
    """Its answers, in the order of its questions. Only a new one needs the vision model."""
    asked = _questions(region)
    if not asked:
        return None
    scene = scene.untouched
    held = _held(region, scene)
    answers = tuple(
        Answer(one.digest, held.get(one.digest) or scene.fit(work_out, one)) for one in asked
    )
    found = Found(region.found.photo if region.found and held else scene.fit(_sketch), answers)
    scene.answered.note(tuple(one.digest for one in asked), found)
    return found


def found_among(region: Region, answered: Answered) -> Found | None:
    """Its answers on that photo, if it was asked there. If not, those that it holds."""
    return answered.get(tuple(one.digest for one in _questions(region))) or region.found


def is_answered(region: Region, scene: Scene) -> bool:
    asked = _questions(region)
    return not asked or {one.digest for one in asked} <= _held(region, scene.untouched).keys()


def share_answers(copy: Scene, photo: Scene) -> None:
    """Has a small copy of a photo take the photo's answers for its own."""
    copy.suppose(photo.untouched.fit(_sketch), _sketch)


def believe_held(copy: Scene, edit: Rendition) -> None:
    """Has a small copy take the edit's answers for its own, if their photo is much like it."""
    for found in filter(None, (edit.look.skin, *(region.found for region in edit.regions))):
        if _are_alike(found.photo, _sketch(copy), _LIKE_A_COPY):
            copy.suppose(found.photo, _sketch)


def _are_alike(first: str, second: str, tolerance: int) -> bool:
    try:
        then, now = (
            np.frombuffer(base64.b64decode(one), np.uint8).astype(int) for one in (first, second)
        )
    except (binascii.Error, ValueError):
        return False
    return then.size == now.size and bool(np.abs(then - now).max() <= tolerance)


def _questions(region: Region) -> list[Question]:
    return questions(region.select, live_strokes(region))


def _held(region: Region, scene: Scene) -> dict[str, str]:
    return scene.fit(_usable, region.found) if region.found else {}


def _usable(scene: Scene, found: Found) -> dict[str, str]:
    if not _are_alike(found.photo, scene.fit(_sketch), _SAME_PHOTO):
        return {}
    return {one.question: one.map for one in found.answers if decoded(one.map)}


def _sketch(scene: Scene) -> str:
    lightness = resized(scene.fit(colors, SOLVE_SIDE)[0], _SKETCH)
    return base64.b64encode(np.round(2.55 * lightness.clip(0, 100)).astype(np.uint8).data).decode()
