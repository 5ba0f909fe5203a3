"""The public edit: settings, with the means to load, change and save them."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

from darkroom.edit import codec
from darkroom.edit.recipe import Recipe
from darkroom.engine.models.slots import load_edit, with_measurements, with_setting
from darkroom.engine.paths import as_path
from darkroom.files.sidecars.edits import replace_edit


@dataclass(frozen=True)
class Edit(Recipe):
    """Everything that is done to a photo. It is immutable, and `Edit()` changes nothing.

    A model is measured when it is named. One that is missing then is an error to render or save.
    """

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Edit":
        """From the edit file's form. Models are relative to the current folder."""
        return with_measurements(codec.from_dict(cls, data), skip_missing=True)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Edit":
        """From an edit file, or a Lightroom preset. Models are relative to that file."""
        return load_edit(as_path(path), cls)

    def set(self, key: str, value: Any) -> "Edit":
        """A copy with one setting changed, such as `light.exposure` or `regions.0.exposure`."""
        return with_measurements(with_setting(self, key, value), skip_missing=True)

    def to_dict(self) -> dict[str, Any]:
        """The edit file's form, with every default written out."""
        return codec.to_dict(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes an edit file, whole or not at all, with its models' measurements.

        It also holds what the vision model found on the photo that the edit was last used on.
        It replaces an earlier edit file, but no other kind of file, nor a damaged or newer one.
        """
        edit = with_measurements(self)
        if edit.look.skin or any(region.needs_vision for region in edit.regions):
            from darkroom.engine.rendering.masks import (
                with_last_answers,  # Only now is numba needed.
            )

            edit = with_last_answers(edit)
        replace_edit(as_path(path), edit)
