"""Menu items that keep their own ticks and greying up to date."""

from collections.abc import Callable, Iterator

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from darkroom.ui import desktop, theme
from darkroom.ui.state.session import Session
from darkroom.ui.text import tooltip

Test = Callable[[], object]


class Actions:
    def __init__(self, session: Session, window: QWidget) -> None:
        self._session, self._window = session, window
        self._by_name: dict[str, QAction] = {}
        self._watched: list[tuple[QAction, Test, Test | None]] = []
        session.changed.connect(self.refresh)
        session.shoot.selection.selectionChanged.connect(self.refresh)

    def __getitem__(self, name: str) -> QAction:
        return self._by_name[name]

    def __iter__(self) -> Iterator[tuple[str, QAction]]:
        return iter(self._by_name.items())

    def add(
        self,
        menu: QMenu,
        text: str,
        run: Callable[[], object],
        *keys: str,
        icon: str = "",
        when: Test | None = None,
        ticked: Test | None = None,
    ) -> QAction:
        """Unless `when` says otherwise, it needs a photo to be open."""
        name, keys = text.rstrip("…"), tuple(map(desktop.shortcut, keys))
        action = self._by_name[name] = QAction(text, self._window, checkable=bool(ticked))
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setToolTip(tooltip(f"{name} ({keys[0]})" if keys else name))
        action.setAutoRepeat(not ticked)
        action.setIconVisibleInMenu(False)
        if icon:
            action.setIcon(theme.icon(icon))
        action.triggered.connect(lambda: run())
        action.triggered.connect(self.refresh)
        menu.addAction(action)
        self._watched.append((action, when or (lambda: self._session.source), ticked))
        return action

    def refresh(self) -> None:
        for action, when, ticked in self._watched:
            action.setEnabled(bool(when()))
            if ticked:
                action.setChecked(bool(ticked()))


def always() -> bool:
    return True
