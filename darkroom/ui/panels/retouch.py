"""The Retouch tab."""

from dataclasses import replace

from PySide6.QtWidgets import QPushButton

from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.panels.tool_buttons import tool_button
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import segments


def heal_panel(session: Session) -> PartPanel:
    panel, mode = PartPanel(session, "heal", is_open=True), session.mode

    def tool(title: str, tip: str, *, clone: bool) -> QPushButton:
        return tool_button(
            session, title, "heal", tip,
            set_up=lambda: setattr(mode, "healer", replace(mode.healer, clone=clone)),
            is_set_up=lambda: mode.healer.clone == clone,
        )  # fmt: skip

    panel.add(
        segments(
            tool("Heal", "Blends in a patch from nearby, for spots. (Q)", clone=False),
            tool("Clone", "Copies a patch as it is.", clone=True),
        )
    )
    return panel


def dodge_burn_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "dodge_burn", is_open=True)
    amount = panel.controls.slider("dodge_burn.amount")
    panel.add(
        segments(
            tool_button(session, "Dodge", "dodge", "Paint to lighten. (D)"),
            tool_button(session, "Burn", "burn", "Paint to darken. (Shift+D)"),
        ),
        panel.controls.shown_when(lambda: session.edit.dodge_burn.strokes, amount),
    )
    return panel
