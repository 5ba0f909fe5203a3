"""Presets as thumbnails of the open photo. Hovering previews one, and a click applies it."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEvent, QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QSizePolicy, QWidget

from darkroom.edit.plain import PlainEdit
from darkroom.engine import interface as engine
from darkroom.ui import theme
from darkroom.ui.state.session import Session
from darkroom.ui.state.shelves import Preset
from darkroom.ui.text import tooltip
from darkroom.ui.work.reading import Reading
from darkroom.ui.work.renderer import Renderer
from darkroom.ui.work.source import Source
from darkroom.ui.work.worker import Progress

PICTURE_HEIGHT = 56
THUMBNAIL_SIDE = 192
SPACING = 3
Candidates = tuple[tuple["Tile", PlainEdit], ...]


class Tile(QAbstractButton):
    hovered = Signal(bool)

    def __init__(self, preset: Preset) -> None:
        super().__init__()
        self.preset, self.picture, self.in_use = preset, QImage(), False
        self.title = preset.name if preset.is_own else preset.name.replace("-", " ").capitalize()
        self.setAccessibleName(self.title)
        self.setToolTip(tooltip(self.title + "\nRight-click to delete it." * preset.is_own))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def sizeHint(self) -> QSize:
        return QSize(90, PICTURE_HEIGHT + self.fontMetrics().height() + 2)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Enter, QEvent.Type.Leave, QEvent.Type.Hide):
            self.hovered.emit(event.type() == QEvent.Type.Enter and self.isEnabled())
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        spot = QRectF(1, 1, self.width() - 2, PICTURE_HEIGHT - 1)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(spot, theme.WELL)
            if not self.picture.isNull():
                whole, keep = QRectF(self.picture.rect()), Qt.AspectRatioMode.KeepAspectRatio
                middle = QRectF(whole.topLeft(), QSizeF(spot.size()).scaled(whole.size(), keep))
                middle.moveCenter(whole.center())
                middle.moveTop(middle.top() / 2)  # Faces are seldom low in the frame.
                painter.drawImage(spot, self.picture, middle)
            if self.in_use or self.hasFocus():
                painter.setPen(QPen(theme.TEXT if self.hasFocus() else theme.ACCENT, 2))
                painter.drawRect(spot)
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() * 0.88)
            painter.setFont(font)
            painter.setPen(theme.TEXT if self.in_use else theme.QUIET)
            cut = Qt.TextElideMode.ElideRight
            title = painter.fontMetrics().elidedText(self.title, cut, self.width())
            below = self.rect().adjusted(0, PICTURE_HEIGHT, 0, 0)
            painter.drawText(below, Qt.AlignmentFlag.AlignCenter, title)


class Tiles(QWidget):
    menu_wanted = Signal(object, object)
    """A tile, and where on it."""

    def __init__(self, session: Session, renderer: Renderer, *, columns: int) -> None:
        super().__init__()
        self.tiles: list[Tile] = []
        self._marked: PlainEdit | None = None
        self._session, self._columns, self._grid = session, columns, QGridLayout(self)
        self._grid.setSpacing(SPACING)
        self._grid.setContentsMargins(0, 0, 0, 0)
        for place in range(columns):
            self._grid.setColumnStretch(place, 1)
        self._reading = Reading(
            self, session, renderer, self._candidates, self._render, lambda _: None
        )
        session.editor.changed.connect(self._mark_in_use)
        session.opened.connect(self._blank)

    def show_presets(self, presets: list[Preset]) -> None:
        if presets == [tile.preset for tile in self.tiles]:
            return
        for tile in self.tiles:
            tile.hide()
            tile.deleteLater()
        self.tiles = [Tile(preset) for preset in presets]
        for place, tile in enumerate(self.tiles):
            tile.clicked.connect(partial(self._apply, tile))
            tile.hovered.connect(partial(self._preview, tile.preset))
            tile.customContextMenuRequested.connect(partial(self.menu_wanted.emit, tile))
            self._grid.addWidget(tile, *divmod(place, self._columns))
        for earlier, later in pairwise(self.tiles):
            QWidget.setTabOrder(earlier, later)
        self._marked = None
        self._mark_in_use()
        self._reading.refresh()

    def _preview(self, preset: Preset, is_hovered: bool) -> None:
        mode, wanted = self._session.mode, (preset.edit, preset.parts)
        if is_hovered or mode.preview == wanted:
            mode.preview = wanted if is_hovered else None

    def _apply(self, tile: Tile, _checked: bool = False) -> None:
        session = self._session
        session.mode.just_selected = False
        for part in tile.preset.parts:
            session.supersede(part)
        session.editor.apply(tile.title, tile.preset.applied_to(session.edit))
        session.mode.preview = None

    def _mark_in_use(self) -> None:
        marked, self._marked = self._marked, self._session.edit
        for tile in self.tiles if marked != self._marked else ():
            if tile.in_use != tile.preset.is_in(self._marked):
                tile.in_use = not tile.in_use
                tile.update()

    def _blank(self) -> None:
        self._mark_in_use()
        for tile in self.tiles:
            if not tile.picture.isNull():
                self._show(tile, QImage())

    def _candidates(self) -> Candidates | None:
        """Without the photo's regions, so that painting does not redraw them all."""
        edit = replace(self._session.edit, snapshots=(), copies=(), regions=())
        return tuple((tile, tile.preset.applied_to(edit)) for tile in self.tiles) or None

    def _render(self, source: Source, candidates: Candidates, progress: Progress) -> None:
        session, (tiles, recipes) = self._session, zip(*candidates, strict=True)
        pictures = engine.workshop().gallery(source.photo(), recipes, THUMBNAIL_SIDE)
        for tile, picture in zip(tiles, pictures, strict=True):
            progress(0)
            session.workers.settling.post(partial(self._show, tile, session.monitor.image(picture)))

    def _show(self, tile: Tile, picture: QImage) -> None:
        if tile in self.tiles:
            tile.picture = picture
            tile.update()
