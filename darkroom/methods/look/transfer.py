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
)
from darkroom.imaging.poisson import integrate
from darkroom.methods.look.layers import Layers, to_log

SMOOTHEST_DETAIL = 1e-3
STRONGEST_GAIN = 5.0
_STEEPEST = 8.0
_DARK = 0.1


def transfer(
    layers: Layers, model: LookMeasurements, most_gain: Plane
) -> tuple[Plane, Plane, Plane]:
    """The new base, the picture with the model's tones alone, and with its texture too."""
    tones, detail = to_log(np.array(model.tones)), layers.detail
    base = match_gently(layers.base, to_log(np.array(model.base)), layers.counts)
    wanted = match(layers.textureness(layers.image), np.array(model.textureness), layers.counts)
    gain = detail_gain(wanted, layers.textureness(base), layers.textureness(detail))
    textured = match_gently(base + np.minimum(gain, most_gain) * detail, tones, layers.counts)
    textured = match_gently(preserve_detail(textured, layers), tones, layers.counts)
    return base, match_gently(base + detail, tones, layers.counts), textured


def match_gently(plane: Plane, target: Array, counts: Plane | None) -> Plane:
    """Histogram matching, short of stretching a plain wall or a blank sky into blotches."""
    inputs, outputs = matching_curve(quantiles(plane, 513, counts), target)
    outputs = np.clip(limit_slope(inputs, outputs, _STEEPEST), target.min(), target.max())
    return look_up(plane, inputs, outputs)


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
    return integrate(across, down, output, layers.sigma_space)


def _spread(plane: Plane, counts: Plane | None) -> float:
    low, high = percentiles(plane, [5, 95], counts)
    return max(float(high - low), 0.01)
