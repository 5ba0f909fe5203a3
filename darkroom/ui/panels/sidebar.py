"""The histogram, five tabs of panels, and under them the history."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QVBoxLayout, QWidget

from darkroom.edit.keys import setting_at
from darkroom.ui.panels import adjust
from darkroom.ui.panels.controls import Controls
from darkroom.ui.panels.history import HistoryPanel, SnapshotsPanel
from darkroom.ui.panels.pages import PANELS
from darkroom.ui.panels.panel import Panel
from darkroom.ui.panels.tabs import tab_row
from darkroom.ui.panels.updating import update_offer
from darkroom.ui.state.mode import TabName
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import column
from darkroom.ui.widgets.folding import Fold
from darkroom.ui.widgets.plots import Histogram
from darkroom.ui.work.renderer import Renderer

NARROWEST = 300
LAID_OUT_MS = 30


class Sidebar(QWidget):
    """A tab is filled when it is first opened, or searched."""

    filled = Signal()

    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__()
        self._session, self._renderer = session, renderer
        self._was_hdr = False
        self._selected: int | None = None
        self.histogram = Histogram()
        self._pages, self._empty = {tab: _page() for tab in PANELS}, [*PANELS]
        self._stack, self._tabs = QStackedWidget(), tab_row(session)
        self._target = target = adjust.Target(session)
        self._shown: dict[TabName, QWidget] = {**self._pages}
        self._shown["Adjust"] = column(target, self._pages["Adjust"], stretch=self._pages["Adjust"])
        for page in self._shown.values():
            self._stack.addWidget(page)
        self._history, self.snapshots = HistoryPanel(session), SnapshotsPanel(session)
        self._history.add(self.snapshots)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for part in (self.histogram, update_offer(session), self._tabs):
            layout.addWidget(part)
        layout.addWidget(self._stack, 1)
        layout.addWidget(self._history)
        self.setMinimumWidth(NARROWEST)
        self._show_tab()

        self.histogram.clicked.connect(self._toggle_clipping)
        self.histogram.dragged.connect(self._drag_tones)
        renderer.drawn.connect(self._show_histogram)
        session.changed.connect(self._offer_zones)
        session.changed.connect(self._offer_region)
        session.changed.connect(self._show_tab)

    @property
    def has_photo(self) -> bool:
        return self._session.source is not None

    @property
    def pages(self) -> dict[TabName, QScrollArea]:
        self.fill_all()
        return self._pages

    @property
    def panels(self) -> dict[str, Panel]:
        self.fill_all()
        return {panel.title: panel for panel in self.findChildren(Panel)}

    @property
    def parts(self) -> list[QWidget]:
        """In the order in which Tab should go through them."""
        pages = (page.widget() for page in self._pages.values())
        return [self._tabs, self._target, *filter(None, pages), self._history]

    def get_ready(self) -> None:
        """While it is hidden, so that its first showing is quick."""
        if self.isHidden():
            self.resize(NARROWEST, self.window().height())
            self.grab()  # It is laid out, and its icons and letters are drawn.

    def fill_all(self) -> None:
        for tab in PANELS:
            self._fill(tab)

    def take_snapshot(self) -> None:
        self._history.set_open(True)
        self.snapshots.take()

    def folds_round(self, widget: QWidget) -> list[Fold]:
        """From the innermost."""
        parent = widget.parentWidget()
        outer = self.folds_round(parent) if parent else []
        return [parent, *outer] if isinstance(parent, Fold) else outer

    def reveal(self, widget: QWidget) -> None:
        """Opens its tab and its folds, scrolls to it, and gives it the keyboard."""
        self._session.mode.view = "photo"
        self.show()
        for fold in self.folds_round(widget):
            if not fold.is_open:
                fold.set_open(True)
        for tab, page in self._pages.items():
            if page.isAncestorOf(widget):
                self._session.mode.open_tab(tab)
                QTimer.singleShot(2 * LAID_OUT_MS, self, partial(page.ensureWidgetVisible, widget))
        widget.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _fill(self, tab: TabName) -> None:
        if tab in self._empty:
            self._empty.remove(tab)
            self._pages[tab].setWidget(column(*PANELS[tab](self._session, self._renderer), None))
            for fold in self._pages[tab].findChildren(Fold):
                fold.toggled.connect(partial(self._scroll_soon, fold))
            self.filled.emit()

    def _show_tab(self) -> None:
        self._fill(self._session.mode.tab)
        self._stack.setCurrentWidget(self._shown[self._session.mode.tab])

    def _scroll_soon(self, fold: Fold) -> None:
        if fold.is_open:
            QTimer.singleShot(LAID_OUT_MS, self, partial(self._scroll_to, fold))

    def _scroll_to(self, fold: Fold) -> None:
        """Shows as much of it as fits, from its heading down."""
        for page in self._pages.values():
            if (panels := page.widget()) and panels.isAncestorOf(fold):
                top = fold.mapTo(panels, QPoint()).y()
                for y in (top + fold.height(), top):
                    page.ensureVisible(0, y, 0, 2)

    def _show_histogram(self) -> None:
        overview = self._renderer.overview
        self.histogram.show_shares(overview.histogram if overview else None)

    def _drag_tones(self, name: str, by: float, gesture: object) -> None:
        controls, setting = Controls(self._session), setting_at(key := f"light.{name}")
        value = controls.value(key) + by * (2 if name == "exposure" else 1)
        controls.change(key, round(min(max(value, setting.low), setting.high), 3), gesture)

    def _toggle_clipping(self) -> None:
        self._session.mode.clipping = not self._session.mode.clipping

    def _offer_region(self) -> None:
        """After a stroke or a pick, the sliders that it calls for should be in sight."""
        mode = self._session.mode
        selected = mode.region if mode.just_selected else None
        is_new, self._selected = selected not in (None, self._selected), selected
        if is_new and mode.tab != "Select" and not self.underMouse():
            mode.tab = "Adjust"

    def _offer_zones(self) -> None:
        facts = self._session.facts
        if facts and facts.hdr != self._was_hdr:
            self._was_hdr = facts.hdr
            if facts.hdr:
                self.panels["Zones"].set_open(True)
                self._session.mode.tab = "Select"


def _page() -> QScrollArea:
    page = QScrollArea(widgetResizable=True)
    page.setFrameShape(QFrame.Shape.NoFrame)
    page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    page.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
    return page
