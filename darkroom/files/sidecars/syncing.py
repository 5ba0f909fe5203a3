"""One round of keeping an open photo and its sidecar in step with the disk."""

from dataclasses import dataclass
from pathlib import Path

from darkroom.edit.plain import PlainEdit
from darkroom.files.folders import taking_turns
from darkroom.files.sidecars.sidecar import (
    Reading,
    Saved,
    find_sidecar,
    hand_over,
    read_sidecar,
    save_sidecar,
    set_aside,
)
from darkroom.files.stamps import Stamp, stamp_of, whereabouts


@dataclass(frozen=True)
class Renamed:
    path: Path
    has_its_edit: bool


@dataclass(frozen=True)
class Replaced:
    stamp: Stamp | None
    """None if the photo is gone."""


News = Saved | Renamed | Replaced


def sync(photo: Path, stamp: Stamp | None, last: Reading, unsaved: PlainEdit | None) -> News:
    """Saves what is unsaved, or else reads. If the photo has changed, it only tells of that."""
    if unsaved is None:
        now = read_sidecar(photo, last)
        if stamp is None and now.path is None:
            now = Reading(last.edit)  # A sidecar that went with its photo is no change of edit.
        theirs = now.edit if now.edit != last.edit else None
        return _fate(photo, stamp) or Saved(now, theirs)
    with taking_turns(photo.parent):  # Or another window might move the sidecar meanwhile.
        return _fate(photo, stamp) or save_sidecar(photo, unsaved, last)


def _fate(photo: Path, stamp: Stamp | None) -> Renamed | Replaced | None:
    if (now := stamp_of(photo)) == stamp:
        return None
    if stamp is None or (moved := whereabouts(photo, stamp)) is None:
        return Replaced(now)
    with taking_turns(photo.parent):
        if (own := find_sidecar(photo)) and find_sidecar(moved):
            if read_sidecar(photo).digest == read_sidecar(moved).digest:
                return Renamed(moved, has_its_edit=True)
            set_aside(moved)  # It belongs to the photo that had this name before.
        return Renamed(moved, hand_over(own, moved) if own else bool(find_sidecar(moved)))
