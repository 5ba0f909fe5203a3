"""A colourist's controls, for the photo or the selected region, and the LUT's panel."""

from PySide6.QtWidgets import QWidget

from darkroom.edit.grade import CURVES, HUES, WHEELS, Band, Tint
from darkroom.edit.settings import settings_of
from darkroom.ui.panels.controls import Controls, declared
from darkroom.ui.panels.model_well import lut_well
from darkroom.ui.panels.panel import Panel, PartPanel
from darkroom.ui.state.session import IN_HAND, Session
from darkroom.ui.widgets.basics import Choice, column, icon_button, row
from darkroom.ui.widgets.curve import CurveEditor
from darkroom.ui.widgets.wheel import Wheel

_GRADE = f"{IN_HAND}grade"


def lut_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "lut")
    amount = panel.controls.slider("lut.amount")
    panel.add(
        lut_well(session), panel.controls.shown_when(lambda: session.edit.lut.measured, amount)
    )
    return panel


def wheels(panel: Panel) -> QWidget:
    return row(*(_wheel(panel.controls, f"{_GRADE}.{name}") for name in WHEELS))


def _wheel(controls: Controls, key: str) -> Wheel:
    wheel = Wheel(declared(key).label)
    wheel.setObjectName(key.removeprefix(IN_HAND))
    wheel.moved.connect(lambda tint, gesture: controls.change(key, Tint(*tint), gesture))
    controls.watch(lambda: wheel.show_tint(*vars(controls.value(key)).values()))
    return wheel


def curves(panel: Panel) -> QWidget:
    channel = Choice("Channel", dict(zip(("All", "Red", "Green", "Blue"), CURVES, strict=True)))
    curve, controls = CurveEditor(), panel.controls
    curve.setObjectName("grade.curve")

    def refresh() -> None:
        curve.show_points(controls.value(f"{_GRADE}.{channel.currentData()}"))

    curve.moved.connect(
        lambda points, gesture: controls.change(
            f"{_GRADE}.{channel.currentData()}", points, gesture
        )
    )
    channel.activated.connect(refresh)
    controls.watch(refresh)
    return column(channel, curve)


def mixer(panel: Panel) -> QWidget:
    controls, mode = panel.controls, panel.session.mode
    kind = Choice("What to mix", {one.label: name for name, one in settings_of(Band).items()})
    kind.activated.connect(lambda _: setattr(mode, "mixing", kind.currentData()))

    def toggle() -> None:
        mode.tool, mode.just_selected = "brush" if mode.tool == "mixer" else "mixer", False

    def refresh() -> None:
        kind.choose(mode.mixing)
        pick.setChecked(mode.tool == "mixer")

    name = "Drag up or down on a colour in the photo"
    pick = icon_button("eyedropper", name, toggle, checkable=True)
    controls.watch(refresh)
    sliders = (
        controls.slider(
            f"{_GRADE}.mixer.{hue}.{{mixing}}",
            label=hue.capitalize(),
            help=declared(f"grade.mixer.{hue}").help,
        )
        for hue in HUES
    )
    return column(row(kind, pick, stretch=kind), *sliders)
