"""The edit of the open photo, and of each photo that was open before it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from darkroom.edit.copies import MAIN, copy_named, names_of, put_back, seen_as
from darkroom.edit.history import History
from darkroom.edit.keys import put
from darkroom.edit.merging import merged
from darkroom.edit.parts import rendition_of
from darkroom.edit.plain import PlainEdit
from darkroom.errors import DarkroomError
from darkroom.files.sidecars.sidecar import Reading
from darkroom.files.stamps import Stamp

NEUTRAL = PlainEdit()
Change = Callable[[PlainEdit], PlainEdit]


@dataclass(eq=False)
class Document:
    path: Path
    history: History
    saved: PlainEdit
    read: Reading
    stamp: Stamp | None
    """Of the photo. None while it is missing."""
    is_syncing: bool = False
    is_recalled: bool = False
    """Whether its steps from earlier days have been asked for."""
    chosen: str = MAIN
    """The copy that was last asked for. Undo may have taken it away."""
    _seen: tuple[PlainEdit, str, PlainEdit] | None = None

    @property
    def damage(self) -> str | None:
        """Why its sidecar cannot be read."""
        return self.read.damage

    @property
    def whole(self) -> PlainEdit:
        """As its sidecar holds it."""
        return self.history.edit

    @property
    def copy(self) -> str:
        return self.chosen if self.chosen in names_of(self.whole) else MAIN

    @property
    def edit(self) -> PlainEdit:
        """The copy that is in hand. Every control asks for it at every change."""
        whole, copy = self.whole, self.copy
        if not (self._seen and self._seen[0] is whole and self._seen[1] == copy):
            self._seen = whole, copy, seen_as(whole, copy)
        return self._seen[2]


class Editor(QObject):
    changed = Signal()
    """The open photo's edit is another, for whatever reason."""
    edited = Signal(object)
    """A document, open or not, was changed."""
    followed = Signal(object, object)
    """A document took in a change from outside. With it comes its edit from before."""
    switched = Signal()
    """Another copy of the open photo is in hand."""
    refused = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.document: Document | None = None
        self.documents: dict[Path, Document] = {}

    @property
    def edit(self) -> PlainEdit:
        return self.document.edit if self.document else NEUTRAL

    @property
    def unsaved(self) -> list[Document]:
        return [one for one in self.documents.values() if one.whole != one.saved]

    def document_for(self, path: Path, read: Reading, stamp: Stamp | None) -> Document:
        """A photo keeps its history, and anything unsaved, while others are open."""
        if (document := self.documents.get(path)) is None:
            document = Document(path, History(read.edit), read.edit, read, stamp)
            self.documents[path] = document
        elif not document.is_syncing and document.whole == document.saved:
            is_news = not read.damage and read.edit != document.read.edit
            if not read.damage:
                document.read = read
            if document is not self.document:
                document.stamp = stamp
            if is_news:
                self.follow(document, document.saved, read.edit)
        return document

    def follow(self, document: Document, base: PlainEdit, on_disk: PlainEdit) -> bool:
        """Takes in what others made of `base`, as one step. True if that clashed with ours."""
        before = document.edit
        edit, clashed = merged(base, document.whole, on_disk)
        document.saved = on_disk
        document.history.record("Changed elsewhere", edit)
        self.followed.emit(document, before)
        self._announce(document)
        return clashed

    def discard(self, path: Path) -> None:
        """It was thrown away, so nothing more is saved for it, and its going is no news."""
        if document := self.documents.pop(path, None):
            document.saved, document.stamp, document.read = (
                document.whole,
                None,
                Reading(document.whole),
            )

    def rename(self, document: Document, path: Path) -> None:
        self.documents.pop(document.path, None)
        self.documents[path], document.path = document, path

    def apply(
        self, label: str, edit: PlainEdit, gesture: object = None, to: Document | None = None
    ) -> None:
        document = to or self.document
        if document:
            self.apply_whole(
                label, put_back(document.whole, document.copy, edit), gesture, document
            )

    def apply_whole(
        self, label: str, whole: PlainEdit, gesture: object = None, to: Document | None = None
    ) -> None:
        document = to or self.document
        if document and whole != document.whole:
            document.history.record(label, whole, gesture)
            self._announce(document)

    def later(self, label: str, gesture: object = None) -> Callable[[Change], None]:
        """Takes a change for the photo and copy now in hand, whichever are in hand by then."""
        document = self.document
        copy = document.copy if document else MAIN

        def land(change: Change) -> None:
            if document and copy in (MAIN, *names_of(whole := document.whole)):
                changed = put_back(whole, copy, change(seen_as(whole, copy)))
                self.apply_whole(label, changed, gesture, document)

        return land

    def take_up(self, copy: str) -> None:
        if self.document and self.document.copy != copy:
            self.document.chosen = copy
            self.switched.emit()
            self.changed.emit()

    def set(self, label: str, key: str, value: Any, gesture: object = None) -> bool:
        """Changes one setting. False if the edit has no room for that, which is reported."""
        try:
            self.apply(label, put(self.edit, key, value), gesture)
        except DarkroomError as error:
            self.refused.emit(str(error))
            return False
        return True

    def go_to(self, position: int) -> None:
        if self.document:
            before = self.document.whole
            self.document.history.go_to(position)
            self.take_up(_changed_copy(before, self.document))  # So that the change can be seen.
            self._announce(self.document)

    def undo(self) -> None:
        if self.document:
            self.go_to(self.document.history.position - 1)

    def redo(self) -> None:
        if self.document:
            self.go_to(self.document.history.position + 1)

    def rewrite(self, document: Document, change: Callable[[PlainEdit], PlainEdit]) -> None:
        """A change that is not the user's: it makes no step, and no reason to save."""
        document.history.rewrite(change)
        document.saved = change(document.saved)
        self._announce(document)

    def amend(self, document: Document, edit: PlainEdit) -> None:
        """A change that is not the user's: it makes no step, but is saved."""
        if edit != document.edit:
            document.history.amend(put_back(document.whole, document.copy, edit))
            self._announce(document)

    def _announce(self, document: Document) -> None:
        if document is self.document:
            self.changed.emit()
        self.edited.emit(document)


def _changed_copy(before: PlainEdit, document: Document) -> str:
    for name in (document.copy, MAIN, *names_of(document.whole)):
        if name in (MAIN, *names_of(before)):
            then, now = (rendition_of(copy_named(one, name)) for one in (before, document.whole))
            if then != now:
                return name
    return document.copy
