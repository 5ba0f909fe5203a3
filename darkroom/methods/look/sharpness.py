"""Sharpness and soft focus, over three octaves (section 5)."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, dilate, erode
from darkroom.imaging.histograms import percentile, percentiles

_SOFTEST, _SHARPEST = 0.6, 2.0


def octaves(lightness: Plane) -> Planes:
    """Finest first. It holds the wavelengths under 1/256 of the shorter side."""
    sigma = max(min(lightness.shape) / 256 / np.pi, 0.5)
    blurs = np.stack([lightness, *(blur(lightness, sigma * 2**octave) for octave in range(3))])
    return blurs[:-1] - blurs[1:]


def sharpness(lightness: Plane, bands: Planes, counts: Plane | None) -> Array:
    """ζ: each octave's strongest contrast, as a share of the picture's."""
    low, high = percentiles(lightness, [5, 95], counts)
    return np.array([percentile(np.abs(band), 95, counts) for band in bands]) / max(high - low, 1)


def gains_toward(wanted: tuple[float, ...], own: Array) -> Array:
    return np.clip((np.array(wanted) + 1e-4) / (own + 1e-4), _SOFTEST, _SHARPEST)


def refocused(lightness: Plane, gains: Array) -> Plane:
    """With each octave scaled. It stays within its neighbours' range, so edges do not ring."""
    result = lightness.copy()
    for band, gain in zip(octaves(lightness), gains, strict=True):
        result += band * np.float32(gain - 1)
    low, high = erode(lightness, 2), dilate(lightness, 2)
    return np.clip(result, low - 1, high + 1)
