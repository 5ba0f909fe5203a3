"""The photo's zones, from its darkest to its brightest."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from darkroom.ui import theme
from darkroom.ui.text import tooltip
from darkroom.ui.widgets import keys

STOPS_PER_PIXEL = 0.02
KEY_STEP = 0.1
HELP = (
    "Each band is a stop of the scene's light. Point at one to see it on the photo, "
    "drag it up or down to lighten or darken it, and double-click to reset it."
)


class Band(NamedTuple):
    number: int
    share: float
    grey: int


class ZoneStrip(QWidget):
    pointed = Signal(object)
    """A zone's number, or None."""
    chosen_changed = Signal()
    moved = Signal(float, object)
    """The chosen zone's exposure, and what stands for the gesture."""

    def __init__(self) -> None:
        super().__init__()
        self.bands: list[Band] = []
        self.chosen: int | None = None
        self._exposures: dict[int, float] = {}
        self._grabbed: tuple[float, float] | None = None
        self._gesture = object()
        self.setFixedHeight(68)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.SizeVerCursor)
        self.setAccessibleName("Zone strip")
        self.setToolTip(tooltip(HELP))

    @property
    def exposure(self) -> float:
        return 0 if self.chosen is None else self._exposures.get(self.chosen, 0)

    def show_bands(self, bands: list[Band]) -> None:
        self.bands = bands
        if self.chosen not in [band.number for band in bands]:
            self._choose(max(bands, key=lambda band: band.share).number if bands else None)
        self.update()

    def show_exposures(self, exposures: dict[int, float]) -> None:
        if exposures != self._exposures:
            self._exposures = exposures
            self.update()

    def event(self, event: QEvent) -> bool:
        return keys.claims_if_tabbed_to(self, event) or super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._choose(self._zone_at(event.position().x()))
        self._grabbed, self._gesture = (event.position().y(), self.exposure), object()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is None:
            self.pointed.emit(self._zone_at(event.position().x()))
        else:
            y, exposure = self._grabbed
            self._adjust(exposure + (y - event.position().y()) * STOPS_PER_PIXEL)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grabbed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._adjust(0)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(None)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.pointed.emit(None)
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.isAutoRepeat():
            self._gesture = object()
        step, numbers = keys.arrow(event), [band.number for band in self.bands]
        if step and step[1]:
            self._adjust(self.exposure + step[1] * KEY_STEP)
        elif step and self.chosen is not None:
            index = numbers.index(self.chosen) + step[0]
            self._choose(numbers[min(max(index, 0), len(numbers) - 1)])
            self.pointed.emit(self.chosen)
        elif event.key() in keys.DELETES:
            self._adjust(0)
        else:
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.WELL)
            for index, band in enumerate(self.bands):
                width = self.width() / len(self.bands)
                self._paint_band(painter, band, QRectF(index * width, 0, width, self.height()))

    def _paint_band(self, painter: QPainter, band: Band, cell: QRectF) -> None:
        swatch = cell.adjusted(0, 26, 0, 0)
        painter.fillRect(swatch, QColor(*[band.grey] * 3))
        height = max(1, 22 * band.share / max(other.share for other in self.bands))
        painter.fillRect(QRectF(cell.left() + 1, 25 - height, cell.width() - 2, height), theme.LINE)
        painter.setPen(QPen(theme.ACCENT, 2))
        if exposure := self._exposures.get(band.number):
            y = swatch.center().y() - exposure / 3 * (swatch.height() / 2 - 2)
            painter.drawLine(QLineF(cell.left() + 3, y, cell.right() - 3, y))
        if band.number == self.chosen:
            painter.setPen(QPen(theme.ACCENT, 2 if self.hasFocus() else 1))
            painter.drawRect(cell.adjusted(1, 1, -1, -1))

    def _zone_at(self, x: float) -> int | None:
        index = int(x / self.width() * len(self.bands))
        return self.bands[index].number if 0 <= index < len(self.bands) else None

    def _choose(self, number: int | None) -> None:
        self.chosen = number
        self.chosen_changed.emit()
        self.update()

    def _adjust(self, exposure: float) -> None:
        self.pointed.emit(None)  # The overlay would hide the change.
        self.moved.emit(round(exposure, 2), self._gesture)
