"""Small widgets, made the same way everywhere."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from darkroom.ui import theme
from darkroom.ui.text import tooltip

Action = Callable[[], object]
LABEL_WIDTH = 100


class Line(QLabel):
    """One line of plain text, cut short to fit the room it is given."""

    def __init__(self, text: str = "", width: int | None = None) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        if width:
            self.setFixedWidth(width)
        else:
            self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        area, text = self.contentsRect(), " ".join(self.text().split())
        shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, shown)


class Choice(QComboBox):
    """Leaves the wheel to the panel that scrolls."""

    def __init__(self, name: str, options: dict[str, object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for title, value in options.items():
            self.addItem(title, value)

    def choose(self, value: object) -> None:
        self.setCurrentIndex(max(self.findData(value), 0))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def quiet_label(text: str = "", *, wrap: bool = False) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setObjectName("quiet")
    return label


def button(text: str, action: Action, *, tip: str = "", primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setObjectName("primary" if primary else "")
    made.setAccessibleName(text.rstrip("…"))
    made.setToolTip(tooltip(tip) if tip else "")
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.clicked.connect(lambda: action())
    return made


def text_button(text: str, action: Action) -> QToolButton:
    made = QToolButton()
    made.setText(text)
    made.setAccessibleName(text)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.clicked.connect(lambda: action())
    return made


def icon_button(icon: str, name: str, action: Action, *, checkable: bool = False) -> QToolButton:
    made = text_button(name, action)
    made.setIcon(theme.icon(icon))
    made.setIconSize(QSize(16, 16))
    made.setToolTip(tooltip(name))
    made.setCheckable(checkable)
    return made


def row(*parts: QWidget | None, stretch: QWidget | None = None, margin: int = 0) -> QWidget:
    """Side by side. None is a gap that takes the spare room."""
    return _box(QHBoxLayout(), parts, stretch, margin, spacing=4)


def segments(*buttons: QPushButton) -> QWidget:
    """Buttons with little padding, so that four fit across a panel."""
    for one in buttons:
        one.setObjectName("segment")
    return row(*buttons)


def column(*parts: QWidget | None, stretch: QWidget | None = None, margin: int = 0) -> QWidget:
    return _box(QVBoxLayout(), parts, stretch, margin, spacing=2)


def labelled(text: str, control: QWidget) -> QWidget:
    """Lined up with the sliders."""
    return row(Line(text, LABEL_WIDTH), control, stretch=control)


def _box(
    layout: QBoxLayout,
    parts: tuple[QWidget | None, ...],
    stretch: QWidget | None,
    margin: int,
    spacing: int,
) -> QWidget:
    box = QWidget()
    box.setLayout(layout)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part, int(part is stretch))
    return box


def dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
