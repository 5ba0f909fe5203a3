"""The one line that tells a newcomer what to do next."""

from darkroom.edit.matched import parts_in_use
from darkroom.edit.sections import changes_nothing
from darkroom.edit.selections import Term
from darkroom.ui.state.regions import current_stroke
from darkroom.ui.state.session import Session

_FOR_TOOL = {
    "eraser": "Paint to take exactly that from the region. Hold Alt to paint it in instead.",
    "linear": "Drag from the full effect to none. It fades the selected region; N starts another.",
    "radial": "Drag out from the middle. It limits the selected region; N starts another.",
    "pick": "Click a part of the photo to select its region.",
    "dodge": "Paint to lighten. Each pass builds up, and [ and ] change the size.",
    "burn": "Paint to darken. Each pass builds up, and [ and ] change the size.",
    "crop": "Drag the frame or its edges, or outside it to turn the photo. Enter when it is right.",
    "horizon": "Drag along the horizon, or along anything that should be level.",
    "remove": "Click a thing, or draw along a wire. Hold Alt to remove exactly what you paint.",
    "source": "Paint where the fill should be taken from. Alt and a click forget that again.",
    "dust": "Each ring is dust that has gone. Click one to keep it, or click a missed spot.",
    "blemishes": "Each ring is a spot that has gone. Click one to keep it, or click a missed spot.",
    "base": "Click the clear film beside the frame.",
    "focus": "Click what should be sharp.",
    "heal": "Click a spot, or paint along a scratch. Drag the orange ring to choose its source.",
    "guides": "Drag along what should be upright or level. Two of a kind set perspective.",
    "hand": "Drag to move the photo, and turn the wheel to zoom.",
    "mixer": "Drag up or down on a colour in the photo. Esc goes back to the brush.",
    "eyedropper": "Click something that should be grey or white.",
}
_FOR_BRUSH = {
    "paint": "Paint exactly what you want. [ and ] change the size, and Alt takes away.",
    "luminance": "Paint on a tone to pick all that is as bright. Shift and the wheel widen it.",
    "lumachrome": "Paint on a colour to pick all that is like it. Shift and the wheel widen it.",
    "overexposure": "Circle an area to pick the brightest parts of it.",
    "underexposure": "Circle an area to pick the darkest parts of it.",
}


def hint(session: Session) -> str:
    mode, edit, region = session.mode, session.edit, session.region
    if session.source is None:
        return "Open a photo or a folder, or drop one here."
    if mode.view == "grid":
        return "0 to 5 rate, P picks, X rejects and 6 to 9 label. Enter opens; Shift+C compares."
    if mode.view == "compare":
        return "Double-click for 1:1. Click a side to rate it. Right brings the next; Esc leaves."
    if mode.tool == "brush" and not edit.propagation.enabled:
        return "Regions are switched off, so strokes change nothing until you switch them on."
    if mode.tool == "brush" and isinstance(term := session.selector, Term):
        return f"Click or paint what to {term.op}. Switch off its Paint button when you are done."
    if mode.tool == "remove" and mode.remover.brush == "paint":
        return "Paint over all that should go, with its shadow. [ and ] change the size."
    if mode.tool in _FOR_TOOL:
        return _FOR_TOOL[mode.tool]
    if region and changes_nothing(region) and mode.tab != "Adjust":
        return "Paint to add to it, with Alt for “not this”. Its sliders are under Adjust."
    if region and changes_nothing(region) and current_stroke(session, "thing"):
        return "Now move its sliders, or try Smaller and Larger. Paint to add; Alt for “not this”."
    if region and changes_nothing(region):
        return "Now move this region's sliders. Paint to add to it; hold Alt to say “not this”."
    if (count := len(session.shoot.selected)) > 1:
        return f"{count} photos are selected. Right-click them to match, paste, merge or export."
    if mode.brush.brush in _FOR_BRUSH:
        return _FOR_BRUSH[mode.brush.brush]
    if region is None and session.zones_on and not edit.zones.adjustments:
        return "Drag a band under Zones up or down, or paint a stroke on what you want to change."
    if region is None:
        return "Click or paint on what you want to change, such as the sky or a face."
    if not parts_in_use(edit):
        return "Press N for another region, or A for the whole photo. Drop a photo you admire here."
    return "Hold \\ to see the photo as it was. Ctrl+E exports. Changes are saved as you go."
