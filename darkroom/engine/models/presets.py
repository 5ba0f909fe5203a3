"""The user's own presets, looks and palettes: ordinary edit files in the data folder."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

from darkroom.edit.plain import PlainEdit
from darkroom.errors import DarkroomError
from darkroom.files.folders import data_folder, make_folder
from darkroom.files.sidecars.edits import read_edit, write_edit
from darkroom.files.sidecars.lightroom import is_preset, read_preset

Shelf = Literal["presets", "looks", "palettes", "styles", "recipes"]

_UNFIT_FOR_A_FILE_NAME = re.compile(r'^\.|[%/\\:*?"<>|\x00-\x1f]')


def preset_path(shelf: Shelf, name: str) -> Path:
    escaped = _UNFIT_FOR_A_FILE_NAME.sub(lambda found: f"%{ord(found[0]):02X}", name)
    return data_folder() / shelf / f"{escaped}.json"


def saved_presets(shelf: Shelf) -> tuple[dict[str, PlainEdit], list[str]]:
    """The shelf's edits by name, and a message for each file on it that cannot be read."""
    presets, problems = {}, []
    for path in sorted((data_folder() / shelf).glob("*.json"), key=lambda path: path.name.lower()):
        try:
            presets[unquote(path.stem)] = read_edit(path, PlainEdit)
        except DarkroomError as error:
            problems.append(str(error))
    return presets, problems


def save_preset(shelf: Shelf, name: str, edit: PlainEdit, *, overwrite: bool = False) -> Path:
    if not name.strip():
        raise DarkroomError("a preset needs a name")
    path = preset_path(shelf, name)
    make_folder(path.parent)
    write_edit(path, edit, overwrite=overwrite)
    return path


def delete_preset(shelf: Shelf, name: str) -> None:
    path = preset_path(shelf, name)
    try:
        path.unlink()
    except OSError as error:
        raise DarkroomError(f"{path}: {error.strerror}") from error


def import_presets(paths: Sequence[Path]) -> tuple[list[str], list[str]]:
    """Puts Lightroom presets, or folders of them, on the shelf. Gives caveats, and problems."""
    caveats, problems = [], []
    for path in paths:
        files = sorted(filter(is_preset, path.rglob("[!.]*"))) if path.is_dir() else [path]
        problems += [f"{path}: there are no .xmp presets in this folder"] * (not files)
        if path.is_dir() and (older := len(list(path.rglob("[!.]*.lrtemplate")))):
            problems.append(
                f"{path}: {older} .lrtemplate left out; a later Lightroom converts them to .xmp"
            )
        for file in files:
            try:
                preset = read_preset(file)
                _save_beside_the_others(preset.name, preset.edit)
                caveats.append(preset.caveat)
            except DarkroomError as error:
                problems.append(str(error))
    return caveats, problems


def _save_beside_the_others(wanted: str, edit: PlainEdit) -> None:
    for number in count(1):
        name = wanted if number == 1 else f"{wanted} {number}"
        if not os.path.lexists(path := preset_path("presets", name)):
            save_preset("presets", name, edit)
        with suppress(DarkroomError):
            if read_edit(path, PlainEdit) == edit:
                return
