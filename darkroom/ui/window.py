"""The main window, which puts the parts together."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QPaintEvent
from PySide6.QtWidgets import QLayout, QMainWindow, QSplitter, QStackedWidget, QWidget

from darkroom.ui.bars.filmstrip import Filmstrip
from darkroom.ui.bars.notice import NoticeBar
from darkroom.ui.bars.status import Status
from darkroom.ui.bars.toolbar import Toolbar
from darkroom.ui.canvas.canvas import Canvas
from darkroom.ui.canvas.model_view import ModelView
from darkroom.ui.canvas.welcome import Welcome
from darkroom.ui.commands.actions import Actions
from darkroom.ui.commands.choosing import Choosing
from darkroom.ui.commands.closing import Closing
from darkroom.ui.commands.exporting import Exporting
from darkroom.ui.commands.menus import build_menus
from darkroom.ui.commands.series import Series
from darkroom.ui.panels.sidebar import NARROWEST, Sidebar
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import column, dropped_files
from darkroom.ui.work.opener import Opener
from darkroom.ui.work.renderer import Renderer

FILMSTRIP_MENU = (
    "Match to this photo",
    "Copy parts of the edit",
    "Paste to the selected photos",
    "Merge a bracket to HDR",
    "Export",
)


class Window(QMainWindow):
    appeared = Signal()
    """It is on the screen for the first time."""

    def __init__(self, session: Session, opener: Opener) -> None:
        super().__init__()
        self.session, self.opener = session, opener
        self.renderer = Renderer(session)
        self.choosing = Choosing(session, opener, self)
        self.exporting = Exporting(session, self)
        self.series = Series(session, opener, self)
        self.commands = Actions(session, self)
        self._closing = Closing(session, self)
        self._painted = False

        self.canvas = Canvas(session, self.renderer)
        self.model_view = ModelView(session)
        self.sidebar = Sidebar(session, self.renderer)
        self.filmstrip = Filmstrip(session, self.renderer)
        self.status = Status(session)
        self._lay_out()
        self.notice = NoticeBar(session.notices, self._stage)
        build_menus(self)
        self.toolbar = Toolbar(session, self.commands)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.filmstrip.addActions([self.commands[name] for name in FILMSTRIP_MENU])
        self._set_tab_order()

        self.setWindowTitle("Darkroom")
        self.setAcceptDrops(True)
        self.filmstrip.dropped.connect(opener.open_several)
        opener.shoot_opened.connect(self.filmstrip.show)
        session.opened.connect(self._show_photo)
        session.renamed.connect(self._show_photo)
        self.choosing.restore_profile()

    def present(self) -> None:
        """Shows the window as it was left, or the first time as large as the screen allows."""
        geometry = self.session.preferences.get("window.geometry", "")
        if not self.restoreGeometry(QByteArray.fromBase64(geometry.encode())):
            # With no window manager, asking to be maximised would leave it small.
            self.setGeometry(self.screen().availableGeometry())
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self.show()
        self.activateWindow()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._painted:
            self._painted = True
            QTimer.singleShot(0, self, self.appeared.emit)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.choosing.dropped(dropped_files(event.mimeData()))

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        """The menu's shortcut shows "before", and letting go of its key ends that."""
        if event.key() == Qt.Key.Key_Backslash and not event.isAutoRepeat():
            self.session.mode.before = False

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and not self.isActiveWindow():
            self.session.mode.before = False  # The key will be let go in another window.
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._closing.may_close())
        if event.isAccepted():
            self._remember_layout()
            self.hide()
            self.session.close()

    def _remember_layout(self) -> None:
        preferences, geometry = self.session.preferences, self.saveGeometry().toBase64()
        filled = self.isMaximized() or self.geometry() == self.screen().availableGeometry()
        preferences.set("window.geometry", "" if filled else bytes(geometry.data()).decode())
        if self.sidebar.isVisible():
            preferences.set("window.sidebar", self.sidebar.width())

    def _lay_out(self) -> None:
        pictures = QSplitter(childrenCollapsible=False, handleWidth=1)
        pictures.addWidget(self.canvas)
        pictures.addWidget(self.model_view)
        pictures.setSizes([6000, 4000])
        self._stage = QStackedWidget()
        self._stage.addWidget(Welcome(self.opener, self.choosing.photos, self.choosing.folder))
        self._stage.addWidget(pictures)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=2)
        splitter.addWidget(column(self._stage, self.filmstrip, stretch=self._stage))
        splitter.addWidget(self.sidebar)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([1, self.session.preferences.get("window.sidebar", NARROWEST + 20)])
        self.setCentralWidget(splitter)
        self.filmstrip.hide()
        self.sidebar.hide()

    def _set_tab_order(self) -> None:
        """The order in which things are laid out, not that in which they were made."""
        parts = self.toolbar, self.canvas, self.filmstrip, self.sidebar.scroller.widget()
        stops = [stop for part in parts if part for stop in _tab_stops(part)]
        for earlier, later in pairwise(stops):
            QWidget.setTabOrder(earlier, later)

    def _show_photo(self) -> None:
        if self._stage.currentIndex() == 0:
            self._stage.setCurrentIndex(1)
            self.sidebar.show()
            self.canvas.setFocus()
            self.notice.raise_()
        if source := self.session.source:
            name = source.path.name.replace("[*]", "[*][*]")  # Qt's mark for "modified".
            self.setWindowTitle(f"{name} — Darkroom")


def _tab_stops(part: QWidget | QLayout) -> Iterator[QWidget]:
    if isinstance(part, QWidget) and part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield part
    elif layout := part.layout():
        for item in filter(None, map(layout.itemAt, range(layout.count()))):
            if inner := item.widget() or item.layout():
                yield from _tab_stops(inner)
