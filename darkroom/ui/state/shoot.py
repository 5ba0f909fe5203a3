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

from darkroom.edit.parts import changed_parts
from darkroom.files.metadata.marks import Marks
from darkroom.files.sidecars.notes import Frames, Notes
from darkroom.ui.state.editor import Editor
from darkroom.ui.state.thumbnails import Thumbnails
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
        self._rows: dict[Path, int] = {}
        thumbnails.arrived.connect(self.repaint)

    @property
    def selected(self) -> list[Path]:
        ranges = self.selection.selection()
        spans = sorted((one.top(), one.bottom()) for one in map(ranges.at, range(ranges.count())))
        return list(dict.fromkeys(one for top, end in spans for one in self.photos[top : end + 1]))

    def __contains__(self, photo: Path) -> bool:
        return photo in self._rows

    def show(self, rows: dict[Path, int]) -> None:
        """Those that stay are still selected."""
        selected, current = self.selected, self.selection.currentIndex().row()
        pointed_at = self.photos[current : current + 1] if current >= 0 else []
        self.beginResetModel()
        self.photos, self._rows = list(rows), rows
        self.endResetModel()
        kept, flags = QItemSelection(), QItemSelectionModel.SelectionFlag
        places = {rows[photo] for photo in selected if photo in rows}
        starts = sorted(row for row in places if row - 1 not in places)
        for start, end in zip(
            starts, sorted(row for row in places if row + 1 not in places), strict=True
        ):
            kept.select(self.index(start), self.index(end))
        with QSignalBlocker(self.selection):
            self.selection.select(kept, flags.Select)
        if pointed_at and pointed_at[0] in rows:
            self.selection.setCurrentIndex(self.index(rows[pointed_at[0]]), flags.NoUpdate)
        self.listed.emit()

    def point_at(self, path: Path) -> None:
        """Makes a photo current. A selection that includes it is kept."""
        if path in self._rows:
            index, flags = self.index(self._rows[path]), QItemSelectionModel.SelectionFlag
            keep = self.selection.isSelected(index)
            self.selection.setCurrentIndex(index, flags.NoUpdate if keep else flags.ClearAndSelect)

    def neighbour(self, path: Path, step: int) -> Path | None:
        if path not in self._rows:
            return self.photos[0] if self.photos and abs(step) == 1 else None
        row = self._rows[path] + step
        return self.photos[row] if 0 <= row < len(self.photos) else None

    def title_of(self, path: Path) -> str:
        return " + ".join([path.name, *(twin.suffix[1:] for twin in self.frames.get(path, ()))])

    def thumbnail_of(self, path: Path) -> QImage | None:
        return self.thumbnails.of((path, *self.frames.get(path, ())))

    def marks_of(self, path: Path) -> Marks | None:
        """None until its notes are read, which this asks for."""
        notes = self.notes.get(path)
        if notes is None and not self.thumbnails.is_scrolling:
            self.notes_wanted.emit(path)
        return notes.marks if notes else None

    def is_edited(self, path: Path) -> bool | None:
        if document := self._editor.documents.get(path):
            return bool(changed_parts(document.edit))
        return self.notes[path].is_edited if path in self.notes else None

    def repaint(self, path: Path) -> None:
        if path in self._rows:
            index = self.index(self._rows[path])
            self.dataChanged.emit(index, index)

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.photos)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.title_of(self.photos[index.row()])
        return tooltip(self.data(index)) if role == Qt.ItemDataRole.ToolTipRole else None
