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
from darkroom.edit.recipe import Recipe
from darkroom.imaging.arrays import Pixels
from darkroom.ui.state.editor import Document, Editor
from darkroom.ui.text import tooltip
from darkroom.ui.work import thumbnails
from darkroom.ui.work.monitor import Monitor
from darkroom.ui.work.worker import Progress, Worker

Index = QModelIndex | QPersistentModelIndex
EDITED = Qt.ItemDataRole.UserRole
MOST_THUMBNAILS = 400
MOST_WAITING = 60


class Shoot(QAbstractListModel):
    """A thumbnail is made only when it is asked for, so the size of a folder does not matter.

    The photo as it was shot comes first. A slower worker then replaces it with its edit.
    """

    def __init__(
        self, editor: Editor, quick: Worker, slow: Worker, monitor: Monitor, parent: QObject
    ) -> None:
        super().__init__(parent)
        self.photos: list[Path] = []
        self.selection = QItemSelectionModel(self, self)
        self._editor, self._quick, self._slow, self._monitor = editor, quick, slow, monitor
        self._rows: dict[Path, int] = {}
        self._thumbnails: OrderedDict[Path, QImage] = OrderedDict()
        self._edited: dict[Path, bool] = {}
        self._asked: dict[Path, None] = {}
        self._outdated: set[Path] = set()
        self._redrawing: dict[Path, None] = {}
        editor.edited.connect(self._mark)

    @property
    def selected(self) -> list[Path]:
        return [self.photos[row] for row in sorted(i.row() for i in self.selection.selectedRows())]

    def replace(self, photos: list[Path]) -> None:
        self.beginResetModel()
        self.photos = photos
        self._rows = {path: row for row, path in enumerate(photos)}
        self.endResetModel()

    def rename(self, old: Path, new: Path) -> None:
        if new in self._rows or old not in self._rows:
            self.forget(new)
            self.replace([photo for photo in self.photos if photo != old])
        else:
            row = self._rows[new] = self._rows.pop(old)
            self.photos[row] = new
            self._repaint(new)

    def forget(self, path: Path) -> None:
        """Its thumbnail is of a photo that is no longer there."""
        self._thumbnails.pop(path, None)
        self._repaint(path)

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
        """The open photo's, from the canvas."""
        self._outdated.discard(path)
        self._slow.cancel(path)
        keep, smooth = (
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        self._keep(path, result.scaled(thumbnails.SIDE, thumbnails.SIDE, keep, smooth))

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
        if path not in self._thumbnails:
            if path not in self._asked:
                read = partial(self._read, path)
                self._quick.submit(read, partial(self._arrived, path), key=path)
                _wait_in_line(path, self._asked, self._quick)
            return None
        document = self._editor.documents.get(path)
        if path in self._outdated and not (document and document is self._editor.document):
            self._outdated.remove(path)
            redraw = partial(self._redraw, path, document.recipe if document else None)
            self._slow.submit(redraw, partial(self._redrawn, path), key=path)
            self._outdated.update(_wait_in_line(path, self._redrawing, self._slow))
        self._thumbnails.move_to_end(path)
        return self._thumbnails[path]

    def _read(self, path: Path, _: Progress) -> tuple[QImage, bool]:
        pixels, has_edit = thumbnails.unedited(path)
        return self._image(pixels), has_edit

    def _redraw(self, path: Path, recipe: Recipe | None, _: Progress) -> QImage:
        return self._image(thumbnails.edited(path, recipe))

    def _image(self, pixels: Pixels | None) -> QImage:
        return QImage() if pixels is None else self._monitor.image(pixels)

    def _arrived(self, path: Path, read: tuple[QImage, bool]) -> None:
        self._asked.pop(path, None)
        image, self._edited[path] = read
        if path not in self._thumbnails:
            if self._edited[path]:
                self._outdated.add(path)
            self._keep(path, image)

    def _redrawn(self, path: Path, image: QImage) -> None:
        self._redrawing.pop(path, None)
        if not image.isNull():
            self._keep(path, image)

    def _keep(self, path: Path, thumbnail: QImage) -> None:
        self._thumbnails[path] = thumbnail
        if len(self._thumbnails) > MOST_THUMBNAILS:
            self._thumbnails.popitem(last=False)
        self._repaint(path)

    def _mark(self, document: Document) -> None:
        self._outdated.add(document.path)
        self._repaint(document.path)

    def _repaint(self, path: Path) -> None:
        if path in self._rows:
            index = self.index(self._rows[path])
            self.dataChanged.emit(index, index)


def _wait_in_line(path: Path, line: dict[Path, None], worker: Worker) -> list[Path]:
    """Cancels the earliest of too many, which have been scrolled past, and returns them."""
    line[path] = None
    passed = list(line)[:-MOST_WAITING]
    for earliest in passed:
        del line[earliest]
        worker.cancel(earliest)
    return passed
