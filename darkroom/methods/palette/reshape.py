"""Reshapes one channel's histogram toward a model's, coarse features first (section 3.2)."""

import math

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.histograms import histogram, limit_slope, smoothed

BINS = 400
_FEWEST_BINS = 10
_ROUNDING = 0.1
SCALES = math.ceil(math.log2(BINS / _FEWEST_BINS))


def progression(source: Array, target: Array) -> list[Array]:
    """The source's quantiles, and the same quantiles after each scale of reshaping."""
    low, high = min(source[0], target[0]), max(source[-1], target[-1])
    edges = np.linspace(low - 0.01, high + 0.01, BINS + 1)
    counts, wanted = histogram(source, edges), histogram(target, edges)
    stages = [source]
    for scale in range(1, SCALES + 1):
        weight, bins = scale / SCALES, max(1, round(BINS * 2.0 ** (scale - SCALES)))
        coarse_target = _at_scale(wanted, bins)
        counts = _transfer_regions(counts, coarse_target, _region_starts(coarse_target), weight)
        own_regions = _region_starts(_at_scale(counts, bins))
        counts = _transfer_regions(counts, coarse_target, own_regions, weight)
        stages.append(_quantiles_of(counts, edges, source.size))
    return stages


def _at_scale(counts: Array, bins: int) -> Array:
    """Without the features that are finer than so many bins."""
    group = np.arange(counts.size) * bins // counts.size
    return (np.bincount(group, counts) / np.bincount(group))[group]


def _region_starts(counts: Array) -> Array:
    """Regions run between minima (Eq. 9). A level minimum is a region of its own.

    Otherwise the empty bins beside a grey model's spike would share in it.
    """
    runs = np.flatnonzero(np.concatenate([[True], np.abs(counts[1:] - counts[:-1]) > 1e-12]))
    levels = np.concatenate([[np.inf], counts[runs], [np.inf]])
    lowest = (levels[1:-1] < levels[:-2]) & (levels[1:-1] < levels[2:])
    ends = np.append(runs[1:], 0)
    return np.unique(np.concatenate([[0], runs[lowest], ends[lowest]]))


def _transfer_regions(counts: Array, target: Array, starts: Array, weight: float) -> Array:
    """Moves each region's mean and spread of counts toward the target's (Eq. 10 to 12)."""
    widths = np.concatenate([starts[1:], [counts.size]]) - starts

    def statistics(values: Array) -> tuple[Array, Array]:
        mean = np.repeat(np.add.reduceat(values, starts) / widths, widths)
        variance = np.add.reduceat((values - mean) ** 2, starts) / widths
        return mean, np.repeat(np.sqrt(variance), widths)

    (mean, spread), (target_mean, target_spread) = statistics(counts), statistics(target)
    stretch = ((1 - weight) * spread + weight * target_spread) / np.maximum(spread, 1e-9)
    result = np.maximum((counts - mean) * stretch + (1 - weight) * mean + weight * target_mean, 0)
    return result / result.sum()


def _quantiles_of(counts: Array, edges: Array, count: int) -> Array:
    below = np.concatenate([[0], np.cumsum(counts)])
    return np.interp(np.linspace(1e-4, 1 - 1e-4, count), below, edges)


def curves_by_scale(source: Array, target: Array, levels: Array, steepest: float) -> Array:
    """For each scale, where every one of the evenly spaced `levels` goes (Eq. 13 to 15)."""
    inputs, group = np.unique(source, return_inverse=True)
    curves = [levels]
    for scale, stage in enumerate(progression(source, target)[1:], 1):
        outputs = np.bincount(group, stage) / np.bincount(group)
        points = inputs, limit_slope(inputs, outputs, steepest)
        if scale < SCALES:  # A coarse bin's edge is a corner, which would draw a band in a sky.
            points = smoothed(*points, _ROUNDING * (inputs[-1] - inputs[0]) * (1 - scale / SCALES))
        curves.append(np.interp(levels, *points))
    return np.array(curves)
