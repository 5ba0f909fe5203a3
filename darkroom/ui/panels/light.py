"""The panels that are only sliders: light, dodge and burn, and noise."""

from PySide6.QtWidgets import QWidget

from darkroom.ui.panels.controls import Controls
from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import icon_button, quiet_label


def light_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "light", is_open=True)
    panel.header.insertWidget(1, eyedropper(session, for_region=False))
    panel.add(*adjustments(panel.controls, "light"))
    return panel


def dodge_burn_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "dodge_burn")
    advice = quiet_label("Paint with Dodge (D) or Burn (Shift+D).", wrap=True)
    panel.add(advice, panel.controls.slider("dodge_burn.amount"))
    return panel


def noise_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "denoise")
    panel.add(*panel.controls.sliders("denoise", "luminance", "color"))
    return panel


def adjustments(controls: Controls, section: str) -> list[QWidget]:
    names = "exposure", "contrast", "saturation", "temperature", "tint"
    return [*controls.sliders(section, *names)]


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
