"""How far each pixel is from being the same thing as what lies under a stroke."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, gradient_size
from darkroom.imaging.jit import f32, kernel

FAR = 18.0
"""The distance at which a pixel is certainly something else."""


@dataclass(frozen=True)
class Terrain:
    colours: Planes
    slope: Plane


def terrain(lab: Planes) -> Terrain:
    colours = lab * np.array([0.5, 1, 1], np.float32)[:, None, None]
    return Terrain(colours, gradient_size(blur(colours, 1)))


def distance_from(under: Array, land: Terrain) -> Plane:
    roughness = float(np.percentile(land.slope[under], 80))
    colour = _nearest(land.colours, _common_colours(land.colours[:, under]))
    path = _cheapest_path(np.maximum(land.slope - min(max(roughness, 0.4), 1.5), 0), under)
    return np.minimum(path, colour + np.float32(0.15 / max(roughness, 1) ** 2) * path)


def _common_colours(colours: Array) -> Array:
    """The colours under a stroke, less the rare ones from where it strayed."""
    cells = np.round(colours / 2).astype(np.int64) + 512
    _, first, counts = np.unique(
        (cells[0] << 20) + (cells[1] << 10) + cells[2], return_index=True, return_counts=True
    )
    order = np.argsort(-counts, kind="stable")
    needed = np.searchsorted(np.cumsum(counts[order]), 0.95 * counts.sum()) + 1
    return np.ascontiguousarray(colours[:, first[order[: min(needed, 200)]]].T)


@kernel
def _nearest(colours: Planes, samples: Array) -> Plane:
    squared = np.full(colours.shape[1:], f32(1e12), np.float32)
    for y in range(squared.shape[0]):
        for i in range(len(samples)):
            first, second, third = samples[i, 0], samples[i, 1], samples[i, 2]
            for x in range(squared.shape[1]):
                d, e = colours[0, y, x] - first, colours[1, y, x] - second
                f = colours[2, y, x] - third
                squared[y, x] = min(squared[y, x], d * d + e * e + f * f)
    return np.sqrt(squared)


@kernel
def _cheapest_path(cost: Plane, start: Array) -> Plane:
    """Sweeps down and up a few times, which finds all but the most winding paths."""
    height, width = cost.shape
    total = np.full((height, width), f32(1e6), np.float32)
    for sweep in range(6):
        for step in range(height):
            y = height - 1 - step if sweep & 1 else step
            before = min(y + 1, height - 1) if sweep & 1 else max(y - 1, 0)
            row, last, price = total[y], total[before], cost[y]
            for x in range(width):
                row[x] = f32(0) if start[y, x] else min(row[x], last[x] + price[x])
            for x in range(1, width):
                row[x] = min(row[x], row[x - 1] + price[x])
            for x in range(width - 2, -1, -1):
                row[x] = min(row[x], row[x + 1] + price[x])
    return total
