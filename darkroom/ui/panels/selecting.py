"""The controls that shape the selected region's selection."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QGridLayout, QToolButton, QWidget

from darkroom.edit.keys import get
from darkroom.edit.plain import PlainEdit
from darkroom.edit.process import generation_of
from darkroom.edit.strokes import Stroke
from darkroom.engine import interface as engine
from darkroom.imaging.arrays import Pixels
from darkroom.ui.panels.controls import Controls
from darkroom.ui.state.regions import current_stroke
from darkroom.ui.state.session import Session
from darkroom.ui.text import tooltip
from darkroom.ui.widgets.basics import button, row, text_button
from darkroom.ui.work import images
from darkroom.ui.work.reading import Reading
from darkroom.ui.work.renderer import Renderer
from darkroom.ui.work.source import Source
from darkroom.ui.work.worker import Progress

PORTRAIT, ACROSS = 36, 6
Extents = tuple[float | None, float | None]


def readings(session: Session, renderer: Renderer) -> QWidget:
    """Smaller and Larger, which step to the next plainly different reading of the last click."""
    offered: dict[Stroke, Extents] = {}

    def stroke() -> Stroke | None:
        key = current_stroke(session, "thing")
        return get(session.edit, key) if key else None

    def step(way: int) -> None:
        key, now = current_stroke(session, "thing"), stroke()
        if now and (extent := offered.get(now, (None, None))[way]) is not None:
            session.mode.just_selected = True
            session.editor.set(buttons[way].text(), f"{key}.extent", extent)

    def question() -> tuple[Stroke, PlainEdit] | None:
        now = stroke()
        return (now, _methods(session)) if now and session.vision.is_ready else None

    def work(
        source: Source, asked: tuple[Stroke, PlainEdit], progress: Progress
    ) -> dict[Stroke, Extents]:
        pipeline = source.pipeline_for(asked[1])
        return {asked[0]: engine.workshop().other_extents(pipeline, asked[0], progress)}

    def show(found: dict[Stroke, Extents]) -> None:
        offered.clear()
        offered.update(found)
        refresh()

    def refresh() -> None:
        extents = offered.get(stroke() or Stroke(), (None, None))
        for one, extent in zip(buttons, extents, strict=True):
            one.setEnabled(extent is not None)

    buttons = (
        button("Smaller", partial(step, 0), tip="Takes only a part of it."),
        button("Larger", partial(step, 1), tip="Takes what it is a part of, or others like it."),
    )
    box, controls = row(*buttons), Controls(session)
    Reading(box, session, renderer, question, work, show)
    controls.watch(refresh)
    return controls.shown_when(stroke, box)


class People(QWidget):
    """Everyone, or one of them by their picture."""

    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__()
        self._session, self._grid = session, QGridLayout(self)
        self._grid.setContentsMargins(0, 2, 0, 2)
        self._grid.setSpacing(2)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignLeft)
        self._buttons: list[QToolButton] = []
        self._add("All", "Everyone")
        Reading(self, session, renderer, self._question, _portraits, self._list)
        session.opened.connect(lambda: self._list([]))
        Controls(session).shown_when(self._question, self)
        session.changed.connect(self._refresh)

    def _question(self) -> PlainEdit | None:
        region = self._session.region
        is_people = region and region.is_of_people and self._session.vision.is_ready
        return _methods(self._session) if is_people else None

    def _add(self, text: str, name: str) -> QToolButton:
        number = len(self._buttons)
        made = text_button(text, partial(self._choose, number or None))
        made.setAccessibleName(name)
        made.setToolTip(tooltip(name))
        made.setCheckable(True)
        made.setIconSize(QSize(PORTRAIT, PORTRAIT))
        made.setFixedSize(PORTRAIT + 6, PORTRAIT + 6)
        self._grid.addWidget(made, *divmod(number, ACROSS))
        self._buttons.append(made)
        return made

    def _list(self, portraits: list[Pixels]) -> None:
        while len(self._buttons) > 1:
            self._buttons.pop().deleteLater()
        for number, pixels in enumerate(portraits, 1):
            icon = QIcon(QPixmap.fromImage(images.to_image(pixels)))
            self._add("", f"Person {number}").setIcon(icon)
        self._refresh()

    def _choose(self, person: int | None) -> None:
        session, region = self._session, self._session.region
        if region:
            is_ours = region.select == "people" and region.name == _title(region.person)
            chosen = replace(region, person=person, name=_title(person) if is_ours else region.name)
            session.editor.set(_title(person), f"regions.{session.mode.region}", chosen)
            session.mode.just_selected = True
        self._refresh()

    def _refresh(self) -> None:
        person = self._session.region and self._session.region.person
        for number, one in enumerate(self._buttons):
            one.setChecked(number == (person or 0))


def _title(person: int | None) -> str:
    return f"Person {person}" if person else "People"


def _methods(session: Session) -> PlainEdit:
    edit = session.edit
    return PlainEdit(remove=edit.remove, negative=edit.negative, **generation_of(edit))


def _portraits(source: Source, edit: PlainEdit, progress: Progress) -> list[Pixels]:
    return engine.workshop().portraits(source.pipeline_for(edit), 2 * PORTRAIT, progress)
