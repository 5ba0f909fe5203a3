"""The look panel: a model's tones, texture, sharpness, grain and toning, and direct control."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import Light
from darkroom.engine import interface as engine
from darkroom.ui.panels.model_well import model_well, second_look_well
from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import Choice, column, labelled
from darkroom.ui.widgets.curve import CurveEditor
from darkroom.ui.work.reading import Reading
from darkroom.ui.work.renderer import Renderer

LAYERS = {
    "The result": None,
    "Base layer": "base",
    "Detail layer": "detail",
    "Textureness": "textureness",
}


def look_panel(session: Session, renderer: Renderer) -> PartPanel:
    panel = PartPanel(session, "look")
    controls = panel.controls
    from_model = panel.fold(
        "What to take from the model",
        *controls.sliders("look", "tone", "restraint"),
        controls.shown_when(lambda: session.edit.look.restraint, controls.flag("look.keep_key")),
        *controls.sliders("look", "texture", "sharpness", "grain"),
        controls.choice("look.color"),
        second_look_well(session),
        controls.shown_when(
            lambda: session.edit.look.blend_measured, controls.slider("look.blend")
        ),
    )
    panel.add(
        model_well(session, "look", "Drop or choose a photo whose look you want"),
        controls.shown_when(
            lambda: session.edit.look.measured, column(controls.slider("look.amount"), from_model)
        ),
        panel.fold("Curve", _curve(panel, renderer)),
        panel.fold(
            "Texture and sharpness",
            *controls.sliders("look", "detail", "textureness", "protect_skin"),
            *controls.sliders("look", "sharpen_fine", "sharpen_medium", "sharpen_coarse"),
            _layer_choice(panel),
        ),
        panel.fold(
            "Grain and toning",
            *controls.sliders("look", "grain_amount", "grain_size", "toning", "toning_hue"),
        ),
    )
    return panel


def _curve(panel: PartPanel, renderer: Renderer) -> QWidget:
    session, curve = panel.session, CurveEditor()
    curve.setObjectName("look.curve")

    def before_the_curve() -> PlainEdit:
        edit = session.edit
        return replace(edit, look=replace(edit.look, curve=()), light=Light())

    curve.moved.connect(
        lambda points, gesture: panel.controls.change("look.curve", points, gesture)
    )
    panel.controls.watch(lambda: curve.show_points(session.edit.look.curve))
    Reading(
        curve,
        session,
        renderer,
        before_the_curve,
        lambda source, edit, _: engine.workshop().base_histograms(source.photo(), edit),
        curve.show_histograms,
    )
    return curve


def _layer_choice(panel: PartPanel) -> QWidget:
    mode, box = panel.session.mode, Choice("Show", dict(LAYERS))
    box.activated.connect(lambda _: setattr(mode, "layer", box.currentData()))
    panel.controls.watch(lambda: box.choose(mode.layer))
    return labelled("Show", box)
