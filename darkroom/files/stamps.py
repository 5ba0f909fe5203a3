"""Telling whether a file is still the one that was read, and where it has gone."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from darkroom.files.listing import PHOTO_EXTENSIONS

_TAIL = 1 << 18


class Stamp(NamedTuple):
    """A rename keeps it, and any change of content does not."""

    device: int
    number: int
    size: int
    modified: int


def stamp_of(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return Stamp(status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns)


def identity(path: Path) -> tuple[int, int] | None:
    """The same for every name of one file, through links and in any case. None if it is absent."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def whereabouts(path: Path, stamp: Stamp) -> Path | None:
    """Follows a rename of the file or its folder, or a move one folder up, down or across."""
    if stamp_of(path) == stamp:
        return path
    # A link that was there all along is another name for it, not its new one.
    nearby = (one for one in _places_near(path) if stamp_of(one) == stamp)
    return next((one for one in nearby if path.is_symlink() or not one.is_symlink()), None)


def fingerprint(photo: Path) -> str | None:
    """From the file's end, which adding keywords to a JPEG leaves alone."""
    try:
        with photo.open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - _TAIL, 0))
            return hashlib.sha256(file.read()).hexdigest()[:24]
    except OSError:
        return None


def _places_near(path: Path) -> Iterator[Path]:
    folder, extensions = path.parent, (*PHOTO_EXTENSIONS, path.suffix.lower() or ".jpg")
    for entry in _entries(folder):
        yield entry if entry.name.lower().endswith(extensions) else entry / path.name
    yield folder.parent / path.name
    for entry in _entries(folder.parent):
        yield entry / path.name


def _entries(folder: Path) -> list[Path]:
    with suppress(OSError):
        return [entry for entry in folder.iterdir() if not entry.name.startswith(".")]
    return []
