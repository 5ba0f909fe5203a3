"""Gives a photo's layers the statistics of a model's (sections 3.2 to 4.3)."""

import numpy as np

from darkroom.edit.measurements import LookMeasurements
from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import differences
from darkroom.imaging.histograms import (
    limit_slope,
    look_up,
    match,
    matching_curve,
    percentiles,
    quantiles,
    smoothed,
)
from darkroom.methods.look.layers import Layers, to_log, with_gradients

SMOOTHEST_DETAIL = 1e-3
_WEAKEST_GAIN, STRONGEST_GAIN = 0.45, 5.0
"""With less detail than this, a busy scene turns to mush."""
_STEEPEST = 8.0
_KINK = 0.035
"""A sharper bend than this, in log luminance, would draw a contour across a smooth sky."""
_DARK = 0.1


def transfer(
    layers: Layers, textureness: Plane, model: LookMeasurements, most_gain: Plane
) -> tuple[Plane, Plane, Plane]:
    """The new base, the picture with the model's tones alone, and with its texture too."""
    tones, detail = to_log(np.array(model.tones)), layers.detail
    base = match_gently(layers.base, to_log(np.array(model.base)), layers.counts)
    wanted = match(textureness, np.array(model.textureness), layers.counts)
    gain = detail_gain(wanted, layers.textureness(base), layers.textureness(detail))
    textured = match_gently(
        base + np.clip(gain, _WEAKEST_GAIN, most_gain) * detail, tones, layers.counts
    )
    textured = match_gently(preserve_detail(textured, layers), tones, layers.counts)
    return base, match_gently(base + detail, tones, layers.counts), textured


def match_gently(plane: Plane, target: Array, counts: Plane | None) -> Plane:
    """Histogram matching, short of stretching a plain wall or a blank sky into blotches."""
    inputs, outputs = matching_curve(quantiles(plane, 513, counts), target)
    inputs, outputs = smoothed(inputs, limit_slope(inputs, outputs, _STEEPEST), _KINK)
    return look_up(plane, inputs, np.clip(outputs, target.min(), target.max()))


def detail_gain(wanted: Plane, from_base: Plane, from_detail: Plane) -> Plane:
    """How much to scale the detail layer to reach a textureness (Eq. 7).

    Never negative, which would reverse gradients.
    """
    return np.maximum(wanted - from_base, 0) / np.maximum(from_detail, SMOOTHEST_DETAIL)


def preserve_detail(output: Plane, layers: Layers) -> Plane:
    """Keeps every gradient between α and β times the photo's own (Eq. 8)."""
    contrast = _spread(output, layers.counts) / _spread(layers.image, layers.counts)
    lit = np.clip(np.sqrt(np.exp(layers.image)) / _DARK - 1, 0, 1)
    beta = 1 + 3 * contrast * (1 - (1 - lit * lit) ** 2)
    alpha = min(contrast / 4, 1)

    def bounded(new: Array, old: Array, most: Array) -> Array:
        least, most = alpha * old, most * old
        return np.clip(new, np.minimum(least, most), np.maximum(least, most))

    across, down = map(
        bounded, differences(output), differences(layers.image), (beta[:, 1:], beta[1:])
    )
    return with_gradients(across, down, output, layers.image, layers.sigma_space)


def _spread(plane: Plane, counts: Plane | None) -> float:
    low, high = percentiles(plane, [5, 95], counts)
    return max(float(high - low), 0.01)
