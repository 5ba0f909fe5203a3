"""The list of regions, each with its strokes folded under it."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QMenu, QTreeWidget, QTreeWidgetItem

from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import Region
from darkroom.edit.selections import Selection
from darkroom.edit.strokes import PICKING
from darkroom.engine import interface as engine
from darkroom.imaging.arrays import Array
from darkroom.ui import theme
from darkroom.ui.panels.controls import region_title
from darkroom.ui.state import regions
from darkroom.ui.state.session import Session
from darkroom.ui.text import choice_title, tooltip
from darkroom.ui.work import images
from darkroom.ui.work.reading import Reading
from darkroom.ui.work.renderer import Renderer
from darkroom.ui.work.source import Source
from darkroom.ui.work.worker import Progress

MOST_ROWS, THUMBNAIL_SIDE = 5, 42


class Entry(NamedTuple):
    title: str
    visible: bool


class RegionList(QTreeWidget):
    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__()
        self._session = session
        self._listed: list[tuple[Entry, list[Entry]]] = []
        self.setAccessibleName("Regions and their strokes")
        self.setToolTip(tooltip("Double-click to rename, and untick to hide."))
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setExpandsOnDoubleClick(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._offer_menu)
        self.itemSelectionChanged.connect(self._select)
        self.itemChanged.connect(self._take_change)
        self.itemExpanded.connect(self._fit_height)
        self.itemCollapsed.connect(self._fit_height)
        self.setIconSize(QSize(THUMBNAIL_SIDE, 2 * THUMBNAIL_SIDE // 3))
        self._masks: list[QIcon] = []
        Reading(self, session, renderer, self._selections, _thumbnails, self._show_masks)
        session.changed.connect(self._refresh)

    def _selections(self) -> PlainEdit | None:
        """Without the sliders, which change no mask."""
        edit = self._session.edit
        shapes = (Region(**{n: getattr(one, n) for n in vars(Selection())}) for one in edit.regions)
        bare = PlainEdit(**vars(edit.as_cleared()))
        bare = replace(bare, regions=tuple(shapes), propagation=edit.propagation, heal=edit.heal)
        return bare if edit.regions else None

    def _show_masks(self, masks: list[Array]) -> None:
        self._masks = [QIcon(QPixmap.fromImage(images.to_image(one))) for one in masks]
        self._put_masks()

    def _put_masks(self) -> None:
        blank = QPixmap(self.iconSize())
        blank.fill(theme.CANVAS)
        is_current = len(self._masks) == len(self._listed)
        with QSignalBlocker(self):
            for index, item in enumerate(self._regions()):
                item.setIcon(0, self._masks[index] if is_current else QIcon(blank))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._fit_height()
        return super().event(event)

    def _refresh(self) -> None:
        wanted = [
            (
                Entry(region_title(region, index), region.visible),
                [_stroke_entry(region, number) for number in range(len(region.strokes))],
            )
            for index, region in enumerate(self._session.edit.regions)
        ]
        with QSignalBlocker(self):
            if wanted != self._listed:
                self._listed = wanted
                _fill(self.invisibleRootItem(), [entry for entry, _ in wanted])
                for item, (_, strokes) in zip(self._regions(), wanted, strict=True):
                    _fill(item, strokes)
                self._put_masks()
                self._fit_height()
            self._show_selection()

    def _regions(self) -> list[QTreeWidgetItem]:
        return _children(self.invisibleRootItem())

    def _show_selection(self) -> None:
        mode = self._session.mode
        if mode.region is None or mode.region >= len(self._listed):
            self.clearSelection()
            return
        item = self._regions()[mode.region]
        if mode.stroke is not None and mode.stroke < item.childCount():
            item = _children(item)[mode.stroke]
        if not item.isSelected():
            self.setCurrentItem(item)
            self._fit_height()

    def _place_of(self, item: QTreeWidgetItem) -> tuple[int, int | None]:
        index = self.indexFromItem(item)
        if index.parent().isValid():
            return index.parent().row(), index.row()
        return index.row(), None

    def _select(self) -> None:
        if chosen := self.selectedItems():
            mode = self._session.mode
            mode.region, mode.stroke = self._place_of(chosen[0])
            mode.term = None
            mode.just_selected = True

    def _take_change(self, item: QTreeWidgetItem) -> None:
        (region, stroke), editor = self._place_of(item), self._session.editor
        entry, strokes = self._listed[region]
        key, noun = f"regions.{region}", "region"
        if stroke is not None:
            entry, key, noun = strokes[stroke], f"{key}.strokes.{stroke}", "stroke"
        visible = item.checkState(0) == Qt.CheckState.Checked
        self._listed = []  # The list now shows what was typed, which the edit may not accept.
        if visible != entry.visible:
            editor.set(f"{'Show' if visible else 'Hide'} {noun}", f"{key}.visible", visible)
        else:
            editor.set(f"Rename {noun}", f"{key}.name", item.text(0).strip())
        self._refresh()

    def _offer_menu(self, at: QPoint) -> None:
        if item := self.itemAt(at):
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Rename", lambda: self.editItem(item))
            menu.addAction("Delete", lambda: regions.delete_selected(self._session))
            menu.popup(self.viewport().mapToGlobal(at))

    def _fit_height(self) -> None:
        rows = sum(1 + item.childCount() * item.isExpanded() for item in self._regions())
        self.setFixedHeight(min(rows, MOST_ROWS) * max(self.sizeHintForRow(0), 0) + 4)


def _thumbnails(source: Source, edit: PlainEdit, _: Progress) -> list[Array]:
    edit = engine.workshop().answerable(source.pipeline(), edit)
    return engine.workshop().mask_thumbnails(source.photo(), edit, 2 * THUMBNAIL_SIDE)


def _stroke_entry(region: Region, number: int) -> Entry:
    stroke = region.strokes[number]
    takes_away = stroke.exclude != (region.invert and stroke.brush in PICKING)
    kind = "Not this" if takes_away else choice_title(stroke.brush).partition(" (")[0]
    return Entry(stroke.name or f"Stroke {number + 1}: {kind.lower()}", stroke.visible)


def _children(parent: QTreeWidgetItem) -> list[QTreeWidgetItem]:
    return [child for row in range(parent.childCount()) if (child := parent.child(row))]


def _fill(parent: QTreeWidgetItem, entries: list[Entry]) -> None:
    """Reuses the items, so that one being clicked or renamed is not pulled from under Qt."""
    while parent.childCount() > len(entries):
        parent.takeChild(parent.childCount() - 1)
    while parent.childCount() < len(entries):
        item = QTreeWidgetItem(parent)
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
    for item, entry in zip(_children(parent), entries, strict=True):
        item.setText(0, entry.title)
        item.setCheckState(0, Qt.CheckState.Checked if entry.visible else Qt.CheckState.Unchecked)
