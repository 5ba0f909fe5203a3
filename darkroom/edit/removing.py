"""What can be told of an edit's removals and repairs without the photo."""

import json
import math
from dataclasses import replace
from typing import TypeVar

from darkroom.edit.plain import Rendition
from darkroom.edit.strokes import Found, Points, SensorPath

AnyRendition = TypeVar("AnyRendition", bound=Rendition)
AnyPath = TypeVar("AnyPath", bound=SensorPath)
Spot = tuple[float, float, float]
"""Of dust: its x and y as fractions, and its radius as a fraction of the longer side."""
DUST = "dust"
_LARGEST_SPOT = 0.1


def spots_in(found: Found | None) -> tuple[Spot, ...] | None:
    """None if there is no answer, or it is damaged."""
    if not (found and found.answers):
        return None
    try:
        listed = json.loads(found.answers[0].map)
        spots = tuple((float(x), float(y), float(radius)) for x, y, radius in listed)
    except (ValueError, TypeError, OverflowError, RecursionError):
        return None
    is_sound = all(0 <= x <= 1 and 0 <= y <= 1 and 0 < r <= _LARGEST_SPOT for x, y, r in spots)
    return spots if is_sound else None


def kept_for(spot: Spot, keep: Points) -> Points:
    """The points that say that this spot is to stay."""
    return tuple(one for one in keep if math.dist(one, spot[:2]) <= spot[2])


def drawn_on(edit: AnyRendition, orientation: int) -> AnyRendition:
    """With this orientation for each repair and removal that does not say its own."""

    def told(paths: tuple[AnyPath, ...]) -> tuple[AnyPath, ...]:
        return tuple(replace(one, orientation=one.orientation or orientation) for one in paths)

    heal = replace(edit.heal, strokes=told(edit.heal.strokes))
    return replace(edit, heal=heal, remove=replace(edit.remove, strokes=told(edit.remove.strokes)))


def without_fills(edit: AnyRendition) -> AnyRendition:
    """Only what the user said."""
    strokes = tuple(replace(one, found=None) for one in edit.remove.strokes)
    return replace(edit, remove=replace(edit.remove, strokes=strokes, found=None))
