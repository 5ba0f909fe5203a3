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
    about: object = None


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

    def warn(
        self,
        text: str,
        offer: str = "",
        accept: Callable[[], object] | None = None,
        *,
        about: object = None,
    ) -> None:
        self._show(Notice(text, True, offer, accept, lasting=True, about=about))

    def withdraw(self, about: object) -> None:
        """A warning that is no longer true."""
        if self.current and self.current.about == about:
            self.dismiss()

    def dismiss(self) -> None:
        self._show(None)

    def _show(self, notice: Notice | None) -> None:
        self.current = notice
        self.changed.emit()
