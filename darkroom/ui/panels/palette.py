"""The palette panel: a model's colours."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import Light
from darkroom.engine import interface as engine
from darkroom.ui.panels.model_well import model_well
from darkroom.ui.panels.panel import Panel, PartPanel
from darkroom.ui.state.session import REGION, Session
from darkroom.ui.widgets.basics import column
from darkroom.ui.widgets.plots import PalettePlot
from darkroom.ui.work.reading import Reading
from darkroom.ui.work.renderer import Renderer


def palette_panel(session: Session, renderer: Renderer) -> PartPanel:
    panel = PartPanel(session, "palette")
    panel.add(*palette_controls(panel, renderer, "palette"))
    return panel


def palette_controls(panel: Panel, renderer: Renderer, key: str) -> list[QWidget]:
    """For the photo's palette, or the selected region's."""
    session, controls, plot = panel.session, panel.controls, PalettePlot()

    def question() -> tuple[PlainEdit, int | None]:
        region = session.mode.region if key.startswith(REGION) else None
        return replace(session.edit, light=Light()), region

    Reading(
        plot,
        session,
        renderer,
        question,
        lambda source, asked, _: engine.workshop().palette_histograms(source.photo(), *asked),
        plot.show_counts,
    )

    def is_run() -> bool:
        measured = controls.value(f"{key}.measured")
        return bool(measured and measured.run)

    by_histograms = column(
        controls.slider(f"{key}.protect_skin"), controls.flag(f"{key}.keep_neutrals"), plot
    )
    settings = column(
        controls.slider(f"{key}.amount"),
        controls.choice(f"{key}.channels"),
        controls.slider(f"{key}.detail"),
        controls.shown_when(lambda: not is_run(), by_histograms),
    )
    return [
        model_well(session, key, "Drop or choose a photo whose colours you want"),
        controls.shown_when(lambda: controls.value(f"{key}.measured"), settings),
    ]
