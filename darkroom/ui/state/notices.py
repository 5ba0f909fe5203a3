"""Messages for the user."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal


@dataclass(frozen=True)
class Notice:
    text: str
    warning: bool = False
    offer: str = ""
    accept: Callable[[], object] | None = None
    lasting: bool = False
    """It stays until it is dismissed."""


class Notices(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.current: Notice | None = None

    def tell(
        self,
        text: str,
        offer: str = "",
        accept: Callable[[], object] | None = None,
        *,
        lasting: bool = False,
    ) -> None:
        self._show(Notice(text, False, offer, accept, lasting))

    def warn(self, text: str, offer: str = "", accept: Callable[[], object] | None = None) -> None:
        self._show(Notice(text, True, offer, accept, lasting=True))

    def dismiss(self) -> None:
        self._show(None)

    def _show(self, notice: Notice | None) -> None:
        self.current = notice
        self.changed.emit()
