"""The stylise panel: from a photograph to an illustration."""

from darkroom.ui.panels.gallery import Gallery
from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.state.session import Session
from darkroom.ui.work.renderer import Renderer


def stylize_panel(session: Session, renderer: Renderer) -> PartPanel:
    panel = PartPanel(session, "stylize")
    sliders = panel.controls.sliders
    panel.add(
        Gallery(session, renderer, ("styles",), "Save this style"),
        *sliders("stylize", "amount", "brighten", "detail", "abstraction"),
        panel.fold("Medium", *sliders("stylize", "flatten", "dabs", "ink", "wash")),
        panel.fold(
            "Advanced", *sliders("stylize", "mask_size", "edge_emphasis", "edge_sensitivity")
        ),
    )
    return panel
