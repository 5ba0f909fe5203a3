"""Keeps the shoot's list true: to its folder, to the filter and to the order."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from darkroom.errors import DarkroomError
from darkroom.files.listing import photos_in
from darkroom.files.metadata.labels import LABELS
from darkroom.files.metadata.marks import Marks
from darkroom.files.originals import made_here
from darkroom.files.sidecars.notes import Frames, Notes, frames_of, notes_on, taken_at
from darkroom.files.stamps import Stamp, stamp_of
from darkroom.ui.state.editor import Editor
from darkroom.ui.state.shoot import Shoot
from darkroom.ui.work.worker import Progress, Worker

LOOK_EVERY_MS = 1000
FLAGS: dict[str, Callable[[Notes], bool]] = {
    "Picks": lambda notes: notes.marks.flag == "pick",
    "Unflagged": lambda notes: not notes.marks.flag,
    "All but rejects": lambda notes: notes.marks.flag != "reject",
    "Rejects": lambda notes: notes.marks.flag == "reject",
    "Edited": lambda notes: notes.is_edited,
    "Unedited": lambda notes: not notes.is_edited,
    **{
        name.capitalize(): partial(lambda name, notes: notes.marks.label == name, name)
        for name in LABELS
    },
}
ORDERS = ("Name", "Date", "Stars", "Flag", "Edited")
Seen = tuple[Stamp | None, set[str]]
"""A folder's stamp, and the names in it that bear on the list."""


@dataclass(frozen=True)
class Sieve:
    stars: int = 0
    kind: str = ""
    """One of `FLAGS`."""
    text: str = ""
    """Part of a name, or of a date as in 2026-07-14."""
    order: str = ORDERS[0]


class Listing(QObject):
    def __init__(
        self, shoot: Shoot, editor: Editor, worker: Worker, notes: Worker, parent: QObject
    ) -> None:
        super().__init__(parent)
        self.sieve, self.shows_exports = Sieve(), False
        self._shoot, self._editor, self._worker, self._notes = shoot, editor, worker, notes
        self.folder: Path | None = None
        self._seen: Seen | None = None
        self._dates: dict[Path, datetime] = {}
        self._asked: set[Path] = set()
        self._watch = QTimer(self, interval=LOOK_EVERY_MS)
        self._watch.timeout.connect(self._look)
        self._watch.start()
        self._wanted: Frames = {}
        self._painted = QTimer(self, singleShot=True, interval=0)
        self._painted.timeout.connect(self._read_notes)
        shoot.notes_wanted.connect(self._want_notes)

    def open(self, frames: Frames, folder: Path | None, seen: Seen | None = None) -> None:
        """A folder is watched from then on, for changes since it was `seen`."""
        self._worker.cancel()
        self._shoot.frames, self.folder, self._seen = frames, folder, seen
        self._shoot.notes, self._dates, self.sieve = {}, {}, Sieve()
        self._shoot.selection.clear()
        self._shoot.show(dict(zip(frames, range(len(frames)), strict=True)))
        if len(frames) == 1:  # Its neighbours are not yet listed.
            self._look()

    def sift(self, sieve: Sieve | None = None) -> None:
        sieve = self.sieve = sieve or self.sieve
        shoot, dates = self._shoot, self._dates
        frames, notes = shoot.frames, shoot.notes
        edited = {path: bool(shoot.is_edited(path)) for path in self._editor.documents}

        def note(photo: Path) -> Notes:
            known = notes.get(photo) or notes.setdefault(photo, notes_on(photo, frames[photo]))
            return replace(known, is_edited=edited[photo]) if photo in edited else known

        def date(photo: Path) -> datetime:
            return dates.get(photo) or dates.setdefault(photo, taken_at(photo))

        def work(progress: Progress) -> dict[Path, int]:
            return _sifted(list(frames), sieve, note, date, progress)

        def done(rows: dict[Path, int]) -> None:
            if sieve == self.sieve and list(rows) != shoot.photos:
                shoot.show(rows)

        self._worker.cancel("sift")
        self._worker.submit(work, done, key="sift", label="Reading the folder")

    def reread(self) -> None:
        """Another program may have rated photos while this window was behind it."""
        self._shoot.notes, self._seen = {}, None
        if count := self._shoot.rowCount():
            self._shoot.dataChanged.emit(self._shoot.index(0), self._shoot.index(count - 1))
        self.sift()

    def change(self, gone: list[Path], renamed: Path | None = None) -> None:
        """Photos went, or one of them has a new name."""
        shoot, leaving = self._shoot, set(gone)

        def kept(photos: list[Path]) -> list[Path]:
            new = (renamed if photo in leaving else photo for photo in photos)
            return list(dict.fromkeys(filter(None, new)))

        self._worker.cancel()
        self._seen = None
        shoot.frames = {photo: shoot.frames.get(photo, ()) for photo in kept(list(shoot.frames))}
        if renamed:
            shoot.thumbnails.forget(renamed)
            if self.folder and not self.folder.exists():
                self.folder = renamed.parent
        shoot.show({photo: row for row, photo in enumerate(kept(shoot.photos))})

    def toggle_exports(self) -> None:
        self.shows_exports, self._seen = not self.shows_exports, None
        self._look()

    def stop(self) -> None:
        self._watch.stop()

    def _look(self) -> None:
        folder, seen, known = self.folder, self._seen, self._shoot.frames
        if folder is None or self._worker.busy:
            return
        open_photo = self._editor.document.path if self._editor.document else None

        def work(_: Progress) -> tuple[Seen, Frames | None]:
            if seen and stamp_of(folder) == seen[0]:
                return seen, None
            now = look_at(folder)
            if not seen or now[1] != seen[1]:  # Each rating changes the stamp.
                with suppress(DarkroomError):  # A folder that cannot be listed keeps its last list.
                    frames = frames_of(listed_in(folder, with_exports=self.shows_exports))
                    if open_photo in known and open_photo not in frames and open_photo.exists():
                        frames = {open_photo: (), **frames}  # It was asked for by name.
                    return now, None if frames == known else frames
            return now, None

        def done(found: tuple[Seen, Frames | None]) -> None:
            self._seen, frames = found
            if frames is not None:
                self._shoot.frames = frames
                self.sift()

        self._worker.submit(work, done)

    def _want_notes(self, photo: Path) -> None:
        if photo not in self._asked:
            self._asked.add(photo)
            self._wanted[photo] = self._shoot.frames.get(photo, ())
            self._painted.start()

    def _read_notes(self) -> None:
        """Of all the cells that one repaint showed."""
        shoot, wanted, self._wanted = self._shoot, self._wanted, {}

        def done(found: dict[Path, Notes]) -> None:
            self._asked -= wanted.keys()
            for photo, notes in found.items():
                if shoot.notes.setdefault(photo, notes) != Notes(Marks(), is_edited=False):
                    shoot.repaint(photo)

        def read(photo: Path) -> Notes:
            shoot.thumbnails.after_painting()
            return notes_on(photo, wanted[photo])

        self._notes.submit(lambda _: {photo: read(photo) for photo in wanted}, done)


def listed_in(folder: Path, *, with_exports: bool) -> list[Path]:
    """Or else a shoot's exports would be rated, edited and exported again."""
    photos = photos_in(folder)
    made = set() if with_exports else made_here(photos, with_new_photos=False)
    return [photo for photo in photos if photo not in made]


def look_at(folder: Path) -> Seen:
    stamp, names = stamp_of(folder), []
    with suppress(OSError):
        names = os.listdir(folder)  # noqa: PTH208 - Paths are slow to make.
    return stamp, {name for name in names if name[0] != "." and name[-4:] != ".xmp"}


def _sifted(
    photos: list[Path],
    sieve: Sieve,
    note: Callable[[Path], Notes],
    date: Callable[[Path], datetime],
    progress: Progress,
) -> dict[Path, int]:
    keys: dict[str, Callable[[Path], float]] = {
        "Name": lambda photo: 0,
        "Date": lambda photo: (date(photo) - datetime.min).total_seconds(),
        "Stars": lambda photo: -note(photo).marks.rating,
        "Flag": lambda photo: ("pick", "", "reject").index(note(photo).marks.flag),
        "Edited": lambda photo: not note(photo).is_edited,
    }
    text, found = sieve.text.strip().casefold(), []
    may_be_date = "-" in text and text.replace("-", "").isdecimal()
    for done, photo in enumerate(photos):
        progress(done / len(photos))
        if text not in photo.name.casefold() and not (
            may_be_date and text in f"{date(photo):%Y-%m-%d}"
        ):
            continue
        if (not sieve.stars or note(photo).marks.rating >= sieve.stars) and (
            not sieve.kind or FLAGS[sieve.kind](note(photo))
        ):
            found.append((keys[sieve.order](photo), done))
    return {photos[index]: row for row, (_, index) in enumerate(sorted(found))}
