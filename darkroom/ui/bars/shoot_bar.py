"""Over the filmstrip, or under the grid: the camera's settings, the filter and the order."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from darkroom.ui.bars.filmstrip import GRID_WIDTHS, Grid
from darkroom.ui.state.listing import FLAGS, ORDERS, Sieve
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted, tooltip
from darkroom.ui.widgets.basics import Choice, Line, icon_button, quiet_label, row
from darkroom.ui.widgets.slider import Track


class ShootBar(QWidget):
    def __init__(self, session: Session, grid: Grid) -> None:
        super().__init__()
        self._session, mode = session, session.mode
        self.camera, self._count = Line(), quiet_label()
        self.camera.setObjectName("quiet")
        self.stars = Choice(
            "Stars", {"Any stars": 0, **{"★" * n + "+" * (n < 5): n for n in range(1, 6)}}
        )
        self.kind = Choice("Show", {"All photos": "", **{name: name for name in FLAGS}})
        self.order = Choice("Order", {f"By {name.lower()}": name for name in ORDERS})
        self.text = QLineEdit(placeholderText="Name or 2026-07-14", clearButtonEnabled=True)
        self.text.setAccessibleName("Find by name or date")
        self.text.setFixedWidth(170)
        self.sizer = Track(())
        self.sizer.setRange(*GRID_WIDTHS)
        self.sizer.origin = GRID_WIDTHS[0]
        self.sizer.setValue(grid.cell_width)
        self.sizer.setAccessibleName("Thumbnail size")
        self.sizer.setToolTip(tooltip("Thumbnail size"))
        self.sizer.valueChanged.connect(grid.set_cell_width)
        self._filters = row(self.text, self.stars, self.kind, self.order)
        self._grid = icon_button("grid", "Grid and filters (G)", self.toggle_grid, checkable=True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 1, 4, 1)
        layout.addWidget(self.camera, 1)
        for part in (self._count, self._filters, self.sizer, self._grid):
            layout.addWidget(part)
        for box in (self.stars, self.kind, self.order):
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            box.activated.connect(self._sift)
        self.text.textChanged.connect(self._sift)
        self.text.returnPressed.connect(self.text.clearFocus)
        for signal in (session.shoot.listed, session.named, mode.changed):
            signal.connect(self._refresh)

    def toggle_grid(self) -> None:
        mode = self._session.mode
        mode.shows_shoot, mode.view = True, "photo" if mode.view == "grid" else "grid"

    def _sift(self) -> None:
        chosen = (
            self.stars.currentData(),
            self.kind.currentData(),
            self.text.text(),
            self.order.currentData(),
        )
        self._session.listing.sift(Sieve(*chosen))

    def _refresh(self) -> None:
        session = self._session
        camera, sieve, shoot = session.camera, session.listing.sieve, session.shoot
        self.camera.setText("  ·  ".join(filter(None, (camera.name, camera.lens, camera.exposure))))
        shown, whole = len(shoot.photos), len(shoot.frames)
        self._count.setText(f"{shown:,} of {whole:,}" if shown < whole else counted(whole, "photo"))
        self._grid.setChecked(session.mode.view == "grid")
        self.sizer.setVisible(session.mode.view == "grid")
        self._filters.setVisible(session.mode.view == "grid" or sieve != Sieve())
        for box, value in (
            (self.stars, sieve.stars),
            (self.kind, sieve.kind),
            (self.order, sieve.order),
        ):
            box.choose(value)
        if self.text.text() != sieve.text:
            self.text.setText(sieve.text)
