"""The edit of the open photo, and of each photo that was open before it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from darkroom.edit.history import History
from darkroom.edit.keys import put
from darkroom.edit.merging import merged
from darkroom.edit.recipe import Recipe
from darkroom.errors import DarkroomError
from darkroom.files.sidecars.sidecar import Reading
from darkroom.files.stamps import Stamp

NEUTRAL = Recipe()


@dataclass(eq=False)
class Document:
    path: Path
    history: History
    saved: Recipe
    read: Reading
    stamp: Stamp | None
    """Of the photo. None while it is missing."""
    is_syncing: bool = False
    is_recalled: bool = False
    """Whether its steps from earlier days have been asked for."""

    @property
    def damage(self) -> str | None:
        """Why its sidecar cannot be read."""
        return self.read.damage

    @property
    def recipe(self) -> Recipe:
        return self.history.recipe


class Editor(QObject):
    changed = Signal()
    """The open photo's recipe is another, for whatever reason."""
    edited = Signal(object)
    """A document, open or not, was changed."""
    followed = Signal(object, object)
    """A document took in a change from outside. With it comes its recipe from before."""
    refused = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.document: Document | None = None
        self.documents: dict[Path, Document] = {}

    @property
    def recipe(self) -> Recipe:
        return self.document.recipe if self.document else NEUTRAL

    @property
    def unsaved(self) -> list[Document]:
        return [one for one in self.documents.values() if one.recipe != one.saved]

    def document_for(self, path: Path, read: Reading, stamp: Stamp | None) -> Document:
        """A photo keeps its history, and anything unsaved, while others are open."""
        if (document := self.documents.get(path)) is None:
            document = Document(path, History(read.recipe), read.recipe, read, stamp)
            self.documents[path] = document
        elif not document.is_syncing and document.recipe == document.saved:
            is_news = not read.damage and read.recipe != document.read.recipe
            if not read.damage:
                document.read = read
            if document is not self.document:
                document.stamp = stamp
            if is_news:
                self.follow(document, document.saved, read.recipe)
        return document

    def follow(self, document: Document, base: Recipe, on_disk: Recipe) -> bool:
        """Takes in what others made of `base`, as one step. True if that clashed with ours."""
        before = document.recipe
        recipe, clashed = merged(base, before, on_disk)
        document.saved = on_disk
        document.history.record("Changed elsewhere", recipe)
        self.followed.emit(document, before)
        self._announce(document)
        return clashed

    def discard(self, path: Path) -> None:
        """It was thrown away, so nothing more is saved for it, and its going is no news."""
        if document := self.documents.pop(path, None):
            document.saved, document.stamp, document.read = (
                document.recipe,
                None,
                Reading(document.recipe),
            )

    def rename(self, document: Document, path: Path) -> None:
        self.documents.pop(document.path, None)
        self.documents[path], document.path = document, path

    def apply(
        self, label: str, recipe: Recipe, gesture: object = None, to: Document | None = None
    ) -> None:
        document = to or self.document
        if document and recipe != document.recipe:
            document.history.record(label, recipe, gesture)
            self._announce(document)

    def set(self, label: str, key: str, value: Any, gesture: object = None) -> bool:
        """Changes one setting. False if the edit has no room for that, which is reported."""
        try:
            self.apply(label, put(self.recipe, key, value), gesture)
        except DarkroomError as error:
            self.refused.emit(str(error))
            return False
        return True

    def go_to(self, position: int) -> None:
        if self.document:
            self.document.history.go_to(position)
            self._announce(self.document)

    def undo(self) -> None:
        if self.document:
            self.go_to(self.document.history.position - 1)

    def redo(self) -> None:
        if self.document:
            self.go_to(self.document.history.position + 1)

    def rewrite(self, document: Document, change: Callable[[Recipe], Recipe]) -> None:
        """A change that is not the user's: it makes no step, and no reason to save."""
        document.history.rewrite(change)
        document.saved = change(document.saved)
        self._announce(document)

    def amend(self, document: Document, recipe: Recipe) -> None:
        """A change that is not the user's: it makes no step, but is saved."""
        if recipe != document.recipe:
            document.history.amend(recipe)
            self._announce(document)

    def _announce(self, document: Document) -> None:
        if document is self.document:
            self.changed.emit()
        self.edited.emit(document)
