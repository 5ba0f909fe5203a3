"""How quickly the real window starts and answers.

Each measurement runs in a process of its own, on a copy of the photo and with empty user folders.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import get_args

from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from darkroom.edit.plain import PlainEdit
from darkroom.edit.removing import without_fills
from darkroom.engine.exporting.options import ExportOptions
from darkroom.ui import app
from darkroom.ui.state import models
from darkroom.ui.state.mode import TabName
from darkroom.ui.widgets.curve import CurveEditor
from darkroom.ui.widgets.folding import Fold
from darkroom.ui.widgets.slider import Slider

SCREEN = "1920x1080x24"
LAUNCHES = 3
MOVES = 9
PATIENCE = 300
"""Seconds. Enough to compile every kernel on a slow machine."""
HEARTBEAT_MS = 4
MOUSE_REPORTS_MS = 8
PAUSE_MS = 400

LAUNCH = """
import os, time
from darkroom.__main__ import main
from darkroom.ui import launch

def read_and_watch(paths, read=launch.read_early):
    read(paths)
    from darkroom.ui import app
    from darkroom.ui.canvas.canvas import Canvas

    def report():
        app.QApplication.sync()
        print(time.time(), flush=True)
        os._exit(0)

    def watch(canvas, event, paint=Canvas.paintEvent):
        paint(canvas, event)
        app.QTimer.singleShot(0, report)

    Canvas.paintEvent = watch

launch.read_early = read_and_watch
main()
"""
"""The program, until the canvas reaches the screen. It is hidden while it has no photo."""


def measure(photo: Path, model: Path, before_each: Callable[[], None]) -> dict[str, float]:
    """Seconds. Launches and answers are medians, and stalls are the longest seen."""
    with tempfile.TemporaryDirectory() as name, display() as screen:
        scratch = Path(name)

        def run(*arguments: str, **extra: str) -> tuple[float, bytes]:
            """When the process was started, and what it printed."""
            before_each()
            home = Path(tempfile.mkdtemp(dir=scratch))
            folders = {"XDG_DATA_HOME": str(home), "XDG_CONFIG_HOME": str(home)}
            environment = os.environ | screen | folders | extra
            environment.pop("QT_QPA_PLATFORM", None)
            environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed program has bytecode.
            copy = shutil.copyfile(photo, home / photo.name)
            command = [sys.executable, *arguments, str(copy)]
            return time.time(), subprocess.check_output(command, env=environment, timeout=PATIENCE)

        def launch(**extra: str) -> float:
            started, shown = run("-c", LAUNCH, **extra)
            return float(shown) - started

        setup, firsts, laters = [sys.executable, "-m", "darkroom", "setup"], [], []
        for turn in range(LAUNCHES):
            fresh = {"NUMBA_CACHE_DIR": str(scratch / f"kernels {turn}")}
            subprocess.run(setup, capture_output=True, env=os.environ | fresh)
            firsts.append(launch(**fresh))
            laters.append(launch(**fresh))
        clicks = [json.loads(run(__file__, "", **fresh)[1]) for _ in range(LAUNCHES)]
        _, answers = run(__file__, str(model), **fresh)
        return {
            "first launch after setup": median(firsts),
            "launch to photo": median(laters),
            "very first launch to photo": launch(NUMBA_CACHE_DIR=str(scratch / "no kernels")),
            "photo showing to a click answered": median(first for first, _ in clicks),
            "photo showing to its exact outline": median(exact for _, exact in clicks),
            **json.loads(answers),
        }


def display() -> AbstractContextManager[dict[str, str]]:
    """What to add to the environment to have a screen."""
    has_one = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return nullcontext({}) if sys.platform != "linux" or has_one else xvfb()


@contextmanager
def xvfb(*options: str) -> Iterator[dict[str, str]]:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", SCREEN, "-nolisten", "tcp", "-noreset"]
    command += options
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout is not None
            yield {"DISPLAY": f":{int(server.stdout.readline())}"}
        finally:
            server.terminate()


class Photographer(QObject):
    """Works in the window with the mouse, and times what it shows."""

    def __init__(self, photo: Path) -> None:
        app.application()
        super().__init__()
        self._loop = QEventLoop()
        self._awaiting_frame = False
        self.window = app.open_window(photo)
        self.session = self.window.session
        self.window.canvas.installEventFilter(self)
        self.window.appeared.connect(self._loop.quit)
        self._loop.exec()

    def click_at_once(self) -> tuple[float, float]:
        """From the photo showing until a click on it has its first answer, and its exact one."""
        started = time.perf_counter()
        answer = self.answer_to("press", self.window.canvas, 0.5, 0.7)
        self.mouse("release", self.window.canvas, 0.5, 0.7)
        while not self.window.renderer.is_settled:
            self.pause(2)
        exact = time.perf_counter() - started
        self.rest()
        self.session.editor.undo()
        return answer, exact

    def hover(self, y: float) -> float:
        self.rest()
        started, before = time.perf_counter(), self.session.hovering.loops
        self.mouse("move", self.window.canvas, 0.45, y)
        while self.session.hovering.loops is before and self.session.workers.vision.busy:
            self.pause(2)
        return time.perf_counter() - started

    def settled_after_click(self, y: float) -> float:
        self.window.commands["New region"].trigger()
        self.rest()
        started = time.perf_counter()
        for action in ("press", "release"):
            self.mouse(action, self.window.canvas, 0.4, y)
        while not self.window.renderer.is_settled:
            self.pause(2)
        seconds = time.perf_counter() - started
        self.session.editor.undo()
        return seconds

    def remove(self, y: float) -> tuple[float, float]:
        """From letting go of a painted removal until its first fill shows, and its last."""
        mode, canvas = self.session.mode, self.window.canvas
        mode.remover = replace(mode.remover, brush="paint", radius=0.04)
        mode.take_up("remove")
        self.rest()
        self.mouse("press", canvas, 0.75, y)
        self.mouse("move", canvas, 0.8, y)
        started, first = time.perf_counter(), self.answer_to("release", canvas, 0.8, y)
        while not self.window.renderer.is_settled:
            self.pause(2)
        settled = time.perf_counter() - started
        self.rest()
        self.session.editor.undo()
        mode.take_up("brush")
        return first, settled

    def pause(self, milliseconds: int) -> None:
        """In the event loop. QTest's own waits keep the interpreter from the workers."""
        loop = QEventLoop()
        QTimer.singleShot(milliseconds, loop.quit)
        loop.exec()

    def rest(self) -> None:
        deadline, workers = time.monotonic() + PATIENCE, self.session.workers.all
        self.pause(50)
        while any(worker.busy for worker in workers) or not self.window.renderer.is_settled:
            notice = self.session.notices.current
            if time.monotonic() > deadline or (notice and notice.warning):
                raise RuntimeError(notice.text if notice else "the window never came to rest")
            self.pause(50)

    def mouse(self, action: str, widget: QWidget, x: float, y: float = 0.5) -> None:
        """Presses, moves or releases at a fraction of the widget."""
        at = QPoint(round(x * widget.width()), round(y * widget.height()))
        handle, at = self.window.windowHandle(), widget.mapTo(self.window, at)
        if action == "move":
            QTest.mouseMove(handle, at)
        else:
            act = QTest.mousePress if action == "press" else QTest.mouseRelease
            act(handle, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, at)

    def answer_to(self, action: str, widget: QWidget, x: float, y: float = 0.5) -> float:
        """From one mouse event until the canvas shows its effect."""
        before, started = self.session.edit, time.perf_counter()
        self._awaiting_frame = True
        self.mouse(action, widget, x, y)
        if self.session.edit == before:
            raise RuntimeError(f"the mouse missed {widget.accessibleName()}")
        self._loop.exec()
        return time.perf_counter() - started

    def open_tab(self, tab: TabName) -> float:
        started = time.perf_counter()
        self.session.mode.tab = tab
        self.session.changed.emit()
        self.window.sidebar.repaint()
        return time.perf_counter() - started

    def drag(self, widget: QWidget) -> float:
        self.rest()
        self.window.sidebar.reveal(widget)
        self.pause(100)
        self.rest()
        self.answer_to("press", widget, 0.3, 0.6)  # It may need a fit, which the moves do not.
        self.rest()
        moves = [self.answer_to("move", widget, 0.34 + 0.04 * step) for step in range(MOVES)]
        self.mouse("release", widget, 0.7)
        self.rest()
        return median(moves)

    def slide(self, key: str) -> float:
        slider = self.window.findChild(Slider, key)
        assert slider is not None
        return self.drag(slider.track)

    def drop(self, model: Path) -> tuple[float, float]:
        """Until the canvas shows a first match, and until it shows the settled one."""
        self.rest()
        started, self._awaiting_frame = time.perf_counter(), False
        self.window.choosing.dropped([model])
        times = []
        for has_landed in (
            lambda frame: frame.request.edit.grade != PlainEdit().grade,
            lambda frame: frame.request.edit.look.measured and self.window.renderer.is_settled,
        ):
            while not has_landed(self.window.renderer.frame):
                self.pause(2)
            times.append(time.perf_counter() - started)
        self.rest()
        self.session.editor.undo()
        return times[0], times[1]

    def stroke(self, y: float) -> float:
        """Paints a new region at a hand's pace, and gives the time to its first feedback."""
        canvas = self.window.canvas
        self.window.commands["New region"].trigger()
        self.rest()
        feedback = self.answer_to("press", canvas, 0.3, y)
        for step in range(60):
            self.mouse("move", canvas, 0.3 + step / 150, y)
            self.pause(MOUSE_REPORTS_MS)
        self.mouse("release", canvas, 0.7, y)
        self.session.editor.set("Darken", f"regions.{self.session.mode.region}.exposure", -0.5)
        return feedback

    def longest_stall(self, act: Callable[[], object]) -> float:
        """The longest that a timer of the interface thread is kept waiting."""
        beats = [time.perf_counter()]
        timer = QTimer(interval=HEARTBEAT_MS, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: beats.append(time.perf_counter()))
        timer.start()
        act()
        self.pause(PAUSE_MS)
        self.rest()
        timer.stop()
        return max(later - earlier for earlier, later in pairwise(beats))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The loop that this quits returns once the canvas is painted and sent to the screen."""
        awaited = self._awaiting_frame and event.type() == QEvent.Type.Paint
        frame = self.window.renderer.frame if awaited else None
        if frame and _as_painted(frame.request.edit) == _as_painted(self.session.edit):
            self._awaiting_frame = False
            self._loop.quit()
        return False


def _as_painted(edit: PlainEdit) -> PlainEdit:
    edit = without_fills(edit)
    return replace(edit, regions=tuple(replace(one, found=None) for one in edit.regions))


def _first_click(photo: Path) -> tuple[float, float]:
    user = Photographer(photo)
    times = user.click_at_once()
    user.window.close()
    return times


def _work(photo: Path, model: Path) -> dict[str, float]:
    """Builds up the full edit, two regions with a look and a palette, timing each step."""
    user = Photographer(photo)
    window, session = user.window, user.session
    times: dict[str, float] = {}
    user.click_at_once()
    user.rest()
    times["slowest first opening of a tab"] = max(map(user.open_tab, get_args(TabName)[::-1]))
    times["outline under the pointer"] = median(map(user.hover, (0.25, 0.55, 0.7, 0.85, 0.45)))
    times["settled result of a click"] = median(map(user.settled_after_click, (0.3, 0.6, 0.9)))
    times["first fill of a removal"], times["its settled fill"] = map(
        median, zip(*map(user.remove, (0.3, 0.6, 0.8)), strict=True)
    )
    times["first picture after a drop"], times["settled picture after a drop"] = user.drop(model)
    for fold in window.findChildren(Fold):
        if fold.heading.text() in ("Look", "Palette", "Stylise", "Curve"):
            fold.set_open(True)
    curve = window.findChild(CurveEditor, "look.curve")
    assert curve is not None

    def take_model() -> None:
        for key in ("look", "palette"):
            models.choose(session, key, [model])

    feedbacks = [user.stroke(0.2)]
    times["longest stall in a stroke"] = user.longest_stall(
        lambda: feedbacks.append(user.stroke(0.8))
    )
    times["longest stall in a new model"] = user.longest_stall(take_model)
    times["mouse move to canvas, a region's grade"] = user.slide("grade.black")
    session.editor.undo()
    session.mode.region = None
    times["mouse move to canvas, clarity"] = user.slide("light.clarity")
    session.editor.undo()
    times["mouse move to canvas, light slider"] = user.slide("light.exposure")
    times["draft after look amount"] = user.slide("look.amount")
    times["draft after palette amount"] = user.slide("palette.amount")
    times["draft after curve"] = user.drag(curve)
    times["longest stall in an export"] = user.longest_stall(
        lambda: window.exporting.export([photo], None, ExportOptions())
    )
    feedbacks += [user.stroke(y) for y in (0.35, 0.5, 0.65)]
    times["first feedback after a stroke"] = median(feedbacks)
    session.editor.set("Two regions again", "regions", session.edit.regions[:2])
    times["draft after stylise amount"] = user.slide("stylize.amount")
    window.close()
    return times


if __name__ == "__main__":
    model, photo = sys.argv[1], Path(sys.argv[2])
    print(json.dumps(_work(photo, Path(model)) if model else _first_click(photo)))
