"""Keys that a focused control keeps from the menus."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QWidget

ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
DELETES = Qt.Key.Key_Delete, Qt.Key.Key_Backspace


def claims(event: QEvent, *, sideways: bool) -> bool:
    """Accepts a plain arrow or Delete before a menu can take it. Left and Right change photo."""
    if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
        return False
    plain = not event.modifiers() & Qt.KeyboardModifier.ControlModifier
    own = (*ARROWS, *DELETES) if sideways else (Qt.Key.Key_Up, Qt.Key.Key_Down, *DELETES)
    event.setAccepted(plain and event.key() in own)
    return event.isAccepted()


def claims_if_tabbed_to(widget: QWidget, event: QEvent) -> bool:
    """For a control of two axes, which someone with no mouse could not work otherwise."""
    if isinstance(event, QFocusEvent) and event.gotFocus():
        widget.setProperty("tabbed", event.reason() != Qt.FocusReason.MouseFocusReason)
    return claims(event, sideways=bool(widget.property("tabbed")))


def arrow(event: QKeyEvent) -> tuple[int, int] | None:
    """The step that an arrow key asks for, rightward and upward. Shift makes it ten."""
    if event.key() not in ARROWS:
        return None
    times = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
    across, up = ARROWS[Qt.Key(event.key())]
    return across * times, up * times
