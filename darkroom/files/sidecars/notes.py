"""A folder's frames, what is known of each without opening it, and throwing one away."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from darkroom.edit.parts import changed_parts
from darkroom.files.decode import is_raw_name, photos_in
from darkroom.files.metadata.marks import Marks, read_marks
from darkroom.files.metadata.xmp import xmp_sidecars
from darkroom.files.sidecars.sidecar import beside, elsewhere, read_sidecar

Frames = dict[Path, tuple[Path, ...]]
"""Each photo, with the JPEG that its camera wrote beside it if it is a RAW."""
_TWINS = (".jpg", ".jpeg", ".heic", ".heif", ".hif")


@dataclass(frozen=True)
class Notes:
    marks: Marks
    is_edited: bool


def frames_of(photos: Iterable[Path]) -> Frames:
    """A JPEG that has an edit of its own stays a photo of its own."""
    frames: Frames = dict.fromkeys(photos, ())
    raws = {_without_extension(one): one for one in frames if is_raw_name(one)}
    for photo in [one for one in frames if one.name.lower().endswith(_TWINS)] if raws else ():
        if (raw := raws.get(_without_extension(photo))) and not beside(photo).exists():
            frames[raw] += (photo,)
            del frames[photo]
    return frames


def _without_extension(photo: Path) -> tuple[tuple[str, ...], str]:
    return photo.parts[:-1], photo.stem.casefold()


def notes_on(photo: Path, twins: tuple[Path, ...] = ()) -> Notes:
    marks = read_marks(photo)
    if twins and marks == Marks() and not xmp_sidecars(photo):
        marks = read_marks(twins[0])
    return Notes(marks, bool(changed_parts(read_sidecar(photo).recipe)))


def taken_at(photo: Path) -> datetime:
    """By its EXIF, or else by its file."""
    from darkroom.files.metadata.exiv import read_camera

    with suppress(OSError, ValueError, OverflowError):
        return read_camera(photo).taken or datetime.fromtimestamp(photo.stat().st_mtime)
    return datetime(1970, 1, 1)


def move_to_bin(frames: Frames) -> tuple[list[Path], list[str]]:
    """With their twins and sidecars. Gives those that went, and why any did not."""
    from send2trash import send2trash

    going = {one for photo, twins in frames.items() for one in (photo, *twins)}
    folders = {photo.parent for photo in frames}
    staying = {
        (one.parent, one.stem)
        for folder in folders
        for one in photos_in(folder)
        if one not in going
    }
    gone, problems = [], []
    for photo, twins in frames.items():
        files = [photo, *twins]
        for one in (photo, *twins):
            is_shared = (one.parent, one.stem) in staying
            files += [xmp for xmp in xmp_sidecars(one) if not (is_shared and xmp.stem == one.stem)]
            files += filter(os.path.exists, (beside(one), elsewhere(one)))
        try:
            for path in dict.fromkeys(files):
                send2trash(os.fspath(path))
            gone.append(photo)
        except OSError as error:
            problems.append(f"{path.name}: cannot be moved to the bin: {error.strerror or error}")
    return gone, problems
