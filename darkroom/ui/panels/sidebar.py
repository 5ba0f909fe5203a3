"""The histogram, and under it every panel in a column that scrolls."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from darkroom.edit.keys import setting_at
from darkroom.edit.parts import PARTS
from darkroom.ui.panels.camera import LensPanel, raw_panel
from darkroom.ui.panels.gallery import Gallery
from darkroom.ui.panels.grade import grade_panel, lut_panel
from darkroom.ui.panels.history import HistoryPanel, SnapshotsPanel
from darkroom.ui.panels.light import (
    dodge_burn_panel,
    light_panel,
    perspective_panel,
    plain_panel,
)
from darkroom.ui.panels.look import look_panel
from darkroom.ui.panels.match import match_panel
from darkroom.ui.panels.palette import palette_panel
from darkroom.ui.panels.panel import Panel
from darkroom.ui.panels.regions import regions_panel
from darkroom.ui.panels.stylize import stylize_panel
from darkroom.ui.panels.updating import update_offer
from darkroom.ui.panels.zones import ZonesPanel
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import column
from darkroom.ui.widgets.folding import Fold
from darkroom.ui.widgets.plots import Histogram
from darkroom.ui.work.renderer import Renderer

NARROWEST = 300
ON_THE_TOOLBAR = {"Crop", "Heal"}
LAID_OUT_MS = 30


class Sidebar(QWidget):
    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__()
        self._session, self._renderer = session, renderer
        self._was_hdr = False
        self._selected: int | None = None
        self.histogram = Histogram()
        self.snapshots = SnapshotsPanel(session)
        presets = Panel(session, "Presets")
        presets.add(Gallery(session, renderer, ("presets",), "Save a preset"))
        made = (
            light_panel(session),
            regions_panel(session, renderer),
            match_panel(session, renderer),
            raw_panel(session),
            grade_panel(session),
            look_panel(session, renderer),
            palette_panel(session, renderer),
            lut_panel(session),
            ZonesPanel(session, renderer),
            stylize_panel(session, renderer),
            dodge_burn_panel(session),
            perspective_panel(session),
            LensPanel(session),
        )
        shown = {panel.title for panel in made} | ON_THE_TOOLBAR
        plain = (
            plain_panel(session, name) for name, part in PARTS.items() if part.title not in shown
        )
        panels = (*made, *plain, presets, self.snapshots, HistoryPanel(session))
        self.panels = {panel.title: panel for panel in panels}

        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._column = column(*panels, None)
        self.scroller.setWidget(self._column)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.histogram)
        layout.addWidget(update_offer(session))
        layout.addWidget(self.scroller)
        self.setMinimumWidth(NARROWEST)

        for fold in self.findChildren(Fold):
            fold.toggled.connect(partial(self._scroll_soon, fold))
        self.histogram.clicked.connect(self._toggle_clipping)
        self.histogram.dragged.connect(self._drag_tones)
        renderer.drawn.connect(self._show_histogram)
        session.changed.connect(self._offer_zones)
        session.changed.connect(self._offer_region)

    def get_ready(self) -> None:
        """While it is hidden, so that its first showing is quick."""
        if self.isHidden():
            self.resize(NARROWEST, self.window().height())
            self.grab()  # It is laid out, and its icons and letters are drawn.
            for gallery in self.findChildren(Gallery):
                gallery.load()

    def _reveal(self, title: str) -> None:
        self.panels[title].set_open(True)

    def _scroll_soon(self, fold: Fold) -> None:
        if fold.is_open:
            QTimer.singleShot(LAID_OUT_MS, self, partial(self._scroll_to, fold))

    def _scroll_to(self, fold: Fold) -> None:
        """Shows as much of it as fits, from its heading down."""
        top = fold.mapTo(self._column, QPoint()).y()
        for y in (top + fold.height(), top):
            self.scroller.ensureVisible(0, y, 0, 2)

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
        if selected not in (None, self._selected) and not self.underMouse():
            self._reveal("Regions")
        self._selected = selected

    def _offer_zones(self) -> None:
        facts = self._session.facts
        if facts and facts.hdr != self._was_hdr:
            self._was_hdr = facts.hdr
            if facts.hdr:
                self._reveal("Zones")
