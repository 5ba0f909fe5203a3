"""What the window sets for a new region, stroke, look or palette.

These are not the defaults, which cannot change, since saved edits rely on them.
"""

from copy import deepcopy
from dataclasses import replace
from typing import Any, TypeVar

from darkroom.edit import codec
from darkroom.edit.sections import Look, Palette, Region
from darkroom.edit.strokes import Stroke
from darkroom.errors import DarkroomError

_STARTING: dict[str, dict[str, Any]] = {
    "region": {"protect_whites": 1},
    "stroke": {"brush": "thing"},
    # A model's look is kept from spoiling faces and whites, and its colours are only a leaning.
    "look": {"restraint": 1, "keep_key": True, "skin": {}},
    "palette": {"amount": 0.35, "channels": "color", "keep_neutrals": True, "protect_skin": 1},
}
Modelled = TypeVar("Modelled", Look, Palette)


def starting_values(part: str) -> dict[str, Any]:
    """In the edit file's form."""
    if not isinstance(part, str) or part not in _STARTING:
        raise DarkroomError(f"part: expected one of {', '.join(_STARTING)}, not {part!r}")
    return deepcopy(_STARTING[part])


NEW_REGION = codec.read_section(Region, _STARTING["region"], "")
NEW_STROKE = codec.read_section(Stroke, _STARTING["stroke"], "")
_NEW_LOOK = codec.read_section(Look, _STARTING["look"], "")
_NEW_PALETTE = codec.read_section(Palette, _STARTING["palette"], "")


def started(section: Modelled) -> Modelled:
    """A look or palette that has been given a model. One that is already gentler stays so."""
    if not (section.model or section.measured):
        return section
    if isinstance(section, Look):
        values = _values(_NEW_LOOK, "look")
        return replace(section, **({"skin": values["skin"]} if section.restraint else values))
    values = _values(_NEW_PALETTE, "palette")
    values["amount"] = min(section.amount, values["amount"])
    return replace(section, **values)


def unstarted(look: Look) -> Look:
    return replace(look, **_values(Look(), "look"))


def _values(section: object, part: str) -> dict[str, Any]:
    return {name: getattr(section, name) for name in _STARTING[part]}
