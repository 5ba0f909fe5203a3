"""The panels that are only sliders."""

from PySide6.QtWidgets import QWidget

from darkroom.edit.keys import setting_at
from darkroom.edit.settings import settings_of
from darkroom.ui.panels.panel import Panel, PartPanel
from darkroom.ui.state import automatic
from darkroom.ui.state.session import Session
from darkroom.ui.text import tooltip
from darkroom.ui.widgets.basics import button, icon_button, quiet_label, segments, text_button

USUAL = "exposure", "contrast", "highlights", "shadows", "temperature"
RARER = "tint", "saturation", "vibrance", "whites", "blacks", "dehaze", "protect_whites"


def light_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "light", is_open=True)
    panel.header.insertWidget(1, eyedropper(session, for_region=False))
    auto = text_button("Auto", lambda: automatic.auto(session))
    auto.setToolTip(tooltip("Sets these sliders for this photo."))
    panel.header.insertWidget(1, auto)
    more = panel.fold("More light", *panel.controls.sliders("light", *RARER))
    panel.add(*panel.controls.sliders("light", *USUAL), more)
    return panel


def dodge_burn_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "dodge_burn")
    advice = quiet_label("Paint with Dodge (D) or Burn (Shift+D).", wrap=True)
    panel.add(advice, panel.controls.slider("dodge_burn.amount"))
    return panel


def plain_panel(session: Session, part: str) -> PartPanel:
    """For a part that has no panel of its own: a slider for each of its numbers."""
    panel, declared = PartPanel(session, part), settings_of(setting_at(part).of)
    panel.add(
        *panel.controls.sliders(
            part, *(name for name in declared if declared[name].kind == "number")
        )
    )
    return panel


def perspective_panel(session: Session) -> Panel:
    panel = Panel(session, "Perspective")
    buttons = (
        button("Level", lambda: automatic.level(session, upright=False), tip="By its own edges."),
        button("Upright", lambda: automatic.level(session, upright=True), tip="Verticals too."),
        button(
            "Draw lines",
            lambda: setattr(session.mode, "tool", "guides"),
            tip="Along what should be upright or level.",
        ),
    )
    panel.add(
        segments(*buttons), *panel.controls.sliders("crop", "vertical", "horizontal", "angle")
    )
    return panel


def eyedropper(session: Session, *, for_region: bool) -> QWidget:
    mode = session.mode

    def in_hand() -> bool:
        return mode.tool == "eyedropper" and mode.balances_region == for_region

    def toggle() -> None:
        mode.tool = "brush" if in_hand() else "eyedropper"
        mode.balances_region = for_region

    name = f"Pick a grey for the {'region' if for_region else 'photo'}'s white balance"
    dropper = icon_button("eyedropper", name, toggle, checkable=True)
    session.changed.connect(lambda: dropper.setChecked(in_hand()))
    return dropper
