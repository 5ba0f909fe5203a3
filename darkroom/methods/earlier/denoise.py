"""Noise reduction that takes whole octaves away, wherever they are as quiet as the noise."""

from functools import partial
from itertools import pairwise

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Denoise
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import luminance_of
from darkroom.imaging.jit import ONE, ZERO, f32, kernel, vectorise
from darkroom.methods.denoise.measure import even_noise, noise_of
from darkroom.methods.denoise.octaves import SIGMAS, blurs
from darkroom.methods.denoise.stage import Smooth, finishes_raw, step_of
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.stage import Scene, Step, Tile

_FOR_GRAIN = [0.006, 0.012, 0.03], [0.1, 0.25, 0.45]
_FOR_SPECKLES = [0.003, 0.005], [0.35, 0.7]
"""What a RAW opens with, by its noise. A little grain is left, since none looks like wax."""


def denoise(edit: Rendition, scene: Scene) -> Step | None:
    called_for = Denoise()
    if finishes_raw(edit, scene) and edit.raw.noise:
        noise = noise_of(scene)
        called_for = Denoise(
            luminance=float(np.interp(noise[0, 0], *_FOR_GRAIN, left=0)),
            color=float(np.interp(noise[1:, 1].max(), *_FOR_SPECKLES, left=0)),
        )

    def smoother() -> Smooth:
        return partial(_smoothed, max(scene.size), f32(normalising_gain(scene)), noise_of(scene))

    return step_of(edit, scene, called_for, smoother, lambda *_: 5 * max(SIGMAS) + 2)


def _smoothed(
    side: int, gain: float, noise: Array, rgb: Planes, tile: Tile, luminance: float, color: float
) -> Planes:
    scale = max(tile.view.frame) / side
    planes, strengths = even_noise(rgb, gain), (4.5 * luminance, 6 * color, 6 * color)
    for plane, levels, strength in zip(planes, noise, strengths, strict=True):
        if strength:
            for octave, level in zip(pairwise(blurs(plane, scale)), levels, strict=True):
                _take_noise(plane, *octave, f32(strength * level * min(1, 2 * scale)))
    return _to_rgb(planes, gain)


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
