"""The row of tabs. A dot marks each one that holds a change."""

from typing import get_args

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QWidget

from darkroom.edit.parts import PARTS, changed_parts
from darkroom.ui import theme
from darkroom.ui.state.mode import TabName
from darkroom.ui.state.session import Session
from darkroom.ui.text import tooltip
from darkroom.ui.widgets.basics import row

PARTS_OF: dict[TabName, tuple[str, ...]] = {
    "Adjust": ("light", "grade", "denoise", "sharpen", "raw"),
    "Match": ("look", "palette", "stylize", "lut"),
    "Select": ("regions", "zones"),
    "Retouch": ("remove", "heal", "portrait", "lens_blur", "dodge_burn"),
    "Frame": ("crop", "lens", "vignette", "negative"),
}
UNPLACED = tuple(one for one in PARTS if not any(one in parts for parts in PARTS_OF.values()))
"""A new method's settings go under Adjust, until they are given a place."""


class Tab(QPushButton):
    def __init__(self, session: Session, name: TabName, number: int) -> None:
        super().__init__(name)
        self.setCheckable(True)
        self._session, self._name, self.is_marked = session, name, False
        self.setObjectName("tab")
        self.setAccessibleName(f"{name} tab")
        self.setToolTip(tooltip(f"{name} (Alt+{number})"))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(self._open)

    def refresh(self, changed: list[str]) -> None:
        own = PARTS_OF[self._name] + UNPLACED * (self._name == "Adjust")
        self.setChecked(self._session.mode.tab == self._name)
        if self.is_marked != any(one in changed for one in own):
            self.is_marked = not self.is_marked
            self.setAccessibleDescription("Holds a change" * self.is_marked)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.is_marked:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.ACCENT)
                end = (self.width() + self.fontMetrics().horizontalAdvance(self._name)) / 2
                painter.drawEllipse(QPointF(min(end + 3, self.width() - 3), 7), 2.5, 2.5)

    def _open(self, _checked: bool = False) -> None:
        self._session.mode.open_tab(self._name)
        self.setChecked(True)


def tab_row(session: Session) -> QWidget:
    tabs = [Tab(session, name, number) for number, name in enumerate(get_args(TabName), 1)]

    def refresh() -> None:
        changed = changed_parts(session.edit)
        for tab in tabs:
            tab.refresh(changed)

    session.changed.connect(refresh)
    refresh()
    return row(*tabs)
