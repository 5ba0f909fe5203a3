"""The thumbnails in view. Each is made when it is first painted."""

import threading
from collections import OrderedDict
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QImage

from darkroom.edit.copies import MAIN
from darkroom.edit.plain import PlainEdit
from darkroom.imaging.arrays import Pixels
from darkroom.ui.state.editor import Document, Editor
from darkroom.ui.work import thumbnails
from darkroom.ui.work.monitor import Monitor
from darkroom.ui.work.worker import Progress, Worker

MOST_KEPT = 500
AT_REST_MS = 60
Frame = tuple[Path, ...]
Cell = tuple[Path, str]
"""A photo, and the name of one of its copies or of none."""


class Thumbnails(QObject):
    """What is cached or embedded comes first. Slower workers then make the rest."""

    arrived = Signal(object)
    rested = Signal()

    def __init__(
        self, editor: Editor, quick: Worker, slow: list[Worker], monitor: Monitor, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._editor, self._quick, self._slow, self._monitor = editor, quick, slow, monitor
        self._images: OrderedDict[Cell, QImage] = OrderedDict()
        self._final: set[Cell] = set()
        self._asked: set[Cell] = set()
        self.painting = threading.RLock()
        """Held while cells are painted, which takes twice as long with a reader cutting in."""
        self.follows_canvas = True
        """Whether the open photo's will come from there."""
        self._painted = QTimer(self, singleShot=True, interval=0)
        self._scrolling = QTimer(self, singleShot=True, interval=AT_REST_MS)
        self.first_asked = threading.Event()
        """Set when a screen has been painted, and its thumbnails are on their way."""
        self._painted.timeout.connect(quick.release)
        self._painted.timeout.connect(self.first_asked.set)
        self._scrolling.timeout.connect(self.rested)
        quick.busy_changed.connect(self._give_way)
        editor.edited.connect(self._outdate)

    @property
    def is_scrolling(self) -> bool:
        """Nothing is read meanwhile, so that the interpreter is the window's alone."""
        return self._scrolling.isActive()

    def after_painting(self) -> None:
        """For workers."""
        with self.painting:
            pass

    def of(self, frame: Frame, copy: str = MAIN) -> QImage | None:
        """None until there is one, and a null image if there never will be."""
        cell, document = (frame[0], copy), self._editor.documents.get(frame[0])
        if cell not in self._final and cell not in self._asked and not self.is_scrolling:
            self._asked.add(cell)
            self._quick.hold()
            self._painted.start()
            edit = document.whole if document else None
            done = partial(self._found, frame, copy, edit)
            self._quick.submit(partial(self._look, frame, copy, edit), done, key=cell)
        if cell in self._images:
            self._images.move_to_end(cell)
        return self._images.get(cell)

    def drop_the_waiting(self) -> None:
        """They have been scrolled past. Those still in view are asked for again."""
        self._scrolling.start()
        for worker in (self._quick, *self._slow):
            self._asked -= worker.withdraw(self._asked)

    def forget(self, photo: Path, copy: str | None = None) -> None:
        """One copy's, or those of them all."""
        for cell in [one for one in self._final | self._asked if one[0] == photo]:
            if copy in (None, cell[1]):
                self._final.discard(cell)
                self._asked.discard(cell)
                for worker in (self._quick, *self._slow):
                    worker.cancel(cell)
        self.arrived.emit(photo)

    def take_from_canvas(self, photo: Path, copy: str, result: QImage) -> None:
        self.forget(photo, copy)
        keep, smooth = (
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        self._keep(
            (photo, copy), result.scaled(thumbnails.SIDE, thumbnails.SIDE, keep, smooth), True
        )

    def _give_way(self) -> None:
        for worker in self._slow:
            if self._quick.busy:
                worker.hold()
            else:
                worker.release()

    def _outdate(self, document: Document) -> None:
        if document is self._editor.document and self.follows_canvas:
            self.arrived.emit(document.path)
        else:
            self.forget(document.path)

    def _look(
        self, frame: Frame, copy: str, edit: PlainEdit | None, _: Progress
    ) -> tuple[QImage | None, bool]:
        self.after_painting()
        pixels, is_final = thumbnails.at_hand(frame, edit, copy)
        return None if pixels is None else self._image(pixels), is_final

    def _found(
        self, frame: Frame, copy: str, edit: PlainEdit | None, found: tuple[QImage | None, bool]
    ) -> None:
        cell, (image, is_final) = (frame[0], copy), found
        if image is not None and (is_final or cell not in self._images):
            self._keep(cell, image, is_final)
        if not is_final:
            # A cell with nothing in it comes before one that only waits for something better.
            min(self._slow, key=lambda worker: worker.waiting + bool(worker.running)).submit(
                lambda _: self._image(thumbnails.made(frame, edit, copy)),
                lambda made: self._keep(cell, made, True),
                key=cell,
                urgent=cell not in self._images and any(self._images.keys() & self._asked),
            )

    def _image(self, pixels: Pixels | None) -> QImage:
        return QImage() if pixels is None else self._monitor.image(pixels)

    def _keep(self, cell: Cell, image: QImage, is_final: bool) -> None:
        if not (image.isNull() and cell in self._images):
            self._images[cell] = image
        if is_final:
            self._final.add(cell)
            self._asked.discard(cell)
        if len(self._images) > MOST_KEPT:
            self._final.discard(self._images.popitem(last=False)[0])
        self.arrived.emit(cell[0])
