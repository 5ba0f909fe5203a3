"""Portrait, and lens blur."""

from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.panels.tool_buttons import tool_button
from darkroom.ui.state.session import REGION, Session
from darkroom.ui.widgets.basics import button, segments


def portrait_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "portrait", is_open=True)
    tip = "Shows each spot that has gone, to keep or drop."
    review = tool_button(session, "Review the blemishes", "blemishes", tip)
    panel.add(
        *panel.controls.sliders("portrait", "skin", "blemishes", "shine", "eyes", "teeth"),
        panel.controls.shown_when(lambda: session.edit.portrait.blemishes, review),
    )
    return panel


def lens_blur_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "lens_blur", is_open=True)
    controls = panel.controls
    focusing = segments(
        tool_button(session, "Click to focus", "focus", "Then click what should be sharp."),
        button("On the subject", lambda: controls.change("lens_blur.focus", ())),
    )
    correction = controls.slider(f"{REGION}.lens_blur", label="In the region")
    panel.add(
        controls.slider("lens_blur.amount"),
        controls.shown_when(lambda: session.edit.lens_blur.amount, focusing),
        controls.shown_when(lambda: session.edit.lens_blur.amount and session.region, correction),
    )
    return panel
