"""Keeps each photo's sidecar and its edit in step, so that there is no Save command."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from darkroom.edit.merging import merged
from darkroom.edit.plain import PlainEdit
from darkroom.files.atomic import is_protected
from darkroom.files.sidecars import orphans, sidecar
from darkroom.files.sidecars.edits import read_edit
from darkroom.files.sidecars.sidecar import Reading, Saved
from darkroom.files.sidecars.syncing import News, Renamed, Replaced, sync
from darkroom.files.stamps import Stamp, stamp_of
from darkroom.ui.state.editor import Document, Editor
from darkroom.ui.state.notices import Notices
from darkroom.ui.work.worker import Worker

SAVE_AFTER_MS = 250
LOOK_EVERY_MS = 500
"""A share on a network sends no word of changes, so the open photo is looked at."""
RETRY_AFTER_MS = 5000


class Saver(QObject):
    """Sidecars are read and written on one worker, and each has one round under way at most."""

    renamed = Signal(object, object)
    """A photo's old path and its new one."""
    replaced = Signal(object)

    def __init__(self, editor: Editor, worker: Worker, notices: Notices, parent: QObject) -> None:
        super().__init__(parent)
        self._editor, self._worker, self._notices = editor, worker, notices
        self._told: set[object] = set()
        self._failing: set[Document] = set()
        self._soon = QTimer(self, singleShot=True, interval=SAVE_AFTER_MS)
        self._retry = QTimer(self, singleShot=True, interval=RETRY_AFTER_MS)
        self._watch = QTimer(self, interval=LOOK_EVERY_MS)
        self._soon.timeout.connect(self.save_all)
        self._retry.timeout.connect(self.save_all)
        self._watch.timeout.connect(self.look)
        self._watch.start()
        editor.edited.connect(self._save_soon)

    @property
    def pending(self) -> int:
        """How many edits are on their way to the disk."""
        return sum(not one.damage and one not in self._failing for one in self._editor.unsaved)

    def read(self, photos: list[Path], then: Callable[[list[Document]], object]) -> None:
        def work(_: object) -> list[tuple[Path, Reading, Stamp | None]]:
            return [(photo, sidecar.read_sidecar(photo), stamp_of(photo)) for photo in photos]

        def adopt(found: list[tuple[Path, Reading, Stamp | None]]) -> None:
            then([self._editor.document_for(*one) for one in found])

        self._worker.submit(work, adopt, urgent=True)

    def look(self) -> None:
        """For changes to the open photo and its sidecar."""
        if (document := self._editor.document) and document not in self._failing:
            self._sync(document)

    def save_all(self) -> None:
        self._failing.clear()
        for document in self._editor.unsaved:
            self._sync(document)

    def flush(self) -> list[Document]:
        """Saves now, and waits. Returns the documents that could not be saved."""
        self.save_all()
        while self._worker.busy or self.pending:
            self._worker.finish()
            for document in set(self._editor.unsaved) - self._failing:
                if not document.damage:
                    self._sync(document)
        return self._editor.unsaved

    def stop(self) -> None:
        self._watch.stop()
        self.flush()
        self._soon.stop()
        self._retry.stop()

    def report_damage(self, document: Document) -> None:
        self._notices.warn(
            f"{document.damage}. That file is kept, and changes are not saved while it is there.",
            "Set it aside",
            partial(self._set_aside, document),
            about=(document, "damage"),
        )

    def offer_orphan(self, document: Document) -> None:
        """The edit that this photo had under another name."""
        photo = document.path

        def offer(orphan: Path | None) -> None:
            if orphan and document is self._editor.document:
                self._notices.tell(
                    f"{orphan.name.removesuffix(sidecar.SUFFIX)} is gone, but its edit is here. "
                    "Was this that photo?",
                    "Use that edit",
                    partial(self._adopt, document, orphan),
                    lasting=True,
                )

        def work(_: object) -> Path | None:
            return orphans.orphan_of(photo, orphans.orphans_in(photo.parent))

        if document.read.path is None:
            self._worker.submit(work, offer, key="orphan")

    def _save_soon(self, document: Document) -> None:
        if not self._soon.isActive():  # Restarting it would leave a long drag unsaved.
            self._soon.start()
        if document.damage and document is self._editor.document:
            self.report_damage(document)

    def _sync(self, document: Document) -> None:
        if document.is_syncing:
            return
        sent, document.is_syncing = document.whole, True
        unsaved = sent if sent != document.saved else None
        work = partial(sync, document.path, document.stamp, document.read, unsaved)
        self._worker.submit(
            lambda _: work(),
            partial(self._hear, document, sent, unsaved is not None),
            failed=partial(self._not_saved, document),
            urgent=document is self._editor.document,
        )

    def _hear(self, document: Document, sent: PlainEdit, wrote: bool, news: News) -> None:
        document.is_syncing = False
        match news:
            case Saved():
                self._saved(document, sent, wrote, news)
            case Renamed():
                self._rename(document, news)
            case Replaced():
                self._replace(document, news.stamp)
        if document.whole != document.saved and not document.damage:
            self._save_soon(document)  # It may have been changed while this was being written.

    def _saved(self, document: Document, sent: PlainEdit, wrote: bool, news: Saved) -> None:
        known_damage, document.read = document.damage, news.reading
        if document.damage:
            if document.damage != known_damage:
                self.report_damage(document)
            return
        self._notices.withdraw((document, "damage"))
        name, where = document.path.name, news.reading.path
        if news.theirs is None:
            document.saved = sent if wrote else document.saved
        elif self._editor.follow(document, sent, news.reading.edit) or news.clashed:
            self._notices.warn(
                f"{name} was changed here and elsewhere at once. Where the two differ, this "
                "window's setting stands. The other version is under Snapshots."
            )
        elif wrote:
            self._notices.tell(f"{name} was also changed elsewhere. Both changes are kept.")
        elif document is self._editor.document:
            self._notices.tell(
                f"The edit of {name} was changed elsewhere.", "Undo", self._editor.undo
            )
        if wrote and where != (usual := sidecar.beside(document.path)):
            self._report_detour(usual, where)

    def _report_detour(self, usual: Path, where: Path | None) -> None:
        def tell(protected: bool) -> None:
            if protected and self._first_time(usual):
                cause = f"{usual.name} is write-protected, and was left as it is."
            elif not protected and self._first_time(usual.parent):
                cause = "The edit cannot be saved beside the photo."
            else:
                return
            self._notices.warn(f"{cause} Your changes are kept in {where}")

        self._worker.submit(lambda _: is_protected(usual), tell, key=usual)

    def _rename(self, document: Document, news: Renamed) -> None:
        old = document.path
        self._editor.rename(document, news.path)
        if not news.has_its_edit:
            document.read, document.saved = Reading(), PlainEdit()
        self.renamed.emit(old, news.path)
        moved = f"is now {news.path.name}" if old.parent == news.path.parent else "was moved"
        self._notices.tell(f"{old.name} {moved}, and its edit went with it.")
        self._sync(document)

    def _replace(self, document: Document, stamp: Stamp | None) -> None:
        document.stamp = stamp
        if stamp is None:
            self._notices.warn(
                f"{document.path.name} is no longer in its folder. "
                "You can still export it, until you open another photo.",
                about=(document, "gone"),
            )
        else:
            self._notices.withdraw((document, "gone"))
            self.replaced.emit(document)
        self._sync(document)

    def _not_saved(self, document: Document, problem: str) -> None:
        document.is_syncing = False
        self._failing.add(document)
        self._retry.start()
        if self._first_time(problem):
            self._notices.warn(f"The edit is not saved yet. {problem}")

    def _first_time(self, news: object) -> bool:
        known = news in self._told
        self._told.add(news)
        return not known

    def _set_aside(self, document: Document) -> None:
        def done(kept: Path | None) -> None:
            document.read, document.saved = Reading(), PlainEdit()
            self._sync(document)
            if kept:
                self._notices.tell(f"The old edit file is now {kept.name}")

        self._worker.submit(lambda _: sidecar.set_aside(document.path), done)

    def _adopt(self, document: Document, orphan: Path) -> None:
        def work(_: object) -> PlainEdit:
            edit = read_edit(orphan, PlainEdit)
            sidecar.hand_over(orphan, document.path)
            return edit

        def done(edit: PlainEdit) -> None:
            joined = merged(PlainEdit(), document.whole, edit).edit
            self._editor.apply_whole("Earlier edit", joined, to=document)

        self._worker.submit(work, done)
