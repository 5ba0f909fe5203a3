"""Distributions, held as evenly spaced quantiles."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.jit import ZERO, clamp, f32, inline, kernel, vectorise

ENOUGH_SAMPLES = 80_000


def sample(plane: Plane, counts: Plane | None = None) -> Array:
    """A thinned list of the values that count. If none does, all of them count."""
    values = plane.ravel()
    if counts is not None and (chosen := counts.ravel() > 0.5).any():
        values = values[chosen]
    # A stride that shares no factor with the width does not follow columns.
    stride = max(1, values.size // ENOUGH_SAMPLES)
    while np.gcd(stride, plane.shape[-1]) > 1:
        stride += 1
    return values[::stride]


def quantiles(plane: Plane, count: int, counts: Plane | None = None) -> Array:
    return percentiles(plane, np.linspace(0, 100, count), counts)


def percentiles(plane: Plane, percents: Array | list[float], counts: Plane | None = None) -> Array:
    ordered = np.sort(sample(plane, counts))
    ranks = np.round(np.divide(percents, 100) * (ordered.size - 1)).astype(int)
    return ordered[ranks].astype(float)


def percentile(plane: Plane, percent: float, counts: Plane | None = None) -> float:
    return float(percentiles(plane, [percent], counts)[0])


def resampled(values: Array | tuple[float, ...], count: int) -> Array:
    """Evenly spaced values, at another spacing."""
    return np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(values)), values)


def matching_curve(source: Array, target: Array) -> tuple[Array, Array]:
    """The points of the curve that takes one set of quantiles to another.

    A value that fills many quantiles goes to the mean of their targets.
    """
    inputs, group = np.unique(source, return_inverse=True)
    return inputs, np.bincount(group, resampled(target, source.size)) / np.bincount(group)


def look_up(plane: Array, inputs: Array, outputs: Array, steps: int = 8192) -> Array:
    """`np.interp` by way of an even table, which is several times quicker."""
    low, step = inputs[0], max(inputs[-1] - inputs[0], 1e-9) / steps
    table = np.interp(low + step * np.arange(steps + 2), inputs, outputs).astype(np.float32)
    values = np.ascontiguousarray(plane, np.float32).reshape(-1)
    return _read_all(table, values, f32(low), f32(1 / step)).reshape(plane.shape)


@inline
def read_between(table: Array, position: float) -> float:
    """A table's value at a fractional index, which is kept within it."""
    position = clamp(position, ZERO, f32(table.size) - f32(1.001))
    index = np.uint32(position)
    return table[index] + (position - f32(index)) * (table[np.uint32(index + 1)] - table[index])


@kernel
def _read_all(table: Array, values: Array, low: float, scale: float) -> Array:
    vectorise()
    out = np.empty_like(values)
    for i in range(values.size):
        out[i] = read_between(table, (values[i] - low) * scale)
    return out


def match(plane: Plane, target: Array, counts: Plane | None = None) -> Plane:
    """Histogram matching (Bae et al. 2006, Eq. 1)."""
    return look_up(plane, *matching_curve(quantiles(plane, len(target), counts), target))


def histogram(of_quantiles: Array, edges: Array) -> Array:
    """The share of a distribution in each bin. The end bins take what lies outside."""
    below = np.interp(edges, of_quantiles, np.linspace(0, 1, len(of_quantiles)))
    below[0], below[-1] = 0, 1
    return np.diff(below)


def limit_slope(inputs: Array, outputs: Array, steepest: float) -> Array:
    """The curve nearest to these points that is nowhere steeper than a limit.

    What it has over the steepest line may only fall, so rising neighbours are pooled.
    """
    line = steepest * (inputs - inputs[0])
    return line + _never_rising(outputs - line)


@kernel
def _never_rising(values: Array) -> Array:
    out, starts, pools = values.copy(), np.zeros(values.size + 1, np.int64), 0
    for end in range(1, values.size + 1):
        mean, start = values[end - 1], end - 1
        while pools and out[start - 1] < mean:
            pools -= 1
            earlier = start - starts[pools]
            mean += (out[start - 1] - mean) * earlier / (end - starts[pools])
            start = starts[pools]
        for index in range(start, end):
            out[index] = mean
        starts[pools] = start
        pools += 1
    return out


def smoothed(inputs: Array, outputs: Array, sigma: float) -> tuple[Array, Array]:
    """A curve with its corners rounded off, and its ends where they were."""
    step = (inputs[-1] - inputs[0]) / 512
    steps = inputs[0] + step * np.arange(513)
    reach = min(int(3 * sigma / max(step, 1e-9)), 256)
    bell = np.exp(-((3 / max(reach, 1) * np.arange(-reach, reach + 1)) ** 2) / 2)
    values = np.interp(steps, inputs, outputs)
    before, after = 2 * values[0] - values[reach:0:-1], 2 * values[-1] - values[-2::-1][:reach]
    padded = np.concatenate([before, values, after])
    return steps, np.convolve(padded, bell / bell.sum(), "valid")
