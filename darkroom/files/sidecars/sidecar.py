"""Where a photo's edit is kept: beside it, or in the user's data folder if that cannot be."""

import errno
import hashlib
import os
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from darkroom.edit.merging import merged
from darkroom.edit.plain import PlainEdit
from darkroom.edit.settings import settings_of
from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.folders import data_folder, digest_of, make_folder, taking_turns
from darkroom.files.sidecars.edits import bytes_of, edit_in, read_bytes, write_edit
from darkroom.files.stamps import fingerprint

SUFFIX = ".darkroom.json"
_NO_PLACE_BESIDE = {errno.EACCES, errno.EPERM, errno.EROFS, errno.ENAMETOOLONG, errno.ENOENT}
_MOST_TRIES = 20


@dataclass(frozen=True)
class Reading:
    """What a photo's sidecar held when it was last looked at."""

    edit: PlainEdit = PlainEdit()
    path: Path | None = None
    """None if there was no sidecar."""
    digest: bytes = b""
    damage: str | None = None
    """Why it could not be read. The edit is then the last that could."""


@dataclass(frozen=True)
class Saved:
    reading: Reading
    theirs: PlainEdit | None = None
    """What someone else had written meanwhile, and is now merged in."""
    clashed: bool = False


class _Overtaken(Exception):
    pass


def beside(photo: Path) -> Path:
    return photo.with_name(photo.name + SUFFIX)


def elsewhere(photo: Path) -> Path:
    return data_folder() / "edits" / f"{photo.name[:40]}-{digest_of(photo)}{SUFFIX}"


def find_sidecar(photo: Path) -> Path | None:
    """The photo's sidecar. If both places hold one, the later."""
    written = {}
    for path in (beside(photo), elsewhere(photo)):
        try:
            written[path] = path.stat().st_mtime_ns
        except OSError:
            continue
    return max(written, key=written.__getitem__, default=None)


def read_sidecar(photo: Path, last: Reading | None = None) -> Reading:
    """It goes by content, since a card's clock ticks once in two seconds."""
    last, path = last or Reading(), find_sidecar(photo)
    if path is None:
        return Reading()
    try:
        data = read_bytes(path)
        digest = hashlib.sha256(data).digest()
        edit = last.edit if digest == last.digest else edit_in(data, path, PlainEdit)
    except DarkroomError as error:
        return replace(last, path=path, damage=str(error))
    return Reading(edit, path, digest)


def save_sidecar(photo: Path, edit: PlainEdit, last: Reading) -> Saved:
    """Saves an edit that was made from `last`, with all that others have written since.

    A damaged or newer sidecar is kept, and nothing is written.
    """
    with taking_turns(photo.parent):
        for _ in range(_MOST_TRIES):
            now = read_sidecar(photo, last)
            if now.damage:
                return Saved(now)
            theirs = now.edit if now.path and now.edit != last.edit else None
            joined, clashed = merged(last.edit, edit, theirs or last.edit)
            try:
                return Saved(_write(photo, storable(photo, joined), now), theirs, clashed)
            except _Overtaken:
                continue
    raise DarkroomError(f"{beside(photo).name}: another program keeps changing it")


def storable(photo: Path, edit: PlainEdit) -> PlainEdit:
    """Snapshots that there is no room for become files of their own."""
    most = settings_of(PlainEdit)["snapshots"].most
    for snapshot in edit.snapshots[most:]:
        write_edit(_unused_name(beside(photo)), PlainEdit(**vars(snapshot.edit)), overwrite=False)
    return replace(edit, snapshots=edit.snapshots[:most])


def set_aside(photo: Path) -> Path | None:
    """Renames the photo's sidecar, and gives its new name."""
    if (sidecar := find_sidecar(photo)) is None:
        return None
    try:
        return sidecar.rename(_unused_name(sidecar))
    except OSError as error:
        raise DarkroomError(f"{sidecar}: {error.strerror}") from error


def hand_over(sidecar: Path, photo: Path) -> bool:
    """Makes a sidecar this photo's, unless the photo has one."""
    with taking_turns(photo.parent):
        if find_sidecar(photo):
            return False
        try:
            sidecar.rename(beside(photo))
        except OSError:
            return False
    return True


def _unused_name(sidecar: Path) -> Path:
    names = (sidecar.with_suffix(f".kept-{number}.json") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _write(photo: Path, edit: PlainEdit, read: Reading) -> Reading:
    def check() -> None:
        """A sync tool takes no lock, and flushing to a slow disk leaves it time to write."""
        if read_sidecar(photo, read) != read:
            raise _Overtaken

    path = beside(photo)
    data = bytes_of(edit, path, fingerprint(photo))
    try:
        write_whole(path, data, overwrite=True, check=check)
    except DarkroomError as error:
        if getattr(error.__cause__, "errno", None) not in _NO_PLACE_BESIDE:
            raise
        path = elsewhere(photo)
        make_folder(path.parent)
        write_whole(path, data, overwrite=True, check=check)
    return Reading(edit, path, hashlib.sha256(data).digest())
