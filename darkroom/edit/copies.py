"""A photo's several edits. The main one has no name."""

from dataclasses import replace
from itertools import count
from typing import TypeVar

from darkroom.edit.parts import rendition_of
from darkroom.edit.plain import Copy, PlainEdit, Rendition
from darkroom.errors import DarkroomError

AnyPlainEdit = TypeVar("AnyPlainEdit", bound=PlainEdit)
MAIN = ""


def copies_of(edit: Rendition) -> tuple[Copy, ...]:
    return edit.copies if isinstance(edit, PlainEdit) else ()


def names_of(edit: Rendition) -> tuple[str, ...]:
    return tuple(one.name for one in copies_of(edit))


def copy_named(edit: Rendition, name: str) -> Rendition:
    if name == MAIN:
        return edit
    for one in copies_of(edit):
        if one.name.casefold() == name.casefold():
            return one.edit
    known = f"it has {', '.join(names_of(edit))}" if copies_of(edit) else "it has no copies"
    raise DarkroomError(f"its edit has no copy called {name!r:.70}; {known}")


def seen_as(whole: AnyPlainEdit, name: str) -> AnyPlainEdit:
    """With that copy in the main one's place, so that whatever changes an edit can change it."""
    return replace(whole, **vars(copy_named(whole, name))) if name else whole


def put_back(whole: AnyPlainEdit, name: str, seen: AnyPlainEdit) -> AnyPlainEdit:
    """The reverse of `seen_as`, after a change."""
    if name == MAIN:
        return seen
    copies = (Copy(name, rendition_of(seen)) if one.name == name else one for one in seen.copies)
    return replace(whole, snapshots=seen.snapshots, copies=tuple(copies))


def free_name(wanted: str, taken: tuple[str, ...]) -> str:
    folded = {one.casefold() for one in taken}
    names = (wanted if number == 1 else f"{wanted[:55]} {number}" for number in count(1))
    return next(one for one in names if one.casefold() not in folded)
