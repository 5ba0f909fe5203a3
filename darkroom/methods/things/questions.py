"""What a selection asks of the networks."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from darkroom.edit.selections import PARTS_OF_PEOPLE, Selector
from darkroom.edit.strokes import Stroke

SKIN = "skin to protect"
"""Asked for by the look, as a region asks for its `select`. It takes in eyes and lips."""
_SAVED_AS: dict[str | None, str] = {SKIN: "skin", "skin": "bare skin"}
"""Released looks hold their answer under the first."""
_MOST_RIVALS = 12


@dataclass(frozen=True)
class Question:
    select: str | None
    """What to find or, for a stroke, what the selection had found before it."""
    stroke: Stroke | None = None
    rivals: tuple[Stroke, ...] = ()
    """The earlier strokes that said the opposite."""
    person: int | None = None
    """Which of the people, counted from 1 on the left."""

    @cached_property
    def digest(self) -> str:
        name = _SAVED_AS.get(self.select, self.select or "")
        digest = hashlib.sha256(f"{name}{self.person or ''}".encode())
        for stroke in (self.stroke, *self.rivals) if self.stroke else ():
            numbers = [(stroke.radius, stroke.extent), (stroke.exclude, len(stroke.points))]
            digest.update(np.array([*numbers, *stroke.points], "<f8").tobytes())
        return digest.hexdigest()[:16]

    @property
    def takes_away(self) -> bool:
        return bool(self.stroke and self.stroke.exclude)


def live_strokes(selector: Selector) -> tuple[Stroke, ...]:
    """Those that count, without what does not change their effect."""
    return tuple(replace(one, name="") for one in selector.strokes if one.visible and one.points)


def questions(selector: Selector) -> list[Question]:
    """For the kind of thing, if there is one, and then for each stroke of the thing brush."""
    select, strokes = selector.select, live_strokes(selector)
    person = selector.person if selector.is_of_people else None
    asked = [Question(select, person=person)] if select else []
    for index, stroke in enumerate(strokes):
        if stroke.brush == "thing":
            rivals = [
                one
                for one in strokes[:index]
                if one.exclude != stroke.exclude and one.brush in ("thing", "basic")
            ]
            context = select if stroke.exclude and select not in PARTS_OF_PEOPLE else None
            asked.append(Question(context, stroke, tuple(rivals[-_MOST_RIVALS:])))
    return asked
