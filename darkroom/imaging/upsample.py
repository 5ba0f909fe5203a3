"""Brings small fitted maps up to any size, along the full picture's own edges.

Joint bilateral upsampling (Kopf et al. 2007): a pixel averages the 4x4 nearest coarse samples,
favouring those whose guide is like its own.
"""

from functools import lru_cache

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.geometry import Size, View
from darkroom.imaging.jit import (
    ONE,
    ZERO,
    clamp,
    f32,
    inline,
    kernel,
    roughly_inverse_square,
    vectorise,
)
from darkroom.imaging.resample import centres

_CHUNK = 64
"""Columns handled at a time, so that their coarse samples stay in the processor's cache."""
_LINE = 17 * _CHUNK
"""A chunk's 16 samples, and a gap that spreads the lines over the processor's cache."""
_FARTHEST, _ANY = f32(2e5), f32(1e30)
"""Bounds for a guide, which keeps `roughly_inverse_square` within its range, and for a map."""


def upsample(
    maps: Planes, coarse_guide: Planes, guide: Planes, view: View, sigma: float, reach: float = 1
) -> Planes:
    """The maps over a view, of which `guide` holds one or three planes.

    `sigma` is the difference in the guide that counts as an edge, and `reach` the spatial falloff
    in coarse pixels.
    """
    down, across = view.slices
    top, down_weights = _neighbours(maps.shape[1], view.frame[1], reach)
    left, across_weights = _neighbours(maps.shape[2], view.frame[0], reach)
    # Copied in order, they come into the processor's cache far sooner than column by column.
    rows, columns = samples_near(view, (maps.shape[2], maps.shape[1]))
    return _upsample(
        np.ascontiguousarray(maps[:, rows, columns]),
        np.ascontiguousarray(coarse_guide[:, rows, columns]),
        guide,
        top[down] - rows.start,
        np.ascontiguousarray(down_weights[:, down]),
        left[across] - columns.start,
        np.ascontiguousarray(across_weights[:, across]),
        f32(1 / sigma),
    )


def samples_near(view: View, coarse: Size) -> tuple[slice, slice]:
    """The rows and columns of a coarse map that a view's pixels draw on."""

    def span(pixels: slice, samples: int, extent: int) -> slice:
        return slice(
            max(pixels.start * samples // extent - 2, 0), pixels.stop * samples // extent + 3
        )

    down, across = view.slices
    return span(down, coarse[1], view.frame[1]), span(across, coarse[0], view.frame[0])


@lru_cache(64)
def _neighbours(coarse: int, fine: int, reach: float) -> tuple[Array, Array]:
    """The first of each pixel's four samples, and weights that fade to nothing at the fifth."""
    whole, fraction = np.divmod(centres(coarse, fine), 1)
    squared = (np.arange(-1, 3)[:, None] - fraction) ** 2
    weights = np.exp(-squared / (2 * reach**2)) * (1 - squared / 4)
    return whole.astype(np.int64) - 1, weights.astype(np.float32)


@inline
def _lay_out(row: Array, columns: Array, scales: Array, most: float, out: Array) -> None:
    """Repeats a coarse row at each pixel's four columns, so that later loops read in order."""
    vectorise()
    for i in range(4 * _CHUNK):
        out[i] = clamp(row[columns[i]] * scales[i], -most, most)


@inline
def _add_row(
    own: Array, samples: Array, values: Array, across: Array, down: float, slot: int, sums: Array
) -> None:
    """Adds a coarse row's weights to the first of the sums, and four weighted maps to the rest.

    The long tail leaves a pixel that is like none of its samples with the nearest of them.
    """
    vectorise()
    for x in range(_CHUNK):
        total = first = second = third = fourth = ZERO
        for tap in range(4):
            i = np.uint64(slot + tap * _CHUNK + x)
            spread = ONE + (own[0, x] - samples[0, i]) ** 2
            if len(own) > 1:
                spread += (own[1, x] - samples[1, i]) ** 2 + (own[2, x] - samples[2, i]) ** 2
            weight = roughly_inverse_square(spread)
            total += weight * across[tap * _CHUNK + x]
            first, second = first + weight * values[0, i], second + weight * values[1, i]
            third, fourth = third + weight * values[2, i], fourth + weight * values[3, i]
        sums[x] += down * total
        sums[_CHUNK + x] += down * first
        sums[2 * _CHUNK + x] += down * second
        sums[3 * _CHUNK + x] += down * third
        sums[4 * _CHUNK + x] += down * fourth


@kernel
def _upsample(
    maps: Planes,
    coarse_guide: Planes,
    guide: Planes,
    tops: Array,
    down_weights: Array,
    lefts: Array,
    across_weights: Array,
    scale: float,
) -> Planes:
    vectorise()
    planes, height, width = guide.shape
    out = np.zeros((len(maps), height, width), np.float32)  # Clearing it brings it into the cache.
    # Aligned lines, three of them spare so that the last maps make a four.
    size = (2 * planes + len(maps) + 6) * _LINE
    room = np.zeros(size + 16, np.float32)
    aligned = (16 - np.int64(room.ctypes.data) // 4) & 15
    lines = room[aligned : aligned + size].reshape(-1, _LINE)
    across, scales, sums, own = lines[0], lines[1], lines[2], lines[3 : 3 + planes]
    # Four coarse rows at a time, each in the slot of its number modulo four.
    samples, values = lines[3 + planes : 3 + 2 * planes], lines[3 + 2 * planes :]
    columns = np.empty(4 * _CHUNK, np.uint16)
    for start in range(0, width, _CHUNK):
        count = min(_CHUNK, width - start)
        for i in range(4 * _CHUNK):
            tap, x = i // _CHUNK, start + min(i % _CHUNK, count - 1)
            columns[i] = min(max(lefts[x] + tap, 0), maps.shape[2] - 1)
            across[i], scales[i] = across_weights[tap, x], scale
        laid_out = tops[0]
        for y in range(height):
            for row in range(max(laid_out, tops[y]), tops[y] + 4):
                at, slot = min(max(row, 0), maps.shape[1] - 1), (row & 3) * 4 * _CHUNK
                for i in range(planes):
                    _lay_out(coarse_guide[i, at], columns, scales, _FARTHEST, samples[i, slot:])
                for i in range(len(maps)):
                    _lay_out(maps[i, at], columns, across, _ANY, values[i, slot:])
            laid_out = tops[y] + 4
            for plane in range(planes):
                for x in range(count):
                    value = guide[plane, y, np.uint64(start + x)] * scale
                    own[plane, x] = clamp(value, -_FARTHEST, _FARTHEST)
            for first in range(0, len(maps), 4):
                for i in range(5 * _CHUNK):
                    sums[i] = 0
                for j in range(4):
                    slot = ((tops[y] + j) & 3) * 4 * _CHUNK
                    _add_row(own, samples, values[first:], across, down_weights[j, y], slot, sums)
                for channel in range(min(4, len(maps) - first)):
                    for x in range(count):
                        total = sums[np.uint64((channel + 1) * _CHUNK + x)]
                        out[first + channel, y, np.uint64(start + x)] = total / sums[x]
    return out
