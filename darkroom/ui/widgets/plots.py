"""Histograms."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from darkroom.imaging.arrays import Array
from darkroom.ui import theme
from darkroom.ui.text import tooltip
from darkroom.ui.work.images import BLOCKED, BLOWN

PHOTO_COLOR = QColor(255, 255, 255, 50)
MODEL_COLOR = theme.ACCENT
CLIPPED_SHARE = 0.001
TONES = {
    "blacks": (0, 0.12), "shadows": (0.12, 0.36), "exposure": (0.36, 0.64),
    "highlights": (0.64, 0.88), "whites": (0.88, 1),
}  # fmt: skip
_CHANNEL_COLORS = QColor(104, 18, 14), QColor(10, 84, 18), QColor(14, 28, 98)


def outline(counts: Array, area: QRectF, top: float | None = None) -> QPolygonF:
    """A histogram's shape, standing on the bottom of `area`."""
    heights = np.minimum(counts / max(top or counts.max(), 1e-12), 1) * area.height()
    xs = np.linspace(area.left(), area.right(), len(counts))
    line = map(QPointF, xs.tolist(), (area.bottom() - heights).tolist())
    return QPolygonF([area.bottomLeft(), *line, area.bottomRight()])


def fill(painter: QPainter, shape: QPolygonF, color: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(color)
    painter.drawPolygon(shape)


def trace(painter: QPainter, shape: QPolygonF, color: QColor) -> None:
    painter.setPen(QPen(color, 1))
    painter.drawPolyline(shape)


class Histogram(QWidget):
    """The result's red, green and blue, with a corner that lights for each end that clips."""

    clicked = Signal()
    dragged = Signal(str, float, object)
    """A slider's name, how far to move it, and what stands for the gesture."""

    def __init__(self) -> None:
        super().__init__()
        self.blocked = self.blown = 0.0
        self._bins: Array | None = None
        self.setFixedHeight(62)
        self.setAccessibleName("Histogram")
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        self.setMouseTracking(True)
        self._under: str | None = None
        self._held_at: float | None = None
        self._gesture: object = None

    def show_shares(self, shares: Array | None) -> None:
        self._bins = None if shares is None else shares[:3].reshape(3, 64, 4).sum(axis=2)
        self.blocked, self.blown = (0, 0) if shares is None else shares[3, [0, 255]].tolist()
        summary = f"{self.blocked:.1%} is pure black, and {self.blown:.1%} is clipped."
        self.setToolTip(
            tooltip(f"{summary} Click, or press J, to see where. Drag to move those tones.")
        )
        self.setAccessibleDescription(summary)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._point_at(event.position().x())
        self._held_at, self._gesture = event.position().x(), None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._held_at is None:
            self._point_at(x)
        elif self._gesture or abs(x - self._held_at) > 3:
            self._gesture = self._gesture or object()
            self.dragged.emit(self._under, (x - self._held_at) * 3 / self.width(), self._gesture)
            self._held_at = x

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held_at is not None and not self._gesture:
            self.clicked.emit()
        self._held_at = None

    def leaveEvent(self, event: QEvent) -> None:
        self._under = None
        self.update()

    def _point_at(self, x: float) -> None:
        self._under = next(
            (name for name, (_, end) in TONES.items() if x < end * self.width()), "whites"
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        area = QRectF(self.rect()).adjusted(8, 6, -8, -4)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.WELL)
            if self._bins is None:
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Plus)
            top = self._bins[:, 1:-1].max()  # A clipped end would flatten all the rest.
            for counts, color in zip(self._bins, _CHANNEL_COLORS, strict=True):
                fill(painter, outline(counts, area, top), color)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
            for share, color, corner, inward in (
                (self.blocked, BLOCKED, area.topLeft(), 9),
                (self.blown, BLOWN, area.topRight(), -9),
            ):
                shape = QPolygonF([corner, corner + QPointF(inward, 0), corner + QPointF(0, 9)])
                fill(painter, shape, color if share > CLIPPED_SHARE else theme.LINE)
            if self._under:
                start, end = (edge * self.width() for edge in TONES[self._under])
                painter.fillRect(
                    QRectF(start, 0, end - start, self.height()), QColor(255, 255, 255, 20)
                )
                painter.setPen(theme.TEXT)
                painter.drawText(area, Qt.AlignmentFlag.AlignHCenter, self._under.capitalize())


class PalettePlot(QWidget):
    """The photo's, the model's and the result's histograms, for each channel of CIELab."""

    CHANNELS = "Lightness", "Green–red", "Blue–yellow"

    def __init__(self) -> None:
        super().__init__()
        self.counts: Array | None = None
        self.setFixedHeight(56 + 2 * self.fontMetrics().height())
        self.setAccessibleName("Palette histograms")

    def show_counts(self, counts: Array | None) -> None:
        self.counts = counts
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        line, width = self.fontMetrics().height(), self.width() / 3
        legend = ("Photo", theme.FAINT), ("Model", MODEL_COLOR), ("Result", theme.TEXT)
        centred = Qt.AlignmentFlag.AlignCenter
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for channel, (title, color) in enumerate(legend):
                area = QRectF(channel * width + 2, line, width - 4, self.height() - 2 * line)
                painter.fillRect(area, theme.WELL)
                painter.setPen(theme.QUIET)
                above = QRectF(area.left(), 0, area.width(), line)
                painter.drawText(above, centred, self.CHANNELS[channel])
                painter.setPen(color)
                painter.drawText(above.translated(0, area.bottom()), centred, f"— {title}")
                if self.counts is not None:
                    shares = [one / max(one.sum(), 1e-12) for one in self.counts[channel]]
                    photo, model, result = (outline(one, area, np.max(shares)) for one in shares)
                    fill(painter, photo, PHOTO_COLOR)
                    trace(painter, model, MODEL_COLOR)
                    trace(painter, result, theme.TEXT)
