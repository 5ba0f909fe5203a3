"""A selection's answers: those that it holds if they are for this photo, or else new ones."""

import base64
import binascii
import hashlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from darkroom.edit.selections import Selection, Selector
from darkroom.edit.strokes import Answer, Found
from darkroom.imaging.filters import resized
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.stage import Answered, Scene
from darkroom.methods.things.outlines import decoded
from darkroom.methods.things.questions import SKIN, Question, questions
from darkroom.vision.registry import OUTLINE
from darkroom.vision.weights import has_weights, may_use_weights

AnySelection = TypeVar("AnySelection", bound=Selection)
_SKETCH = 20, 20
_SAME_PHOTO, _LIKE_A_COPY = 3, 12
"""How far any part of two sketches may differ, of 255. Decoders do not agree to the last bit."""


def found_for(selector: Selector, scene: Scene) -> Found | None:
    """Its answers, in the order of its questions. Only a new one needs the networks."""
    asked = questions(selector)
    if not asked:
        return None
    # Only an edit that selects a thing pays for importing these.
    from darkroom.methods.things.drawing import Earlier, at_once, draw
    from darkroom.methods.things.guessing import guess

    is_draft, scene = scene.draft, scene.cleared
    held, is_final = _held(selector, scene), True
    answers: list[Answer] = []
    earlier: Earlier = ()
    for question, name in zip(asked, _names(asked, scene), strict=True):
        text = held.get(name)
        if text is None and "." in name and _may_draw(question, held):
            is_final &= not is_draft or scene.has_fit(draw, question, earlier)
            text = (
                scene.fit(draw, question, earlier)
                if is_final
                else at_once(scene, question, earlier)
            )
        if text is None and scene.removed and "." not in name and has_weights():
            text = scene.fit(guess, question)
        text = text or _likest(question, held) or scene.fit(guess, question)
        answers.append(Answer(name, text))
        earlier = (*earlier, (question.takes_away, text))
    sketch = selector.found.photo if selector.found and held else scene.fit(_sketch)
    found = Found(sketch, tuple(answers))
    if is_final:
        scene.answered.note(tuple(one.digest for one in asked), found)
    return found


def holding(selection: AnySelection, find: Callable[[Selector], Found | None]) -> AnySelection:
    """With each of its selectors holding these answers."""
    terms = tuple(replace(one, found=find(one)) for one in selection.combine)
    return replace(selection, found=find(selection), combine=terms)


def found_among(selector: Selector, answered: Answered) -> Found | None:
    """Its answers on that photo, if it was asked there. If not, those that it holds."""
    return answered.get(tuple(one.digest for one in questions(selector))) or selector.found


def is_answered(selector: Selector, scene: Scene) -> bool:
    return all(_likest(one, _held(selector, scene.cleared)) for one in questions(selector))


def share_answers(copy: Scene, photo: Scene) -> None:
    """Has a small copy of a photo take the photo's answers for its own."""
    copy.suppose(photo.cleared.fit(_sketch), _sketch)


def believe_held(copy: Scene, held: Iterable[Found | None]) -> None:
    """Has a small copy take these answers for its own, if their photo is much like it."""
    for found in filter(None, held):
        if _are_alike(found.photo, _sketch(copy), _LIKE_A_COPY):
            copy.suppose(found.photo, _sketch)


def sketch_of(scene: Scene) -> str:
    return scene.fit(_sketch)


def is_for(found: Found, scene: Scene) -> bool:
    return _are_alike(found.photo, sketch_of(scene), _SAME_PHOTO)


def _names(asked: list[Question], scene: Scene) -> list[str]:
    """An outline fits those before it, so its name takes in their questions too."""
    if not scene.choices.draws_outlines or asked[0].select == SKIN:
        return [one.digest + scene.removed for one in asked]
    names, chain = [], hashlib.sha256(scene.removed.encode())
    for question in asked:
        names.append(f"{question.digest}.{chain.hexdigest()[:8]}")
        chain.update(question.digest.encode())
    return names


def _may_draw(question: Question, held: dict[str, str]) -> bool:
    return (has_weights() or not _likest(question, held)) and may_use_weights(OUTLINE)


def _likest(question: Question, held: dict[str, str]) -> str | None:
    """An answer to it from another process, or after other strokes."""
    return next((text for name, text in held.items() if name.startswith(question.digest)), None)


def _are_alike(first: str, second: str, tolerance: int) -> bool:
    try:
        then, now = (
            np.frombuffer(base64.b64decode(one), np.uint8).astype(int) for one in (first, second)
        )
    except (binascii.Error, ValueError):
        return False
    return then.size == now.size and bool(np.abs(then - now).max() <= tolerance)


def _held(selector: Selector, scene: Scene) -> dict[str, str]:
    return scene.fit(_usable, selector.found) if selector.found else {}


def _usable(scene: Scene, found: Found) -> dict[str, str]:
    if not is_for(found, scene):
        return {}
    return {one.question: one.map for one in found.answers if decoded(one.map)}


def _sketch(scene: Scene) -> str:
    lightness = resized(scene.fit(colors, SOLVE_SIDE)[0], _SKETCH)
    return base64.b64encode(np.round(2.55 * lightness.clip(0, 100)).astype(np.uint8).data).decode()
