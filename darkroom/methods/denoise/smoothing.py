"""Denoises each plane at three scales, and takes each band from the scale that suits it."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import box
from darkroom.methods.denoise.cosines import shrunk
from darkroom.methods.denoise.planes import doubled, halved
from darkroom.methods.denoise.spectra import KNOTS, Noise

_SCALES = 3
_THRESHOLD = 7
"""In variances of the noise."""
_LEAF = 4
"""The radius within which colour may follow lightness, at half size."""
_SLIDER = 0, 0.12, 0.25, 0.5, 1
_FOR_LIGHTNESS, _FOR_COLOR = (0.8, 0.8, 0.85, 1, 1.6), (0, 0.45, 0.7, 1, 1.45)
_GRAIN_LEFT = 1, 0.55, 0.3, 0.08, 0.04
"""A low threshold would leave worms, so a low slider puts grain back. With none, skin is wax."""


def smoothed(
    planes: Planes, noise: Noise, luminance: float, color: float, first_level: float
) -> Planes:
    """`first_level` says how many times the picture has been halved."""
    of_color = np.interp(color, _SLIDER, _FOR_COLOR)
    strengths = np.array(
        [np.interp(luminance, _SLIDER, _FOR_LIGHTNESS) * (luminance > 0), of_color, of_color]
    )
    is_light = luminance < 0.3 and color < 0.65  # The grain that is left would hide a second pass.
    out, half = planes.copy(), halved(planes[0])
    brightness = cv2.blur(halved(half), (3, 3))
    levels = first_level + np.arange(max(round(_SCALES - first_level), 1))
    for index in np.flatnonzero(strengths > 1e-3).tolist():
        small = np.interp(brightness, KNOTS, noise.by_brightness[index]).astype(np.float32)
        scales = [doubled(middle := doubled(small, half), planes[0]), middle, small]
        spectra = [strengths[index] ** 2 * noise.at(level)[index] for level in levels]
        steps = (0, 0, 0) if is_light else (0, 4, 4) if index else (2, 4, 4)
        out[index] = _coarse_to_fine(planes[index], spectra, scales, steps)
    if strengths[1] > 1e-3 and not is_light:
        _restore_colors(planes, out, noise.spreads * 0.5**first_level)
    if strengths[0] > 1e-3:
        taken, left = planes[0] - out[0], float(np.interp(luminance, _SLIDER, _GRAIN_LEFT))
        out[0] += cv2.addWeighted(taken, left, cv2.blur(taken, (5, 5)), -min(left, 1 - left), 0)
    return out


def _restore_colors(noisy: Planes, smooth: Planes, spreads: Array) -> None:
    """Colour that went with the lightness was no noise, but such as a leaf's against the shade."""
    lightness = halved(smooth[0])
    mean = box(lightness, _LEAF)
    variance = box(lightness * lightness, _LEAF) - mean * mean
    for index in (1, 2):
        taken = halved(noisy[index] - smooth[index])
        slope = box(taken * lightness, _LEAF) - box(taken, _LEAF) * mean
        slope /= np.maximum(variance, 0) + np.float32(0.2 * spreads[index] ** 2 + 1e-6)
        slope, offset = (doubled(box(one, _LEAF), noisy[0]) for one in (slope, slope * mean))
        smooth[index] += slope * smooth[0] - offset


def _coarse_to_fine(
    plane: Plane, spectra: list[Array], scales: list[Plane], steps: tuple[int, ...]
) -> Plane:
    """`steps` are those of a second pass at each scale, or 0 for none."""
    fine = shrunk(plane, None, _THRESHOLD * spectra[0], scales[0], 4)
    if steps[0]:
        fine = shrunk(plane, fine, spectra[0], scales[0], steps[0])
    if len(spectra) > 1:
        coarse = _coarse_to_fine(halved(plane), spectra[1:], scales[1:], steps[1:])
        # Only its lowest band, since the rest would ring (Facciolo et al. 2017).
        fine += doubled(cv2.GaussianBlur(coarse - halved(fine), (5, 5), 0.9), plane)
    return fine
