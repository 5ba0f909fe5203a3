"""What differs from one desktop to another."""

import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QProcess, QTimer, QUrl
from PySide6.QtGui import QColorSpace, QDesktopServices, QFileOpenEvent, QSurfaceFormat
from PySide6.QtWidgets import QApplication

_ON_MACOS = {"Ctrl+H": "Meta+H", "Ctrl+M": "Meta+M"}
"""Qt's Ctrl is Cmd there, and Cmd+H and Cmd+M hide and minimise. Its Meta is the Control key."""


def shortcut(key: str) -> str:
    return _ON_MACOS.get(key, key) if sys.platform == "darwin" else key


def declare_srgb() -> None:
    """Or macOS takes the window's pixels to be in the display's own, wider space."""
    surface = QSurfaceFormat.defaultFormat()
    surface.setColorSpace(QColorSpace(QColorSpace.NamedColorSpace.SRgb))
    QSurfaceFormat.setDefaultFormat(surface)


def show_in_folder(path: Path) -> None:
    """With the file selected, where the file manager can be asked to."""
    if sys.platform == "darwin":
        QProcess.startDetached("open", ["-R", str(path.absolute())])
    elif sys.platform == "win32":
        QProcess.startDetached("explorer", ["/select,", str(path.absolute())])
    else:
        from PySide6.QtDBus import QDBusConnection, QDBusMessage, QDBusPendingCallWatcher

        name = "org.freedesktop.FileManager1"
        message = QDBusMessage.createMethodCall(
            name, "/" + name.replace(".", "/"), name, "ShowItems"
        )
        message.setArguments([[path.absolute().as_uri()], ""])
        folder, bus = QUrl.fromLocalFile(path.absolute().parent), QDBusConnection.sessionBus()
        if not bus.isConnected():
            QDesktopServices.openUrl(folder)
            return
        watcher = QDBusPendingCallWatcher(bus.asyncCall(message), QApplication.instance())
        watcher.finished.connect(lambda: watcher.isError() and QDesktopServices.openUrl(folder))


def open_what_finder_sends(open_photos: Callable[[list[Path]], object], owner: QObject) -> None:
    """Only on macOS, since a filter on the application costs every event a call."""
    if sys.platform == "darwin" and (application := QApplication.instance()):
        application.installEventFilter(_Finder(open_photos, owner))


class _Finder(QObject):
    """It sends one event for each photo."""

    def __init__(self, open_photos: Callable[[list[Path]], object], owner: QObject) -> None:
        super().__init__(owner)
        self._open_photos = open_photos
        self._sent: list[Path] = []
        self._soon = QTimer(self, singleShot=True, interval=50)
        self._soon.timeout.connect(self._open)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent) or not event.file():
            return False
        self._sent.append(Path(event.file()))
        self._soon.start()
        return True

    def _open(self) -> None:
        photos, self._sent = self._sent, []
        self._open_photos(photos)
