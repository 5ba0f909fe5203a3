"""Showing sRGB pictures in the monitor's own colours."""

import ctypes
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication, QImage

from darkroom.errors import DarkroomError
from darkroom.files.color import profiles
from darkroom.imaging.arrays import Pixels
from darkroom.ui.work.images import to_image
from darkroom.ui.work.worker import Worker

Transform = Callable[[Pixels], Pixels]
LARGEST_PROFILE = 16 * 2**20


class Monitor(QObject):
    changed = Signal()

    def __init__(self, worker: Worker, parent: QObject) -> None:
        super().__init__(parent)
        self._worker = worker
        self._transform: Transform | None = None

    def image(self, srgb: Pixels) -> QImage:
        """For workers."""
        transform = self._transform
        return to_image(transform(srgb) if transform else srgb)

    def use(self, profile: Path | None, then: Callable[[], object] = lambda: None) -> None:
        """Takes a profile from a file, or else the desktop's."""
        platform = QGuiApplication.platformName()

        def adopt(transform: Transform | None) -> None:
            if transform is not self._transform:
                self._transform = transform
                self.changed.emit()
            then()

        self._worker.submit(lambda _: _load(profile, platform), adopt, key="monitor")


def _load(profile: Path | None, platform: str) -> Transform | None:
    # macOS and Wayland convert a window's sRGB themselves.
    profile = profile or _windows_profile()
    try:
        if profile:
            with profile.open("rb") as file:
                data = file.read(LARGEST_PROFILE)
        else:
            data = _x11_profile() if platform == "xcb" else b""
        return profiles.monitor_transform(data) if data or profile else None
    except (OSError, DarkroomError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise DarkroomError(f"{profile or 'The monitor profile'}: {cause}") from error


def _x11_profile() -> bytes:
    """What a colour manager left in the root window's _ICC_PROFILE property."""
    try:
        xlib = ctypes.CDLL("libX11.so.6")
    except OSError:
        return b""
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    xlib.XDefaultRootWindow.restype = xlib.XInternAtom.restype = ctypes.c_ulong
    display = ctypes.c_void_p(xlib.XOpenDisplay(None))
    if not display:
        return b""
    root = ctypes.c_ulong(xlib.XDefaultRootWindow(display))
    name = ctypes.c_ulong(xlib.XInternAtom(display, b"_ICC_PROFILE", False))
    kind, bits, count, left = ctypes.c_ulong(), ctypes.c_int(), ctypes.c_ulong(), ctypes.c_ulong()
    data = ctypes.c_void_p()
    start, words, any_kind = ctypes.c_long(0), ctypes.c_long(LARGEST_PROFILE // 4), ctypes.c_ulong()
    answers = map(ctypes.byref, (kind, bits, count, left, data))
    xlib.XGetWindowProperty(display, root, name, start, words, False, any_kind, *answers)
    profile = ctypes.string_at(data, count.value) if data and bits.value == 8 else b""
    xlib.XFree(data)
    xlib.XCloseDisplay(display)
    return profile


def _windows_profile() -> Path | None:
    if sys.platform != "win32":
        return None
    user, gdi = ctypes.windll.user32, ctypes.windll.gdi32
    user.GetDC.restype = ctypes.c_void_p
    screen = ctypes.c_void_p(user.GetDC(None))
    name = ctypes.create_unicode_buffer(1024)
    found = gdi.GetICMProfileW(screen, ctypes.byref(ctypes.c_ulong(len(name))), name)
    user.ReleaseDC(None, screen)
    return Path(name.value) if found else None
