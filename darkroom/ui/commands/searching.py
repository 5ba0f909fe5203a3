"""Ctrl+K: every control and command by its name, or by Lightroom's."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QWidget

from darkroom.ui.commands.actions import Actions
from darkroom.ui.dialogs import questions
from darkroom.ui.dialogs.finder import Entry, Finder
from darkroom.ui.panels.sidebar import Sidebar
from darkroom.ui.panels.tiles import Tile
from darkroom.ui.widgets.folding import Fold
from darkroom.ui.widgets.slider import Track

_HIDDEN_ON_PURPOSE = Qt.WidgetAttribute.WA_WState_ExplicitShowHide
_ALSO_CALLED = {
    "Temperature": "temp, white balance, wb",
    "Kelvin": "temp, temperature, white balance, wb",
    "Curves": "tone curve, point curve",
    "Mixer": "hsl, colour mixer, b&w mix",
    "Wheels": "colour grading, split toning",
    "Black and white": "b&w, monochrome, treatment, greyscale",
    "Clarity": "presence, local contrast, structure",
    "Sharpening": "unsharp mask, sharpness",
    "Noise reduction": "denoise, luminance noise, colour noise",
    "Add grain": "effects",
    "Vignette": "post-crop vignetting, effects",
    "Lens": "lens corrections, profile corrections, optics",
    "Red fringe": "chromatic aberration",
    "Defringe": "purple fringing",
    "Perspective": "transform, geometry, guided upright, keystone",
    "Straighten": "angle",
    "Draw the horizon": "straighten tool, ruler",
    "Rendering": "profile, camera matching",
    "Remove": "content-aware remove, erase, inpaint, distraction removal",
    "Remove dust": "sensor spots",
    "Show dust": "visualize spots",
    "Try another": "refresh, variations",
    "Skin": "soften skin, smooth skin",
    "Teeth": "whiten teeth",
    "Eyes": "enhance eyes, iris",
    "Lens blur": "bokeh, depth of field, blur background",
    "Heal": "spot removal, healing brush",
    "Paint": "adjustment brush",
    "Linear gradient": "graduated filter",
    "Radial gradient": "radial filter",
    "Similar brightness": "luminance range",
    "Similar colour": "colour range",
    "New region": "masking, create new mask, local adjustment",
    "Thing": "select objects",
    "Region overlay": "show mask overlay",
    "White balance": "eyedropper, white balance selector",
    "Make a copy": "create virtual copy, versions",
    "Copy parts of the edit": "copy settings",
    "Paste to the selected photos": "paste settings, sync settings",
    "Match to this photo": "match total exposures",
    "Merge photos": "photo merge, hdr, bracket, panorama, stitch, focus stack",
    "Guide": "help, manual, getting started",
    "Film negative": "invert, scan, negative lab",
    "Compare two frames": "compare view, survey",
    "Grid": "library",
    "Actual pixels": "100%, 1:1, loupe",
    "Auto": "auto tone",
}


def search(sidebar: Sidebar, commands: Actions) -> None:
    listed = [
        Entry(name, action.shortcut().toString(), _ALSO_CALLED.get(name, ""), action.trigger)
        for name, action in commands
        if action.isEnabled()
    ]
    controls = [*_controls(sidebar)] if sidebar.has_photo else []
    questions.show(Finder(sidebar.window(), controls + listed))


def _controls(sidebar: Sidebar) -> Iterator[Entry]:
    for tab, page in sidebar.pages.items():
        for widget in page.findChildren(QWidget):
            is_control = isinstance(widget, Track | QComboBox | QAbstractButton)
            if is_control and not isinstance(widget, Tile) and _is_offered(widget, page):
                name, above = widget.accessibleName(), sidebar.folds_round(widget)
                titles = [one.heading.text() for one in above[::-1] if one.heading is not widget]
                place, show = " › ".join([tab, *titles]), partial(sidebar.reveal, widget)
                yield Entry(name, place, _ALSO_CALLED.get(name, ""), show)


def _is_offered(widget: QWidget, page: QWidget) -> bool:
    """It may be folded away, but not hidden for having no use on this photo."""
    while widget is not page and (parent := widget.parentWidget()):
        is_folded = isinstance(parent, Fold) and widget is parent.body
        if not is_folded and widget.isHidden() and widget.testAttribute(_HIDDEN_ON_PURPOSE):
            return False
        widget = parent
    return True
