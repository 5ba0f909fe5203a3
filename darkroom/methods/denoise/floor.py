"""Noise cannot go below black, so it lifts a RAW's shadows, and its red and blue the most."""

import cv2
import numpy as np

from darkroom.files.sensor.facts import SensorNoise
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.jit import ZERO, clamp, f32, kernel, vectorise
from darkroom.methods.denoise.sources import sensed_grey

_STEPS = 32
_CLEAR = 2.5
"""In spreads of the noise. Light that is brighter than this is not lifted."""
_LEFT = 0.8
"""The share of the lift that is still there after smoothing."""


class Floor:
    def __init__(self, noise: SensorNoise, from_working: Array) -> None:
        shot = _CLEAR * max(noise.gains) * noise.shot / 2
        top = _CLEAR * (shot + np.hypot(shot, noise.in_the_dark)) + 1e-9
        greys, steps = top * np.linspace(0, 1, 9) ** 2, np.linspace(0, top, _STEPS)
        means = np.array([_mean_of(noise, grey) for grey in greys]).T
        lifts = _LEFT * (means - greys).clip(0) * (greys < top)
        tables = [np.interp(steps, *one) for one in zip(means, lifts, strict=True)]
        self._tables = np.minimum(tables, steps).astype(np.float32) * (steps < top)
        self._to_steps = (from_working * (_STEPS - 1) / top).astype(np.float32)
        self._back = np.linalg.inv(from_working).astype(np.float32)

    def lowered(self, rgb: Planes, share: float) -> Planes:
        calm = np.array([cv2.blur(plane, (3, 3)) for plane in rgb])
        return _lowered(rgb, calm, self._to_steps, self._tables, f32(share) * self._back)


def _mean_of(noise: SensorNoise, grey: float) -> Array:
    """The same noise is added and then taken away, so that its own mean does not count."""
    draws = np.random.default_rng(0).normal(0, 1, (64, 64))
    return np.mean([sensed_grey(noise, grey, one) for one in (draws, -draws)], axis=(0, 2, 3))


@kernel
def _lowered(rgb: Planes, calm: Planes, to_steps: Array, tables: Array, back: Array) -> Planes:
    vectorise()
    out, last = rgb.copy(), f32(_STEPS - 1.001)
    means, target = calm.reshape(3, -1), out.reshape(3, -1)
    for c in range(3):
        table, r, g, b = tables[c], to_steps[c, 0], to_steps[c, 1], to_steps[c, 2]
        for i in range(means.shape[1]):
            step = clamp(r * means[0, i] + g * means[1, i] + b * means[2, i], ZERO, last)
            lower = np.uint32(step)
            lift = table[lower] + (step - f32(lower)) * (table[lower + np.uint32(1)] - table[lower])
            for other in range(3):
                target[other, i] -= back[other, c] * lift
    return out
