"""Resizing that gives a pixel the same value whichever tile it is asked for in."""

from functools import lru_cache
from typing import cast

import numpy as np

from darkroom.imaging.arrays import Array, Pixels, Planes
from darkroom.imaging.color import Matrix, transform
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import HALF, ONE, ZERO, f32, inline, kernel, vectorise

Taps = tuple[Array, Array]
"""For each output position: the input positions that it reads, and their weights."""


@inline
def _catmull_rom(t: float) -> tuple[float, float, float, float]:
    u = ONE - t
    before, after = -HALF * t * u * u, -HALF * t * t * u
    near = ONE + t * t * (f32(1.5) * t - f32(2.5))
    return before, near, ONE - before - near - after, after


def centres(source: int, target: int) -> Array:
    """Where the centres of `target` pixels fall among `source` pixels."""
    return (np.arange(target) + 0.5) * source / target - 0.5


@lru_cache(64)
def _taps(source: int, target: int) -> Taps:
    """Area averaging to shrink, and a cubic to enlarge."""
    if target <= source:
        edges = np.arange(target + 1)[:, None] * source / target
        count = int((np.ceil(edges[1:]) - np.floor(edges[:-1])).max())
        index = np.floor(edges[:-1]) + np.arange(count)
        weights = np.maximum(np.minimum(index + 1, edges[1:]) - np.maximum(index, edges[:-1]), 0)
    else:
        whole, fraction = np.divmod(centres(source, target), 1)
        index = whole[:, None] + np.arange(-1, 3)
        weights = np.stack(_catmull_rom(cast(float, fraction)), axis=1)
    weights /= weights.sum(axis=1, keepdims=True)
    return np.clip(index, 0, source - 1).astype(np.int32), weights.astype(np.float32)


def _view_taps(height: int, width: int, view: View) -> tuple[Taps, Taps, int, int]:
    """Taps for rows, and transposed for columns, which count from the first of the span read."""
    (rows, row_weights), (columns, weights) = (
        _taps(height, view.frame[1]),
        _taps(width, view.frame[0]),
    )
    down, across = view.slices
    left, right = int(columns[across][0, 0]), int(columns[across][-1, -1]) + 1
    turned = (columns[across] - left).T.copy(), weights[across].T.copy()
    return (rows[down], row_weights[down]), turned, left, right


def resample(planes: Planes, view: View) -> Planes:
    """A view of planes that cover the whole photo, at whatever size."""
    return _resample(planes, *_view_taps(planes.shape[1], planes.shape[2], view))


@kernel
def _resample(planes: Planes, rows: Taps, columns: Taps, left: int, right: int) -> Planes:
    """Across, which is the dearer way, runs on whichever picture has fewer rows."""
    top, bottom = rows[0][0, 0], rows[0][-1, -1] + 1
    index, weights = columns
    out = np.empty((len(planes), len(rows[0]), index.shape[1]), np.float32)
    enlarges = bottom - top < len(rows[0])
    between = np.empty((bottom - top, out.shape[2]) if enlarges else (1, right - left), np.float32)
    for channel, plane in enumerate(planes):
        for y in range(len(between) if enlarges else 0):
            _across(plane[top + y, left:], index, weights, between[y])
        for y in range(out.shape[1]):
            if enlarges:
                _down(between, top, 0, rows[0][y], rows[1][y], out[channel, y])
            else:
                _down(plane, 0, left, rows[0][y], rows[1][y], between[0])
                _across(between[0], index, weights, out[channel, y])
    return out


@inline
def _across(row: Array, index: Array, weights: Array, out: Array) -> None:
    vectorise()
    for x in range(out.size):
        out[x] = 0
    for tap in range(len(index)):
        for x in range(out.size):
            out[x] += weights[tap, x] * row[max(index[tap, x], 0)]


@inline
def _down(plane: Array, top: int, left: int, index: Array, weights: Array, out: Array) -> None:
    vectorise()
    for x in range(out.size):
        out[x] = 0
    for tap in range(len(index)):
        row = plane[index[tap] - top, left:]
        for x in range(out.size):
            out[x] += weights[tap] * row[x]


def linear_view(
    samples: Pixels, curves: Array | None, matrix: Matrix, alpha: Array | None, view: View
) -> Planes:
    """A view of a file's samples, averaged in linear light. Transparent pixels lend no colour."""
    height, width = samples.shape[:2]
    if view.frame == (width, height):
        out = _linearise(samples, curves, view.x, view.y, view.width, view.height)
    else:
        out = _shrink(samples, curves, alpha, *_view_taps(height, width, view))
    _transform_in_place(out.reshape(3, -1), matrix)
    return out


@inline
def _linear(curves: Array | None, channel: int, sample: int) -> float:
    if curves is None:
        return f32(sample)
    return curves[channel, sample]


@kernel
def _linearise(
    samples: Pixels, curves: Array | None, left: int, top: int, width: int, height: int
) -> Planes:
    vectorise()
    out = np.empty((3, height, width), np.float32)
    for y in range(height):
        row = samples[top + y].reshape(-1)[3 * left :]
        for x in range(width):
            for channel in range(3):
                out[channel, y, x] = _linear(curves, channel, row[3 * x + channel])
    return out


@kernel
def _shrink(
    samples: Pixels,
    curves: Array | None,
    alpha: Array | None,
    rows: Taps,
    columns: Taps,
    left: int,
    right: int,
) -> Planes:
    vectorise()
    index, weights = columns
    out = np.empty((3, len(rows[0]), index.shape[1]), np.float32)
    summed, total = np.empty((4, right - left), np.float32), np.empty(out.shape[2], np.float32)
    for y in range(out.shape[1]):
        for channel in range(4):
            for x in range(right - left):
                summed[channel, x] = 0
        for tap in range(rows[0].shape[1]):
            source_y, row_weight = rows[0][y, tap], rows[1][y, tap]
            row = samples[source_y].reshape(-1)[3 * left :]
            for x in range(right - left if row_weight > 0 else 0):
                weight = row_weight
                if alpha is not None:
                    weight *= f32(alpha[source_y, left + x]) + f32(0.01)
                    summed[3, x] += weight
                for channel in range(3):
                    summed[channel, x] += weight * _linear(curves, channel, row[3 * x + channel])
        for channel in range(3):
            _across(summed[channel], index, weights, out[channel, y])
        if alpha is not None:
            _across(summed[3], index, weights, total)
            for channel in range(3):
                for x in range(total.size):
                    out[channel, y, x] /= total[x]
    return out


@kernel
def _transform_in_place(rgb: Array, matrix: Matrix) -> None:
    vectorise()
    for i in range(rgb.shape[1]):
        rgb[0, i], rgb[1, i], rgb[2, i] = transform(matrix, rgb[0, i], rgb[1, i], rgb[2, i])


def alpha_view(alpha: Array, view: View) -> Planes:
    """A view of 16-bit alpha, as one plane from 0 to 1."""
    (rows, row_weights), columns, left, right = _view_taps(alpha.shape[0], alpha.shape[1], view)
    top, bottom = int(rows[0, 0]), int(rows[-1, -1]) + 1
    part = alpha[None, top:bottom, left:right] * np.float32(1 / 65535)
    return _resample(part, (rows - top, row_weights), columns, 0, right - left)


@kernel
def warp(planes: Planes, matrix: Array, width: int, height: int) -> Planes:
    """Cubic resampling. The matrix takes an output pixel's indices to the input's."""
    out = np.empty((len(planes), height, width), np.float32)
    last_y, last_x = planes.shape[1] - 1, planes.shape[2] - 1
    for y in range(height):
        for x in range(width):
            at_x = matrix[0, 0] * x + matrix[0, 1] * y + matrix[0, 2]
            at_y = matrix[1, 0] * x + matrix[1, 1] * y + matrix[1, 2]
            left, top = int(np.floor(at_x)), int(np.floor(at_y))
            across, down = _catmull_rom(f32(at_x - left)), _catmull_rom(f32(at_y - top))
            for channel in range(len(planes)):
                total, least, most = ZERO, f32(1e30), f32(-1e30)
                for j in range(4):
                    row = min(max(top + j - 1, 0), last_y)
                    for i in range(4):
                        value = planes[channel, row, min(max(left + i - 1, 0), last_x)]
                        total += down[j] * across[i] * value
                        least, most = min(least, value), max(most, value)
                # In linear light a cubic's undershoot would draw a black line round bright things.
                out[channel, y, x] = min(max(total, least), most)
    return out
