"""Where a photo's edit is kept: beside it, or in the user's data folder if that cannot be."""

import errno
import hashlib
import os
from pathlib import Path

import platformdirs

from darkroom.edit.recipe import Recipe
from darkroom.errors import DarkroomError
from darkroom.files.edits import replace_edit

SUFFIX = ".darkroom.json"
_NO_PLACE_BESIDE = {errno.EACCES, errno.EPERM, errno.EROFS, errno.ENAMETOOLONG}


def data_folder() -> Path:
    return platformdirs.user_data_path("darkroom", appauthor=False)


def beside(photo: Path) -> Path:
    return photo.with_name(photo.name + SUFFIX)


def elsewhere(photo: Path) -> Path:
    digest = hashlib.sha256(os.fsencode(photo.resolve())).hexdigest()[:16]
    return data_folder() / "edits" / f"{photo.name[:40]}-{digest}{SUFFIX}"


def find_sidecar(photo: Path) -> Path | None:
    """The photo's sidecar. If both places hold one, the later."""
    found = [path for path in (beside(photo), elsewhere(photo)) if os.path.exists(path)]  # noqa: PTH110
    return max(found, key=lambda path: path.stat().st_mtime_ns, default=None)


def write_sidecar(photo: Path, edit: Recipe) -> Path:
    """Saves the edit, and says where. A damaged or newer sidecar is an error, and is kept."""
    path = beside(photo)
    try:
        replace_edit(path, edit)
    except DarkroomError as error:
        if getattr(error.__cause__, "errno", None) not in _NO_PLACE_BESIDE:
            raise
        path = elsewhere(photo)
        make_folder(path.parent)
        replace_edit(path, edit)
    return path


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DarkroomError(f"{folder}: {error.strerror}") from error
