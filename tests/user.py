"""Works the window as a photographer does, with the mouse and keyboard."""

import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QScrollArea

from darkroom.ui import app
from darkroom.ui.widgets.folding import Fold
from darkroom.ui.widgets.slider import Slider

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE = 120


def pause(milliseconds=15):
    """QTest's own waits keep the interpreter from the workers."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        pause()


class User:
    def __init__(self, path=None, *, fills_tabs=True):
        self.window = app.open_window(path and Path(path))
        if fills_tabs:  # Or what searches the window would not find all of it.
            self.window.sidebar.fill_all()
        self.session, self.canvas = self.window.session, self.window.canvas
        self.window.showNormal()
        self.window.resize(1366, 768)
        self.rest()

    @property
    def edit(self):
        return self.session.edit

    @property
    def notice(self):
        return self.window.notice.label.text() if self.window.notice.isVisible() else ""

    @property
    def dialog(self):
        wait_until(QApplication.activeModalWidget)
        return QApplication.activeModalWidget()

    def rest(self):
        def at_rest():
            is_shown = self.session.source and self.session.mode.view == "photo"
            drawn = not is_shown or self.window.renderer.is_settled
            drawn = drawn and not self.session.shoot.thumbnails.is_scrolling
            return drawn and not any(worker.busy for worker in self.session.workers.all)

        for _ in range(2):  # One job's result may ask for another.
            pause()
            wait_until(at_rest)

    def leave(self):
        self.session.close()
        while dialog := QApplication.activeModalWidget():
            dialog.reject()
        self.window.hide()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def press(self, keys):
        combination = QKeySequence(keys)[0]
        QTest.keyClick(
            QApplication.focusWindow(), combination.key(), combination.keyboardModifiers()
        )
        pause()

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    def drag(self, widget, *points, keys=NO_KEY, button=LEFT, release=True):
        """Through points of the widget. One point is a click."""
        for scroller in self.window.findChildren(QScrollArea)[::-1]:
            if scroller.isAncestorOf(widget):
                scroller.ensureWidgetVisible(widget, 0, widget.height())
        top = widget.window()
        first, *rest = places = [widget.mapTo(top, QPointF(at).toPoint()) for at in points]
        QTest.mousePress(top.windowHandle(), button, keys, first)
        for place in rest:
            QTest.mouseMove(top.windowHandle(), place)
        if release:
            QTest.mouseRelease(top.windowHandle(), button, keys, places[-1])
        pause()

    def click(self, name, within=None):
        """If it is in another tab, that is opened first."""
        buttons = (within or self.window).findChildren(QAbstractButton)
        named = [one for one in buttons if name in (one.accessibleName(), one.text())]
        button = max(named, key=QAbstractButton.isVisible)
        if not button.isVisible():
            self.show(button)
            self.rest()
        assert button.isVisible()
        self.drag(button, QPoint(min(button.width() // 2, 30), button.height() // 2))

    def pick(self, button, entry):
        """From the menu that a button opens."""
        self.click(button)
        menu = QApplication.activePopupWidget()
        next(one for one in menu.actions() if one.text() == entry).trigger()
        menu.close()
        self.window.activateWindow()
        self.rest()

    def hover(self, x, y):
        place = self.canvas.mapTo(self.window, self.on_photo(x, y).toPoint())
        for step in (1, 0):
            QTest.mouseMove(self.window.windowHandle(), place + QPoint(step, 0))

    def choose(self, name, text):
        boxes = self.window.findChildren(QComboBox)
        box = next(one for one in boxes if one.isVisible() and one.accessibleName() == name)
        box.setCurrentIndex(box.findText(text))
        box.activated.emit(box.currentIndex())
        self.rest()

    def unfold(self, *titles):
        """Each in the tab that holds it."""
        for title in titles:
            folds = self.window.findChildren(Fold)
            self.show(next(one for one in folds if one.heading.text() == title).heading)

    def tab(self, name):
        self.click(f"{name} tab")
        self.rest()

    def on_photo(self, x, y):
        return self.session.viewport.to_canvas.map(QPointF(x, y))

    def paint(self, points, **options):
        line = np.linspace(*points, 6) if len(points) == 2 else np.array(points)
        self.drag(self.canvas, *(self.on_photo(*at) for at in line.tolist()), **options)
        self.rest()

    def slider(self, key):
        """Brought into sight. A region's are the photo's own widgets, while it is selected."""
        if key.startswith("light."):
            self.session.mode.region = None
        names = key.replace("regions.", "regions.{region}."), key.replace("regions.", "light.")
        slider = next(filter(None, (self.window.findChild(Slider, one) for one in names)))
        if not slider.isVisible():
            self.show(slider.track)
        return slider

    def show(self, widget):
        self.window.sidebar.reveal(widget)
        pause(90)

    def slide(self, key, fraction):
        track = self.slider(key).track
        start, y = track.x_of(track.value()), track.height() / 2
        end = track.x_of(track.minimum() + fraction * (track.maximum() - track.minimum()))
        self.drag(track, *(QPointF(x, y) for x in np.linspace(start, end, 4).tolist()))
        self.rest()

    def wheel(self, widget, at, notches, keys=NO_KEY):
        turn, none = QPoint(0, 120 * notches), Qt.MouseButton.NoButton
        phase = Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(at, widget.mapToGlobal(at), QPoint(), turn, none, keys, phase, False)
        QApplication.sendEvent(widget, event)
        return event.isAccepted()

    def drop(self, *paths, on=None):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        details = Qt.DropAction.CopyAction, data, LEFT, NO_KEY
        QApplication.sendEvent(on or self.window, QDragEnterEvent(QPointF(9, 9), *details))
        QApplication.sendEvent(on or self.window, QDropEvent(QPointF(9, 9), *details))
        self.rest()

    def sees(self):
        """The photo's part of the canvas, in the screen's own pixels."""
        bounds, ratio = self.session.viewport.bounds, self.canvas.devicePixelRatioF()
        self.canvas.pointer = None
        image = self.canvas.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
        pixels = np.array(image.constBits()).reshape(image.height(), -1, 4)[..., :3]
        left, top, right, bottom = (max(round(ratio * edge), 0) for edge in bounds.getCoords())
        return pixels[top:bottom, left:right]
