"""Lays a fill on the photo at full size.

All of it is on the square roots of light, where grain is of one strength in light and shade.
"""

from functools import partial

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.filters import blur, distance_to, resized, size_of, smoothstep
from darkroom.imaging.geometry import Size, View
from darkroom.imaging.jit import f32, keep_plain, kernel
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.heal.patches import Patch, Patches
from darkroom.methods.remove.blending import FLARE, shades_for
from darkroom.methods.remove.copying import Copier, Read
from darkroom.methods.remove.fills import GAIN_STEPS, TINT_STEPS, Fill, decoded
from darkroom.methods.stage import Scene

_BLOCK = 256
_FAINT = 0.06
"""Detail that is stronger is an edge, and keeps its contrast."""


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
    place, scale, window = fill.place, np.divide(size, fill.place.frame), _window(fill)
    copier, grain = Copier(fill, read, size), fill.grain * float(scale.mean())
    cells = np.sqrt(np.maximum(_cells(read, window, size), 0))
    shades = shades_for(copier.as_copied, window, cells)
    factors, is_patterned = _factors(fill), fill.is_patterned
    low = np.floor(np.multiply((place.x, place.y), scale))
    high = np.minimum(
        np.ceil(np.add((place.x, place.y), (place.width, place.height)) * scale), size
    )

    def block(wanted: View) -> Patch | None:
        view = wanted.grown(round(7 * grain))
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
                source = copier.of(piece, View(size, view.x + x, view.y + y, end - x, foot - y))
                _add_piece(
                    source, piece, is_patterned[piece], fill.pieces, shades,
                    columns, across, rows, down, x, y, roots,
                )  # fmt: skip
        if len(factors):
            places = np.meshgrid(np.float32(columns + across), np.float32(rows + down))
            _rescale(roots, [cv2.remap(one, *places, cv2.INTER_LINEAR) for one in factors], grain)
        change = (np.maximum(roots, 0) ** 2 - own) * _touched(fill.pieces, rows, columns)
        return Patch(wanted, change[:, *wanted.within(view)].copy(), (0, 0))

    blocks = View(size, *map(int, low), *map(int, high - low)).split(_BLOCK, _BLOCK)
    return tuple(filter(None, parallel_map(block, blocks)))


def _factors(fill: Fill) -> list[Plane]:
    """For each cell's grain and texture, and then for the roots of its colours."""
    if fill.gains is None:
        return []
    stops = [*fill.gains / np.float32(GAIN_STEPS)]
    if fill.tints is not None:
        tints = resized(fill.tints / np.float32(2 * TINT_STEPS), size_of(fill.pieces))
        stops += [*tints * smoothstep(distance_to(fill.pieces == 0), 0, 4)]
    return [*np.exp2(stops)]


def _rescale(roots: Planes, factors: list[Plane], grain: float) -> None:
    """In place."""
    for plane in roots:
        fine, coarse = blur(plane, grain), blur(plane, 3 * grain)
        for band, factor in zip((plane - fine, fine - coarse), factors, strict=False):
            plane += (factor - 1) * band.clip(-_FAINT, _FAINT)
    for plane, tint in zip(roots, factors[2:], strict=False):
        plane *= tint


def _window(fill: Fill) -> View:
    """The fill's place and all its sources."""
    frame = fill.place.frame
    rows, columns = fill.sources_in(View.whole(frame))
    left, top = min(int(columns.min()), fill.place.x), min(int(rows.min()), fill.place.y)
    right = max(int(columns.max()) + 1, fill.place.x + fill.place.width)
    bottom = max(int(rows.max()) + 1, fill.place.y + fill.place.height)
    return View(frame, left, top, right - left, bottom - top).grown(1)


def _cells(read: Read, window: View, size: Size) -> Planes:
    if window.frame[0] <= size[0] and window.frame[1] <= size[1]:
        return np.concatenate(parallel_map(read, window.split(window.width, 128)), axis=1)
    xs = (np.arange(window.width) + window.x + 0.5) * size[0] // window.frame[0]
    ys = (np.arange(window.height) + window.y + 0.5) * size[1] // window.frame[1]
    return np.ascontiguousarray(read(View.whole(size))[:, ys.astype(int)][:, :, xs.astype(int)])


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


@kernel
def _add_piece(
    source: Planes, piece: int, is_patterned: bool, pieces: Array, shades: Array,
    columns: Array, across: Plane, rows: Array, down: Plane, left: int, top: int, roots: Planes,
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
                        shade = shades[row, column, c] * (root + FLARE if is_patterned else f32(1))
                        roots[c, y, x] += share * (root + shade)
