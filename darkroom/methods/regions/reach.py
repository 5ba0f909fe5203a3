"""How far each pixel is from being the same thing as what lies under a stroke."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, box, dilate, erode, gradient_size
from darkroom.imaging.jit import kernel, vectorise

FAR = 18.0
"""The distance at which a pixel is certainly something else."""
_FEATURE_WEIGHTS = np.array([0.5, 1, 1], np.float32)[:, None, None]
"""Shading changes L* within one thing more than it changes a* or b*."""
_TEXTURE_WEIGHT, _SHADOW_WEIGHT = 3.0, 5.0
_SURELY_SAME = 1.5
_RAMP_ALLOWANCE = 1.6
"""Higher takes more smooth ramps for edges, which stops a stroke short in a graded sky."""
_VIVID_FROM, _VIVID_HALVES = 15, 40
"""Chroma. Lower lets a stroke cross a vivid thing's shading, and also run into its neighbour."""
_USUAL_SLOPE, _EDGE_COST = (0.3, 1.5), 1.5
"""The slope under a stroke is free, within these bounds. A higher cost leaks and fills less."""
_UNLIKE_DOUBLES = 25
"""The difference in features that doubles a path. Lower stops at fainter edges."""
_DETOUR_DISCOUNT, _LONG_DETOUR = 6, 0.7
"""Cheaper detours find more of a sky between branches, and more look-alikes elsewhere."""


@dataclass(frozen=True)
class Terrain:
    features: Planes
    """Colour, and roughness."""
    slope: Plane


def terrain(lab: Planes) -> Terrain:
    colors = lab * _FEATURE_WEIGHTS
    # L* makes little of the step from a dusky sky to black land, which the eye sees plainly.
    colors[0] += _SHADOW_WEIGHT * np.log(np.maximum(lab[0], 0) + 4)
    smooth = blur(colors, 1)
    # An even ramp, such as the glow above a horizon, is no edge.
    slope = np.minimum(
        gradient_size(smooth), _RAMP_ALLOWANCE * gradient_size(smooth - blur(smooth, 4))
    )
    # Vivid colours differ by many units where the eye sees one thing, as CIE94 allows for.
    slope /= (
        1 + np.maximum(erode(np.hypot(smooth[1], smooth[2]), 2) - _VIVID_FROM, 0) / _VIVID_HALVES
    )
    roughness = np.log1p(_without_lines(box(np.abs(colors[0] - smooth[0]), 1), 4) * 4)
    features = np.concatenate([colors, _TEXTURE_WEIGHT * blur(roughness, 2)[None]])
    return Terrain(features, slope)


def _without_lines(plane: Plane, radius: int) -> Plane:
    return dilate(erode(plane, radius), radius)


def distance_from(under: Array, land: Terrain) -> Plane:
    """Near if no edge lies between, or if it looks alike and not much does."""
    busy = float(np.percentile(land.slope[under], 80))
    cost = _EDGE_COST * np.maximum(land.slope - float(np.clip(busy, *_USUAL_SLOPE)), 0)
    path = cheapest_path(cost, under)
    # The stroke is a narrow sample. All that it reaches freely shows the thing's full range.
    pure = land.slope <= 1.25 * busy + 0.3  # On an outline, colours are mixtures.
    samples = _common(land.features, under & pure, (path < _SURELY_SAME) & pure)
    unlike = _nearest(land.features, samples)
    detour = cheapest_path(np.minimum(cost, np.maximum(unlike - 2, 0)), under)
    # A faint edge is enough to part things that look nothing alike.
    return np.minimum(
        path * (1 + unlike / _UNLIKE_DOUBLES),
        unlike + np.minimum(detour / _DETOUR_DISCOUNT, np.sqrt(detour) * _LONG_DETOUR),
    )


def _common(features: Planes, *samples: Array) -> Array:
    """The features found in each sample, less the rare ones from where it strayed."""
    found = []
    for sample in samples:
        values = features[:, sample]
        values = values[:, :: max(1, values.shape[1] // 4000)]
        cells = np.round(values / 2).astype(np.int64) + 512
        names = (cells[0] << 30) + (cells[1] << 20) + (cells[2] << 10) + cells[3]
        _, first, counts = np.unique(names, return_index=True, return_counts=True)
        order = np.argsort(-counts, kind="stable")
        needed = np.searchsorted(np.cumsum(counts[order]), 0.97 * counts.sum()) + 1
        found.append(values[:, first[order[: min(needed, 300)]]].T)
    return np.ascontiguousarray(np.concatenate(found))


def _nearest(features: Planes, samples: Array) -> Plane:
    squared = np.full(features.shape[1:], 1e12, np.float32)
    _come_nearer(features, samples, squared)
    return np.sqrt(squared)


@kernel
def _come_nearer(features: Planes, samples: Array, squared: Plane) -> None:
    vectorise()
    for y in range(squared.shape[0]):
        for i in range(len(samples)):
            sample = samples[i, 0], samples[i, 1], samples[i, 2], samples[i, 3]
            for x in range(squared.shape[1]):
                d, e = features[0, y, x] - sample[0], features[1, y, x] - sample[1]
                f, g = features[2, y, x] - sample[2], features[3, y, x] - sample[3]
                squared[y, x] = min(squared[y, x], d * d + e * e + f * f + g * g)


@kernel
def cheapest_path(cost: Plane, start: Array) -> Plane:
    """Sweeps down and up a few times, which finds all but the most winding paths."""
    height, width = cost.shape
    total = np.empty_like(cost)
    for y in range(height):
        for x in range(width):
            total[y, x] = 0 if start[y, x] else 1e6
    for sweep in range(6):
        for step in range(height):
            y = height - 1 - step if sweep & 1 else step
            before = min(y + 1, height - 1) if sweep & 1 else max(y - 1, 0)
            row, last, price = total[y], total[before], cost[y]
            for x in range(width):
                row[x] = min(row[x], last[x] + price[x])
            for x in range(1, width):
                row[x] = min(row[x], row[x - 1] + price[x])
            for x in range(width - 2, -1, -1):
                row[x] = min(row[x], row[x + 1] + price[x])
    return total
