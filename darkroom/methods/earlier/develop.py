"""The first development: a RAW gets one gain, a toe and a little more colour."""

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.imaging.arrays import Planes
from darkroom.imaging.color import luminance, luminance_of
from darkroom.imaging.histograms import percentile
from darkroom.imaging.jit import ZERO, f32, kernel
from darkroom.methods.exposure import average_light
from darkroom.methods.stage import Scene, Step
from darkroom.methods.zones.stage import is_on

_TOE = f32(0.03)
_SATURATION = f32(1.1)


def develop(edit: Rendition, scene: Scene) -> Step | None:
    if scene.kind != "raw" or is_on(edit.zones, scene):
        return None
    gain = f32(scene.original.fit(_automatic_gain))
    return Step((), lambda rgb, tile: _finish(rgb, gain))


def _automatic_gain(scene: Scene) -> float:
    for_midtones = 0.2 / scene.fit(average_light)
    for_highlights = 1.3 / max(percentile(luminance(scene.image(512)), 99), 1e-6)
    return float(np.clip(min(for_midtones, for_highlights), 1.2, 8))


@kernel
def _finish(rgb: Planes, gain: float) -> Planes:
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        grey = luminance_of(source[0, i], source[1, i], source[2, i])
        lit = max(grey * gain, ZERO)
        scale = gain * f32(1.15) * (lit + f32(0.3) * _TOE) / (lit + _TOE)
        for channel in range(3):
            target[channel, i] = scale * (grey + (source[channel, i] - grey) * _SATURATION)
    return out
