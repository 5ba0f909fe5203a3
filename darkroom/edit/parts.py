"""Moving parts of one edit into another."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cache
from typing import Any

from darkroom.edit.matched import with_matched_regions
from darkroom.edit.measurements import Measurements
from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.process import generation_of
from darkroom.edit.settings import settings_of


@dataclass(frozen=True)
class Part:
    title: str
    sections: tuple[str, ...]
    follows_subject: bool = False
    """It is tied to where things are in one photo, so it seldom suits another."""


_WITH = {"regions": ("propagation",)}
"""Sections that make sense only with another."""
PARTS = {
    name: Part(setting.label, (name, *_WITH.get(name, ())), setting.follows_subject)
    for name, setting in settings_of(Rendition).items()
    if setting.of and not any(name in others for others in _WITH.values())
}


def with_parts(edit: PlainEdit, source: Rendition, parts: Iterable[str]) -> PlainEdit:
    """`edit`, with the named parts as they are in `source`. A grade brings Match's regions."""
    sections = _sections(source, parts)
    if "grade" in sections and "regions" not in sections:
        sections["regions"] = with_matched_regions(edit, source)
    return replace(edit, **sections)


def changed_parts(edit: Rendition) -> list[str]:
    """The parts that are not neutral."""
    return [part for part in PARTS if is_changed(edit, part)]


def is_changed(edit: Rendition, part: str) -> bool:
    return _sections(edit, [part]) != _NEUTRAL[part]


def portable_parts(edit: Rendition) -> list[str]:
    """The changed parts that suit another photo. Regions do, if each finds its own thing."""
    selectors = [one for region in edit.regions for one in region.selectors]
    finds_its_own = all(one.brush == "linear" for each in selectors for one in each.strokes)
    return [
        part
        for part in changed_parts(edit)
        if not PARTS[part].follows_subject or (part == "regions" and finds_its_own)
    ]


def rendition_of(edit: Rendition) -> Rendition:
    """The edit without its snapshots and copies."""
    return Rendition(**_sections(edit, PARTS), **generation_of(edit))


def with_rendition(edit: PlainEdit, source: Rendition) -> PlainEdit:
    """`source`, with the snapshots and copies of `edit`."""
    return replace(edit, **vars(rendition_of(source)))


def _sections(edit: Rendition, parts: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(edit, name) for part in parts for name in PARTS[part].sections}


_NEUTRAL = {part: _sections(Rendition(), [part]) for part in PARTS}


def slow_settings(section: Any) -> tuple[Any, ...]:
    """The values that are declared to refit, at any depth."""
    found: list[Any] = []
    for name, setting in settings_of(section.__class__).items():
        value = getattr(section, name)
        if setting.refits:
            found.append(value)
        elif setting.of and value != setting.default:
            inner = value if setting.kind == "sections" else (value,)
            found += (one for one in map(slow_settings, inner) if one != _slow_at_rest(setting.of))
    return tuple(found)


@cache
def _slow_at_rest(of: type) -> tuple[Any, ...]:
    return slow_settings(of())


def carry_over(before: Any, after: Any, onto: Any) -> Any:
    """Makes in `onto` the change that led from `before` to `after`, and keeps the rest of it.

    Measuring a model takes a while, and sliders that were moved meanwhile should stay moved.
    """
    if after == before:
        return onto
    if onto == before:
        return after
    if all(_is_section(value) for value in (before, after, onto)):
        values = {
            entry.name: carry_over(*(getattr(one, entry.name) for one in (before, after, onto)))
            for entry in fields(onto)
        }
        return replace(onto, **values)
    if _is_list_of_sections(before) and len(before) == len(after):
        if len(onto) < len(before):
            return onto  # An item was deleted, so positions no longer say which is which.
        return (*map(carry_over, before, after, onto), *onto[len(before) :])
    return after


def _is_section(value: Any) -> bool:
    """Measurements do not count: half of one model's and half of another's would mean nothing."""
    return is_dataclass(value) and not isinstance(value, Measurements)


def _is_list_of_sections(value: Any) -> bool:
    return isinstance(value, tuple) and bool(value) and _is_section(value[0])
