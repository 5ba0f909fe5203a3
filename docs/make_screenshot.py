"""Takes the pictures of the window and of its grid, with no display needed."""

import os
import shutil
import tempfile
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from darkroom import Edit, Photo
from darkroom.files.sidecars.sidecar import beside
from darkroom.ui import app
from darkroom.ui.window import Window

FOLDER = Path(__file__).parent / "guide" / "images"
SHOOT = {"astronaut.png": 5, "camera.png": 3, "chelsea.png": 4, "coffee.png": 0, "rocket.jpg": 2}
STROKE = {"brush": "thing", "points": [[0.44, 0.2], [0.3, 0.33], [0.2, 0.5], [0.13, 0.75]]}


def wait_for(window: Window) -> None:
    workers, loop = window.session.workers.all, QEventLoop()
    while True:
        QTimer.singleShot(300, loop.quit)
        loop.exec()
        is_drawn = window.renderer.is_settled or window.session.mode.view == "grid"
        if is_drawn and not any(worker.busy for worker in workers):
            return


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_QPA_PLATFORM="offscreen", XDG_DATA_HOME=home, XDG_CONFIG_HOME=home)
        photo = Path(shutil.copy(str(files("skimage.data") / "camera.png"), home))
        Edit.from_dict({"regions": [{"name": "Region 1", "strokes": [STROKE]}]}).save(beside(photo))
        app.application()
        window = app.open_window(photo)
        window.session.mode.region, window.session.mode.overlay = 0, True
        window.showNormal()
        window.resize(1280, 768)
        wait_for(window)
        window.grab().save(str(FOLDER / "window.jpg"), quality=90)
        (shoot := Path(home) / "shoot").mkdir()
        for name, stars in SHOOT.items():
            Photo.open(shutil.copy(str(files("skimage.data") / name), shoot)).rate(stars)
        window.session.mode.view = "grid"
        window.opener.open(shoot)
        for _ in range(3):
            wait_for(window)
        window.grab().copy(0, 0, 1280, 260).save(str(FOLDER / "deliver.jpg"), quality=90)
        window.close()


if __name__ == "__main__":
    main()
