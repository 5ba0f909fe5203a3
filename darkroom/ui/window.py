"""The main window, which puts the parts together."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QPaintEvent
from PySide6.QtWidgets import QLayout, QMainWindow, QSplitter, QStackedWidget, QWidget

from darkroom.ui import theme
from darkroom.ui.bars.filmstrip import Filmstrip, Grid
from darkroom.ui.bars.notice import NoticeBar
from darkroom.ui.bars.shoot_bar import ShootBar
from darkroom.ui.bars.status import Status
from darkroom.ui.bars.toolbar import Toolbar
from darkroom.ui.canvas.canvas import Canvas
from darkroom.ui.canvas.compare import Compare
from darkroom.ui.canvas.model_view import ModelView
from darkroom.ui.canvas.welcome import Welcome
from darkroom.ui.commands.actions import Actions
from darkroom.ui.commands.choosing import Choosing
from darkroom.ui.commands.closing import Closing
from darkroom.ui.commands.culling import Culling
from darkroom.ui.commands.exporting import Exporting
from darkroom.ui.commands.menus import Parts, build_menus
from darkroom.ui.commands.printing import Printing
from darkroom.ui.commands.series import Series
from darkroom.ui.panels.sidebar import NARROWEST, Sidebar
from darkroom.ui.state import copies
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import column, dropped_files
from darkroom.ui.work.opener import Opener
from darkroom.ui.work.renderer import Renderer

FILMSTRIP_MENU = (
    "Compare two frames",
    "Make a copy",
    "Delete the copy",
    "Match to this photo",
    "Copy parts of the edit",
    "Paste to the selected photos",
    "Merge photos",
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
        self.culling = Culling(session, opener, self)
        self.printing = Printing(session, self.exporting, self)
        self.commands = Actions(session, self)
        self._closing = Closing(session, self)
        self._painted = False

        self.canvas = Canvas(session, self.renderer)
        self.model_view = ModelView(session)
        self.sidebar = Sidebar(session, self.renderer)
        self.filmstrip = Filmstrip(session, self.renderer)
        self.grid, self.compare = Grid(session), Compare(session)
        self.shoot_bar = ShootBar(session, self.grid)
        self.status = Status(session)
        self._lay_out()
        self.notice = NoticeBar(session.notices, self._stage)
        build_menus(
            Parts(
                self,
                session,
                opener,
                self.commands,
                self.choosing,
                self.culling,
                self.exporting,
                self.printing,
                self.series,
                self.canvas,
                self.sidebar,
                self.filmstrip,
                self.shoot_bar,
            )
        )
        self.toolbar = Toolbar(session, self.renderer, self.commands)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        for frames in (self.filmstrip, self.grid):
            frames.addActions([self.commands[name] for name in FILMSTRIP_MENU])
            frames.dropped.connect(opener.open_several)
        self._set_tab_order()
        theme.dress(self)

        self.setWindowTitle("Darkroom")
        self.setAcceptDrops(True)
        session.mode.changed.connect(self._show_view)
        session.shoot.listed.connect(self._show_view)
        session.opened.connect(self._show_photo)
        self.appeared.connect(self.sidebar.get_ready)
        self.sidebar.filled.connect(self._set_tab_order)
        self.sidebar.filled.connect(session.changed)  # The new panels catch up.
        session.renamed.connect(self._show_photo)
        session.editor.changed.connect(self._show_photo)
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
        elif event.type() == QEvent.Type.ActivationChange and self.session.source:
            self.session.listing.reread()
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
        self._views = {"photo": pictures, "grid": self.grid, "compare": self.compare}
        for view in self._views.values():
            self._stage.addWidget(view)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=2)
        splitter.addWidget(column(self._stage, self.shoot_bar, self.filmstrip, stretch=self._stage))
        splitter.addWidget(self.sidebar)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([1, self.session.preferences.get("window.sidebar", NARROWEST + 20)])
        self.setCentralWidget(splitter)
        self.filmstrip.hide()
        self.shoot_bar.hide()
        self.sidebar.hide()

    def _set_tab_order(self) -> None:
        """The order in which things are laid out, not that in which they were made."""
        parts = self.toolbar, self.canvas, self.filmstrip, *self.sidebar.parts
        stops = [stop for part in parts if part for stop in _tab_stops(part)]
        for earlier, later in pairwise(stops):
            QWidget.setTabOrder(earlier, later)

    def _show_view(self) -> None:
        mode = self.session.mode
        self.shoot_bar.setVisible(mode.shows_shoot)
        self.filmstrip.setVisible(mode.shows_shoot and mode.view != "grid")
        has_content = self.session.source or (mode.view == "grid" and self.session.shoot.photos)
        if has_content and self._stage.currentWidget() is not self._views[mode.view]:
            self._stage.setCurrentWidget(self._views[mode.view])
            self.sidebar.setVisible(mode.view == "photo")
            (self.grid if mode.view == "grid" else self.canvas).setFocus()
            for frames in (self.grid, self.filmstrip):
                QTimer.singleShot(0, frames, partial(frames.scrollTo, frames.currentIndex()))
            self.notice.raise_()

    def _show_photo(self) -> None:
        self._show_view()
        if source := self.session.source:
            copy = copies.in_hand(self.session)
            name = f"{source.path.name}{f' · {copy}' if copy else ''}".replace(
                "[*]", "[*][*]"
            )  # Qt's mark for "modified".
            self.setWindowTitle(f"{name} — Darkroom")


def _tab_stops(part: QWidget | QLayout) -> Iterator[QWidget]:
    if isinstance(part, QWidget) and part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield part
    elif layout := part.layout():
        for item in filter(None, map(layout.itemAt, range(layout.count()))):
            if inner := item.widget() or item.layout():
                yield from _tab_stops(inner)
