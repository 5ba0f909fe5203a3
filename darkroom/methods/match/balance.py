"""The exposure and white balance that make one photo of a shoot agree with another."""

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.color import luminance, working_of_srgb
from darkroom.methods.light.adjust import neutralising
from darkroom.methods.match.likes import pairs
from darkroom.methods.match.sample import Sample

_UNSURE = 0.5
"""How much of a difference to make up when it may be the subject's, and not the light's."""


def balance(photo: Sample, reference: Sample) -> Array:
    """Exposure, temperature and tint. The same things tell them, wherever they are in the frame."""
    overall = _UNSURE * _sliders(_typical(reference.colors) - _typical(photo.colors))
    if not (photo.things and reference.things):
        return overall
    same = pairs(photo.things, reference.things)
    # Clipped and nearly black colours have lost what they would tell.
    weights = same.weights * _is_clear(same.own) * _is_clear(same.theirs)
    if weights.sum() < 3:
        return overall
    differences = _sliders(_stops(same.theirs) - _stops(same.own))
    middle = np.array([_median(row, weights) for row in differences])
    return overall + min(2 * same.sureness + weights.sum() / 150, 1) * (middle - overall)


def _sliders(stops: Array) -> Array:
    """From stops of luminance, red, green and blue to add."""
    return np.array([stops[0], *neutralising(np.exp2(-stops[1:]))])


def _stops(colors: Array) -> Array:
    rgb = working_of_srgb(colors)
    return np.log2(np.maximum(np.vstack([luminance(rgb), rgb]), 1e-4))


def _typical(colors: Array) -> Array:
    """Its lighter tones, which depend least on what is in the frame."""
    return np.percentile(_stops(colors), [70, 80, 90, 95], axis=1).mean(axis=0)


def _is_clear(colors: Array) -> Array:
    return (colors.max(axis=0) < 0.93) & (colors.min(axis=0) > 0.06)


def _median(values: Array, weights: Array) -> float:
    order = np.argsort(values)
    return values[order[np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]]
