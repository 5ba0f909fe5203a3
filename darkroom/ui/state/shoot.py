"""The photos of a folder, as the filmstrip lists them."""

from collections import OrderedDict
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QImage

from darkroom.edit.parts import changed_parts
from darkroom.errors import DarkroomError
from darkroom.ui.state.editor import Document, Editor
from darkroom.ui.text import tooltip
from darkroom.ui.work import engine
from darkroom.ui.work.monitor import Monitor
from darkroom.ui.work.saver import read_stored
from darkroom.ui.work.worker import Worker

Index = QModelIndex | QPersistentModelIndex
EDITED = Qt.ItemDataRole.UserRole
THUMBNAIL_SIDE = 200
MOST_THUMBNAILS = 400
MOST_WAITING = 60


class Shoot(QAbstractListModel):
    """A thumbnail is made only when it is asked for, so the size of a folder does not matter."""

    def __init__(self, editor: Editor, worker: Worker, monitor: Monitor, parent: QObject) -> None:
        super().__init__(parent)
        self.photos: list[Path] = []
        self.selection = QItemSelectionModel(self, self)
        self._editor, self._worker, self._monitor = editor, worker, monitor
        self._rows: dict[Path, int] = {}
        self._thumbnails: OrderedDict[Path, QImage] = OrderedDict()
        self._edited: dict[Path, bool] = {}
        self._asked: dict[Path, None] = {}
        editor.edited.connect(self._mark)

    @property
    def selected(self) -> list[Path]:
        return [self.photos[row] for row in sorted(i.row() for i in self.selection.selectedRows())]

    def replace(self, photos: list[Path]) -> None:
        self.beginResetModel()
        self.photos = photos
        self._rows = {path: row for row, path in enumerate(photos)}
        self.endResetModel()

    def point_at(self, path: Path) -> None:
        """Makes a photo current. A selection that includes it is kept."""
        if path in self._rows:
            index, flags = self.index(self._rows[path]), QItemSelectionModel.SelectionFlag
            keep = self.selection.isSelected(index)
            self.selection.setCurrentIndex(index, flags.NoUpdate if keep else flags.ClearAndSelect)

    def neighbour(self, path: Path, step: int) -> Path | None:
        row = self._rows[path] + step if path in self._rows else -1
        return self.photos[row] if 0 <= row < len(self.photos) else None

    def set_thumbnail(self, path: Path, result: QImage) -> None:
        """A photo that has been open shows its edit."""
        keep, smooth = (
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        self._keep(path, result.scaled(THUMBNAIL_SIDE, THUMBNAIL_SIDE, keep, smooth))

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.photos)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        path = self.photos[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return path.name
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(path.name)
        if role == Qt.ItemDataRole.DecorationRole:
            return self._thumbnail(path)
        if role == EDITED:
            document = self._editor.documents.get(path)
            return bool(changed_parts(document.recipe)) if document else self._edited.get(path)
        return None

    def _thumbnail(self, path: Path) -> QImage | None:
        if path in self._thumbnails:
            self._thumbnails.move_to_end(path)
            return self._thumbnails[path]
        if path not in self._asked:
            self._asked[path] = None
            self._worker.submit(lambda _: self._read(path), partial(self._arrived, path), key=path)
        if len(self._asked) > MOST_WAITING:  # The earliest have been scrolled past.
            earliest = next(iter(self._asked))
            del self._asked[earliest]
            self._worker.cancel(earliest)
        return None

    def _read(self, path: Path) -> tuple[QImage, bool]:
        edited = bool(changed_parts(read_stored(path).recipe))
        try:
            return self._monitor.image(engine.glimpse.glimpse(path, THUMBNAIL_SIDE)), edited
        except DarkroomError:
            return QImage(), edited  # Opening it will say what is wrong.

    def _arrived(self, path: Path, read: tuple[QImage, bool]) -> None:
        self._asked.pop(path, None)
        image, self._edited[path] = read
        self._keep(path, self._thumbnails.get(path, image))

    def _keep(self, path: Path, thumbnail: QImage) -> None:
        self._thumbnails[path] = thumbnail
        if len(self._thumbnails) > MOST_THUMBNAILS:
            self._thumbnails.popitem(last=False)
        self._repaint(path)

    def _mark(self, document: Document) -> None:
        self._repaint(document.path)

    def _repaint(self, path: Path) -> None:
        if path in self._rows:
            index = self.index(self._rows[path])
            self.dataChanged.emit(index, index)
