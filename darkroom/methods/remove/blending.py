"""Spreads what differs across a fill's seams over its pieces (Pérez et al. 2003)."""

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.filters import blur
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import f32, inline, keep_plain, kernel
from darkroom.methods.remove.fills import Fill
from darkroom.methods.remove.softness import SoftParts

_EDGE = 0.05
"""A step between two cells, across which half as much of a correction spreads."""
_SKYLINE = 0.3
"""A step in all three colours together, past which next to none spreads."""
_LOOSEST = 0.02
FLARE = np.float32(0.08)
"""What a source is taken to have besides, so that a share of black is something."""
_ANOTHER_THING = 0.22, 0.38
"""A step that is no seam to blend, but an edge: at the rim, and between two pieces."""
_ANOTHER_HUE = 0.025


def shades_for(fill: Fill, window: View, cells: Planes) -> Array:
    """What each cell must add to its source. `cells` are the window's square roots of light.

    For a pattern it is a share of the source, so that its lines keep their contrast.
    """
    calm, (rows, columns) = blur(cells, 0.8), np.nonzero(fill.pieces)
    ties, steps = seams_of(fill, window, cells, calm)
    _loosen_at_other_things(fill, ties, steps)
    soft = SoftParts(fill, window, cells, calm)
    ties = np.maximum(ties, (ties > 0) * soft.share[rows, columns, None])
    shades = relaxed(fill, ties, steps)
    shades += soft.uncreasing(shades)
    if (is_patterned := fill.is_patterned[fill.pieces]).any():
        broad = fill.copied_from(blur(cells, 2), window) + FLARE
        shades = np.where(is_patterned, shades / broad, shades)
    return np.ascontiguousarray(np.moveaxis(shades, 0, -1))


def seams_of(fill: Fill, window: View, cells: Planes, calm: Planes) -> tuple[Array, Array]:
    """How firmly each cell of the hole follows each neighbour, and by how much it should differ."""
    rows, columns = np.nonzero(fill.pieces)
    ties, steps = np.zeros((len(rows), 4), np.float32), np.zeros((len(rows), 4, 3), np.float32)
    left, top, maps = fill.place.x - window.x, fill.place.y - window.y, fill.maps_in(window)
    _measure_seams(cells, calm, fill.pieces, maps, rows, columns, left, top, ties, steps)
    # The lines of a pattern are no edges to stop at, and its seams differ only in their light.
    ties[fill.is_patterned[fill.pieces[rows, columns], None] & (ties > 0)] = 1
    return ties, steps


def relaxed(fill: Fill, ties: Array, steps: Array, leak: float = 1e-4) -> Planes:
    """Over the fill's place. The more of a `leak`, the sooner they fade away from a seam."""
    rows, columns = np.nonzero(fill.pieces)
    shades = np.zeros((fill.place.height + 2, fill.place.width + 2, 3), np.float32)
    sweeps = min(20 + int(len(rows) ** 0.5), 200)
    _relax(shades, rows, columns, ties, steps, sweeps, f32(leak))
    return np.moveaxis(shades[1:-1, 1:-1], -1, 0)


def _loosen_at_other_things(fill: Fill, ties: Array, steps: Array) -> None:
    """It would leave a haze. But if much of the rim is so far off, the fill must change."""
    (rows, columns), around = np.nonzero(fill.pieces), np.pad(fill.pieces, 1, constant_values=1)
    sides = (0, 1), (0, -1), (1, 0), (-1, 0)
    is_rim = np.column_stack([around[rows + 1 + y, columns + 1 + x] == 0 for y, x in sides])
    far = np.linalg.norm(steps, axis=-1) / np.where(is_rim, *_ANOTHER_THING)
    # One lawn is lighter here than there. Land and sky are redder and bluer.
    far = np.maximum(far, np.minimum(steps.max(axis=-1), -steps.min(axis=-1)) / _ANOTHER_HUE)
    may_part = ~is_rim & ~fill.is_patterned[fill.pieces[rows, columns], None]
    if np.count_nonzero(far[is_rim] > 1) < 0.4 * is_rim.sum():
        may_part |= is_rim
    ties /= 1 + may_part * far**6


@inline
def _source(cells: Planes, maps: Array, piece: int, x: int, y: int) -> tuple[float, float]:
    depth = max(maps[piece, 2, 0] * x + maps[piece, 2, 1] * y + maps[piece, 2, 2], 1e-6)
    across = (maps[piece, 0, 0] * x + maps[piece, 0, 1] * y + maps[piece, 0, 2]) / depth
    down = (maps[piece, 1, 0] * x + maps[piece, 1, 1] * y + maps[piece, 1, 2]) / depth
    return min(max(across, 0.0), cells.shape[2] - 1.0), min(max(down, 0.0), cells.shape[1] - 1.0)


@inline
def _at(cells: Planes, c: int, place: tuple[float, float]) -> float:
    """Between cells. On a slope, the nearest would leave a step."""
    x, y = int(place[0]), int(place[1])
    right, below = min(x + 1, cells.shape[2] - 1), min(y + 1, cells.shape[1] - 1)
    across, down = f32(place[0] - x), f32(place[1] - y)
    upper = cells[c, y, x] + across * (cells[c, y, right] - cells[c, y, x])
    lower = cells[c, below, x] + across * (cells[c, below, right] - cells[c, below, x])
    return f32(upper + down * (lower - upper))


@kernel
def _measure_seams(
    cells: Planes, calm: Planes, pieces: Array, maps: Array, rows: Array, columns: Array,
    left: int, top: int, ties: Array, steps: Array,
) -> None:  # fmt: skip
    keep_plain()
    for index in range(len(rows)):
        row, column = rows[index], columns[index]
        for side in range(4):
            y, x = row + (side == 2) - (side == 3), column + (side == 0) - (side == 1)
            if not (0 <= y < pieces.shape[0] and 0 <= x < pieces.shape[1]):
                continue
            own, other = pieces[row, column], pieces[y, x]
            edge = miss = f32(0)
            # What is outside the hole has only itself to show, since the thing lies next to it.
            for end in range(2 if other else 1):
                at_x, at_y = (left + column, top + row) if end else (left + x, top + y)
                ours = _source(cells, maps, own, at_x, at_y)
                theirs = _source(cells, maps, other, at_x, at_y)
                for c in range(3):
                    apart = _at(cells, c, theirs) - _at(cells, c, ours)
                    steps[index, side, c] += apart * (f32(0.5) if other else f32(1))
                    if other:
                        sign = f32(2 * end - 1) * f32(0.5)
                        edge += sign * (_at(calm, c, ours) + _at(calm, c, theirs))
            for c in range(3):
                miss += steps[index, side, c] ** 2
            tie = _LOOSEST + 1 / (1 + (edge * edge / 4 + miss / 6) / _EDGE**2)
            ties[index, side] = tie / (1 + (edge / _SKYLINE) ** 4)


@kernel
def _relax(
    shades: Array, rows: Array, columns: Array, ties: Array, steps: Array, sweeps: int,
    leak: float,
) -> None:  # fmt: skip
    keep_plain()
    pace = f32(2 - 10 / sweeps)
    for index in range(len(rows)):
        total = ties[index, 0] + ties[index, 1] + ties[index, 2] + ties[index, 3] + leak
        for side in range(4):
            ties[index, side] /= total
            for c in range(3):
                wanted = ties[index, side] * steps[index, side, c]
                steps[index, 0, c] = wanted + (steps[index, 0, c] if side else f32(0))
    for _ in range(sweeps):
        for index in range(len(rows)):
            y, x = rows[index] + 1, columns[index] + 1
            for c in range(3):
                wanted = steps[index, 0, c] + ties[index, 0] * shades[y, x + 1, c]
                wanted += (
                    ties[index, 2] * shades[y + 1, x, c] + ties[index, 3] * shades[y - 1, x, c]
                )
                wanted += ties[index, 1] * shades[y, x - 1, c]
                shades[y, x, c] += pace * (wanted - shades[y, x, c])
