"""Noise reduction, of the photo and of each region. The middle of a slider is what is measured."""

import math
from collections.abc import Callable, Hashable

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Denoise
from darkroom.imaging.arrays import Planes
from darkroom.methods.denoise.floor import Floor
from darkroom.methods.denoise.planes import on_grid
from darkroom.methods.denoise.smoothing import is_slight, reach_of, smoothed
from darkroom.methods.denoise.sources import noise_model
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.stage import Scene, Step, Tile

Smooth = Callable[[Planes, Tile, float, float], Planes]
"""By so much of the luminance slider, and of the colour one."""
_FOR_GRAIN = (0.007, 0.018, 0.04), (0.05, 0.15, 0.4)
_FOR_SPECKLES = (0.006, 0.012), (0.35, 0.6)
"""What a RAW opens with, by the spread of its noise."""


def denoise(edit: Rendition, scene: Scene) -> Step | None:
    called_for = Denoise()
    if finishes_raw(edit, scene) and edit.raw.noise:
        spreads = scene.untouched.fit(noise_model).spreads
        called_for = Denoise(
            luminance=float(np.interp(spreads[0], *_FOR_GRAIN, left=0)),
            color=float(np.interp(spreads[1:].max(), *_FOR_SPECKLES, left=0)),
        )

    def smoother() -> Smooth:
        gain, noise = normalising_gain(scene), scene.untouched.fit(noise_model)
        floor = scene.untouched.fit(_floor)

        def smooth(rgb: Planes, tile: Tile, luminance: float, color: float) -> Planes:
            level = math.log2(max(scene.size) / max(tile.view.frame))

            def remember(key: Hashable, make: Callable[[], Planes]) -> Planes:
                return tile.remember((scene.key, smoothed, key), make)

            def work(planes: Planes) -> Planes:
                return smoothed(planes, noise, luminance, color, level, remember)

            out = on_grid(work, rgb, tile.view, gain, is_slight(luminance, color))
            return floor.lowered(out, min(4 * color, 1)) if floor and color else out

        return smooth

    return step_of(edit, scene, called_for, smoother, reach_of)


def _floor(scene: Scene) -> Floor | None:
    sensor = scene.picture.sensor
    return Floor(sensor.noise, sensor.from_working) if sensor and sensor.noise else None


def step_of(
    edit: Rendition,
    scene: Scene,
    called_for: Denoise,
    smoother: Callable[[], Smooth],
    reach: Callable[[float, float], float],
) -> Step | None:
    """Adds up what a RAW has `called_for`, the photo's sliders and each region's."""
    asked = edit.denoise if edit.denoise.enabled else Denoise()
    luminance = min(asked.luminance + edit.raw.noise * called_for.luminance, 1)
    color = min(asked.color + edit.raw.noise * called_for.color, 1)
    regions = enumerate(one.denoise for one in live_regions(edit))
    own = {at: one for at, one in regions if one.enabled and (one.luminance or one.color)}
    if not (luminance or color or own):
        return None
    selection, smooth = Selected.of(edit, scene) if own else None, smoother()

    def apply(rgb: Planes, tile: Tile) -> Planes:
        out = smooth(rgb, tile, luminance, color)
        for at, one in own.items():
            if selection and (weight := selection.weights(tile)[at]).any():
                sums = min(luminance + one.luminance, 1), min(color + one.color, 1)
                out += weight * (smooth(rgb, tile, *sums) - out)
        return out

    key = luminance, color, selection and (selection.key, *own.items())
    return Step(
        key, apply, margin=reach(*((1, 1) if own else (luminance, color))) / max(scene.size)
    )


def finishes_raw(edit: Rendition, scene: Scene) -> bool:
    return scene.kind == "raw" and scene.choices.finishes_raw and edit.raw.enabled
