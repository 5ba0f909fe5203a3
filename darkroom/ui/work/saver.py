"""Keeps each photo's sidecar up to date, so that there is no Save command."""

from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from darkroom.edit.recipe import Recipe
from darkroom.errors import DarkroomError
from darkroom.files.edits import read_edit
from darkroom.files.sidecar import beside, find_sidecar, write_sidecar
from darkroom.ui.state.editor import Document, Editor, Stored
from darkroom.ui.state.notices import Notices
from darkroom.ui.work.worker import Worker

SAVE_AFTER_MS = 250
RETRY_AFTER_MS = 5000


class Saver(QObject):
    """Sidecars are read and written on one worker, so that a read never overtakes a write."""

    def __init__(self, editor: Editor, worker: Worker, notices: Notices, parent: QObject) -> None:
        super().__init__(parent)
        self._editor, self._worker, self._notices = editor, worker, notices
        self._told: set[object] = set()
        self._soon = QTimer(self, singleShot=True, interval=SAVE_AFTER_MS)
        self._retry = QTimer(self, singleShot=True, interval=RETRY_AFTER_MS)
        self._soon.timeout.connect(self._save_all)
        self._retry.timeout.connect(self._save_all)
        editor.edited.connect(self._save_soon)

    def read(self, photos: list[Path], then: Callable[[list[Document]], object]) -> None:
        def adopt(stored: list[Stored]) -> None:
            then(list(map(self._editor.document_for, photos, stored)))

        self._worker.submit(lambda _: list(map(read_stored, photos)), adopt, urgent=True)

    def flush(self) -> list[Document]:
        """Saves now, and waits. Returns the documents that could not be saved."""
        self._save_all()
        self._worker.finish()
        return self._editor.unsaved

    def stop(self) -> None:
        self.flush()
        self._soon.stop()
        self._retry.stop()

    def report_damage(self, document: Document) -> None:
        self._notices.warn(
            f"{document.damage}. That file is kept, and changes are not saved while it is there.",
            "Set it aside",
            partial(self._set_aside, document),
        )

    def _save_soon(self) -> None:
        if not self._soon.isActive():  # Restarting it would leave a long drag unsaved.
            self._soon.start()

    def _save_all(self) -> None:
        for document in self._editor.unsaved:
            if not document.damage:
                self._save(document)
            elif document is self._editor.document:
                self.report_damage(document)

    def _save(self, document: Document) -> None:
        recipe = document.recipe
        self._worker.submit(
            lambda _: write_sidecar(document.path, recipe),
            partial(self._saved, document, recipe),
            failed=self._not_saved,
            key=document.path,
            urgent=document is self._editor.document,
        )

    def _saved(self, document: Document, recipe: Recipe, where: Path) -> None:
        document.saved = recipe
        if document.recipe != recipe:  # It may have been undone while this was being written.
            self._save_soon()
        if where != beside(document.path) and self._first_time(document.path.parent):
            self._notices.warn(f"The edit cannot be saved beside the photo. It is kept in {where}")

    def _not_saved(self, problem: str) -> None:
        self._retry.start()
        if self._first_time(problem):
            self._notices.warn(f"The edit is not saved yet. {problem}")

    def _first_time(self, news: object) -> bool:
        known = news in self._told
        self._told.add(news)
        return not known

    def _set_aside(self, document: Document) -> None:
        def done(kept: Path | None) -> None:
            document.damage = None
            self._save_all()
            if kept:
                self._notices.tell(f"The old edit file is now {kept.name}")

        self._worker.submit(lambda _: _rename_sidecar(document.path), done)


def read_stored(photo: Path) -> Stored:
    try:
        sidecar = find_sidecar(photo)
        return Stored(read_edit(sidecar, Recipe) if sidecar else Recipe())
    except DarkroomError as error:
        return Stored(Recipe(), str(error))


def _rename_sidecar(photo: Path) -> Path | None:
    sidecar = find_sidecar(photo)
    if sidecar is None:
        return None
    names = (sidecar.with_suffix(f".kept-{number}.json") for number in count(1))
    try:
        return sidecar.rename(next(name for name in names if not name.exists()))
    except OSError as error:
        raise DarkroomError(f"{sidecar}: {error.strerror}") from error
