"""The Retouch tab."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from darkroom.edit.removing import kept_for
from darkroom.edit.settings import settings_of
from darkroom.edit.strokes import Removal
from darkroom.ui.panels.controls import Controls, check_box
from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.panels.tool_buttons import tool_button
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted, tooltip
from darkroom.ui.widgets.basics import button, quiet_label, row, segments


def remove_panel(session: Session) -> PartPanel:
    panel, mode, removing = (
        PartPanel(session, "remove", is_open=True),
        session.mode,
        session.removing,
    )

    def tool(brush: str, tip: str) -> QPushButton:
        return tool_button(
            session, f"By {'click' if brush == 'thing' else 'painting'}", "remove", tip,
            set_up=lambda: setattr(mode, "remover", replace(mode.remover, brush=brush)),
            is_set_up=lambda: mode.remover.brush == brush,
        )  # fmt: skip

    of_the_chosen = segments(
        button("Try another", removing.try_another, tip="Gives the same hole another fill. (/)"),
        tool_button(session, "Take from…", "source", "Paint where the fill should come from."),
        button("Put back", removing.put_back, tip="The thing whose pin is orange returns. (Del)"),
    )
    panel.add(
        segments(
            tool("thing", "Click a thing, or draw along a wire. (Shift+Q)"),
            tool("paint", "Removes exactly what you paint over."),
        ),
        _shadow_switch(session, panel.controls),
        panel.controls.shown_when(lambda: removing.chosen, of_the_chosen),
        *_dust(session, panel.controls),
    )
    return panel


def _shadow_switch(session: Session, controls: Controls) -> QCheckBox:
    """For the next click, and for the thing that is chosen."""
    box, mode, removing = check_box(settings_of(Removal)["shadow"]), session.mode, session.removing

    def thing() -> Removal | None:
        return removing.chosen if removing.chosen and removing.chosen.brush == "thing" else None

    def switch(on: bool) -> None:
        if thing():
            removing.change("With its shadow" if on else "Without its shadow", shadow=on)
        else:
            mode.remover = replace(mode.remover, shadow=on)

    box.clicked.connect(switch)
    controls.watch(lambda: box.setChecked((thing() or mode.remover).shadow))
    return box


def _dust(session: Session, controls: Controls) -> list[QWidget]:
    mode, switch, count = session.mode, controls.flag("remove.dust"), quiet_label()
    view = QCheckBox("Show dust")
    view.setToolTip(tooltip("A grey view in which faint spots stand out."))
    view.setAccessibleName(view.text())
    view.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    review = tool_button(
        session, "Review", "dust", "Shows each spot that was found, to keep or drop."
    )

    def refresh() -> None:
        spots, keep = session.removing.dust, session.edit.remove.keep
        kept = sum(bool(kept_for(one, keep)) for one in spots or ())
        found = "Looking…" if spots is None else f"{counted(len(spots), 'spot')} found"
        count.setText(f"{found}, {kept} kept" if kept else found)
        view.setChecked(mode.layer == "dust")

    switch.clicked.connect(lambda on: mode.take_up("dust" if on else "remove"))
    view.clicked.connect(lambda on: setattr(mode, "layer", "dust" if on else None))
    controls.watch(refresh)
    found = controls.shown_when(lambda: session.edit.remove.dust, row(count, None, review))
    return [row(switch, None, view), found]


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
