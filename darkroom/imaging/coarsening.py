"""A grid's smoothness matrix at ever coarser levels, by pyamg's Ruge-Stüben method."""

from typing import Any

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.scipy_process import importing

Sparse = tuple[Array, Array, Array]
"""A CSR matrix: row starts, columns and values."""
_ANCHOR = 1e-9
"""A trace of weight everywhere, which keeps the matrix from being singular."""


def coarsened(across: Array, down: Array) -> list[tuple[Sparse, Sparse | None]]:
    """Each level's matrix, and the one that enlarges the next coarser level to it."""
    with importing():
        import pyamg
        from scipy import sparse

    width = down.shape[1]
    right, below = np.pad(across, [(0, 0), (0, 1)]), np.pad(down, [(0, 1), (0, 0)])
    # Each row's links, to the pixels above, left, itself, right and below.
    links = -np.stack([np.roll(below, 1, 0), np.roll(right, 1, 1), 0 * right, right, below], -1)
    links = links.reshape(-1, 5).astype(float)
    links[:, 2] = _ANCHOR - links.sum(axis=1)
    pixels = np.arange(len(links) + 1, dtype=np.int32)
    columns = (pixels[:-1, None] + np.array([-width, -1, 0, 1, width], np.int32)) % len(links)
    smoothness = sparse.csr_array((links.ravel(), columns.ravel(), 5 * pixels))
    smoothness.eliminate_zeros()
    solver = pyamg.ruge_stuben_solver(
        smoothness,
        strength=("classical", {"theta": 0.8}),  # Sparser levels, and as few iterations.
        CF=("RS", {"second_pass": True}),  # Without it, strong edges stop it converging.
        max_coarse=4,
        max_levels=30,
    )
    return [
        (_parts(level.A), _parts(level.P) if hasattr(level, "P") else None)
        for level in solver.levels
    ]


def _parts(matrix: Any) -> Sparse:
    matrix = matrix.tocsr()
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data
