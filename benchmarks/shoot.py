"""Culling a card in the real window. Each sitting is a process of its own."""

import io
import json
import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path
from statistics import median

import psutil
from PIL import Image
from PySide6.QtCore import QEvent, QEventLoop, QPoint, QTimer
from subject import dng_from, enlarged
from window import display

from darkroom.ui import app

FRAMES, MANY, LEAFED = 2000, 20_000, 40


def measure(photo: Path) -> dict[str, float]:
    """Seconds, and one figure in MiB. A quarter of the frames are DNGs, and all are 24 MP."""
    with tempfile.TemporaryDirectory() as name, display() as screen:
        scratch = Path(name)
        jpeg = _as_from_a_camera(enlarged(photo, 24e6, scratch / "frame.jpg"))
        dng = dng_from(jpeg, scratch / "frame.dng")
        homes = {f"XDG_{kind}_HOME": str(scratch / "home") for kind in ("DATA", "CONFIG", "CACHE")}
        from darkroom.vision.weights import FOLDER_VARIABLE, weights_path

        environment = os.environ | screen | homes | {FOLDER_VARIABLE: str(weights_path().parent)}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        figures = {}
        for title, count in (
            ("2,000, first time", FRAMES),
            ("2,000, again", FRAMES),
            ("20,000", MANY),
        ):
            if not (folder := scratch / str(count)).exists():
                folder.mkdir()
                for number in range(count):
                    source = dng if number % 4 == 3 else jpeg
                    os.link(source, folder / f"IMG_{number:05}{source.suffix}")
            found = subprocess.check_output(
                [sys.executable, __file__, folder], env=environment, timeout=600
            )
            figures |= {f"{title}: {what}": one for what, one in json.loads(found).items()}
        return figures


def _as_from_a_camera(path: Path) -> Path:
    """With a thumbnail at the end of its EXIF."""
    with Image.open(path) as image:
        image.resize((160, 107)).save(thumbnail := io.BytesIO(), "JPEG")
        image.save(path, quality=92, exif=Image.Exif().tobytes() + thumbnail.getvalue())
    return path


def _pause(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def _cull(folder: Path) -> dict[str, float]:
    application, window = app.application(), app.open_window()
    session, grid, beats = window.session, window.grid, [time.perf_counter()]
    while any(worker.busy for worker in session.workers.all):
        _pause(20)
    heart = QTimer(application, interval=4)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    heart.start()

    def is_full() -> bool:
        corner = grid.indexAt(grid.viewport().rect().bottomRight() - QPoint(40, 0)).row()
        in_view, images = session.shoot.photos[: corner + 1], session.shoot.thumbnails._images
        return grid.isVisible() and corner > 20 and all(photo in images for photo in in_view)

    beats[:] = [started := time.perf_counter()]
    session.mode.view = "grid"
    window.opener.open(folder)
    while not is_full():
        _pause(5)
    application.sendPostedEvents(None, QEvent.Type.UpdateRequest)  # The last of them are painted.
    figures = {"first screen": time.perf_counter() - started}
    for _ in range(60):
        _pause(30)
        grid.verticalScrollBar().setValue(grid.verticalScrollBar().value() + 500)
    _pause(30)
    session.mode.view, waits, memory = "photo", [], []
    for _ in range(LEAFED):
        _pause(500 - round(1000 * min(waits[-1], 0.4)) if waits else 1500)
        started = time.perf_counter()
        window.commands["3 stars"].trigger()
        window.opener.step(1)
        while session.source is None or session.source.path != window.opener.wanted:
            _pause(1)
        window.canvas.repaint()
        waits.append(time.perf_counter() - started)
    stall = max(later - earlier for earlier, later in pairwise(beats))
    for _ in range(5):
        window.opener.step(1)
        _pause(100)
        while not window.renderer.is_settled:
            _pause(50)
        memory.append(psutil.Process().memory_info().rss / 2**20)
    session.close()
    return figures | {
        "next photo": median(waits),
        "slowest next photo": max(waits),
        "longest stall": stall,
        "MiB": max(memory),
    }


if __name__ == "__main__":
    from darkroom.__main__ import limit_library_threads

    limit_library_threads()
    print(json.dumps(_cull(Path(sys.argv[1]))), flush=True)
    os._exit(0)
