"""The photos that no write may replace. `write_whole` asks here before it replaces anything."""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from darkroom.errors import DarkroomError
from darkroom.files.folders import data_folder, digest_of
from darkroom.files.listing import photos_in
from darkroom.files.stamps import fingerprint, identity

EXPORT_SUFFIX = "-darkroom"
_USUAL_NAME = re.compile(rf"(.*){EXPORT_SUFFIX}(-\d+)?")
_guards: list[Callable[[Path], bool]] = []
"""For every thread, so that no writer can be forgotten."""


@contextmanager
def guarding(is_original: Callable[[Path], bool]) -> Iterator[None]:
    _guards.append(is_original)
    try:
        yield
    finally:
        _guards.remove(is_original)


def sparing(originals: Iterable[Path]) -> AbstractContextManager[None]:
    """Meanwhile, these files are not replaced under any of their names."""
    known = set(map(identity, originals)) - {None}
    return guarding(lambda path: identity(path) in known)


def is_spared(path: Path) -> bool:
    return any(is_original(path) for is_original in _guards.copy())


def refuse_an_original(path: Path) -> None:
    if is_spared(path):
        raise never_overwritten(path)


def never_overwritten(path: Path) -> DarkroomError:
    return DarkroomError(f"{path}: this is a source photo, which is never overwritten")


def note_made(path: Path, source: Path, *, is_new_photo: bool = False) -> None:
    """Remembers a file that was written beside its source, where it would pass for an original.

    If that fails, the file only counts as an original.
    """
    with suppress(OSError):
        if path.parent.samefile(source.parent):
            line = json.dumps([path.name, fingerprint(path), source.name, is_new_photo])
            (log := _log_of(path.parent)).parent.mkdir(parents=True, exist_ok=True)
            with log.open("a") as file:
                file.write(f"{line}\n")


def made_here(photos: list[Path], *, with_new_photos: bool) -> set[Path]:
    """Of one folder's photos, the exports of others among them. Merges are new photos."""
    names, stems = {one.name: one for one in photos}, {one.stem for one in photos}
    made = {p for p in photos if (usual := _USUAL_NAME.fullmatch(p.stem)) and usual[1] in stems}
    for name, mark, source, is_new_photo in _logged(photos[0].parent) if photos else ():
        is_wanted = name in names and source in names and (with_new_photos or not is_new_photo)
        if is_wanted and names[name] not in made and fingerprint(names[name]) == mark:
            made.add(names[name])
    return made


def was_made_here(path: Path) -> bool:
    """Whether it is an export, or a merge, of a photo that is still beside it."""
    for name, mark, source, _ in _logged(path.parent):
        if name == path.name and fingerprint(path) == mark and path.with_name(source).exists():
            return True
    usual = _USUAL_NAME.fullmatch(path.stem)
    return bool(usual and any(one.stem == usual[1] for one in photos_in(path.parent)))


def originals_in(folder: Path, *, with_merges: bool = True) -> list[Path]:
    """Its photos, without the earlier exports of those that are there too."""
    if not (photos := photos_in(folder)):
        raise DarkroomError(f"{folder}: there are no photos in this folder")
    made = made_here(photos, with_new_photos=not with_merges)
    return [photo for photo in photos if photo not in made]


def _log_of(folder: Path) -> Path:
    return data_folder() / "exports" / f"{digest_of(folder)}.jsonl"


def _logged(folder: Path) -> Iterator[tuple[str, str, str, bool]]:
    lines = []
    with suppress(OSError):
        lines = _log_of(folder).read_bytes().splitlines()
    for line in lines:
        with suppress(ValueError, TypeError):
            name, mark, source, is_new_photo = json.loads(line)
            yield os.fspath(name), mark, os.fspath(source), is_new_photo
