"""A smooth map that is 0 on edges and rises toward the ridges between them (section 3.3)."""

from functools import lru_cache

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, gradient_size, resized, size_of
from darkroom.imaging.geometry import fitted
from darkroom.imaging.histograms import percentile
from darkroom.imaging.multigrid import Hierarchy

SIDE = 512
_FULL_HEIGHT_AT = 0.012
"""How far from an edge a ridge reaches full height, as a fraction of the longer side."""
_PINNED = 100.0


def laplace_map(abstract: Planes, sensitivity: float) -> Plane:
    small = resized(abstract, fitted(size_of(abstract), SIDE))
    on_edge = edges(small, sensitivity)
    if not on_edge.any():
        return np.ones(abstract.shape[1:], np.float32)
    distance = cv2.distanceTransform((~on_edge).view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
    reach = max(_FULL_HEIGHT_AT * max(distance.shape), 1)
    # Open areas count as ridge throughout. Left to rise slowly, they smudge a sky.
    on_ridge = ~on_edge & ((cv2.Laplacian(distance, cv2.CV_32F) < -0.6) | (distance > 2 * reach))
    heights = np.minimum(np.sqrt(distance / reach), 1) * on_ridge
    return resized(np.clip(solve_laplace(on_edge | on_ridge, heights), 0, 1), size_of(abstract))


def edges(image: Planes, sensitivity: float) -> Array:
    """Canny's edges. A busy scene keeps only its strongest, and faint specks are dropped."""
    soft = blur(image, 1.2)
    slope = gradient_size(soft)
    least = 14 * 0.25**sensitivity
    high = 8 / np.sqrt(3) * max(least, percentile(slope, 97 - 14 * sensitivity))
    pixels = np.ascontiguousarray(np.moveaxis(np.clip(soft, 0, 255), 0, -1)).astype(np.uint8)
    found = cv2.Canny(pixels, high / 2, high, L2gradient=True)
    _, labels, statistics, _ = cv2.connectedComponentsWithStats(found, connectivity=8)
    areas: Array = statistics[:, cv2.CC_STAT_AREA]
    return (found > 0) & (areas[np.asarray(labels, np.intp)] >= 8)


def solve_laplace(fixed: Array, values: Plane) -> Plane:
    """Eq. 4: the smoothest surface through the fixed values."""
    solver, weights = _even_grid(*fixed.shape), _PINNED * fixed
    return solver.solve(solver.diagonals(weights), weights * values, 0.003, lambda: None)


@lru_cache(2)
def _even_grid(height: int, width: int) -> Hierarchy:
    return Hierarchy.of_grid(np.ones((height, width - 1)), np.ones((height - 1, width)))
