"""What an export is called. A photo has one name, whatever else is in the batch."""

import json
import os
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from darkroom.engine.options import ExportOptions
from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.decode import PHOTO_EXTENSIONS, photos_in
from darkroom.files.folders import data_folder, digest_of, make_folder
from darkroom.files.formats import format_named

SUFFIX = "-darkroom"


def destinations(photos: Sequence[Path], folder: Path | None, options: ExportOptions) -> list[Path]:
    """NAME-darkroom.EXT for each. Namesakes are numbered, on any file system."""
    extension = format_named(options.format or "jpeg").extensions[0]
    namesakes_in, register_of = cache(_namesakes_in), cache(_Register)
    paths = []
    for photo in photos:
        parent = folder or photo.parent
        namesakes = namesakes_in(photo.parent).get(_folded(photo.stem), [])
        number = register_of(parent.resolve()).number_of(photo, namesakes)
        paths.append(
            parent / f"{photo.stem}{SUFFIX}{f'-{number}' if number > 1 else ''}{extension}"
        )
    for parent in {path.parent.resolve() for path in paths}:
        register_of(parent).write()
    return paths


def beside_the_others(plan: Sequence[tuple[Path, Path]]) -> list[tuple[Path, Path]]:
    """Photos and their exports, with a number added to each name that is taken."""
    planned, namesakes_in, result = {name for _, name in plan}, cache(_namesakes_in), []
    for photo, wanted in plan:
        name, number = wanted, len(namesakes_in(photo.parent).get(_folded(photo.stem), [photo]))
        while os.path.lexists(name) or (name != wanted and name in planned):
            number += 1
            name = wanted.with_stem(f"{wanted.stem}-{number}")
        planned.add(name)
        result.append((photo, name))
    return result


class _Register:
    """Which namesake has which number in a folder of exports, kept in the data folder.

    Namesakes from different folders cannot be ranked by looking, and one may be added later.
    """

    def __init__(self, folder: Path) -> None:
        self._path = data_folder() / "names" / f"{digest_of(folder)}.json"
        self._owners: dict[str, list[str]] = {}
        self._has_news = False
        with suppress(OSError, ValueError, TypeError, AttributeError):
            if any(folder.glob(f"*{SUFFIX}*")):
                stored = json.loads(self._path.read_bytes())
                self._owners = {stem: list(owners) for stem, owners in stored.items()}

    def number_of(self, photo: Path, namesakes: list[Path]) -> int:
        owners = self._owners.setdefault(_folded(photo.stem), [])
        for one in map(_owner, (*namesakes, photo)):
            if one not in owners:
                owners.append(one)
                self._has_news |= len(owners) > 1
        return owners.index(_owner(photo)) + 1

    def write(self) -> None:
        if self._has_news:
            shared = {stem: owners for stem, owners in self._owners.items() if len(owners) > 1}
            with suppress(DarkroomError):
                make_folder(self._path.parent)
                write_whole(self._path, json.dumps(shared).encode(), overwrite=True)


def _owner(photo: Path) -> str:
    return os.fspath(photo.parent.resolve() / photo.name)


def _namesakes_in(folder: Path) -> dict[str, list[Path]]:
    """By their stem. A JPEG comes first, and a RAW last."""
    found: dict[str, list[Path]] = {}
    with suppress(DarkroomError):
        photos = photos_in(folder)
        for photo in sorted(photos, key=lambda one: PHOTO_EXTENSIONS.index(one.suffix.lower())):
            found.setdefault(_folded(photo.stem), []).append(photo)
    return found


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
