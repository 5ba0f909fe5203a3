"""Checks on the paths that callers give."""

import os
from collections.abc import Iterable
from pathlib import Path

from darkroom.errors import DarkroomError


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise DarkroomError(f"expected a path, not {path!r}")
    return Path(path)


def identity(path: Path) -> tuple[int, int] | None:
    """The same for every name of one file, through links and in any case. None if it is absent."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def check_destination(path: Path, sources: Iterable[Path], *, overwrite: bool) -> None:
    """Refuses before the work is done what would be refused after it."""
    if (existing := identity(path)) is None:
        if identity(path.parent) is None:
            raise DarkroomError(f"{path}: its folder does not exist")
    elif existing in map(identity, sources):
        raise DarkroomError(f"{path}: this is a source photo, which is never overwritten")
    elif path.is_dir():
        raise DarkroomError(f"{path}: this is a folder")
    elif not overwrite:
        raise DarkroomError(f"{path}: already exists, and was left alone")
