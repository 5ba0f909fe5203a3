"""The histogram, five tabs of panels, and under them the history."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QVBoxLayout, QWidget

from darkroom.edit.keys import setting_at
from darkroom.ui.panels import adjust
from darkroom.ui.panels.camera import LensPanel
from darkroom.ui.panels.frame import crop_panel, perspective_panel
from darkroom.ui.panels.gallery import Gallery
from darkroom.ui.panels.grade import lut_panel
from darkroom.ui.panels.history import HistoryPanel, SnapshotsPanel
from darkroom.ui.panels.look import look_panel
from darkroom.ui.panels.match import in_region_panel, match_panel
from darkroom.ui.panels.negative import negative_panel
from darkroom.ui.panels.palette import palette_panel
from darkroom.ui.panels.panel import Panel, plain_panel
from darkroom.ui.panels.portrait import lens_blur_panel, portrait_panel
from darkroom.ui.panels.regions import brushes_panel, regions_panel
from darkroom.ui.panels.retouch import dodge_burn_panel, heal_panel, remove_panel
from darkroom.ui.panels.stylize import stylize_panel
from darkroom.ui.panels.tabs import UNPLACED, tab_row
from darkroom.ui.panels.updating import update_offer
from darkroom.ui.panels.zones import ZonesPanel
from darkroom.ui.state.mode import TabName
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import column
from darkroom.ui.widgets.folding import Fold
from darkroom.ui.widgets.plots import Histogram
from darkroom.ui.work.renderer import Renderer

NARROWEST = 300
LAID_OUT_MS = 30


def _panels(session: Session, renderer: Renderer) -> dict[TabName, list[QWidget]]:
    presets = Panel(session, "Presets")
    presets.add(Gallery(session, renderer, ("presets",), "Save a preset"))
    return {
        "Adjust": [
            adjust.light_group(session),
            adjust.color_group(session),
            adjust.detail_group(session),
            *(plain_panel(session, one) for one in UNPLACED),
        ],
        "Match": [
            match_panel(session, renderer),
            look_panel(session, renderer),
            palette_panel(session, renderer),
            stylize_panel(session, renderer),
            in_region_panel(session, renderer),
            lut_panel(session),
            presets,
        ],
        "Select": [
            regions_panel(session, renderer),
            brushes_panel(session),
            ZonesPanel(session, renderer),
        ],
        "Retouch": [
            remove_panel(session),
            heal_panel(session),
            portrait_panel(session),
            lens_blur_panel(session),
            dodge_burn_panel(session),
        ],
        "Frame": [
            crop_panel(session),
            perspective_panel(session),
            LensPanel(session),
            plain_panel(session, "vignette", is_open=True),
            negative_panel(session),
        ],
    }


class Sidebar(QWidget):
    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__()
        self._session, self._renderer = session, renderer
        self._was_hdr = False
        self._selected: int | None = None
        self.histogram = Histogram()
        self.pages = {tab: _page(panels) for tab, panels in _panels(session, renderer).items()}
        self._stack, self._tabs = QStackedWidget(), tab_row(session)
        self._target = target = adjust.Target(session)
        self._shown: dict[TabName, QWidget] = {**self.pages}
        self._shown["Adjust"] = column(target, self.pages["Adjust"], stretch=self.pages["Adjust"])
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
        self.panels = {panel.title: panel for panel in self.findChildren(Panel)}

        for fold in self._stack.findChildren(Fold):
            fold.toggled.connect(partial(self._scroll_soon, fold))
        self.histogram.clicked.connect(self._toggle_clipping)
        self.histogram.dragged.connect(self._drag_tones)
        renderer.drawn.connect(self._show_histogram)
        session.changed.connect(self._offer_zones)
        session.changed.connect(self._offer_region)
        session.changed.connect(lambda: self._stack.setCurrentWidget(self._shown[session.mode.tab]))

    @property
    def has_photo(self) -> bool:
        return self._session.source is not None

    @property
    def parts(self) -> list[QWidget]:
        """In the order in which Tab should go through them."""
        pages = (page.widget() for page in self.pages.values())
        return [self._tabs, self._target, *filter(None, pages), self._history]

    def get_ready(self) -> None:
        """While it is hidden, so that its first showing is quick."""
        if self.isHidden():
            self.resize(NARROWEST, self.window().height())
            self.grab()  # It is laid out, and its icons and letters are drawn.
            for gallery in self.findChildren(Gallery):
                gallery.load()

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
        for tab, page in self.pages.items():
            if page.isAncestorOf(widget):
                self._session.mode.open_tab(tab)
                QTimer.singleShot(2 * LAID_OUT_MS, self, partial(page.ensureWidgetVisible, widget))
        widget.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _scroll_soon(self, fold: Fold) -> None:
        if fold.is_open:
            QTimer.singleShot(LAID_OUT_MS, self, partial(self._scroll_to, fold))

    def _scroll_to(self, fold: Fold) -> None:
        """Shows as much of it as fits, from its heading down."""
        for page in self.pages.values():
            if (panels := page.widget()) and panels.isAncestorOf(fold):
                top = fold.mapTo(panels, QPoint()).y()
                for y in (top + fold.height(), top):
                    page.ensureVisible(0, y, 0, 2)

    def _show_histogram(self) -> None:
        overview = self._renderer.overview
        self.histogram.show_shares(overview.histogram if overview else None)

    def _drag_tones(self, name: str, by: float, gesture: object) -> None:
        controls, setting = self.panels["Light"].controls, setting_at(key := f"light.{name}")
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


def _page(panels: list[QWidget]) -> QScrollArea:
    page = QScrollArea(widgetResizable=True)
    page.setFrameShape(QFrame.Shape.NoFrame)
    page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    page.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
    page.setWidget(column(*panels, None))
    return page
