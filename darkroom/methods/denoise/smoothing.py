"""Denoises each plane at three scales, and takes each band from the scale that suits it."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.methods.denoise.cosines import shrunk
from darkroom.methods.denoise.planes import doubled, halved
from darkroom.methods.denoise.spectra import KNOTS, Noise

_SCALES = 3
_THRESHOLD = 7
"""In variances of the noise."""
_SLIDER = 0, 0.12, 0.25, 0.5, 1
_FOR_LIGHTNESS, _FOR_COLOR = (0.8, 0.8, 0.85, 1, 1.6), (0, 0.45, 0.7, 1, 1.45)
_GRAIN_LEFT = 1, 0.55, 0.3, 0.1, 0.06
"""A low threshold would leave worms, so a low slider puts grain back. With none, skin is wax."""


def smoothed(
    planes: Planes, noise: Noise, luminance: float, color: float, first_level: float
) -> Planes:
    """`first_level` says how many times the picture has been halved."""
    of_color = np.interp(color, _SLIDER, _FOR_COLOR)
    strengths = np.array(
        [np.interp(luminance, _SLIDER, _FOR_LIGHTNESS) * (luminance > 0), of_color, of_color]
    )
    out, half = planes.copy(), halved(planes[0])
    brightness = cv2.blur(halved(half), (3, 3))
    levels = first_level + np.arange(max(round(_SCALES - first_level), 1))
    for index in np.flatnonzero(strengths > 1e-3).tolist():
        small = np.interp(brightness, KNOTS, noise.by_brightness[index]).astype(np.float32)
        scales = [doubled(middle := doubled(small, half), planes[0]), middle, small]
        spectra = [strengths[index] ** 2 * noise.at(level)[index] for level in levels]
        out[index] = _coarse_to_fine(planes[index], spectra, scales, 2 if index == 0 else 0)
    if strengths[0] > 1e-3:
        taken, left = planes[0] - out[0], float(np.interp(luminance, _SLIDER, _GRAIN_LEFT))
        out[0] += cv2.addWeighted(taken, left, cv2.blur(taken, (5, 5)), -min(left, 1 - left), 0)
    return out


def _coarse_to_fine(plane: Plane, spectra: list[Array], scales: list[Plane], step: int) -> Plane:
    """`step` is that of a second pass. The finest colour needs none."""
    fine = shrunk(plane, None, _THRESHOLD * spectra[0], scales[0], 4)
    if step:
        fine = shrunk(plane, fine, spectra[0], scales[0], step)
    if len(spectra) > 1:
        coarse = _coarse_to_fine(halved(plane), spectra[1:], scales[1:], 4)
        # Only its lowest band, since the rest would ring (Facciolo et al. 2017).
        fine += doubled(cv2.GaussianBlur(coarse - halved(fine), (5, 5), 0.9), plane)
    return fine
