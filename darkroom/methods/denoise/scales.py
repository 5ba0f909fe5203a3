"""Denoises each plane at three scales, and takes each band from the scale that suits it."""

from enum import Enum, auto

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import box
from darkroom.imaging.jit import f32, kernel, vectorise
from darkroom.methods.denoise.cosines import shrunk
from darkroom.methods.denoise.planes import doubled, halved
from darkroom.methods.denoise.spectra import KNOTS, Noise

_SCALES = 3
_THRESHOLD = 7
"""In variances of the noise."""
_LEAF = 4
"""The radius within which colour may follow lightness, at half size."""
_GLINT = f32(5)
"""In spreads of the noise."""


class Effort(Enum):
    SLIGHT = auto()
    """One pass, and for the lightness one scale and half as many squares."""
    LIGHT = auto()
    """One pass."""
    FULL = auto()


def filtered(
    planes: Planes, noise: Noise, strengths: Array, first_level: float, effort: Effort
) -> Planes:
    """`strengths` multiply the noise of each plane."""
    out, brightness = planes.copy(), _brightness(planes[0])
    levels = first_level + np.arange(max(round(_SCALES - first_level), 1))
    for index in np.flatnonzero(strengths > 1e-3).tolist():
        spectra = [strengths[index] ** 2 * noise.at(level)[index] for level in levels]
        scales = _scales(brightness, noise.by_brightness[index], planes[0])
        if effort is Effort.SLIGHT and not index:
            out[0] = shrunk(planes[0], None, _THRESHOLD * spectra[0], scales[0], 8)
        else:
            steps = (0, 0, 0) if effort is not Effort.FULL else (0, 4, 4) if index else (2, 4, 4)
            out[index] = _coarse_to_fine(planes[index], spectra, scales, steps)
    if strengths[1] > 1e-3 and effort is Effort.FULL:
        _restore_colors(planes, out, noise.spreads * 0.5**first_level)
    return out


def unpolished(planes: Planes, noise: Noise, strengths: Array) -> tuple[Planes, Planes]:
    """A mosaic's picture as the network expects it, and the spread of the noise at each pixel.

    A mosaic holds little of the finest colour, so that is filtered at half the size.
    """
    out, spreads = np.empty((2, *planes.shape), np.float32)
    brightness = _brightness(planes[0])
    for index, (plane, strength) in enumerate(zip(planes, strengths, strict=True)):
        scales = _scales(brightness, noise.by_brightness[index], plane)
        spectra = [strength**2 * noise.at(level)[index] for level in range(_SCALES)]
        spreads[index] = np.sqrt(scales[0]) * np.float32(strength * noise.spreads[index])
        if index:
            half = _coarse_to_fine(halved(plane), spectra[1:], scales[1:], (4, 4))
            out[index] = doubled(half, plane)
        else:
            out[index] = _coarse_to_fine(plane, spectra, scales, (2, 4, 4))
    _restore_colors(planes, out, noise.spreads)
    _restore_glints(planes[1:].reshape(-1), spreads[1:].reshape(-1), out[1:].reshape(-1))
    return out, spreads


def _brightness(lightness: Plane) -> Plane:
    """At the coarsest scale."""
    return cv2.blur(halved(halved(lightness)), (3, 3))


def _scales(brightness: Plane, by_brightness: Array, like: Plane) -> list[Plane]:
    """For each scale, how much of the usual noise each place has."""
    small = np.interp(brightness, KNOTS, by_brightness).astype(np.float32)
    middle = doubled(small, like[::2, ::2])
    return [doubled(middle, like), middle, small]


@kernel
def _restore_glints(noisy: Array, spreads: Array, smooth: Array) -> None:
    """Fine colour that stands far out of the noise."""
    vectorise()
    for i in range(len(noisy)):
        taken = noisy[i] - smooth[i]
        power = min(abs(taken) / (_GLINT * spreads[i]), f32(100)) ** 4
        smooth[i] += taken * power / (power + f32(1))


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
