"""Shelves of presets, with the means to save and delete one's own."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QMenu, QScrollArea, QVBoxLayout, QWidget

from darkroom.edit.matched import without_answers
from darkroom.edit.parts import with_parts
from darkroom.edit.plain import PlainEdit
from darkroom.edit.removing import without_fills
from darkroom.engine.interface import presets
from darkroom.ui.dialogs import questions
from darkroom.ui.dialogs.parts import PartsDialog
from darkroom.ui.panels.tiles import SPACING, Tile, Tiles
from darkroom.ui.state.session import Session
from darkroom.ui.state.shelves import PARTS_ON_SHELF, Shelf
from darkroom.ui.widgets.basics import button
from darkroom.ui.work.renderer import Renderer

COLUMNS = 3
MOST_ROWS = 1.6
"""The part of a row shows that there are more."""


class Gallery(QWidget):
    """What is saved goes on the first of its shelves."""

    def __init__(
        self, session: Session, renderer: Renderer, shelves: tuple[presets.Shelf, ...], title: str
    ) -> None:
        super().__init__()
        self._shelves = [Shelf(session, name) for name in shelves]
        self.shelf, self._session, self._save_title = self._shelves[0], session, title
        self._columns = 4 if shelves == ("styles",) else COLUMNS
        self._tiles = Tiles(session, renderer, columns=self._columns)
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroller.setWidget(self._tiles)
        self.scroller.setFixedHeight(0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 2)
        layout.addWidget(self.scroller)
        self._save = button(f"{title}…", self._ask_what_to_save)
        layout.addWidget(self._save)
        self._tiles.menu_wanted.connect(self._offer_menu)
        for shelf in self._shelves:
            shelf.changed.connect(self._lay_out)

    @property
    def tiles(self) -> list[Tile]:
        return self._tiles.tiles

    def showEvent(self, event: QShowEvent) -> None:
        for shelf in self._shelves:
            shelf.load()

    def _lay_out(self) -> None:
        self._tiles.show_presets([one for shelf in self._shelves for one in shelf.presets])
        rows = min(-(-len(self.tiles) // self._columns), MOST_ROWS)
        height = self.tiles[0].sizeHint().height() + SPACING if self.tiles else 0
        self.scroller.setFixedHeight(round(rows * height))
        for earlier, later in pairwise([self._save, *self.tiles]):
            QWidget.setTabOrder(earlier, later)

    def _ask_what_to_save(self) -> None:
        edit, parts = (
            without_fills(self._session.removing.edit_for_others),
            PARTS_ON_SHELF.get(self.shelf.name),
        )

        def ask_name(parts: list[str]) -> None:
            save = partial(self.save, without_answers(with_parts(PlainEdit(), edit, parts)))
            questions.ask_name(self, self._save_title, f"My {self.shelf.name[:-1]}", save)

        if parts:
            ask_name([*parts])
        else:
            questions.show(PartsDialog(self, self._save_title, edit, ask_name))

    def save(self, edit: PlainEdit, name: str) -> None:
        if self.shelf.holds_own(name):
            replace_it = partial(self.shelf.save, name, edit, overwrite=True)
            questions.ask(self, f"You already have one called “{name}”.", {"Replace": replace_it})
        else:
            self.shelf.save(name, edit, overwrite=False)

    def _offer_menu(self, tile: Tile, at: QPoint) -> None:
        if tile.preset.is_own:
            question = f"Delete “{tile.title}”? Photos that use it will not change."
            shelf = next(one for one in self._shelves if tile.preset in one.presets)
            answers: questions.Answers = {"Delete": lambda: shelf.delete(tile.preset.name)}
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Delete…", lambda: questions.ask(self, question, answers))
            menu.popup(tile.mapToGlobal(at))
