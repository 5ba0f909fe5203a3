"""Smooths luminance and colour wherever they vary by no more than the photo's measured noise."""

from itertools import pairwise

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Denoise
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import luminance_of
from darkroom.imaging.jit import ONE, ZERO, f32, kernel, vectorise
from darkroom.methods.denoise.measure import even_noise, noise_of
from darkroom.methods.denoise.octaves import SIGMAS, blurs
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.stage import Scene, Step, Tile

_FOR_GRAIN = [0.006, 0.012, 0.03], [0.1, 0.25, 0.45]
_FOR_SPECKLES = [0.003, 0.005], [0.35, 0.7]
"""What a RAW opens with, by its noise. A little grain is left, since none looks like wax."""


def denoise(edit: Rendition, scene: Scene) -> Step | None:
    settings = edit.denoise if edit.denoise.enabled else Denoise()
    if finishes_raw(edit, scene) and edit.raw.noise:
        settings = _with_what_is_called_for(settings, edit.raw.noise, noise_of(scene))
    regions = enumerate(one.denoise for one in live_regions(edit))
    own = {at: one for at, one in regions if one.enabled and (one.luminance or one.color)}
    if not (settings.luminance or settings.color or own):
        return None
    gain, noise = f32(normalising_gain(scene)), noise_of(scene)
    selection = Selected.of(edit, scene) if own else None

    def smoothed(rgb: Planes, scale: float, luminance: float, color: float) -> Planes:
        planes, strengths = even_noise(rgb, gain), (4.5 * luminance, 6 * color, 6 * color)
        for plane, levels, strength in zip(planes, noise, strengths, strict=True):
            if strength:
                for octave, level in zip(pairwise(blurs(plane, scale)), levels, strict=True):
                    _take_noise(plane, *octave, f32(strength * level * min(1, 2 * scale)))
        return _to_rgb(planes, gain)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        scale = max(tile.view.frame) / max(scene.size)
        out = smoothed(rgb, scale, settings.luminance, settings.color)
        for at, one in own.items():
            if selection and (weight := selection.weights(tile)[at]).any():
                sums = settings.luminance + one.luminance, settings.color + one.color
                out += weight * (smoothed(rgb, scale, *np.minimum(sums, 1)) - out)
        return out

    key = settings, noise.tobytes(), selection and (selection.key, *own.items())
    return Step(key, apply, margin=(5 * max(SIGMAS) + 2) / max(scene.size))


def finishes_raw(edit: Rendition, scene: Scene) -> bool:
    return scene.kind == "raw" and scene.choices.finishes_raw and edit.raw.enabled


def _with_what_is_called_for(settings: Denoise, amount: float, noise: Array) -> Denoise:
    luminance, color = (
        np.interp(noise[0, 0], *_FOR_GRAIN, left=0),
        np.interp(noise[1:, 1].max(), *_FOR_SPECKLES, left=0),
    )
    return Denoise(
        luminance=min(settings.luminance + amount * float(luminance), 1),
        color=min(settings.color + amount * float(color), 1),
    )


@kernel
def _to_rgb(planes: Planes, gain: float) -> Planes:
    """In place."""
    vectorise()
    grey, red, blue = planes[0].reshape(-1), planes[1].reshape(-1), planes[2].reshape(-1)
    for i in range(grey.size):
        g = grey[i] - luminance_of(red[i], ZERO, blue[i])
        r, b = red[i] + g, blue[i] + g
        grey[i], red[i], blue[i] = r * abs(r) / gain, g * abs(g) / gain, b * abs(b) / gain
    return planes


@kernel
def _take_noise(plane: Plane, finer: Plane, coarser: Plane, level: float) -> None:
    """All of an octave where its neighbourhood is as quiet as noise, and none where it is loud."""
    vectorise()
    height, width = plane.shape
    summed, scale = np.empty(width + 2, np.float32), f32(1 / 9) / max(level * level, f32(1e-14))
    for y in range(height):
        up, down = max(y - 1, 0), min(y + 1, height - 1)
        for x in range(width):
            a, b = finer[up, x] - coarser[up, x], finer[y, x] - coarser[y, x]
            c = finer[down, x] - coarser[down, x]
            summed[x + 1] = a * a + b * b + c * c
        summed[0], summed[width + 1] = summed[1], summed[width]
        for x in range(width):
            loudness = min((summed[x] + summed[x + 1] + summed[x + 2]) * scale, f32(1e6))
            plane[y, x] -= (finer[y, x] - coarser[y, x]) / (ONE + loudness * loudness)
