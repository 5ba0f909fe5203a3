"""Groups of controls that fold away, and remember whether they did."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from darkroom.ui import theme
from darkroom.ui.state.preferences import Preferences
from darkroom.ui.widgets.basics import column, text_button


class Fold(QFrame):
    toggled = Signal()

    def __init__(
        self, title: str, preferences: Preferences, name: str, *, is_open: bool = False
    ) -> None:
        super().__init__()
        self._preferences, self._name = preferences, f"open.{name}"
        self.heading = text_button(title, lambda: self.set_open(not self.is_open))
        self.heading.setObjectName("fold")
        self.heading.setIconSize(QSize(16, 16))
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.header = QHBoxLayout()
        self.header.setSpacing(0)
        self.header.addWidget(self.heading)
        self.body = column()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self.header)
        layout.addWidget(self.body)
        self._show_body(preferences.get(self._name, is_open))

    @property
    def is_open(self) -> bool:
        return not self.body.isHidden()

    def add(self, *widgets: QWidget) -> None:
        for widget in widgets:
            if layout := self.body.layout():
                layout.addWidget(widget)

    def set_open(self, is_open: bool) -> None:
        self._preferences.set(self._name, is_open)
        self._show_body(is_open)
        self.toggled.emit()

    def _show_body(self, is_open: bool) -> None:
        self.body.setVisible(is_open)
        self.heading.setIcon(theme.icon("chevron-down" if is_open else "chevron-right"))
        self.heading.setAccessibleDescription("Open" if is_open else "Folded")
