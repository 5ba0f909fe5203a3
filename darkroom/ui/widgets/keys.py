"""Keys that a focused control keeps from the menus."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
DELETES = Qt.Key.Key_Delete, Qt.Key.Key_Backspace


def claims(event: QEvent, *, digits: bool = False) -> bool:
    """Accepts a plain arrow or Delete, or a digit, before a menu's shortcut can take it."""
    if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
        return False
    plain = not event.modifiers() & Qt.KeyboardModifier.ControlModifier
    event.setAccepted(
        plain and (event.key() in (*ARROWS, *DELETES) or (digits and event.text().isdecimal()))
    )
    return event.isAccepted()


def arrow(event: QKeyEvent) -> tuple[int, int] | None:
    """The step that an arrow key asks for, rightward and upward. Shift makes it ten."""
    if event.key() not in ARROWS:
        return None
    times = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
    across, up = ARROWS[Qt.Key(event.key())]
    return across * times, up * times
