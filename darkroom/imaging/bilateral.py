"""The bilateral filter, on a coarse grid of position and value (Paris and Durand 2006)."""

import math

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.jit import ONE, f32, kernel

MOST_LEVELS = 1024
_CELLS_PER_SIGMA = 2


def bilateral(plane: Plane, guide: Plane, sigma_space: float, sigma_range: float) -> Plane:
    """Averages `plane` where `guide` is alike. Its Gaussians are exp(-x²/σ²), as in Bae's Eq. 3."""
    low, high = float(guide.min()), float(guide.max())
    cell = max(sigma_space / _CELLS_PER_SIGMA, 1.0)
    step = max(sigma_range / _CELLS_PER_SIGMA, (high - low) / MOST_LEVELS, 1e-6)
    levels = (guide - np.float32(low)) / np.float32(step)
    grid = _splat(plane, levels, cell, int((high - low) / step) + 3)
    for axis, sigma in enumerate((sigma_space / cell, sigma_space / cell, sigma_range / step)):
        grid = _blur_along(grid, axis, sigma)
    return _slice(np.ascontiguousarray(grid), levels, cell)


def _blur_along(grid: Array, axis: int, sigma: float) -> Array:
    # Splatting and slicing have already blurred by about this much.
    variance = max(sigma**2 / 2 - (1 / 3 if axis == 2 else 1 / 4), 1e-3)
    grid = np.moveaxis(grid, axis, 0)
    blurred = grid.copy(order="K")
    for offset in range(1, math.ceil(3 * math.sqrt(variance)) + 1):
        weight = np.float32(math.exp(-(offset**2) / (2 * variance)))
        blurred[offset:] += weight * grid[:-offset]
        blurred[:-offset] += weight * grid[offset:]
    return np.moveaxis(blurred, 0, axis)


@kernel
def _splat(plane: Plane, levels: Plane, cell: float, depth: int) -> Array:
    height, width = plane.shape
    grid = np.zeros((int(height / cell) + 2, int(width / cell) + 2, depth, 2), np.float64)
    for y in range(height):
        cells = grid[int(y / cell + 0.5)]
        for x in range(width):
            column, level = int(x / cell + 0.5), int(levels[y, x])
            upper = levels[y, x] - level
            cells[column, level, 0] += (1 - upper) * plane[y, x]
            cells[column, level, 1] += 1 - upper
            cells[column, level + 1, 0] += upper * plane[y, x]
            cells[column, level + 1, 1] += upper
    return grid.astype(np.float32)


@kernel
def _slice(grid: Array, levels: Plane, cell: float) -> Plane:
    out = np.empty_like(levels)
    for y in range(out.shape[0]):
        row = int(y / cell)
        down = f32(y / cell - row)
        for x in range(out.shape[1]):
            column, level = int(x / cell), int(levels[y, x])
            right, upper = f32(x / cell - column), levels[y, x] - f32(level)
            total, count = f32(0), f32(1e-20)
            for j in range(2):
                for i in range(2):
                    share = (down if j else ONE - down) * (right if i else ONE - right)
                    for k in range(2):
                        weight = share * (upper if k else ONE - upper)
                        total += weight * grid[row + j, column + i, level + k, 0]
                        count += weight * grid[row + j, column + i, level + k, 1]
            out[y, x] = total / count
    return out
