"""A shelf of presets, each shown as a thumbnail of the open photo."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QPoint, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPen, QShowEvent
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QMenu, QSizePolicy, QVBoxLayout, QWidget

from darkroom.edit.parts import with_parts
from darkroom.edit.recipe import Recipe
from darkroom.engine import presets
from darkroom.ui import theme
from darkroom.ui.dialogs import questions
from darkroom.ui.dialogs.parts import PartsDialog
from darkroom.ui.state.session import Session
from darkroom.ui.state.shelves import PART_ON_SHELF, Preset, Shelf
from darkroom.ui.text import tooltip
from darkroom.ui.widgets.basics import button
from darkroom.ui.work import engine
from darkroom.ui.work.reading import Reading
from darkroom.ui.work.renderer import Renderer
from darkroom.ui.work.source import Source
from darkroom.ui.work.worker import Progress

COLUMNS = 3
PICTURE_HEIGHT = 60
THUMBNAIL_SIDE = 192


class Tile(QAbstractButton):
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

    def paintEvent(self, event: QPaintEvent) -> None:
        spot = QRectF(1, 1, self.width() - 2, PICTURE_HEIGHT - 1)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(spot, theme.WELL)
            if not self.picture.isNull():
                whole, keep = QRectF(self.picture.rect()), Qt.AspectRatioMode.KeepAspectRatio
                middle = QRectF(whole.topLeft(), QSizeF(spot.size()).scaled(whole.size(), keep))
                middle.moveCenter(whole.center())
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


class Gallery(QWidget):
    def __init__(
        self, session: Session, renderer: Renderer, shelf: presets.Shelf, save_title: str
    ) -> None:
        super().__init__()
        self.tiles: list[Tile] = []
        self.shelf = Shelf(session, shelf)
        self._session, self._save_title = session, save_title
        self._grid = QGridLayout()
        self._grid.setSpacing(3)
        for place in range(COLUMNS):
            self._grid.setColumnStretch(place, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 2)
        layout.addLayout(self._grid)
        self._save = button(f"{save_title}…", self._ask_what_to_save)
        layout.addWidget(self._save)
        self._reading = Reading(
            self, session, renderer, self._candidates, self._render, lambda _: None
        )
        self.shelf.changed.connect(self._lay_out)
        session.changed.connect(self._mark_in_use)
        session.opened.connect(self._blank)

    def showEvent(self, event: QShowEvent) -> None:
        self.shelf.load()

    def _lay_out(self) -> None:
        if self.shelf.presets == [tile.preset for tile in self.tiles]:
            return
        for tile in self.tiles:
            tile.hide()
            tile.deleteLater()
        self.tiles = [Tile(preset) for preset in self.shelf.presets]
        for place, tile in enumerate(self.tiles):
            tile.clicked.connect(partial(self._apply, tile))
            tile.customContextMenuRequested.connect(partial(self._offer_menu, tile))
            self._grid.addWidget(tile, *divmod(place, COLUMNS))
        for earlier, later in pairwise([self._save, *self.tiles]):
            QWidget.setTabOrder(earlier, later)
        self._mark_in_use()
        self._reading.refresh()

    def _apply(self, tile: Tile, _checked: bool = False) -> None:
        session = self._session
        session.mode.just_selected = False
        for part in tile.preset.parts:
            session.supersede(part)
        session.editor.apply(tile.title, tile.preset.applied_to(session.recipe))

    def _mark_in_use(self) -> None:
        recipe = self._session.recipe
        for tile in self.tiles:
            if tile.in_use != (tile.preset.applied_to(recipe) == recipe):
                tile.in_use = not tile.in_use
                tile.update()

    def _blank(self) -> None:
        for tile in self.tiles:
            self._show(tile, QImage())

    def _candidates(self) -> tuple[tuple[Tile, Recipe], ...] | None:
        recipe = replace(self._session.recipe, snapshots=())
        return tuple((tile, tile.preset.applied_to(recipe)) for tile in self.tiles) or None

    def _render(
        self, source: Source, candidates: tuple[tuple[Tile, Recipe], ...], progress: Progress
    ) -> None:
        session, (tiles, recipes) = self._session, zip(*candidates, strict=True)
        pictures = engine.readings.gallery(source.photo(), recipes, THUMBNAIL_SIDE)
        for tile, picture in zip(tiles, pictures, strict=True):
            progress(0)
            session.workers.settling.post(partial(self._show, tile, session.monitor.image(picture)))

    def _show(self, tile: Tile, picture: QImage) -> None:
        if tile in self.tiles:
            tile.picture = picture
            tile.update()

    def _ask_what_to_save(self) -> None:
        recipe, part = self._session.recipe, PART_ON_SHELF.get(self.shelf.name)

        def ask_name(parts: list[str]) -> None:
            save = partial(self.save, with_parts(Recipe(), recipe, parts))
            questions.ask_name(self, self._save_title, f"My {self.shelf.name[:-1]}", save)

        if part:
            ask_name([part])
        else:
            questions.show(PartsDialog(self, self._save_title, recipe, ask_name))

    def save(self, edit: Recipe, name: str) -> None:
        if self.shelf.holds_own(name):
            replace_it = partial(self.shelf.save, name, edit, overwrite=True)
            questions.ask(self, f"You already have one called “{name}”.", {"Replace": replace_it})
        else:
            self.shelf.save(name, edit, overwrite=False)

    def _offer_menu(self, tile: Tile, at: QPoint) -> None:
        if tile.preset.is_own:
            question = f"Delete “{tile.title}”? Photos that use it will not change."
            answers: questions.Answers = {"Delete": lambda: self.shelf.delete(tile.preset.name)}
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Delete…", lambda: questions.ask(self, question, answers))
            menu.popup(tile.mapToGlobal(at))
