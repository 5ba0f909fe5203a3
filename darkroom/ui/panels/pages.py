"""What each tab of the sidebar holds. A tab's panels are imported only when it is filled."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from darkroom.ui.panels import adjust
from darkroom.ui.panels.panel import Panel, plain_panel
from darkroom.ui.panels.tabs import UNPLACED
from darkroom.ui.state.mode import TabName
from darkroom.ui.state.session import Session
from darkroom.ui.work.renderer import Renderer


def _adjust(session: Session, _: Renderer) -> list[QWidget]:
    return [
        adjust.light_group(session),
        adjust.color_group(session),
        adjust.detail_group(session),
        *(plain_panel(session, one) for one in UNPLACED),
    ]


def _match(session: Session, renderer: Renderer) -> list[QWidget]:
    from darkroom.ui.panels import gallery, grade, look, match, palette, stylize

    presets = Panel(session, "Presets")
    presets.add(gallery.Gallery(session, renderer, ("presets",), "Save a preset"))
    return [
        match.match_panel(session, renderer),
        look.look_panel(session, renderer),
        palette.palette_panel(session, renderer),
        stylize.stylize_panel(session, renderer),
        match.in_region_panel(session, renderer),
        grade.lut_panel(session),
        presets,
    ]


def _select(session: Session, renderer: Renderer) -> list[QWidget]:
    from darkroom.ui.panels import regions, zones

    return [
        regions.regions_panel(session, renderer),
        regions.brushes_panel(session),
        zones.ZonesPanel(session, renderer),
    ]


def _retouch(session: Session, _: Renderer) -> list[QWidget]:
    from darkroom.ui.panels import portrait, retouch

    return [
        retouch.remove_panel(session),
        retouch.heal_panel(session),
        portrait.portrait_panel(session),
        portrait.lens_blur_panel(session),
        retouch.dodge_burn_panel(session),
    ]


def _frame(session: Session, _: Renderer) -> list[QWidget]:
    from darkroom.ui.panels import camera, frame, negative

    return [
        frame.crop_panel(session),
        frame.perspective_panel(session),
        camera.LensPanel(session),
        plain_panel(session, "vignette", is_open=True),
        negative.negative_panel(session),
    ]


PANELS: dict[TabName, Callable[[Session, Renderer], list[QWidget]]] = {
    "Adjust": _adjust,
    "Match": _match,
    "Select": _select,
    "Retouch": _retouch,
    "Frame": _frame,
}
