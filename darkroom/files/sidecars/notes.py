"""A folder's frames, and what is known of each without opening it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from darkroom.edit.copies import names_of
from darkroom.edit.parts import changed_parts
from darkroom.errors import DarkroomError
from darkroom.files.listing import is_raw_name
from darkroom.files.metadata.marks import Marks, read_marks, stated_marks
from darkroom.files.metadata.xmp import xmp_sidecars
from darkroom.files.sidecars.sidecar import beside, read_sidecar

Frames = dict[Path, tuple[Path, ...]]
"""Each photo, with the JPEG that its camera wrote beside it if it is a RAW."""
PAIRS = ("raw", "jpeg", "both")
_TWINS = (".jpg", ".jpeg", ".heic", ".heif", ".hif")


@dataclass(frozen=True)
class Notes:
    marks: Marks
    is_edited: bool
    copies: tuple[str, ...] = ()


def frames_of(photos: Iterable[Path], *, whatever_their_edits: bool = False) -> Frames:
    """A JPEG that has an edit of its own stays a photo of its own."""
    frames: Frames = dict.fromkeys(photos, ())
    raws = {_without_extension(one): one for one in frames if is_raw_name(one)}
    for photo in [one for one in frames if one.name.lower().endswith(_TWINS)] if raws else ():
        raw = raws.get(_without_extension(photo))
        if raw and (whatever_their_edits or not beside(photo).exists()):
            frames[raw] += (photo,)
            del frames[photo]
    return frames


def _without_extension(photo: Path) -> tuple[tuple[str, ...], str]:
    return photo.parts[:-1], photo.stem.casefold()


def of_pairs(frames: Frames, which: str) -> list[Path]:
    """Every frame, and of each pair those that one of `PAIRS` names."""
    chosen = (
        {"raw": (photo,), "jpeg": twins or (photo,), "both": (photo, *twins)}[which]
        for photo, twins in frames.items()
    )
    return [photo for photos in chosen for photo in photos]


def marks_of(photo: Path, partners: tuple[Path, ...] = ()) -> Marks:
    """With none of its own, it has its partner's. But a RAW is rejected only by its own."""
    own = stated_marks(photo)
    if not partners or (own and (own != Marks() or xmp_sidecars(photo))):
        return own or Marks()
    marks = read_marks(partners[0])
    return replace(marks, flag="") if marks.flag == "reject" and is_raw_name(photo) else marks


def notes_on(photo: Path, twins: tuple[Path, ...] = ()) -> Notes:
    """A photo whose marks cannot be read shows none."""
    marks = Marks()
    with suppress(DarkroomError):
        marks = marks_of(photo, twins)
    edit = read_sidecar(photo).edit
    return Notes(marks, bool(changed_parts(edit)), names_of(edit))


def taken_at(photo: Path) -> datetime:
    """By its sidecar or its EXIF, or else by its file."""
    from darkroom.files.metadata.exiv.camera import read_camera

    with suppress(OSError, ValueError, OverflowError):
        return read_camera(photo).taken or datetime.fromtimestamp(photo.stat().st_mtime)
    return datetime(1970, 1, 1)
