"""What an export is called. A photo has one name, whatever else is in the batch."""

import json
import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from pathlib import Path

from darkroom.edit.copies import MAIN
from darkroom.engine.exporting.options import ExportOptions, Output
from darkroom.engine.exporting.templates import USUAL, filled, uses_date
from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.folders import data_folder, digest_of, make_folder
from darkroom.files.formats import format_named
from darkroom.files.listing import PHOTO_EXTENSIONS, photos_in
from darkroom.files.originals import EXPORT_SUFFIX
from darkroom.files.sidecars.notes import frames_of, taken_at

Copies = Mapping[Path, Sequence[str]]
"""Which of a photo's edits to export, if not just the main one."""


def destinations(
    photos: Sequence[Path],
    folder: Path | None,
    options: ExportOptions,
    one_of_a_pair: bool = False,
    copies: Copies | None = None,
) -> list[Path]:
    """By the options' template, for each edit of each photo. Namesakes are numbered.

    Where only one of a pair is ever exported, the two are one photo, and have one name.
    """
    extension = format_named(options.format or "jpeg").extensions[0]
    namesakes_in, register_of = cache(_namesakes_in), cache(_Register)
    paths, taken = [], set[tuple[Path, str]]()
    for place, photo in enumerate(photos, 1):
        parent, first = folder or photo.parent, 1
        if "{name" in options.name and not re.search(r"\{n[:}]", options.name):
            namesakes = namesakes_in(photo.parent).get(_folded(photo.stem), [])
            frames = frames_of(namesakes, whatever_their_edits=True) if one_of_a_pair else {}
            twins = {raw: twins[0] for raw, twins in frames.items() if twins}
            namesakes = [one for one in namesakes if one not in twins]
            first = register_of(parent.resolve()).number_of(twins.get(photo, photo), namesakes)
        for copy in (copies or {}).get(photo, (MAIN,)):
            stem, number = _stem(photo, place, options.name, copy), first
            while (
                key := (parent.resolve(), _folded(name := stem + f"-{number}" * (number > 1)))
            ) in taken:
                number += 1
            taken.add(key)
            paths.append(parent / (name + extension))
    for parent in {path.parent.resolve() for path in paths}:
        register_of(parent).write()
    return paths


def _stem(photo: Path, place: int, template: str, copy: str) -> str:
    if template == USUAL and copy == MAIN:
        return photo.stem + EXPORT_SUFFIX
    date = taken_at(photo) if uses_date(template) else datetime.min
    return filled(template, photo.stem, place, date, copy)


def planned(
    photos: Sequence[Path],
    folder: Path | None,
    recipes: Sequence[ExportOptions],
    *,
    one_of_a_pair: bool = False,
    copies: Copies | None = None,
) -> dict[Path, list[Output]]:
    """Each photo's files, by several recipes at once."""
    edits = [(one, copy) for one in photos for copy in (copies or {}).get(one, (MAIN,))]
    plan: dict[Path, list[Output]] = {one: [] for one in photos}
    for options in recipes:
        paths = destinations(photos, folder, options, one_of_a_pair, copies)
        for (photo, copy), path in zip(edits, paths, strict=True):
            plan[photo].append(Output(path, options, copy))
    for outputs in plan.values():
        if len({_folded(one.path.name) for one in outputs}) < len(outputs):
            raise DarkroomError(
                f"{outputs[0].path.name}: two recipes would give their files one name"
            )
    return plan


def is_twin(path: Path, photo: Path) -> bool:
    """Whether it is a photo's twin, such as the JPEG that the camera wrote beside a RAW."""
    is_beside = path.parent.resolve() == photo.parent.resolve()
    return (
        is_beside
        and _folded(path.stem) == _folded(photo.stem)
        and path.suffix.lower() in PHOTO_EXTENSIONS
    )


def beside_the_others(plan: dict[Path, list[Output]]) -> dict[Path, list[Output]]:
    """With a number added to each name that is taken."""
    claimed, namesakes_in = (
        {one.path for outputs in plan.values() for one in outputs},
        cache(_namesakes_in),
    )

    def free(photo: Path, wanted: Path) -> Path:
        name, number = wanted, len(namesakes_in(photo.parent).get(_folded(photo.stem), [photo]))
        while os.path.lexists(name) or (name != wanted and name in claimed):
            number += 1
            name = wanted.with_stem(f"{wanted.stem}-{number}")
        claimed.add(name)
        return name

    return {
        photo: [one._replace(path=free(photo, one.path)) for one in outputs]
        for photo, outputs in plan.items()
    }


class _Register:
    """Which namesake has which number in a folder of exports, kept in the data folder.

    Namesakes from different folders cannot be ranked by looking, and one may be added later.
    """

    def __init__(self, folder: Path) -> None:
        self._path = data_folder() / "names" / f"{digest_of(folder)}.json"
        self._owners: dict[str, list[str]] = {}
        self._has_news = False
        with suppress(OSError, ValueError, TypeError, AttributeError):
            if any(folder.iterdir()):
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
