"""Exposes a RAW as a camera would, and adds contrast. Highlights stay above 1, to be recovered."""

from collections.abc import Callable

import numpy as np

from darkroom.edit.camera import Raw
from darkroom.edit.plain import Rendition
from darkroom.imaging.arrays import Planes
from darkroom.imaging.color import MIDDLE_GREY, luminance
from darkroom.imaging.filters import size_of
from darkroom.imaging.geometry import View
from darkroom.imaging.histograms import percentile
from darkroom.methods.develop.camera import like_the_cameras
from darkroom.methods.develop.rendering import Rendering, render
from darkroom.methods.lens.stage import profile_gains, shaded
from darkroom.methods.stage import Scene, Step
from darkroom.methods.zones.stage import is_on

_BRIGHTEST, _MOST_GAIN = 1.3, 4
"""A RAW is brightened toward middle grey as far as these allow, so a dark scene stays darkish."""


def develop(edit: Rendition, scene: Scene) -> Step | None:
    if scene.kind != "raw" or is_on(edit.zones, scene):
        return None
    style = edit.raw.rendering if edit.raw.enabled else Raw().rendering
    develops = developer(scene, style)
    return Step(style, lambda rgb, tile: develops(rgb))


def developer(scene: Scene, style: str) -> Callable[[Planes], Planes]:
    tables = scene.untouched.fit(_rendering, style).tables()
    return lambda rgb: render(rgb, *tables)


def _rendering(scene: Scene, style: str) -> Rendering:
    """It goes by the lens's profile even when that is off, so that no switch changes it."""
    image, sensor = scene.image(512), scene.picture.sensor
    if (gains := profile_gains(scene.picture)) is not None:
        image = shaded(image, gains, View.whole(size_of(image)), scene.picture)
    stated = sensor.exposure if sensor else None
    light = np.maximum(luminance(image), 0) * 2 ** (stated or 0)
    average = np.exp(np.log(np.maximum(light, max(np.median(light) / 16, 1e-6))).mean())
    wanted = min(MIDDLE_GREY / average, _BRIGHTEST / max(percentile(light, 99), 1e-6))
    most = _MOST_GAIN if not stated else _MOST_GAIN / 2
    gain = 2 ** (stated or 0) * float(np.clip(wanted, 1, most))
    standard = Rendering(gain, min(sensor.clips_at, 1e9) if sensor else 1)
    if style == "standard" or sensor is None or sensor.preview is None:
        return standard
    return like_the_cameras(standard, image, sensor.preview)
