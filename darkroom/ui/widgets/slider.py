"""A slider with its label and number, made from a setting's declaration."""

import math
import re

from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFocusEvent,
    QKeyEvent,
    QLinearGradient,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QValidator,
    QWheelEvent,
)
from PySide6.QtWidgets import QDoubleSpinBox, QHBoxLayout, QSlider, QWidget

from darkroom.edit.settings import Setting
from darkroom.ui import theme
from darkroom.ui.text import tooltip
from darkroom.ui.widgets import keys
from darkroom.ui.widgets.basics import LABEL_WIDTH, Line

KNOB = 6
FINE = 0.2
"""How far the knob goes for each pixel, with Shift held."""
_MARKS = str.maketrans(",\u066b\u2212\u2013", "..--", "\u200e\u200f\u061c")
"""Decimal marks and minus signs, and the marks of direction that some locales put round them."""
TRACK_COLORS = {
    "Temperature": ("#4a86e8", "#b4b4b4", "#e8c44a"),
    "Kelvin": ("#4a86e8", "#b4b4b4", "#e8c44a"),
    "Tint": ("#4fb85a", "#b4b4b4", "#d45ad0"),
    "Toning hue": ("#d9688f", "#c08a4a", "#7aa04f", "#2fa89a", "#3f9ad6", "#a283d4", "#d9688f"),
}


class Track(QSlider):
    grabbed = Signal()
    reset = Signal()

    def __init__(self, colors: tuple[str, ...]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.origin = 0
        """Where the filled part starts."""
        self._colors = colors
        self._dragged: tuple[float, float] | None = None
        """Where the pointer last was, and where that left the knob."""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def sizeHint(self) -> QSize:
        return QSize(110, 20)

    def minimumSizeHint(self) -> QSize:
        return QSize(50, 20)

    def x_of(self, value: int) -> float:
        part = (value - self.minimum()) / (self.maximum() - self.minimum())
        return KNOB + 2 + part * self._length()

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Only with the focus. A hundred sliders that saw every event would slow the launch."""
        self.installEventFilter(self)
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.removeEventFilter(self)
        super().focusOutEvent(event)

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        return keys.claims(event, sideways=False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.isAutoRepeat():
            self.grabbed.emit()
        if step := keys.arrow(event):
            self.setValue(self.value() + sum(step))
        elif event.key() in keys.DELETES:
            self.reset.emit()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.grabbed.emit()
            x, knob = event.position().x(), self.x_of(self.value())
            self._dragged = x, knob if abs(x - knob) <= KNOB or is_fine(event) else x
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged:
            x, (last, knob) = event.position().x(), self._dragged
            knob += (x - last) * (FINE if is_fine(event) else 1)
            self._dragged = x, knob
            part = (knob - self.x_of(self.minimum())) / self._length()
            self.setValue(round(self.minimum() + part * (self.maximum() - self.minimum())))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._dragged = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._dragged = None
        self.reset.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        left, right, y = self.x_of(self.minimum()), self.x_of(self.maximum()), self.height() / 2
        x, rounded = self.x_of(self.value()), Qt.PenCapStyle.RoundCap
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(1 if self.isEnabled() else 0.35)
            painter.setPen(QPen(self._groove(left, right), 3, c=rounded))
            painter.drawLine(QLineF(left, y, right, y))
            if not self._colors:
                painter.setPen(QPen(theme.QUIET, 3, c=rounded))
                painter.drawLine(QLineF(self.x_of(self.origin), y, x, y))
            painter.setPen(QPen(theme.PANEL, 1.5))
            painter.setBrush(theme.ACCENT if self.hasFocus() else theme.TEXT)
            painter.drawEllipse(QPointF(x, y), KNOB, KNOB)

    def _length(self) -> float:
        return max(self.width() - 2 * (KNOB + 2), 1)

    def _groove(self, left: float, right: float) -> QBrush:
        if not self._colors:
            return QBrush(theme.LINE)
        gradient = QLinearGradient(left, 0, right, 0)
        for place, color in enumerate(self._colors):
            gradient.setColorAt(place / (len(self._colors) - 1), QColor(color))
        return QBrush(gradient)


def is_fine(event: QMouseEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)


class Number(QDoubleSpinBox):
    entered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("number")
        self.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setKeyboardTracking(False)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("-00.00°") + 6)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        """Either decimal mark, in any locale. No slider's number needs a mark for thousands."""
        if not re.fullmatch(r"[-+]?\d*\.?\d*", plain := self._plain(text)):
            return QValidator.State.Invalid, text, position
        is_number = any(map(str.isdecimal, plain))
        state = QValidator.State.Acceptable if is_number else QValidator.State.Intermediate
        return state, text, position

    def valueFromText(self, text: str) -> float:
        try:
            return min(max(float(self._plain(text)), self.minimum()), self.maximum())
        except ValueError:
            return self.value()

    def _plain(self, text: str) -> str:
        return text.removesuffix(self.suffix()).translate(_MARKS).strip()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()
            self.entered.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Slider(QWidget):
    moved = Signal(object, object)
    """The value, which is the default after a reset, and what stands for the gesture."""

    def __init__(self, setting: Setting, *, compact: bool = False) -> None:
        super().__init__()
        self._setting, self._gesture = setting, object()
        self._shown: tuple[float, bool] | None = None
        low, high = setting.span or (setting.low, setting.high)
        decimals = 0 if setting.whole else max(0, math.ceil(math.log10(100 / (high - low))))
        self._steps = 10**decimals

        self.track = Track(TRACK_COLORS.get(setting.label, ()))
        self.track.setRange(round(low * self._steps), round(high * self._steps))
        self.track.origin = max(0, self.track.minimum())
        self.track.setAccessibleName(setting.label)
        self.track.setAccessibleDescription(setting.help)
        self.number = Number()
        self.number.setDecimals(decimals)
        self.number.setRange(setting.low, setting.high)
        self.number.setSingleStep(1 / self._steps)
        self.number.setSuffix(setting.unit if len(setting.unit) == 1 else "")
        self.number.setAccessibleName(f"{setting.label} value")
        text_width = self.fontMetrics().horizontalAdvance(setting.label) + 4
        self.label = Line(setting.label, text_width if compact else LABEL_WIDTH)
        if compact:
            self.track.setMinimumWidth(40)
            self.track.setMaximumWidth(100)
        self.setToolTip(tooltip(described(setting)))

        layout = QHBoxLayout(self)
        layout.setContentsMargins(8 * compact, 0, 8 * compact, 0)
        layout.setSpacing(0)
        layout.addWidget(self.label)
        layout.addWidget(self.track, 1)
        layout.addWidget(self.number)
        self.track.grabbed.connect(self._begin_gesture)
        self.track.reset.connect(self._reset)
        self.track.valueChanged.connect(self._slid)
        self.number.valueChanged.connect(self._typed)
        self.number.entered.connect(self.track.setFocus)

    def show_value(self, value: float, *, inherited: bool = False) -> None:
        if (value, inherited) == self._shown:  # Every slider is asked at every change.
            return
        self._shown = value, inherited
        with QSignalBlocker(self.track), QSignalBlocker(self.number):
            self.track.setValue(round(value * self._steps))
            if round(value, self.number.decimals()) != self.number.value():
                self.number.setValue(value)
        if inherited != (font := self.label.font()).italic():
            font.setItalic(inherited)
            self.label.setFont(font)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter on the track goes to its box. Digits are left to rate the photo."""
        if self.track.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.number.setFocus()
            self.number.selectAll()
        else:
            event.ignore()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._begin_gesture()
        self._reset()

    def _begin_gesture(self) -> None:
        self._gesture = object()

    def _reset(self) -> None:
        self.moved.emit(self._setting.default, self._gesture)

    def _slid(self, steps: int) -> None:
        self._shown = None
        self.moved.emit(steps / self._steps, self._gesture)

    def _typed(self, value: float) -> None:
        self._shown = None
        self.moved.emit(value, None)


def described(setting: Setting) -> str:
    unit = f" In {setting.unit}." if len(setting.unit) > 1 else ""
    symbol = f" ({setting.symbol} in the paper.)" if setting.symbol else ""
    return f"{setting.label}: {setting.help}{unit}{symbol}"
