"""How much noise a photo has, in the root of brightness, at a usual exposure."""

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import luminance_of
from darkroom.imaging.jit import f32, inline, kernel, vectorise
from darkroom.methods.denoise.octaves import blurs
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.stage import Scene

_PATCH, _BLOCK = 48, 16
_LEAST = 5e-4
_FALL = 0.33
"""A sensor's noise in the second octave, against the first. Texture hardly falls at all."""
_MOST_OF_A_SENSOR = np.array([[1, 0.4, 0.35], [1.3, 0.7, 0.55], [1.8, 0.85, 0.65]])
"""The most noise that any demosaic leaves in each plane and octave, against the very first."""


def noise_of(scene: Scene) -> Array:
    """Its spread, for each of `even_noise`'s planes and each octave."""
    quiet, finest = scene.untouched.fit(_measured)
    if scene.kind == "raw" and scene.choices.tells_texture_from_noise:
        quiet = np.minimum(quiet, finest * _MOST_OF_A_SENSOR)
    return np.maximum(quiet, _LEAST)


def finest_noise(scene: Scene) -> float:
    """Of the first plane, less all that could be texture."""
    return scene.untouched.fit(_measured)[1]


def _measured(scene: Scene) -> tuple[Array, float]:
    """The spreads in the quieter of 64 full-size patches, and the noise in the first of them."""
    gain = f32(normalising_gain(scene))
    patches = (even_noise(patch, gain) for patch in scene.patches(_PATCH))
    octaves = np.array([[np.diff(blurs(plane, 1), axis=0) for plane in one] for one in patches])
    return np.percentile(octaves.std(axis=(3, 4)), 40, axis=0), _without_texture(octaves[:, 0, :2])


def _without_texture(octaves: Array) -> float:
    """From (patch, two octaves, y, x). The second says how much of the first is texture."""
    count, _, height, width = octaves.shape
    rows, columns = max(height // _BLOCK, 1), max(width // _BLOCK, 1)
    whole = octaves[..., : height - height % rows, : width - width % columns]
    blocks = whole.reshape(count, 2, rows, height // rows, columns, -1)
    fine, coarse = (blocks**2).mean(axis=(3, 5)).swapaxes(0, 1).reshape(2, -1)
    busy, calm = coarse >= np.percentile(coarse, 60), coarse <= np.median(coarse)
    # Where even the busiest blocks are noise, any share will do that is well short of its own.
    share = min(np.median(fine[busy] / (coarse[busy] + 1e-14)), 0.5 / _FALL**2)
    return float(np.sqrt(max(np.median((fine - share * coarse)[calm]) / (1 - share * _FALL**2), 0)))


@inline
def _root(value: float) -> float:
    return np.copysign(np.sqrt(abs(value)), value)


@kernel
def even_noise(rgb: Planes, gain: float) -> Planes:
    """Brightness and two colour differences, in square roots, where shot noise is level."""
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        r, g, b = _root(source[0, i] * gain), _root(source[1, i] * gain), _root(source[2, i] * gain)
        target[0, i], target[1, i], target[2, i] = luminance_of(r, g, b), r - g, b - g
    return out
