"""The public edit: settings, with the means to load, change and save them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

from darkroom.edit import codec, copies, starting
from darkroom.edit.plain import PlainEdit
from darkroom.engine.models.slots import load_edit, with_measurements, with_setting
from darkroom.engine.paths import as_path
from darkroom.engine.uses import Uses
from darkroom.errors import DarkroomError
from darkroom.files.sidecars.edits import replace_edit


@dataclass(frozen=True)
class Edit(PlainEdit):
    """Everything that is done to a photo. It is immutable, and `Edit()` changes nothing.

    A model is measured when it is named. One that is missing then is an error to render or save.
    """

    __slots__ = ("_uses",)  # Not a field, so it is no part of what an edit equals.

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Edit":
        """From the edit file's form. Models are relative to the current folder."""
        return with_measurements(codec.from_dict(cls, data), skip_missing=True)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Edit":
        """From an edit file, or a Lightroom preset. Models are relative to that file."""
        return with_uses(load_edit(as_path(path), cls), Uses(os.path.realpath(path)))

    @staticmethod
    def starting_values(part: str) -> dict[str, Any]:
        """The keys that the window sets for a new `region`, `stroke`, `look` or `palette`."""
        return starting.starting_values(part)

    def set(self, key: str, value: Any) -> "Edit":
        """A copy with one setting changed, such as `light.exposure` or `regions.0.exposure`."""
        changed = with_measurements(with_setting(self, key, value), skip_missing=True)
        return with_uses(changed, uses_of(self))

    def copy_named(self, name: str) -> "Edit":
        """One of its `copies`, as an edit to render or export."""
        if not isinstance(name, str) or not name:
            raise DarkroomError(f"name: expected the name of a copy, not {name!r:.70}")
        return with_uses(Edit(**vars(copies.copy_named(self, name))), uses_of(self))

    def to_dict(self) -> dict[str, Any]:
        """The edit file's form, with every default written out."""
        return codec.to_dict(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes an edit file, whole or not at all, with its models' measurements.

        It also holds what the vision model found on a photo that this edit was used on: a
        sidecar's own photo, and for any other file the latest.
        It replaces an earlier edit file, but no other kind of file, nor a damaged or newer one.
        """
        edit, file = with_measurements(self), as_path(path)
        held = edit.held + edit.remove.held
        holds_answers = any(found and found.answers for found in held)
        if known := uses_of(self).for_file(file, holds_answers=holds_answers):
            from darkroom.engine.rendering.masks import with_known_answers  # It needs numba.

            edit = with_known_answers(edit, known)
        replace_edit(file, edit)


def uses_of(edit: object) -> Uses:
    return getattr(edit, "_uses", None) or Uses()


def with_uses(edit: Edit, uses: Uses) -> Edit:
    object.__setattr__(edit, "_uses", uses)
    return edit
