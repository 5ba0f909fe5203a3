"""The photo's own grain, for what a blur has wiped it from."""

import math

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.imaging.arrays import Planes
from darkroom.imaging.filters import resized
from darkroom.imaging.geometry import View
from darkroom.methods.denoise.measure import finest_noise
from darkroom.methods.denoise.planes import shifted
from darkroom.methods.denoise.sources import noise_model
from darkroom.methods.denoise.spectra import KNOTS
from darkroom.methods.stage import Scene

_SIDE = 384
_SEEN = 0.62
"""The model of a finished photo's noise is made stronger than its flat places show."""


def with_grain(rgb: Planes, scene: Scene, view: View, share: float) -> Planes:
    """`share` is how much of the grain the sharp parts still have."""
    level = math.log2(max(scene.size) / max(view.frame))
    field = scene.untouched.fit(_field, round(level, 2))
    rows, columns = np.arange(view.y, view.y + view.height), np.arange(view.x, view.x + view.width)
    noise = field.take(rows % _SIDE, axis=1).take(columns % _SIDE, axis=2)
    curve = np.sqrt(scene.untouched.fit(noise_model).by_brightness[0]) * share
    return shifted(rgb, noise, np.interp(np.linspace(0, 1, 64), KNOTS, curve).astype(np.float32))


def _field(scene: Scene, level: float) -> Planes:
    """White noise, shaped to the measured spectrum. It repeats without a seam."""
    # Where nothing is flat, texture has passed for noise. Too little grain does no harm.
    noise = scene.fit(noise_model).times(_SEEN).at_most(3 * finest_noise(scene) + 0.002)
    spectra = np.sqrt(noise.at(level)).astype(np.float32)
    spectra[1:] = np.minimum(spectra[1:], 0.5 * spectra[0])
    spectra[:, 0, 0] = spectra[:, 0, 1]
    half = resized(spectra, (_SIDE // 2 + 1,) * 2)
    gains = half[:, np.abs(np.fft.fftfreq(_SIDE, 1 / _SIDE)).astype(int)]
    white = np.random.default_rng(0).standard_normal((3, _SIDE, _SIDE))
    return np.fft.irfft2(np.fft.rfft2(white) * gains).astype(np.float32)


def grain_left(edit: Rendition) -> float:
    return float(
        np.interp(edit.denoise.luminance * edit.denoise.enabled, (0, 0.25, 0.5), (1, 0.5, 0.3))
    )
