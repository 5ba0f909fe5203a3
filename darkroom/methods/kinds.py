"""Which colours count as skin, and as white. The sky is `things.likeness.sky`."""

import math

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.jit import ONE, TINY, ZERO, clamp, f32, kernel, vectorise

_SKIN_HUE, _SKIN_HUES, _SKIN_CHROMA = 40, 45, (5, 50)
"""In CIELab. All skin lies between pink and yellow: its middle hue, and how far either way."""
_TOWARD_SKIN = f32(math.cos(math.radians(_SKIN_HUE))), f32(math.sin(math.radians(_SKIN_HUE)))
_FADING_HUES = (
    f32(math.cos(math.radians(_SKIN_HUES + 10))),
    f32(math.cos(math.radians(_SKIN_HUES - 10))),
)
_MOST_CHROMA = f32(_SKIN_CHROMA[1])


def could_be_skin(lab: Array) -> Array:
    chroma, hue = np.hypot(lab[1], lab[2]), np.degrees(np.arctan2(lab[2], lab[1]))
    is_in_range = (chroma > _SKIN_CHROMA[0]) & (chroma < _SKIN_CHROMA[1])
    return (np.abs(hue - _SKIN_HUE) < _SKIN_HUES) & is_in_range


def skin_share(rgb: Planes) -> Plane:
    """The same range, with ends that fade, for what is applied to every pixel."""
    return _skin_share(to_lab(rgb))


def is_white(lab: Array) -> Array:
    return (lab[0] > 80) & (np.hypot(lab[1], lab[2]) < 14)


@kernel
def _skin_share(lab: Planes) -> Plane:
    vectorise()
    out = np.empty_like(lab[0])
    a, b, share = lab[1].reshape(-1), lab[2].reshape(-1), out.reshape(-1)
    for i in range(share.size):
        chroma = max(np.sqrt(a[i] * a[i] + b[i] * b[i]), TINY)
        along = (a[i] * _TOWARD_SKIN[0] + b[i] * _TOWARD_SKIN[1]) / chroma
        by_hue = (along - _FADING_HUES[0]) / (_FADING_HUES[1] - _FADING_HUES[0])
        share[i] = clamp(min(by_hue, f32(0.5) + (_MOST_CHROMA - chroma) * f32(0.05)), ZERO, ONE)
    return out
