"""The bilateral filter, on a coarse grid of position and value (Paris and Durand 2006)."""

import math

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.jit import ONE, ZERO, f32, kernel, vectorise

MOST_LEVELS = 1024
_CELLS_PER_SIGMA = 2


def bilateral(plane: Plane, guide: Plane, sigma_space: float, sigma_range: float) -> Plane:
    """Averages `plane` where `guide` is alike. Its Gaussians are exp(-x²/σ²), as in Bae's Eq. 3."""
    low, high = float(guide.min()), float(guide.max())
    cell = max(sigma_space / _CELLS_PER_SIGMA, 1.0)
    step = max(sigma_range / _CELLS_PER_SIGMA, (high - low) / MOST_LEVELS, 1e-6)
    levels = (guide - np.float32(low)) / np.float32(step)
    grid = _splat(plane, levels, cell, int((high - low) / step) + 3).astype(np.float32)
    for axis, sigma in enumerate((sigma_space / cell, sigma_space / cell, sigma_range / step)):
        grid = _blur_along(grid, axis, sigma)
    return _slice(grid[..., 0] / np.maximum(grid[..., 1], 1e-20), levels, cell)


def _blur_along(grid: Array, axis: int, sigma: float) -> Array:
    # Splatting and slicing have already blurred by about this much.
    variance = max(sigma**2 / 2 - (1 / 3 if axis == 2 else 1 / 4), 1e-3)
    offsets = np.arange(min(math.ceil(3 * math.sqrt(variance)) + 1, grid.shape[axis]))
    bell = np.exp(-(offsets**2) / (2 * variance)).astype(np.float32)
    lines = grid.reshape(math.prod(grid.shape[:axis]), -1)
    return _blur_lines(lines, bell, math.prod(grid.shape[axis + 1 :])).reshape(grid.shape)


@kernel
def _blur_lines(lines: Array, bell: Array, stride: int) -> Array:
    vectorise()
    out = lines.copy()
    for y in range(len(lines)):
        for offset in range(1, len(bell)):
            later, later_out = lines[y, offset * stride :], out[y, offset * stride :]
            for x in range(later.size):
                later_out[x] += bell[offset] * lines[y, x]
            for x in range(later.size):
                out[y, x] += bell[offset] * later[x]
    return out


@kernel
def _splat(plane: Plane, levels: Plane, cell: float, depth: int) -> Array:
    height, width = plane.shape
    grid = np.zeros((int(height / cell) + 2, int(width / cell) + 2, depth, 2), np.float64)
    columns = np.empty(width, np.uint32)
    for x in range(width):
        columns[x] = x / cell + 0.5
    for y in range(height):
        cells = grid[int(y / cell + 0.5)]
        for x in range(width):
            column, level = columns[x], np.uint32(levels[y, x])
            upper, above = levels[y, x] - f32(level), np.uint32(level + 1)
            cells[column, level, 0] += (ONE - upper) * plane[y, x]
            cells[column, level, 1] += ONE - upper
            cells[column, above, 0] += upper * plane[y, x]
            cells[column, above, 1] += upper
    return grid


@kernel
def _slice(grid: Array, levels: Plane, cell: float) -> Plane:
    vectorise()
    out = np.empty_like(levels)
    rights, starts = np.empty(out.shape[1], np.float32), np.empty(out.shape[1], np.int32)
    column_size = grid.shape[2]
    for x in range(out.shape[1]):
        rights[x], starts[x] = x / cell % 1, int(x / cell) * column_size
    for y in range(out.shape[0]):
        cells, down = grid[int(y / cell) :].reshape(-1), f32(y / cell % 1)
        for x in range(out.shape[1]):
            level = np.int32(levels[y, x])
            right, upper = rights[x], levels[y, x] - f32(level)
            total = ZERO
            for corner in range(8):
                j, i, k = corner >> 2, corner >> 1 & 1, corner & 1
                weight = (down if j else ONE - down) * (right if i else ONE - right)
                weight *= upper if k else ONE - upper
                at = starts[x] + (j * grid.shape[1] + i) * column_size + level + k
                total += weight * cells[np.uint64(at)]
            out[y, x] = total
    return out
