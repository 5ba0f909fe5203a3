"""The photos of a folder that pass the filter, as the filmstrip and the grid list them."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSignalBlocker,
    Qt,
    Signal,
)
from PySide6.QtGui import QImage

from darkroom.edit.copies import MAIN, names_of
from darkroom.edit.parts import changed_parts
from darkroom.files.metadata.marks import Marks
from darkroom.files.sidecars.notes import Frames, Notes
from darkroom.ui.state.editor import Editor
from darkroom.ui.state.thumbnails import Cell, Thumbnails
from darkroom.ui.text import tooltip

Index = QModelIndex | QPersistentModelIndex


class Shoot(QAbstractListModel):
    """Nothing is read of a photo until it is asked for, so the size of a folder does not matter."""

    notes_wanted = Signal(object)
    listed = Signal()

    def __init__(self, editor: Editor, thumbnails: Thumbnails, parent: QObject) -> None:
        super().__init__(parent)
        self.frames: Frames = {}
        """All of them, by name."""
        self.photos: list[Path] = []
        self.notes: dict[Path, Notes] = {}
        self.selection = QItemSelectionModel(self, self)
        self.thumbnails, self._editor = thumbnails, editor
        self._places: dict[Path, int] = {}
        self._copies: dict[Path, tuple[str, ...]] = {}
        self._extra: list[tuple[int, tuple[str, ...]]] = []
        """The places of the listed photos that have copies, in order, with their names."""
        thumbnails.arrived.connect(self.repaint)

    @property
    def selected(self) -> list[Path]:
        return list(self.selected_edits)

    @property
    def selected_edits(self) -> dict[Path, list[str]]:
        """The names of each selected photo's selected copies."""
        ranges, found = self.selection.selection(), dict[Path, list[str]]()
        spans = sorted((one.top(), one.bottom()) for one in map(ranges.at, range(ranges.count())))
        for row in dict.fromkeys(row for top, end in spans for row in range(top, end + 1)):
            photo, copy = self.cell(row)
            found.setdefault(photo, []).append(copy)
        return found

    def __contains__(self, photo: Path) -> bool:
        return photo in self._places

    def cell(self, row: int) -> Cell:
        """A photo's copies follow it."""
        for place, names in self._extra:
            if row <= place + len(names):
                break
            row -= len(names)
        else:
            return self.photos[row], MAIN
        return (
            (self.photos[row], MAIN)
            if row <= place
            else (self.photos[place], names[row - place - 1])
        )

    def row_of(self, photo: Path, copy: str = MAIN) -> int:
        own, names = self._places[photo], self._copies.get(photo, ())
        before = sum(len(others) for place, others in self._extra if place < own)
        return own + before + (1 + names.index(copy) if copy in names else 0)

    def show(self, places: dict[Path, int]) -> None:
        """Those that stay are still selected."""
        selected, current = self.selected_edits, self.selection.currentIndex().row()
        pointed_at = self.cell(current) if 0 <= current < self.rowCount() else None
        self.beginResetModel()
        self.photos, self._places = list(places), places
        self._count_copies()
        self.endResetModel()
        kept, flags = QItemSelection(), QItemSelectionModel.SelectionFlag
        rows = {
            self.row_of(one, copy) for one in selected.keys() & places for copy in selected[one]
        }
        starts = sorted(row for row in rows if row - 1 not in rows)
        ends = sorted(row for row in rows if row + 1 not in rows)
        for start, end in zip(starts, ends, strict=True):
            kept.select(self.index(start), self.index(end))
        with QSignalBlocker(self.selection):
            self.selection.select(kept, flags.Select)
        if pointed_at and pointed_at[0] in places:
            self.selection.setCurrentIndex(self.index(self.row_of(*pointed_at)), flags.NoUpdate)
        self.listed.emit()

    def point_at(self, path: Path, copy: str = MAIN) -> None:
        """Makes a cell current. A selection that includes it is kept."""
        if path in self._places:
            index, flags = self.index(self.row_of(path, copy)), QItemSelectionModel.SelectionFlag
            keep = self.selection.isSelected(index)
            self.selection.setCurrentIndex(index, flags.NoUpdate if keep else flags.ClearAndSelect)

    def neighbour(self, path: Path, step: int) -> Path | None:
        if path not in self._places:
            return self.photos[0] if self.photos and abs(step) == 1 else None
        place = self._places[path] + step
        return self.photos[place] if 0 <= place < len(self.photos) else None

    def next_cell(self, path: Path, copy: str, step: int) -> Cell | None:
        if path not in self._places:
            return (photo, MAIN) if (photo := self.neighbour(path, step)) else None
        row = self.row_of(path, copy) + step
        return self.cell(row) if 0 <= row < self.rowCount() else None

    def _learn_copies(self, photo: Path) -> None:
        document, notes = self._editor.documents.get(photo), self.notes.get(photo)
        before = self._copies.get(photo, ())
        names = names_of(document.whole) if document else notes.copies if notes else before
        if names == before:
            return
        more = (len(names) - len(before)) * (photo in self._places)
        end = self.row_of(photo) + len(before) if more else 0
        with QSignalBlocker(self.selection):  # Qt would move it to a neighbour, and open that.
            if more > 0:
                self.beginInsertRows(QModelIndex(), end + 1, end + more)
            elif more:
                self.beginRemoveRows(QModelIndex(), end + more + 1, end)
            self._copies[photo] = names
            self._count_copies()
            if more:
                (self.endInsertRows if more > 0 else self.endRemoveRows)()
        if document and document is self._editor.document:
            self.point_at(photo, document.copy)

    def _count_copies(self) -> None:
        listed = self._copies.keys() & self._places.keys() if self._copies else ()
        self._extra = sorted((self._places[one], self._copies[one]) for one in listed)

    def title_of(self, path: Path, copy: str = MAIN) -> str:
        if copy:
            return f"{copy} · {path.name}"
        return " + ".join([path.name, *(twin.suffix[1:] for twin in self.frames.get(path, ()))])

    def thumbnail_of(self, path: Path, copy: str = MAIN) -> QImage | None:
        return self.thumbnails.of((path, *self.frames.get(path, ())), copy)

    def marks_of(self, path: Path) -> Marks | None:
        """None until its notes are read, which this asks for."""
        notes = self.notes.get(path)
        if notes is None and not self.thumbnails.is_scrolling:
            self.notes_wanted.emit(path)
        return notes.marks if notes else None

    def is_edited(self, path: Path) -> bool | None:
        if document := self._editor.documents.get(path):
            return bool(changed_parts(document.whole))
        return self.notes[path].is_edited if path in self.notes else None

    def repaint(self, path: Path) -> None:
        self._learn_copies(path)
        if path in self._places:
            row = self.row_of(path)
            self.dataChanged.emit(
                self.index(row), self.index(row + len(self._copies.get(path, ())))
            )

    def rowCount(self, parent: Index | None = None) -> int:
        if parent is not None and parent.isValid():
            return 0
        return len(self.photos) + sum(len(names) for _, names in self._extra)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.title_of(*self.cell(index.row()))
        return tooltip(self.data(index)) if role == Qt.ItemDataRole.ToolTipRole else None
