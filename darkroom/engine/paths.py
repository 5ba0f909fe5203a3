"""Checks on the paths that callers give."""

import os
from pathlib import Path

from darkroom.errors import DarkroomError
from darkroom.files.originals import refuse_an_original
from darkroom.files.stamps import identity


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise DarkroomError(f"expected a path, not {path!r}")
    return Path(path)


def check_destination(path: Path, *, overwrite: bool) -> None:
    """Refuses before the work is done what `write_whole` would refuse after it."""
    if identity(path) is None:
        if identity(path.parent) is None:
            raise DarkroomError(f"{path}: its folder does not exist")
        return
    refuse_an_original(path)
    if path.is_dir():
        raise DarkroomError(f"{path}: this is a folder")
    if not overwrite:
        raise DarkroomError(f"{path}: already exists, and was left alone")
