"""The tone curve of the base layer, over the photo's and the model's histograms."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from darkroom.edit.keys import setting_at
from darkroom.edit.strokes import Points
from darkroom.imaging.arrays import Array
from darkroom.imaging.spline import curve_values
from darkroom.ui import theme
from darkroom.ui.text import tooltip
from darkroom.ui.widgets import keys, plots

REACH = 9
CLOSEST = 0.02
KEY_STEP = 0.01
SAMPLES = 101
HELP = (
    "Click to add a point, drag to move it, and double-click or right-click to remove it.\n"
    "Keys: Enter adds a point, Page Up and Page Down choose one, the arrows move it, "
    "and Delete removes it.\nGrey is the photo's tones, and amber the model's."
)


class CurveEditor(QWidget):
    moved = Signal(object, object)
    """The points, and what stands for the gesture."""

    def __init__(self) -> None:
        super().__init__()
        self.points: Points = ()
        self.histograms: tuple[Array | None, Array | None] = None, None
        self._chosen: int | None = None
        self._dragging = False
        self._gesture = object()
        self.setFixedHeight(190)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Curve")
        self.setAccessibleDescription(HELP)
        self.setToolTip(tooltip(HELP))

    def show_points(self, points: Points) -> None:
        if points != self.points:
            self.points = points
            if self._chosen is not None and self._chosen >= len(points):
                self._chosen = None
            self.update()

    def show_histograms(self, histograms: tuple[Array | None, Array | None]) -> None:
        self.histograms = histograms
        self.update()

    def place_of(self, x: float, y: float) -> QPointF:
        area = self._area()
        return QPointF(area.left() + x * area.width(), area.bottom() - y * area.height())

    def event(self, event: QEvent) -> bool:
        return keys.claims_if_tabbed_to(self, event) or super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._gesture, self._chosen = object(), self._point_near(event.position())
        self._dragging = event.button() == Qt.MouseButton.LeftButton
        if event.button() == Qt.MouseButton.RightButton:
            self._remove()
        elif self._dragging and self._chosen is None:
            self._add(*self._value_at(event.position()))
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragging:
            self._move(*self._value_at(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._dragging = False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._chosen = self._point_near(event.position())
        self._remove()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.isAutoRepeat():
            self._gesture = object()
        key, step = event.key(), keys.arrow(event)
        if step and self._chosen is not None:
            x, y = self.points[self._chosen]
            self._move(x + step[0] * KEY_STEP, y + step[1] * KEY_STEP)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Insert):
            self._add_in_widest_gap()
        elif key in keys.DELETES:
            self._remove()
        elif self.points and (step or key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)):
            onward = -1 if key == Qt.Key.Key_PageUp else 1
            self._chosen = 0 if self._chosen is None else (self._chosen + onward) % len(self.points)
            self.update()
        else:
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        area, (photo, model) = self._area(), self.histograms
        with QPainter(self) as painter:
            painter.fillRect(area, theme.WELL)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            low = area.adjusted(0, area.height() * 0.35, 0, 0)
            if photo is not None:
                plots.fill(painter, plots.outline(photo, low), plots.PHOTO_COLOR)
            if model is not None:
                plots.trace(painter, plots.outline(model, low), plots.MODEL_COLOR)
            painter.setPen(theme.RAISED)
            painter.drawLine(QLineF(area.bottomLeft(), area.topRight()))
            for part in (0.25, 0.5, 0.75):
                painter.drawLine(QLineF(self.place_of(part, 0), self.place_of(part, 1)))
                painter.drawLine(QLineF(self.place_of(0, part), self.place_of(1, part)))
            xs, ys = np.linspace(0, 1, SAMPLES), curve_values(self.points, SAMPLES)
            painter.setPen(QPen(theme.TEXT, 2 if self.hasFocus() else 1.4))
            painter.drawPolyline(QPolygonF(list(map(self.place_of, xs.tolist(), ys.tolist()))))
            for index, point in enumerate(self.points):
                painter.setBrush(theme.ACCENT if index == self._chosen else theme.WELL)
                painter.drawEllipse(self.place_of(*point), 4.5, 4.5)

    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(5, 5, -5, -5)

    def _value_at(self, at: QPointF) -> tuple[float, float]:
        area = self._area()
        x, y = (at.x() - area.left()) / area.width(), (area.bottom() - at.y()) / area.height()
        return _within(x, 0, 1), _within(y, 0, 1)

    def _point_near(self, at: QPointF) -> int | None:
        away = [QLineF(self.place_of(*point), at).length() for point in self.points]
        return away.index(min(away)) if away and min(away) <= REACH else None

    def _add(self, x: float, y: float) -> None:
        has_room = len(self.points) < setting_at("look.curve").most
        if has_room and all(abs(x - other) >= CLOSEST for other, _ in self.points):
            points = tuple(sorted([*self.points, (x, y)]))
            self._chosen = points.index((x, y))
            self._announce(points)

    def _add_in_widest_gap(self) -> None:
        gaps = pairwise([0, *(x for x, _ in self.points), 1])
        x = round(sum(max(gaps, key=lambda gap: gap[1] - gap[0])) / 2, 2)
        self._add(x, _within(float(curve_values(self.points, SAMPLES)[round(x * 100)]), 0, 1))

    def _move(self, x: float, y: float) -> None:
        if self._chosen is None:
            return
        earlier, later = self.points[: self._chosen], self.points[self._chosen + 1 :]
        low = earlier[-1][0] + CLOSEST if earlier else 0
        high = later[0][0] - CLOSEST if later else 1
        x = _within(x, low, high) if low <= high else self.points[self._chosen][0]
        self._announce((*earlier, (x, _within(y, 0, 1)), *later))

    def _remove(self) -> None:
        if (index := self._chosen) is not None:
            self._chosen = None
            self._announce(self.points[:index] + self.points[index + 1 :])

    def _announce(self, points: Points) -> None:
        self.show_points(points)
        self.moved.emit(points, self._gesture)


def _within(value: float, low: float, high: float) -> float:
    return round(min(max(value, low), high), 4)
