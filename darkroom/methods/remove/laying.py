"""Lays a fill on the photo at full size. Its seams are blended in gradient (Pérez et al. 2003).

All of it is on the square roots of light, where grain is of one strength in light and shade.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.filters import blur, smoothstep
from darkroom.imaging.geometry import Size, View
from darkroom.imaging.jit import f32, keep_plain, kernel
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.heal.patches import Patch, Patches
from darkroom.methods.remove.fills import Fill, decoded
from darkroom.methods.remove.softness import SoftParts
from darkroom.methods.stage import Scene

Read = Callable[[View], Planes]
_BLOCK = 256
_EDGE = 0.05
"""A step between two cells, across which half as much of a correction spreads."""
_LOOSEST = 0.02
_ANOTHER_THING = 0.22
"""A step at the rim that is no seam to blend, but the edge of what stands beside the hole."""


def laid(scene: Scene, texts: tuple[str, ...]) -> list[Patch]:
    """Each fill goes on those before it that it touches, so one that is apart is laid only once."""
    found = [(text, fill) for text in texts if (fill := decoded(text))]
    boxes = np.reshape([fill.place.box for _, fill in found], (-1, 4))
    keys, done = list[Key](), list[tuple[Patch, ...]]()
    for index, (text, fill) in enumerate(found):
        scene.check()
        meets = (boxes[:index, :2] < boxes[index, 2:]) & (boxes[:index, 2:] > boxes[index, :2])
        earlier = np.flatnonzero(meets.all(axis=1)).tolist()
        under = Patches([patch for one in earlier for patch in done[one]])
        keys.append(Key(laid, text, *(keys[one] for one in earlier)))
        read = partial(_read_under, scene, under)
        done.append(scene.cache.fit(keys[-1], partial(patches_of, fill, read, scene.size)))
    return [patch for one in done for patch in one]


def _read_under(scene: Scene, under: Patches, view: View) -> Planes:
    return under.added_to(scene.read_original(view), view)


def patches_of(fill: Fill, read: Read, size: Size) -> tuple[Patch, ...]:
    """`size` need not be that of the photo that the fill was made for."""
    shades, scale = _shades(fill, read, size), np.divide(size, fill.place.frame)
    place, shifts = fill.place, np.round(fill.offsets * scale).astype(int)
    low = np.floor(np.multiply((place.x, place.y), scale))
    high = np.minimum(
        np.ceil(np.add((place.x, place.y), (place.width, place.height)) * scale), size
    )

    def block(view: View) -> Patch | None:
        columns, across = _between(view.x, view.width, scale[0], place.x, place.width)
        rows, down = _between(view.y, view.height, scale[1], place.y, place.height)
        near = fill.pieces[rows[0] : rows[-1] + 2, columns[0] : columns[-1] + 2]
        if not near.any():
            return None
        own = read(view)
        roots = np.zeros_like(own)
        for piece, (left, top, right, bottom) in _boxes(near):
            x, end = np.searchsorted(columns - columns[0], (left - 1, right + 1)).tolist()
            y, foot = np.searchsorted(rows - rows[0], (top - 1, bottom + 1)).tolist()
            if x < end and y < foot:
                corner = np.add(shifts[piece], (view.x + x, view.y + y))
                source = _read_clamped(read, size, corner, (end - x, foot - y))
                _add_piece(
                    source, piece, fill.pieces, shades, columns, across, rows, down, x, y, roots
                )
        change = np.maximum(roots, 0) ** 2 - own
        change *= _touched(fill.pieces, rows, columns)
        return Patch(view, change, (0, 0))

    blocks = View(size, *map(int, low), *map(int, high - low)).split(_BLOCK, _BLOCK)
    return tuple(filter(None, parallel_map(block, blocks)))


def _between(start: int, count: int, scale: float, first: int, cells: int) -> tuple[Array, Plane]:
    """For each pixel, the cell before it and the share of the next. Seams are kept narrow."""
    at = np.clip((np.arange(start, start + count) + 0.5) / scale - 0.5 - first, 0, cells - 1)
    before = np.minimum(at.astype(np.int64), max(cells - 2, 0))
    return before, smoothstep(at - before, 0, 1).astype(np.float32)


def _touched(pieces: Array, rows: Array, columns: Array) -> Array:
    inside = np.pad(pieces[rows[0] : rows[-1] + 2, columns[0] : columns[-1] + 2] > 0, (0, 1))
    any_corner = inside[:-1, :-1] | inside[1:, :-1] | inside[:-1, 1:] | inside[1:, 1:]
    return any_corner[rows - rows[0]][:, columns - columns[0]]


def _boxes(pieces: Array) -> list[tuple[int, list[int]]]:
    """Each piece that is there, with its first and last column and row."""
    order = np.argsort(pieces, axis=None, kind="stable")
    found, starts = np.unique(pieces.ravel()[order], return_index=True)
    places = np.divmod(order, pieces.shape[1])[::-1]
    ends = [end.reduceat(axis, starts) for end in (np.minimum, np.maximum) for axis in places]
    return list(zip(found.tolist(), np.transpose(ends).tolist(), strict=True))


def _read_clamped(read: Read, size: Size, corner: Array, extent: Size) -> Planes:
    """A seam's last pixel may lie just off the photo."""
    (x, y), (width, height) = corner.tolist(), extent
    if x >= 0 and y >= 0 and x + width <= size[0] and y + height <= size[1]:
        return read(View(size, x, y, width, height))
    xs, ys = (
        np.arange(a, a + n).clip(0, end - 1) for a, n, end in zip((x, y), extent, size, strict=True)
    )
    part = read(View(size, int(xs[0]), int(ys[0]), int(np.ptp(xs)) + 1, int(np.ptp(ys)) + 1))
    return np.ascontiguousarray(part[:, ys - ys[0]][:, :, xs - xs[0]])


@kernel
def _add_piece(
    source: Planes, piece: int, pieces: Array, shades: Array, columns: Array, across: Plane,
    rows: Array, down: Plane, left: int, top: int, roots: Planes,
) -> None:  # fmt: skip
    keep_plain()
    for y in range(top, top + source.shape[1]):
        for x in range(left, left + source.shape[2]):
            for corner in range(4):
                row = min(rows[y] + (corner >> 1), pieces.shape[0] - 1)
                column = min(columns[x] + (corner & 1), pieces.shape[1] - 1)
                if pieces[row, column] == piece:
                    share = down[y] if corner >> 1 else f32(1) - down[y]
                    share *= across[x] if corner & 1 else f32(1) - across[x]
                    for c in range(3):
                        root = np.sqrt(max(source[c, y - top, x - left], f32(0)))
                        roots[c, y, x] += share * (root + shades[row, column, c])


def _shades(fill: Fill, read: Read, size: Size) -> Array:
    """What each cell must add to its source, for no seam to show."""
    place, (rows, columns) = fill.place, np.nonzero(fill.pieces)
    moves = fill.offsets[fill.pieces[rows, columns]]
    xs, ys = place.x + columns + moves[:, 0], place.y + rows + moves[:, 1]
    left, top = max(min(int(xs.min()), place.x), 0), max(min(int(ys.min()), place.y), 0)
    right = min(max(int(xs.max()) + 1, place.x + place.width), place.frame[0])
    bottom = min(max(int(ys.max()) + 1, place.y + place.height), place.frame[1])
    window = View(place.frame, left, top, right - left, bottom - top).grown(1)
    cells = np.sqrt(np.maximum(_cells(read, window, size), 0))
    ties = np.zeros((len(rows), 4), np.float32)
    steps = np.zeros((len(rows), 4, 3), np.float32)
    calm = blur(cells, 0.8)
    corner = place.x - window.x, place.y - window.y
    _measure_seams(cells, calm, fill.pieces, fill.offsets, rows, columns, *corner, ties, steps)
    _loosen_at_other_things(fill.pieces, rows, columns, ties, steps)
    soft = SoftParts(fill, cells, calm, corner)
    ties = np.maximum(ties, (ties > 0) * soft.share[rows, columns, None])
    shades = np.zeros((place.height + 2, place.width + 2, 3), np.float32)
    _relax(shades, rows, columns, ties, steps, min(20 + int(len(rows) ** 0.5), 200))
    inner = np.moveaxis(shades[1:-1, 1:-1], -1, 0)
    inner += soft.uncreasing(inner)
    return np.ascontiguousarray(shades[1:-1, 1:-1])


def _loosen_at_other_things(
    pieces: Array, rows: Array, columns: Array, ties: Array, steps: Array
) -> None:
    """Unless much of the rim is so far off, for then it is the fill that must change."""
    around = np.pad(pieces, 1, constant_values=1)
    sides = (0, 1), (0, -1), (1, 0), (-1, 0)
    is_rim = np.column_stack([around[rows + 1 + y, columns + 1 + x] == 0 for y, x in sides])
    far = (steps[is_rim] ** 2).sum(axis=-1) / _ANOTHER_THING**2
    if np.count_nonzero(far > 1) < 0.4 * len(far):
        ties[is_rim] /= 1 + far**3


def _cells(read: Read, window: View, size: Size) -> Planes:
    if window.frame[0] <= size[0] and window.frame[1] <= size[1]:
        return np.concatenate(parallel_map(read, window.split(window.width, 128)), axis=1)
    xs = (np.arange(window.width) + window.x + 0.5) * size[0] // window.frame[0]
    ys = (np.arange(window.height) + window.y + 0.5) * size[1] // window.frame[1]
    return np.ascontiguousarray(read(View.whole(size))[:, ys.astype(int)][:, :, xs.astype(int)])


@kernel
def _measure_seams(
    cells: Planes, calm: Planes, pieces: Array, offsets: Array, rows: Array, columns: Array,
    left: int, top: int, ties: Array, steps: Array,
) -> None:  # fmt: skip
    """How firmly each cell's shade follows each neighbour's, and by how much it should differ."""
    keep_plain()
    right, bottom = cells.shape[2] - 1, cells.shape[1] - 1
    for index in range(len(rows)):
        row, column = rows[index], columns[index]
        for side in range(4):
            y, x = row + (side == 2) - (side == 3), column + (side == 0) - (side == 1)
            if not (0 <= y < pieces.shape[0] and 0 <= x < pieces.shape[1]):
                continue
            own, other = pieces[row, column], pieces[y, x]
            edge = miss = f32(0)
            for c in range(3):
                # What is outside the hole has only itself to show, since the thing lies next to it.
                for end in range(2 if other else 1):
                    at_x, at_y = (left + column, top + row) if end else (left + x, top + y)
                    own_x = min(max(at_x + offsets[own, 0], 0), right)
                    own_y = min(max(at_y + offsets[own, 1], 0), bottom)
                    other_x = min(max(at_x + offsets[other, 0], 0), right)
                    other_y = min(max(at_y + offsets[other, 1], 0), bottom)
                    apart = cells[c, other_y, other_x] - cells[c, own_y, own_x]
                    steps[index, side, c] += apart * (f32(0.5) if other else f32(1))
                    if other:
                        sign = f32(2 * end - 1) * f32(0.5)
                        edge += sign * (calm[c, own_y, own_x] + calm[c, other_y, other_x])
                miss += steps[index, side, c] ** 2
            ties[index, side] = _LOOSEST + 1 / (1 + (edge * edge / 4 + miss / 6) / _EDGE**2)


@kernel
def _relax(
    shades: Array, rows: Array, columns: Array, ties: Array, steps: Array, sweeps: int
) -> None:
    keep_plain()
    pace = f32(2 - 10 / sweeps)
    for index in range(len(rows)):
        total = ties[index, 0] + ties[index, 1] + ties[index, 2] + ties[index, 3] + f32(1e-4)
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
