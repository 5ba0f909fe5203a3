"""Takes the picture of the window, on the sample photo, with no display needed."""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from darkroom import Edit
from darkroom.cli.demo import EDIT
from darkroom.engine.sample import sample_photo
from darkroom.files.sidecar import beside
from darkroom.ui import app
from darkroom.ui.window import Window

PICTURE = Path(__file__).parent / "images" / "window.jpg"


def wait_for(window: Window) -> None:
    workers, loop = window.session.workers.all, QEventLoop()
    while any(worker.busy for worker in workers) or not window.renderer.is_settled:
        QTimer.singleShot(300, loop.quit)
        loop.exec()


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_QPA_PLATFORM="offscreen", XDG_DATA_HOME=home, XDG_CONFIG_HOME=home)
        Edit.from_dict(EDIT).save(beside(sample_photo()))
        app.application()
        window = app.open_window(sample_photo())
        window.showNormal()
        window.resize(1280, 768)
        wait_for(window)
        window.grab().save(str(PICTURE), quality=90)
        window.close()


if __name__ == "__main__":
    main()
