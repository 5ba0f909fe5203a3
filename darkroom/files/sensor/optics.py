"""A lens's faults, as grids whose corner nodes lie on the picture's corners."""

from dataclasses import dataclass, replace

import numpy as np

from darkroom.imaging.arrays import Array

NODES = 129
Box = tuple[float, float, float, float]
"""Left, top, right and bottom, as fractions."""


def nodes() -> Array:
    """The x and y of each, from 0 to 1."""
    return np.array(np.meshgrid(*[np.linspace(0, 1, NODES)] * 2))


def look_up(grid: Array, x: Array, y: Array) -> Array:
    """Bilinear, at fractions of the grid. It runs straight on past the edges."""
    rows, columns = grid.shape[-2:]
    x, y = np.multiply(x, columns - 1), np.multiply(y, rows - 1)
    left, top = np.clip(x, 0, columns - 2).astype(int), np.clip(y, 0, rows - 2).astype(int)
    upper, lower = (
        grid[..., row, left] + (x - left) * (grid[..., row, left + 1] - grid[..., row, left])
        for row in (top, top + 1)
    )
    return upper + (y - top) * (lower - upper)


@dataclass(frozen=True, eq=False)
class Optics:
    name: str = ""
    shading: Array | None = None
    """(3, n, n): the stops that even out each of the sensor's colours."""
    shift: Array | None = None
    """(2, n, n): how far the lens moved each point, across and down, in fractions."""
    fringes: Array | None = None
    """(2, 2, n, n): how much further it moved red, and blue."""

    def upright(self, orientation: int) -> "Optics":
        def turned(grid: Array | None, *, has_direction: bool = True) -> Array | None:
            if grid is None or orientation not in range(2, 9):
                return grid
            if orientation >= 5:
                grid = grid.swapaxes(-1, -2)[..., :: -1 if has_direction else 1, :, :]
            across, down = ((1, 1), (-1, 1), (-1, -1), (1, -1))[(orientation - 1) % 4]
            return grid[..., ::down, ::across] * ([[[across]], [[down]]] if has_direction else 1)

        shading = turned(self.shading, has_direction=False)
        return Optics(self.name, shading, turned(self.shift), turned(self.fringes))

    def within(self, box: Box) -> "Optics":
        start, span = np.reshape(box[:2], (2, 1, 1)), np.subtract(box[2:], box[:2])[:, None, None]
        x, y = start + span * nodes()
        return replace(
            self,
            shading=None if self.shading is None else look_up(self.shading, x, y),
            shift=None if self.shift is None else look_up(self.shift, x, y) / span,
            fringes=None if self.fringes is None else look_up(self.fringes, x, y) / span,
        )


def is_believable(optics: Optics) -> bool:
    limits = (optics.shading, 6), (optics.shift, 0.5), (optics.fringes, 0.05)
    return all(grid is None or np.abs(grid).max() < most for grid, most in limits)
