"""The match panel: a model, how far to take it, and the gallery."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from darkroom.edit.grade import Grade
from darkroom.edit.matched import MATCHED, amount_of, parts_in_use, with_amount, with_treatment
from darkroom.edit.plain import PlainEdit
from darkroom.edit.strengths import STRENGTHS
from darkroom.engine import interface as engine
from darkroom.ui.panels.controls import declared
from darkroom.ui.panels.gallery import Gallery
from darkroom.ui.panels.model_well import match_well
from darkroom.ui.panels.palette import palette_controls
from darkroom.ui.panels.panel import Panel
from darkroom.ui.panels.tiles import Tiles
from darkroom.ui.state.session import REGION, Session
from darkroom.ui.state.shelves import Preset
from darkroom.ui.widgets.basics import icon_button
from darkroom.ui.widgets.slider import Slider
from darkroom.ui.work.renderer import Renderer


def match_panel(session: Session, renderer: Renderer) -> Panel:
    panel = Panel(session, "Match", is_open=True)
    controls, strengths = panel.controls, Tiles(session, renderer, columns=len(STRENGTHS))

    def in_use() -> bool:
        return bool(parts_in_use(session.edit))

    def offer() -> None:
        found = session.matching.strengths.items()
        strengths.show_presets([Preset(name, edit, MATCHED, False) for name, edit in found])

    def clear() -> None:
        session.supersede("look")
        session.editor.apply("Reset Match", with_treatment(session.edit, PlainEdit()))

    session.matching.changed.connect(offer)
    offer()
    panel.header.addWidget(controls.shown_when(in_use, icon_button("reset", "Reset Match", clear)))
    panel.add(
        match_well(session),
        strengths,
        controls.shown_when(in_use, _amount(panel)),
        Gallery(session, renderer, ("looks", "palettes"), "Save this look"),
        panel.fold("Scenes", Scenes(session, renderer), is_open=True),
    )
    return panel


class Scenes(Tiles):
    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__(session, renderer, columns=3)
        self._workers = session.workers

    def showEvent(self, event: QShowEvent) -> None:
        def stock(scenes: dict[str, PlainEdit]) -> None:
            self.show_presets([Preset(name, one, MATCHED, False) for name, one in scenes.items()])

        if not self.tiles:
            self._workers.thumbnails.submit(lambda _: engine.built_in("scenes"), stock)


def in_region_panel(session: Session, renderer: Renderer) -> QWidget:
    """What the selected region can have in place of the photo's. Only what would show is here."""
    panel = Panel(session, "In the selected region")
    controls = panel.controls

    def replacing(name: str, key: str, is_used: Callable[[], object]) -> QWidget:
        return controls.shown_when(is_used, controls.slider(f"{REGION}.{name}", inherits=key))

    def has_look() -> bool:
        return "look" in parts_in_use(session.edit)

    panel.add(
        replacing("look_amount", "look.amount", has_look),
        replacing("look_texture", "look.texture", lambda: session.edit.look.measured),
        replacing("stylize_amount", "stylize.amount", lambda: session.edit.stylize.enabled),
        controls.shown_when(
            lambda: session.edit.grade != Grade(), controls.slider(f"{REGION}.grade_share")
        ),
        *palette_controls(panel, renderer, f"{REGION}.palette"),
    )
    return controls.shown_when(lambda: session.region, panel)


def _amount(panel: Panel) -> Slider:
    session = panel.session
    slider = Slider(replace(declared("grade.amount"), help="How much of all that Match did."))
    slider.setObjectName("match.amount")
    start: tuple[object, PlainEdit] = None, PlainEdit()

    def change(amount: float, gesture: object) -> None:
        nonlocal start  # From where the drag began, or passing through 0 would lose proportions.
        start = start if start[0] is gesture else (gesture, session.edit)
        scaled = with_treatment(session.edit, with_amount(start[1], amount))
        session.mode.just_selected = False
        session.editor.apply("Match: Amount", scaled, gesture)

    slider.moved.connect(change)
    panel.controls.watch(lambda: slider.show_value(amount_of(session.edit)))
    return slider
