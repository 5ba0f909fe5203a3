"""The gain map of an export: the light that had to be given up to fit an ordinary screen."""

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.engine.rendering.output import framed
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.imaging.arrays import Plane
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import resized, size_of, smoothstep
from darkroom.imaging.geometry import View
from darkroom.imaging.resample import resample
from darkroom.methods.crop.framing import Framing
from darkroom.methods.grade.stage import grade
from darkroom.methods.light.stage import light
from darkroom.methods.look.stage import look
from darkroom.methods.stage import Stage
from darkroom.methods.zones.stage import is_on, zones

_SIDE = 1536
_MOST_STOPS = 4


def headroom(pipeline: Pipeline, edit: Rendition, frame: Framing) -> Plane | None:
    """Framed as the export is, but smaller. None for an ordinary photo."""
    picture = pipeline.picture
    if picture.kind == "display" and picture.gain_map is None:
        return None

    def stops_before(stage: Stage, *, linear: bool = False) -> Plane:
        scene = pipeline.plan(edit, before=stage, linear=linear).scene
        return np.log2(np.maximum(luminance(scene.image(_SIDE)), 1e-5))

    shown = stops_before(grade)
    stops = stops_before(grade, linear=True) - shown
    if picture.gain_map is not None:
        # What was darkened to show its highlights should not blaze again.
        darkened = np.maximum(stops_before(light) - shown, 0)
        stops += np.maximum(resized(picture.gain_map, size_of(stops)) - darkened, 0)
    if is_on(edit.zones, pipeline.original()):
        squeezed = stops_before(zones) - stops_before(look)
        stops += np.maximum(squeezed - np.median(squeezed), 0) * smoothstep(shown, -3.5, -1)
    planes = np.ascontiguousarray(stops.clip(0, _MOST_STOPS)[None], np.float32)
    small = pipeline.framing(edit, min(max(frame.size), _SIDE))
    return framed(lambda view: resample(planes, view), small, View.whole(small.size))[0]
