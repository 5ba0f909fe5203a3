"""What every tool can be asked."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from darkroom.ui.state.session import Session


@dataclass(frozen=True)
class Pointer:
    at: QPointF
    alt: bool = False
    pressure: float | None = None
    """A mouse has none."""


class Tool:
    """Ignores everything. Each tool takes up the events that mean something to it."""

    def __init__(self, session: Session) -> None:
        self.session = session

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        return Qt.CursorShape.CrossCursor

    def press(self, pointer: Pointer) -> None:
        """The left button, or the pen, went down."""

    def drag(self, pointer: Pointer) -> None:
        """It moved while down."""

    def release(self) -> None:
        """It came up."""

    def hover(self, at: QPointF | None) -> None:
        """It moved with no button down, or left the photo to something else."""

    def wheel(self, notches: float, shift: bool, at: QPointF) -> bool:
        """True if the tool used the turn, which otherwise zooms."""
        return False

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        """Draws over the photo."""


class Hand(Tool):
    _last = QPointF()

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        return Qt.CursorShape.OpenHandCursor

    def press(self, pointer: Pointer) -> None:
        self._last = pointer.at

    def drag(self, pointer: Pointer) -> None:
        self.session.viewport.pan(pointer.at - self._last)
        self._last = pointer.at


def on_photo(spot: tuple[float, float], margin: float = 0) -> bool:
    return all(-margin <= fraction <= 1 + margin for fraction in spot)
