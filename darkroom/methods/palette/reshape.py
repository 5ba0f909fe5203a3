"""Reshapes one channel's histogram toward a model's, coarse features first (section 3.2)."""

import math

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.histograms import histogram, limit_slope, smoothed
from darkroom.imaging.jit import inline, keep_plain, kernel

BINS = 400
_FEWEST_BINS = 10
_ROUNDING = 0.1
SCALES = math.ceil(math.log2(BINS / _FEWEST_BINS))


def progression(source: Array, target: Array) -> list[Array]:
    """The source's quantiles, and the same quantiles after each scale of reshaping."""
    low, high = min(source[0], target[0]), max(source[-1], target[-1])
    edges = np.linspace(low - 0.01, high + 0.01, BINS + 1)
    counts, wanted = histogram(source, edges), histogram(target, edges)
    stages, shares = [source], np.linspace(1e-4, 1 - 1e-4, source.size)
    for scale in range(1, SCALES + 1):
        weight, bins = scale / SCALES, max(1, round(BINS * 2.0 ** (scale - SCALES)))
        coarse_target = _at_scale(wanted, bins)
        _transfer_regions(counts, coarse_target, coarse_target, weight)
        _transfer_regions(counts, coarse_target, _at_scale(counts, bins), weight)
        stages.append(np.interp(shares, np.concatenate([[0], np.cumsum(counts)]), edges))
    return stages


def _at_scale(counts: Array, bins: int) -> Array:
    """Without the features that are finer than so many bins."""
    group = np.arange(counts.size) * bins // counts.size
    return (np.bincount(group, counts) / np.bincount(group))[group]


@kernel
def _transfer_regions(counts: Array, target: Array, shape: Array, weight: float) -> None:
    """In place. Regions run between the minima of `shape` (Eq. 9).

    A level minimum is a region of its own. Otherwise the empty bins beside a grey model's spike
    would share in it.
    """
    keep_plain()
    region = run = 0
    level_before, total = 0.0, 0.0
    for end in range(1, shape.size + 1):
        is_last = end == shape.size
        if is_last or abs(shape[end] - shape[end - 1]) > 1e-12:
            if (run == 0 or shape[run] < level_before) and (is_last or shape[run] < shape[end]):
                total += _transfer(counts, target, region, run, weight)
                total += _transfer(counts, target, run, end, weight)
                region = end
            level_before, run = shape[run], end
    total += _transfer(counts, target, region, shape.size, weight)
    for index in range(counts.size):
        counts[index] /= total


@inline
def _transfer(counts: Array, target: Array, start: int, stop: int, weight: float) -> float:
    """Moves a region's mean and spread of counts toward the target's (Eq. 10 to 12)."""
    keep_plain()
    mean, spread = _mean_and_spread(counts, start, stop)
    target_mean, target_spread = _mean_and_spread(target, start, stop)
    stretch = (spread + weight * (target_spread - spread)) / max(spread, 1e-9)
    total, new_mean = 0.0, (1 - weight) * mean + weight * target_mean
    for index in range(start, stop):
        counts[index] = max((counts[index] - mean) * stretch + new_mean, 0.0)
        total += counts[index]
    return total


@inline
def _mean_and_spread(values: Array, start: int, stop: int) -> tuple[float, float]:
    keep_plain()
    mean, variance, count = 0.0, 0.0, max(stop - start, 1)
    for index in range(start, stop):
        mean += values[index]
    for index in range(start, stop):
        variance += (values[index] - mean / count) ** 2
    return mean / count, math.sqrt(variance / count)


def curves_by_scale(
    source: Array, target: Array, levels: Array, steepest: float, *, ends_only: bool = False
) -> Array:
    """For each scale, where every one of the evenly spaced `levels` goes (Eq. 13 to 15)."""
    inputs, group, sizes = np.unique(source, return_inverse=True, return_counts=True)
    curves = [levels]
    for scale, stage in enumerate(progression(source, target)[1:], 1):
        if ends_only and scale < SCALES:
            continue
        outputs = np.bincount(group, stage) / sizes
        points = inputs, limit_slope(inputs, outputs, steepest)
        if scale < SCALES:  # A coarse bin's edge is a corner, which would draw a band in a sky.
            points = smoothed(*points, _ROUNDING * (inputs[-1] - inputs[0]) * (1 - scale / SCALES))
        curves.append(np.interp(levels, *points))
    return np.array(curves)
