"""Opening photos and folders."""

import threading
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QImage

from darkroom.edit.copies import MAIN
from darkroom.engine import interface as engine
from darkroom.errors import DarkroomError
from darkroom.files.sidecars.notes import Frames, frames_of
from darkroom.files.stamps import Stamp, stamp_of
from darkroom.ui.state.editor import Document
from darkroom.ui.state.listing import Seen, listed_in, look_at
from darkroom.ui.state.session import PAINTED_MS, Session

FIRST_SCREEN = 0.3
"""The most seconds that a photo which the grid hides waits for the thumbnails."""


class Opener(QObject):
    """The photo on screen stays until the next has proved to be one."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.wanted: Path | None = None
        """The photo that is open, or on its way."""
        self._session = session
        self._worker = session.workers.opening
        self._glimpses: dict[Path, tuple[Stamp | None, QImage]] = {}
        self._reading: dict[Path, threading.Lock] = {}
        self._heading, self._row, self._news = 1, 0, ""
        self._copy = MAIN
        self._view = session.mode.view
        self._painted = QTimer(self, singleShot=True, interval=PAINTED_MS)
        self._painted.timeout.connect(self._read_ahead)
        session.mode.changed.connect(self._follow_view)
        session.shoot.listed.connect(self._follow_list)
        session.monitor.changed.connect(self._glimpses.clear)
        session.shoot.selection.selectionChanged.connect(self._follow_selection)
        session.saver.renamed.connect(self._follow_rename)
        session.saver.replaced.connect(self._reopen)

    @property
    def recent(self) -> list[Path]:
        return self._session.preferences.recent

    def open(self, path: Path) -> None:
        """A photo or a folder."""
        path, with_exports = path.absolute(), self._session.listing.shows_exports

        def listed(_: object) -> tuple[Seen, Frames] | None:
            if not path.is_dir():
                with suppress(DarkroomError):  # At launch, this is while the window is built.
                    self._glimpse(path, None)
                return None
            return look_at(path), frames_of(_photos_of_folder(path, with_exports=with_exports))

        def show(found: tuple[Seen, Frames] | None) -> None:
            if found:
                self._open_shoot(found[1], path, seen=found[0])
            else:
                self._open_alone(path)

        self._worker.cancel()
        self._worker.submit(listed, show)

    def open_several(self, photos: list[Path]) -> None:
        if len(photos) == 1:
            self.open(photos[0])
        elif photos:
            self._worker.cancel()
            self._worker.submit(
                lambda _: frames_of(_photos_among(photos)), partial(self._open_shoot, folder=None)
            )

    def carry_on(self, news: str = "") -> None:
        """With another photo, if the open one has left the list."""
        shoot = self._session.shoot
        if shoot.photos and self.wanted and self.wanted not in shoot:
            self._switch_to(
                (shoot.selected or [shoot.photos[min(self._row, len(shoot.photos) - 1)]])[0]
            )
        elif self.wanted and not shoot.selected:
            shoot.point_at(self.wanted)
        if news:
            self._news = (
                news if self._session.source and self._session.source.path != self.wanted else ""
            )
            self._session.notices.tell(news, lasting=True)

    def open_sample(self) -> None:
        self._worker.submit(lambda _: engine.sample_photo(), self.open)

    def step(self, by: int) -> None:
        shoot = self._session.shoot
        if self.wanted and (cell := shoot.next_cell(self.wanted, self._copy_wanted, by)):
            self._heading = 1 if by > 0 else -1
            self._go_to(*cell)

    @property
    def _copy_wanted(self) -> str:
        document = self._session.editor.document
        return document.copy if document and document.path == self.wanted else self._copy

    def _go_to(self, photo: Path, copy: str) -> None:
        document = self._session.editor.document
        if document and document.path == photo == self.wanted:
            self._session.editor.take_up(copy)
        else:
            self._switch_to(photo, copy=copy)

    def _open_shoot(self, frames: Frames, folder: Path | None, seen: Seen | None = None) -> None:
        self.wanted = None
        self._session.viewport.fit()
        self._session.listing.open(frames, folder, seen)
        self._session.mode.shows_shoot = True
        if folder:
            self._remember(folder)
        if self._session.mode.view == "grid":
            self._session.shoot.thumbnails.first_asked.clear()
            self._worker.submit(self._give_way_to_thumbnails)
        self._switch_to(next(iter(frames)))

    def _give_way_to_thumbnails(self, _: object) -> None:
        self._session.shoot.thumbnails.first_asked.wait(FIRST_SCREEN)
        self._session.workers.thumbnails.wait(FIRST_SCREEN)

    def _open_alone(self, photo: Path) -> None:
        self._switch_to(photo, asked_by_name=True)

    def _follow_selection(self) -> None:
        """Adding to a selection leaves the open photo open: it is what the others will match."""
        selected = self._session.shoot.selected_edits
        if selected and self._copy_wanted not in selected.get(self.wanted or Path(), ()):
            photo = self.wanted if self.wanted in selected else next(iter(selected))
            assert photo is not None
            self._go_to(photo, selected[photo][0])

    def _follow_rename(self, old: Path, new: Path) -> None:
        if self.wanted == old:
            self.wanted = new

    def _reopen(self, document: Document) -> None:
        self._session.shoot.thumbnails.forget(document.path)
        if self.wanted == document.path:
            news = (
                f"{document.path.name} was changed on disk. This is the new file, with your edit."
            )
            self._switch_to(document.path, news=news, copy=document.copy)

    def _switch_to(
        self, photo: Path, *, asked_by_name: bool = False, news: str = "", copy: str = MAIN
    ) -> None:
        session = self._session
        self.wanted, self._copy = photo, copy
        session.shoot.point_at(photo, copy)
        self._row, self._news = max(session.shoot.selection.currentIndex().row(), 0), news
        self._worker.cancel("photo")

        def show(glimpse: QImage, documents: list[Document]) -> None:
            if photo != self.wanted:
                return
            if asked_by_name:
                session.viewport.fit()
            session.show(documents[0], glimpse, copy)
            if self._news:
                session.notices.tell(self._news, lasting=True)
            if asked_by_name:
                self._remember(photo)
                session.mode.view = "photo"
                session.listing.open({photo: ()}, photo.parent)
            self._painted.start()

        def refuse(problem: str) -> None:
            if photo not in session.shoot:  # In a shoot, the arrows go on past a bad file.
                self.wanted = session.source.path if session.source else None
            session.notices.warn(problem)

        self._worker.submit(
            partial(self._glimpse, photo),
            lambda glimpse: session.saver.read([photo], partial(show, glimpse)),
            failed=refuse,
            key="photo",
            label="Opening",
        )

    def _follow_view(self) -> None:
        view, self._view = self._view, self._session.mode.view
        if view != self._view:
            self._painted.start()

    def _follow_list(self) -> None:
        """A photo that was renamed or deleted stays on screen, but one filtered out goes."""
        shoot = self._session.shoot
        if self.wanted in shoot.frames:
            self.carry_on()

    def _glimpse(self, photo: Path, _: object) -> QImage:
        """For workers."""
        stamp = stamp_of(photo)
        with self._reading.setdefault(photo, threading.Lock()):
            if (known := self._glimpses.get(photo)) is None or known[0] != stamp:
                pixels = engine.quick_glimpse(photo, engine.GLIMPSE_SIDE)
                known = self._glimpses[photo] = stamp, self._session.monitor.image(pixels)
        return known[1]

    def _read_ahead(self) -> None:
        if (photo := self.wanted) is None:
            return
        shoot, worker = self._session.shoot, self._session.workers.reading_ahead
        steps = (
            (1, 2, -1, 3)
            if self._session.mode.view == "photo" and self._session.mode.shows_shoot
            else ()
        )
        near = [one for step in steps if (one := shoot.neighbour(photo, step * self._heading))]
        for far in self._reading.copy().keys() - {photo, *near}:
            self._glimpses.pop(far, None)
            del self._reading[far]
        worker.cancel()
        for one in near:
            worker.submit(partial(self._glimpse, one), failed=lambda _: None)

    def _remember(self, path: Path) -> None:
        preferences = self._session.preferences
        preferences.add_recent(path)
        preferences.set("folder.photos", str(path.parent))
        self._session.workers.sidecars.submit(lambda _: preferences.write(), key="preferences")


def _photos_of_folder(folder: Path, *, with_exports: bool = False) -> list[Path]:
    photos = listed_in(folder, with_exports=with_exports)
    if not photos:
        raise DarkroomError(f"{folder}: there are no photos in this folder")
    return photos


def _photos_among(paths: list[Path]) -> list[Path]:
    listed = (_photos_of_folder(path) if path.is_dir() else [path] for path in paths)
    return list(dict.fromkeys(photo.absolute() for photos in listed for photo in photos))
