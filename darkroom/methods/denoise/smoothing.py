"""What the two noise sliders do."""

from collections.abc import Callable, Hashable

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.methods.denoise.scales import Effort, filtered, unpolished
from darkroom.methods.denoise.spectra import Noise

Remember = Callable[[Hashable, Callable[[], Planes]], Planes]
"""Keeps what was made of these planes, under a key."""
_SLIDER = 0, 0.12, 0.25, 0.5, 1
_FOR_LIGHTNESS, _FOR_COLOR = (0.8, 0.8, 0.85, 1, 1.6), (0, 0.45, 0.7, 1, 1.45)
_SLIGHT = 0.1
_STRONGEST = np.array([_FOR_LIGHTNESS[-1], _FOR_COLOR[-1], _FOR_COLOR[-1]])
_GRAIN_LEFT = 1, 0.55, 0.3, 0.08, 0.04
"""A low threshold would leave worms, so a low slider puts grain back. With none, skin is wax."""


def smoothed(
    planes: Planes,
    noise: Noise,
    luminance: float,
    color: float,
    first_level: float,
    remember: Remember,
) -> Planes:
    """`first_level` says how many times the picture has been halved."""
    of_color = np.interp(color, _SLIDER, _FOR_COLOR)
    strengths = np.array(
        [np.interp(luminance, _SLIDER, _FOR_LIGHTNESS) * (luminance > 0), of_color, of_color]
    )
    effort = _effort(noise, luminance, color)
    if noise.is_of_mosaic and effort is Effort.FULL and not first_level:
        out = _of_a_mosaic(planes, noise, strengths, remember)
    else:
        out = filtered(planes, noise, strengths, first_level, effort)
    if strengths[0] > 1e-3:
        taken, left = planes[0] - out[0], float(np.interp(luminance, _SLIDER, _GRAIN_LEFT))
        out[0] += cv2.addWeighted(taken, left, cv2.blur(taken, (5, 5)), -min(left, 1 - left), 0)
    return out


def is_slight(luminance: float, color: float) -> bool:
    return luminance < _SLIGHT and not color


def reach_of(luminance: float, color: float) -> int:
    """How far round a pixel it reads."""
    return 14 if is_slight(luminance, color) else 32


def _effort(noise: Noise, luminance: float, color: float) -> Effort:
    """The grain that a low slider leaves would hide any more. No RAW opens with the most."""
    if luminance >= (0.42 if noise.is_of_mosaic else 0.3) or color >= 0.65:
        return Effort.FULL
    return Effort.SLIGHT if luminance < _SLIGHT else Effort.LIGHT


def _of_a_mosaic(planes: Planes, noise: Noise, strengths: Array, remember: Remember) -> Planes:
    """The network is too slow to follow a slider, which mixes its results at the middle and end."""
    from darkroom.methods.denoise.polish import polished  # It brings in onnxruntime.

    def result(*own: float) -> Planes:
        return remember(own, lambda: polished(planes, *unpolished(planes, noise, np.array(own))))

    out = np.empty_like(planes)
    for index, (strength, strongest) in enumerate(zip(strengths, _STRONGEST, strict=True)):
        strength = max(strength, 1) if strength and not index else strength
        shares = [np.interp(strength, (0, 1, strongest), one) for one in np.eye(3)]
        sources = (lambda: planes, lambda: result(1, 1, 1), lambda: result(*_STRONGEST))
        out[index] = sum(
            np.float32(share) * source()[index]
            for share, source in zip(shares, sources, strict=True)
            if share
        )
    return out
