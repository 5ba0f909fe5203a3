"""Takes the picture of the window, with a subject picked by one stroke, with no display needed."""

import os
import shutil
import tempfile
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from darkroom import Edit
from darkroom.files.sidecars.sidecar import beside
from darkroom.ui import app
from darkroom.ui.window import Window

PICTURE = Path(__file__).parent / "images" / "window.jpg"
STROKE = {"brush": "thing", "points": [[0.44, 0.2], [0.3, 0.33], [0.2, 0.5], [0.13, 0.75]]}


def wait_for(window: Window) -> None:
    workers, loop = window.session.workers.all, QEventLoop()
    while any(worker.busy for worker in workers) or not window.renderer.is_settled:
        QTimer.singleShot(300, loop.quit)
        loop.exec()


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_QPA_PLATFORM="offscreen", XDG_DATA_HOME=home, XDG_CONFIG_HOME=home)
        photo = Path(shutil.copy(str(files("skimage.data") / "camera.png"), home))
        Edit.from_dict({"regions": [{"name": "Region 1", "strokes": [STROKE]}]}).save(beside(photo))
        app.application()
        window = app.open_window(photo)
        window.session.mode.overlay = True
        window.showNormal()
        window.resize(1280, 768)
        wait_for(window)
        window.grab().save(str(PICTURE), quality=90)
        window.close()


if __name__ == "__main__":
    main()
