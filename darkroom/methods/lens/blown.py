"""Keeps a blown area even under a shading gain, as a lens with no shading would have left it."""

import numpy as np

from darkroom.imaging.arrays import Planes
from darkroom.imaging.color import luminance, luminance_of
from darkroom.imaging.filters import resized, size_of
from darkroom.imaging.jit import ONE, TINY, ZERO, clamp, f32, kernel, vectorise
from darkroom.methods.stage import Scene

_LEAST_SHARE = 0.005
"""Of the photo. For a few glints, it is not worth giving up the highlights in the corners."""


def ceiling_of(scene: Scene, gains: Planes) -> tuple[float, float] | None:
    """The level at which the photo clips, and the luminance that all its blown parts will have."""
    sensor, image = scene.picture.sensor, scene.untouched.image(256)
    clip = sensor.clips_at if sensor else 1
    is_blown = image.min(axis=0) >= 0.98 * clip
    if scene.kind == "hdr" or is_blown.mean() < _LEAST_SHARE:
        return None
    least_gain = max(resized(gains.mean(axis=0), size_of(image))[is_blown].min(), 1)
    return f32(clip), f32(np.percentile(luminance(image)[is_blown], 90) * least_gain)


@kernel
def under_ceiling(before: Planes, after: Planes, clip: float, ceiling: float) -> Planes:
    """What was blown keeps its colour, and what passes the ceiling fades to its white."""
    vectorise()
    out = np.empty_like(after)
    was, now, target = before.reshape(3, -1), after.reshape(3, -1), out.reshape(3, -1)
    for i in range(was.shape[1]):
        old = max(luminance_of(was[0, i], was[1, i], was[2, i]), TINY)
        new = max(luminance_of(now[0, i], now[1, i], now[2, i]), TINY)
        blown = clamp(min(was[0, i], was[1, i], was[2, i]) / clip * f32(8) - f32(7), ZERO, ONE)
        level = min(new, max(ceiling, old))
        faded = clamp((new / level - ONE) * f32(2), ZERO, ONE)
        for channel in range(3):
            color = now[channel, i] / new
            color += blown * (was[channel, i] / old - color)
            target[channel, i] = level * (color + faded * (ONE - color))
    return out
