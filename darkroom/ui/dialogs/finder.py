"""A box to type in, over the list of what fits."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from darkroom.ui import theme

_MOST_SHOWN = 40


@dataclass(frozen=True)
class Entry:
    name: str
    place: str
    """Where it is, or its key."""
    also_called: str
    act: Callable[[], object]

    def rank(self, typed: str) -> int | None:
        """Lowest for the best fit."""
        name, others = _plain(self.name), _plain(self.also_called).split(", ")
        everything = " ".join([name, *others, _plain(self.place)])
        fits = (
            name == typed,
            typed in others,
            name.startswith(typed),
            any(one.startswith(typed) for one in others),
            typed in name,
            all(word in everything for word in typed.split()),
        )
        return fits.index(True) if any(fits) else None


class Finder(QDialog):
    def __init__(self, parent: QWidget, entries: list[Entry]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Find")
        self.resize(520, 360)
        self._entries, self.found, self._window = entries, list[Entry](), parent
        self.box = QLineEdit(placeholderText="A control or command, by our name or Lightroom's")
        self.box.setAccessibleName("Find a control or command")
        self.list = QTreeWidget(columnCount=2)
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("What was found")
        self.list.setHeaderHidden(True)
        self.list.setColumnWidth(0, 250)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QVBoxLayout(self)
        layout.addWidget(self.box)
        layout.addWidget(self.list)
        self.box.textChanged.connect(self._sift)
        self.box.returnPressed.connect(self._choose)
        self.list.itemClicked.connect(self._choose)
        self._sift()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _sift(self) -> None:
        typed = _plain(self.box.text())
        ranks = ((one.rank(typed), place) for place, one in enumerate(self._entries))
        best = sorted((rank, place) for rank, place in ranks if rank is not None)[:_MOST_SHOWN]
        self.found = [self._entries[place] for _, place in best]
        self.list.clear()
        for place, one in enumerate(self.found):
            item = QTreeWidgetItem(self.list, [one.name, one.place])
            item.setForeground(1, theme.QUIET)
            if place == 0:
                self.list.setCurrentItem(item)

    def _choose(self) -> None:
        if self.found:
            self.accept()
            # Once the window has the keyboard back.
            QTimer.singleShot(0, self._window, self.found[self.list.currentIndex().row()].act)


def _plain(text: str) -> str:
    return " ".join(text.casefold().split()).replace("color", "colour").replace("gray", "grey")
