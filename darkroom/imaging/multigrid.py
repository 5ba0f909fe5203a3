"""Solves (L + W) f = b, for a fixed smoothness matrix L and changing weights W on its diagonal.

pyamg builds a Ruge-Stüben hierarchy from L once. Its V-cycle then preconditions conjugate
gradients for any W. The cycle runs in kernels here, because pyamg's own holds the interpreter lock.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from darkroom.imaging import scipy_process
from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.coarsening import Sparse, coarsened
from darkroom.imaging.jit import inline, keep_plain, kernel

MOST_ITERATIONS = 60


@dataclass(frozen=True)
class _Level:
    lower: Sparse
    upper: Sparse
    """L on each side of its diagonal."""
    diagonal: Array
    enlarge: Sparse | None
    """From the next coarser level to this one."""


@dataclass(frozen=True)
class Hierarchy:
    levels: tuple[_Level, ...]

    @classmethod
    def of_grid(cls, across: Array, down: Array) -> "Hierarchy":
        """For a grid whose neighbours are tied together with these strengths."""
        levels = scipy_process.call(coarsened, across, down)
        return cls(tuple(_Level(*_split(matrix), enlarge) for matrix, enlarge in levels))

    def diagonals(self, weights: Plane) -> list[Array]:
        """Each level's diagonal with the weights added, lumped onto it at the coarser ones."""
        lumped = [weights.ravel().astype(float)]
        for level, coarser in zip(self.levels, self.levels[1:], strict=False):
            assert level.enlarge is not None
            lumped.append(_shrink(level.enlarge, lumped[-1], coarser.diagonal.size))
        return [level.diagonal + added for level, added in zip(self.levels, lumped, strict=True)]

    def solve(
        self,
        diagonals: list[Array],
        target: Plane,
        tolerance: float,
        check: Callable[[], None],
        start: Plane | None = None,
    ) -> Plane:
        """Iterates until a step moves no pixel by as much as the tolerance."""
        finest, residual = self.levels[0], target.ravel().astype(float)
        solution = np.zeros_like(residual) if start is None else start.ravel().astype(float)
        if start is not None:
            residual -= _multiply(finest.lower, finest.upper, diagonals[0], solution)
        direction, last_fit = np.zeros_like(residual), 1.0
        for _ in range(MOST_ITERATIONS):
            check()
            error = self._cycle(diagonals, residual, 0)
            if (fit := _dot(residual, error)) < 1e-30:
                break
            direction, last_fit = error + direction * (fit / last_fit), fit
            change = _multiply(finest.lower, finest.upper, diagonals[0], direction)
            step = fit / _dot(direction, change)
            solution += step * direction
            if step * max(direction.max(), -direction.min()) < tolerance:
                break
            residual -= step * change
        return solution.reshape(target.shape).astype(np.float32)

    def _cycle(self, diagonals: list[Array], target: Array, depth: int) -> Array:
        level, diagonal = self.levels[depth], diagonals[depth]
        if level.enlarge is None:
            units = np.eye(target.size)
            dense = [_multiply(level.lower, level.upper, diagonal, unit) for unit in units]
            return np.linalg.solve(dense, target)
        solution, residual = _sweep_forward(level.lower, level.upper, diagonal, target)
        coarse = _shrink(level.enlarge, residual, diagonals[depth + 1].size)
        _add_enlarged(level.enlarge, self._cycle(diagonals, coarse, depth + 1), solution)
        _sweep_back(level.lower, level.upper, diagonal, target, solution)
        return solution


def _split(matrix: Sparse) -> tuple[Sparse, Sparse, Array]:
    """Its lower and upper triangles, and its diagonal."""
    starts, columns, _ = matrix
    diagonal, ends = np.zeros(starts.size - 1), np.zeros((2, starts.size), np.uint32)
    places, links = np.empty((2, columns.size), np.uint32), np.empty((2, columns.size))
    _deal_out(matrix, diagonal, ends, places, links)
    lower, upper = (
        (ends[side].copy(), places[side, :count].copy(), links[side, :count].copy())
        for side, count in enumerate(ends[:, -1])
    )
    return lower, upper, diagonal


@kernel
def _deal_out(matrix: Sparse, diagonal: Array, ends: Array, places: Array, links: Array) -> None:
    keep_plain()
    starts, columns, values = matrix
    for row in range(diagonal.size):
        ends[0, row + 1], ends[1, row + 1] = ends[0, row], ends[1, row]
        for entry in range(starts[row], starts[row + 1]):
            if columns[entry] == row:
                diagonal[row] = values[entry]
            else:
                side = int(columns[entry] > row)
                at = ends[side, row + 1]
                places[side, at], links[side, at] = columns[entry], values[entry]
                ends[side, row + 1] = at + 1


@inline
def _row_times(matrix: Sparse, row: int, vector: Array) -> float:
    keep_plain()
    starts, columns, values = matrix
    total, entry, end = 0.0, np.uint64(starts[row]), np.uint64(starts[row + 1])
    while entry < end:
        total += values[entry] * vector[columns[entry]]
        entry += np.uint64(1)
    return total


@kernel
def _dot(first: Array, second: Array) -> float:
    """BLAS would start threads of its own, and its sum would depend on how many."""
    total = 0.0
    for i in range(first.size):
        total += first[i] * second[i]
    return total


@kernel
def _multiply(lower: Sparse, upper: Sparse, diagonal: Array, vector: Array) -> Array:
    keep_plain()
    out = np.empty_like(vector)
    for row in range(vector.size):
        links = _row_times(lower, row, vector) + _row_times(upper, row, vector)
        out[row] = diagonal[row] * vector[row] + links
    return out


@kernel
def _sweep_forward(
    lower: Sparse, upper: Sparse, diagonal: Array, target: Array
) -> tuple[Array, Array]:
    """A Gauss-Seidel sweep from zero, and its residual. Each needs only one triangle."""
    keep_plain()
    solution, residual = np.empty_like(target), np.empty_like(target)
    for row in range(target.size):
        solution[row] = (target[row] - _row_times(lower, row, solution)) * (1 / diagonal[row])
    for row in range(target.size):
        residual[row] = -_row_times(upper, row, solution)
    return solution, residual


@kernel
def _sweep_back(
    lower: Sparse, upper: Sparse, diagonal: Array, target: Array, solution: Array
) -> None:
    """One sweep each way keeps the cycle symmetric."""
    keep_plain()
    for row in range(target.size - 1, -1, -1):
        links = _row_times(lower, row, solution) + _row_times(upper, row, solution)
        solution[row] = (target[row] - links) * (1 / diagonal[row])


@kernel
def _add_enlarged(enlarge: Sparse, coarse: Array, fine: Array) -> None:
    keep_plain()
    for row in range(fine.size):
        fine[row] += _row_times(enlarge, row, coarse)


@kernel
def _shrink(enlarge: Sparse, fine: Array, count: int) -> Array:
    keep_plain()
    starts, columns, values = enlarge
    coarse = np.zeros(count)
    for row in range(fine.size):
        for entry in range(starts[row], starts[row + 1]):
            coarse[columns[entry]] += values[entry] * fine[row]
    return coarse
