"""Measures noise and JPEG blocks, and sets them aside so that the look cannot amplify them."""

import numpy as np

from darkroom.imaging.arrays import Plane
from darkroom.imaging.color import luminance, to_lightness
from darkroom.imaging.filters import blur, box, guided
from darkroom.imaging.histograms import percentile
from darkroom.methods.stage import Scene

_LEAST_NOISE, _MOST_NOISE = 0.3, 1.2
_BLOCK = 8


def roughness(lightness: Plane) -> Plane:
    """The local spread of the finest detail, in L*."""
    return np.sqrt(np.maximum(box((lightness - blur(lightness, 1.5)) ** 2, 3), 0))


def noise_level(lightness: Plane, rough: Plane, block_step: float) -> float:
    """The roughness of the smoothest parts, and no less than 8-bit steps or JPEG blocks make."""
    unclipped = (lightness > 3) & (lightness < 97)
    level = max(percentile(rough, 15, unclipped), _LEAST_NOISE + block_step)
    return min(level, _MOST_NOISE)


def block_step(scene: Scene) -> float:
    """How much larger, in L*, the steps between pixels are on JPEG's grid than off it."""
    if min(scene.size) < 8 * _BLOCK:
        return 0.0
    lightness = np.stack(
        [to_lightness(luminance(patch)) for patch in scene.patches(4 * _BLOCK + 1)]
    )
    steps = np.minimum(np.abs(np.diff(lightness, axis=2)), 2).reshape(-1, _BLOCK).mean(axis=0)
    return float(steps.max() - np.median(steps))


def calmed(lightness: Plane, noise: float) -> Plane:
    """Without what is as faint as noise."""
    once = guided(lightness, lightness, 2, 2 * noise)
    return guided(once, once, 6, 1.5 * noise)
