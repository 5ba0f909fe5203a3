"""Starting the window."""

import gc
import signal
import sys
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from darkroom.engine import interface as engine
from darkroom.files.sidecars.histories import prune_histories
from darkroom.imaging.memory import share_freed_blocks, uncollected
from darkroom.imaging.parallel import CORES
from darkroom.ui import desktop, theme
from darkroom.ui.state.session import Session
from darkroom.ui.window import Window
from darkroom.ui.work.opener import Opener
from darkroom.ui.work.thumbnails import prune_cache
from darkroom.ui.work.worker import Progress, Worker

LONGEST_WAIT_FOR_PHOTO, LONGEST_WAIT_FOR_OUTLINES = 2.0, 6.0
SWITCH_INTERVAL = 0.0001
"""Seconds. At Python's own 5 ms, a worker that imports or compiles makes the window crawl."""


def run(paths: Sequence[Path]) -> int:
    """Opens the window on photos, a folder or nothing, and returns when it is closed."""
    app = application()
    window = open_window(*paths)
    _close_on_signals(window)
    return app.exec()


def application() -> QApplication:
    sys.setswitchinterval(SWITCH_INTERVAL)
    share_freed_blocks(heaps=1 + CORES)
    desktop.declare_srgb()
    app = QApplication.instance()
    if not isinstance(app, QApplication):
        app = QApplication(["darkroom"])
    app.setApplicationName("Darkroom")
    app.setDesktopFileName("darkroom")
    theme.apply_theme(app)
    return app


def open_window(*paths: Path | None) -> Window:
    session = Session()
    opener = Opener(session)
    held = session.workers.render, session.workers.vision, session.workers.warm_up
    # Importing numba would take the interpreter from the window while it first draws itself.
    for worker in held:
        worker.hold()
    opener.open_several([path for path in paths if path])  # It is read while the window is built.
    with uncollected():
        window = Window(session, opener)
    desktop.open_what_finder_sends(opener.open_several, window)
    _wait_for_photo(session)
    for worker in held:
        window.appeared.connect(worker.release)
    window.present()
    # The first click needs the vision model's description, which takes every core.
    for first in (session.workers.vision, session.workers.render):
        session.workers.warm_up.submit(partial(_give_way_to, first))
    session.workers.warm_up.submit(
        partial(_warm_up, session),
        lambda _: gc.freeze(),  # Or each full collection walks all of numba, stalling the window.
        label="Getting ready",
    )
    session.workers.warm_up.submit(lambda _: engine.import_for_a_shoot())
    session.workers.warm_up.submit(lambda _: prune_cache())
    session.workers.warm_up.submit(lambda _: prune_histories())
    return window


def _warm_up(session: Session, progress: Progress) -> None:
    def between_steps(done: float) -> None:
        progress(done)
        for first in (session.workers.vision, session.workers.settling):
            _give_way_to(first, progress)

    engine.workshop().warm_up(between_steps)


def _give_way_to(worker: Worker, _: Progress) -> None:
    worker.wait(LONGEST_WAIT_FOR_OUTLINES)


def _wait_for_photo(session: Session) -> None:
    """So that the window is ready to be painted on from its first moment."""
    workers = session.workers.opening, session.workers.sidecars
    deadline = time.monotonic() + LONGEST_WAIT_FOR_PHOTO
    while any(worker.busy for worker in workers) and time.monotonic() < deadline:
        for worker in workers:
            worker.finish(deadline - time.monotonic())


def _close_on_signals(window: Window) -> None:
    """Ctrl+C in the terminal, or the desktop's logout, saves and quits without a question."""

    def quit_now() -> None:
        window.session.close()
        QApplication.exit()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, quit_now))
    heartbeat = QTimer(window, interval=250)  # Python sees a signal only while it is running.
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
