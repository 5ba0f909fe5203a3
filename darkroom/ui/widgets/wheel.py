"""A colour wheel, whose puck sets a tint's hue and strength."""

import cmath
import math

from PySide6.QtCore import QEvent, QPointF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QConicalGradient,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QRadialGradient,
)
from PySide6.QtWidgets import QWidget

from darkroom.ui import theme
from darkroom.ui.text import tooltip
from darkroom.ui.widgets import keys
from darkroom.ui.widgets.slider import is_fine

RADIUS = 38
KEY_STEP = 0.03
HELP = "Drag toward a colour, or use the arrows. Shift moves finely, and a double click resets."


class Wheel(QWidget):
    moved = Signal(object, object)
    """The hue and strength, and what stands for the gesture."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self._title, self._puck, self._last, self._gesture = title, 0j, 0j, object()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(title)
        self.setToolTip(tooltip(HELP))
        self.setMinimumSize(self.sizeHint())

    def sizeHint(self) -> QSize:
        return QSize(2 * RADIUS + 8, 2 * RADIUS + 10 + self.fontMetrics().height())

    def show_tint(self, hue: float, strength: float) -> None:
        if (puck := cmath.rect(strength, math.radians(hue))) != self._puck:
            self._puck = puck
            self.update()

    def place_of(self, puck: complex) -> QPointF:
        return QPointF(self.width() / 2 + RADIUS * puck.real, RADIUS + 4 - RADIUS * puck.imag)

    def event(self, event: QEvent) -> bool:
        return keys.claims_if_tabbed_to(self, event) or super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._gesture, self._last = object(), self._puck_at(event.position())
        if not is_fine(event):
            self._announce(self._last)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        before, self._last = self._last, self._puck_at(event.position())
        self._announce(self._puck + (self._last - before) / 5 if is_fine(event) else self._last)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._announce(0j)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.isAutoRepeat():
            self._gesture = object()
        if step := keys.arrow(event):
            self._announce(self._puck + KEY_STEP * complex(*step))
        elif event.key() in keys.DELETES:
            self._announce(0j)
        else:
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        centre = self.place_of(0j)
        hues, fading = QConicalGradient(centre, 0), QRadialGradient(centre, RADIUS)
        for sixth in range(7):
            hues.setColorAt(sixth / 6, QColor.fromHsvF(sixth % 6 / 6, 0.65, 0.7))
        fading.setColorAt(0, QColor(90, 90, 90))
        fading.setColorAt(1, QColor(90, 90, 90, 0))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(1 if self.isEnabled() else 0.35)
            painter.setPen(theme.ACCENT if self.hasFocus() else theme.LINE)
            for brush in (hues, fading):
                painter.setBrush(brush)
                painter.drawEllipse(centre, RADIUS, RADIUS)
            painter.setPen(QPen(theme.TEXT, 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(self.place_of(self._puck), 4, 4)
            below = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
            painter.drawText(self.rect(), below, self._title)

    def _puck_at(self, at: QPointF) -> complex:
        offset = (at - self.place_of(0j)) / RADIUS
        return complex(offset.x(), -offset.y())

    def _announce(self, puck: complex) -> None:
        strength, angle = cmath.polar(puck)
        tint = round(math.degrees(angle) % 360, 1), round(min(strength, 1), 3)
        self.moved.emit(tint, self._gesture)
