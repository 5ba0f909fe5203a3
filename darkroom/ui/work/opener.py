"""Opening photos and folders."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from darkroom.errors import DarkroomError
from darkroom.ui.state.editor import Document
from darkroom.ui.state.session import Session
from darkroom.ui.work import engine

GLIMPSE_SIDE = 1400


class Opener(QObject):
    """The photo on screen stays until the next has proved to be one."""

    shoot_opened = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.wanted: Path | None = None
        """The photo that is open, or on its way."""
        self._session = session
        self._worker = session.workers.opening
        session.shoot.selection.selectionChanged.connect(self._follow_selection)
        session.saver.renamed.connect(self._follow_rename)
        session.saver.replaced.connect(self._reopen)

    @property
    def recent(self) -> list[Path]:
        return self._session.preferences.recent

    def open(self, path: Path) -> None:
        """A photo or a folder."""
        path = path.absolute()
        self._worker.cancel()
        self._worker.submit(
            lambda _: _photos_of_folder(path) if path.is_dir() else None,
            lambda photos: self._open_shoot(photos, path) if photos else self._open_alone(path),
        )

    def open_several(self, photos: list[Path]) -> None:
        if len(photos) == 1:
            self.open(photos[0])
        elif photos:
            self._worker.cancel()
            self._worker.submit(
                lambda _: _photos_among(photos), partial(self._open_shoot, folder=None)
            )

    def open_sample(self) -> None:
        self._worker.submit(lambda _: engine.sample.sample_photo(), self.open)

    def step(self, by: int) -> None:
        if self.wanted and (photo := self._session.shoot.neighbour(self.wanted, by)):
            self._switch_to(photo)

    def _open_shoot(self, photos: list[Path], folder: Path | None) -> None:
        self._session.shoot.replace(photos)
        self.shoot_opened.emit()
        if folder:
            self._remember(folder)
        self._switch_to(photos[0])

    def _open_alone(self, photo: Path) -> None:
        self._switch_to(photo, asked_by_name=True)

    def _follow_selection(self) -> None:
        """Adding to a selection leaves the open photo open: it is what the others will match."""
        selected = self._session.shoot.selected
        if selected and self.wanted not in selected:
            self._switch_to(selected[0])

    def _follow_rename(self, old: Path, new: Path) -> None:
        if self.wanted == old:
            self.wanted = new

    def _reopen(self, document: Document) -> None:
        self._session.shoot.forget(document.path)
        if self.wanted == document.path:
            news = (
                f"{document.path.name} was changed on disk. This is the new file, with your edit."
            )
            self._switch_to(document.path, news=news)

    def _switch_to(self, photo: Path, *, asked_by_name: bool = False, news: str = "") -> None:
        session = self._session
        self.wanted = photo
        session.shoot.point_at(photo)
        self._worker.cancel("photo")

        def show(glimpse: QImage, documents: list[Document]) -> None:
            if photo != self.wanted:
                return
            session.show(documents[0], glimpse)
            if news:
                session.notices.tell(news, lasting=True)
            if asked_by_name:
                self._remember(photo)
                self._list_neighbours(photo)

        def refuse(problem: str) -> None:
            if photo not in session.shoot.photos:  # In a shoot, the arrows go on past a bad file.
                self.wanted = session.source.path if session.source else None
            session.notices.warn(problem)

        self._worker.submit(
            lambda _: session.monitor.image(engine.glimpse.glimpse(photo, GLIMPSE_SIDE)),
            lambda glimpse: session.saver.read([photo], partial(show, glimpse)),
            failed=refuse,
            key="photo",
            label="Opening",
        )

    def _list_neighbours(self, photo: Path) -> None:
        shoot = self._session.shoot

        def done(photos: list[Path]) -> None:
            if shoot.photos == [photo]:
                shoot.replace(photos if photo in photos else [photo, *photos])
                shoot.point_at(photo)

        shoot.replace([photo])
        shoot.point_at(photo)
        self._session.workers.thumbnails.submit(
            lambda _: list(engine.decode.photos_in(photo.parent)),
            done,
            failed=lambda _: None,  # A folder that cannot be listed leaves the photo on its own.
        )

    def _remember(self, path: Path) -> None:
        preferences = self._session.preferences
        preferences.add_recent(path)
        preferences.set("folder.photos", str(path.parent))
        self._session.workers.sidecars.submit(lambda _: preferences.write(), key="preferences")


def _photos_of_folder(folder: Path) -> list[Path]:
    photos = list(engine.decode.photos_in(folder))
    if not photos:
        raise DarkroomError(f"{folder}: there are no photos in this folder")
    return photos


def _photos_among(paths: list[Path]) -> list[Path]:
    listed = (_photos_of_folder(path) if path.is_dir() else [path] for path in paths)
    return list(dict.fromkeys(photo.absolute() for photos in listed for photo in photos))
