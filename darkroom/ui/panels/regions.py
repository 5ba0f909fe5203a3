"""The regions panel: the list, and the selected region's own settings."""

from functools import partial

from darkroom.ui.panels.combining import Combining
from darkroom.ui.panels.light import RARER, USUAL, eyedropper
from darkroom.ui.panels.palette import palette_controls
from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.panels.region_list import RegionList
from darkroom.ui.panels.selecting import People
from darkroom.ui.state import regions
from darkroom.ui.state.session import REGION, Session
from darkroom.ui.state.vision import FINDABLE
from darkroom.ui.widgets.basics import button, column, icon_button, quiet_label, row, segments
from darkroom.ui.work.renderer import Renderer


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
        for name in FINDABLE
    ]
    tools = row(
        button("New region", lambda: regions.start_new(session), tip="Then paint it. (N)"),
        None,
        eyedropper(session, for_region=True),
        invert,
        overlay,
        icon_button("delete", "Delete (Del)", lambda: regions.delete_selected(session)),
    )
    more = panel.fold(
        "More",
        *controls.sliders(REGION, *RARER[:1], *RARER[2:], "blur", "sharpen"),
        controls.slider(f"{REGION}.look_amount", inherits="look.amount"),
        controls.slider(f"{REGION}.look_texture", inherits="look.texture"),
        controls.slider(f"{REGION}.stylize_amount", inherits="stylize.amount"),
        panel.fold("Its own palette", *palette_controls(panel, renderer, f"{REGION}.palette")),
        panel.fold(
            "How strokes spread",
            controls.flag("propagation.hold_rest"),
            *controls.sliders("propagation", "alpha", "smoothness"),
        ),
    )
    edge = [controls.slider(f"{REGION}.{name}", shows_region=True) for name in ("feather", "shift")]
    refining = panel.fold("Refine the selection", Combining(session), *edge)
    invitation = quiet_label("Or click or paint on anything in the photo.", wrap=True)
    panel.add(
        segments(*finders[:3]),
        segments(*finders[3:]),
        controls.shown_when(lambda: session.edit.regions, RegionList(session)),
        controls.shown_when(lambda: not session.region, invitation),
        controls.shown_when(
            lambda: session.region,
            column(
                People(session, renderer),
                tools,
                *controls.sliders(REGION, *USUAL, "saturation"),
                refining,
                more,
            ),
        ),
    )
    return panel
