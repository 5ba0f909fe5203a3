"""The Select tab: the regions, and the brushes that make them."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QPushButton

from darkroom.ui.panels.combining import Combining
from darkroom.ui.panels.panel import Panel, PartPanel
from darkroom.ui.panels.region_list import RegionList
from darkroom.ui.panels.selecting import People
from darkroom.ui.panels.tool_buttons import tool_button
from darkroom.ui.state import regions
from darkroom.ui.state.session import REGION, Session
from darkroom.ui.state.vision import FINDABLE, PARTS
from darkroom.ui.widgets.basics import button, column, icon_button, quiet_label, row, segments
from darkroom.ui.work.renderer import Renderer

_BRUSHES = {
    "thing": ("Thing", "Takes the thing under a click or a stroke."),
    "basic": ("Basic", "Takes what runs on from the stroke, up to the edges."),
    "paint": ("Paint", "Takes exactly what it covers."),
    "luminance": ("Similar brightness", "Takes all that is as bright as the stroke."),
    "lumachrome": ("Similar colour", "Takes all that has the stroke's colour."),
    "overexposure": ("Too bright", "Circle an area, to take its brightest parts."),
    "underexposure": ("Too dark", "Circle an area, to take its darkest parts."),
}


def regions_panel(session: Session, renderer: Renderer) -> PartPanel:
    panel = PartPanel(session, "regions", switch="propagation.enabled", is_open=True)
    controls, mode = panel.controls, session.mode
    name = "Show where it reaches (O)"
    overlay = icon_button("overlay", name, mode.toggle_overlay, checkable=True)
    controls.watch(lambda: overlay.setChecked(mode.shows_region))
    invert = icon_button("invert", "Invert (I)", lambda: regions.invert(session), checkable=True)
    controls.watch(lambda: invert.setChecked(controls.value(f"{REGION}.invert")))
    finders = [
        button(
            name, partial(session.vision.find, name), tip=f"Makes a region of the {name.lower()}."
        )
        for name in FINDABLE | PARTS
    ]
    tools = row(
        button("Adjust it", partial(mode.open_tab, "Adjust"), primary=True),
        button("New region", lambda: regions.start_new(session), tip="Then paint it. (N)"),
        None,
        invert,
        overlay,
        icon_button("delete", "Delete (Del)", lambda: regions.delete_selected(session)),
    )
    edge = [controls.slider(f"{REGION}.{name}", shows_region=True) for name in ("feather", "shift")]
    invitation = quiet_label("Or click or paint on anything in the photo.", wrap=True)
    panel.add(
        segments(*finders[:3]),
        segments(*finders[3:6]),
        panel.fold("Parts of people", segments(*finders[6:10]), segments(*finders[10:])),
        controls.shown_when(lambda: session.edit.regions, RegionList(session, renderer)),
        controls.shown_when(lambda: not session.region, invitation),
        controls.shown_when(
            lambda: session.region,
            column(People(session, renderer), tools, Combining(session), *edge),
        ),
    )
    return panel


def brushes_panel(session: Session) -> Panel:
    panel, mode = Panel(session, "Brushes", is_open=True), session.mode

    def brush(kind: str) -> QPushButton:
        title, tip = _BRUSHES[kind]
        return tool_button(
            session, title, "brush", tip,
            set_up=lambda: setattr(mode, "brush", replace(mode.brush, brush=kind)),
            is_set_up=lambda: mode.brush.brush == kind,
        )  # fmt: skip

    brushes = [*map(brush, _BRUSHES)]
    spreading = panel.fold(
        "How strokes spread",
        panel.controls.flag("propagation.hold_rest"),
        *panel.controls.sliders("propagation", "alpha", "smoothness"),
    )
    panel.add(
        segments(*brushes[:3], tool_button(session, "Eraser", "eraser", "Takes away. (E)")),
        segments(*brushes[3:5]),
        segments(*brushes[5:]),
        segments(
            tool_button(session, "Linear gradient", "linear", "Fades across the photo. (L)"),
            tool_button(session, "Radial gradient", "radial", "Fades out from a point. (R)"),
        ),
        panel.controls.shown_when(
            lambda: any(one.needs_solver for one in session.edit.regions), spreading
        ),
    )
    return panel
