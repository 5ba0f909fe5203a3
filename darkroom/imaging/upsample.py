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
    f32,
    i64,
    inline,
    kernel,
    roughly_inverse_square,
    vectorise,
)
from darkroom.imaging.resample import centres

_CHUNK = 64
"""Columns handled at a time, so that their coarse samples stay in the processor's cache."""
_FARTHEST = f32(1e12)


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
    return _upsample(
        maps,
        coarse_guide,
        guide,
        top[down],
        np.ascontiguousarray(down_weights[:, down]),
        left[across],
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
def _buffer(planes: int, rows: int) -> Array:
    """Rows of a chunk, aligned so that no vector straddles two of the processor's cache lines."""
    size = planes * rows * _CHUNK
    room = np.zeros(size + 16, np.float32)
    first = (16 - np.int64(room.ctypes.data) // 4) & 15
    return room[first : first + size].reshape(planes, rows * _CHUNK)


@inline
def _lay_out(planes: Planes, y: int, columns: Array, scale: float, out: Array) -> None:
    """Repeats a coarse row at each pixel's four columns, so that later loops read in order."""
    vectorise()
    for channel in range(len(planes)):
        row = planes[channel, min(max(y, 0), planes.shape[1] - 1)]
        slot = out[channel, (y & 3) * 4 * _CHUNK :]
        for i in range(4 * _CHUNK):
            slot[i] = row[columns[i]] * scale


@inline
def _weigh(own: Array, samples: Array, across: Array, down: float, slot: int, out: Array) -> None:
    """The long tail leaves a pixel that is like none of its samples with the nearest of them."""
    vectorise()
    for tap in range(4):
        near, at = tap * _CHUNK, np.uint64((4 * slot + tap) * _CHUNK)
        if len(own) == 1:
            for x in range(_CHUNK):
                i = at + np.uint64(x)
                spread = min(ONE + (own[0, x] - samples[0, i]) ** 2, _FARTHEST)
                out[i] = down * across[near + x] * roughly_inverse_square(spread)
        else:
            for x in range(_CHUNK):
                i = at + np.uint64(x)
                d, e = own[0, x] - samples[0, i], own[1, x] - samples[1, i]
                f = own[2, x] - samples[2, i]
                spread = min(ONE + d * d + e * e + f * f, _FARTHEST)
                out[i] = down * across[near + x] * roughly_inverse_square(spread)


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
    # Cleared in order, it comes into the processor's cache far sooner than column by column.
    out = np.zeros((len(maps), height, width), np.float32)
    # Four coarse rows at a time, each in the slot of its number modulo four.
    # For each plain number, numba would compile `_buffer` again.
    one, four, taps = i64(1), i64(4), i64(16)
    samples, values = _buffer(planes, taps), _buffer(len(maps), taps)
    weights, own = _buffer(one, taps)[0], _buffer(planes, one)
    across, share = _buffer(one, four)[0], _buffer(one, one)[0]
    columns = np.zeros(4 * _CHUNK, np.uint16)
    for start in range(0, width, _CHUNK):
        count = min(_CHUNK, width - start)
        for tap in range(4):
            for x in range(count):
                columns[tap * _CHUNK + x] = min(max(lefts[start + x] + tap, 0), maps.shape[2] - 1)
                across[tap * _CHUNK + x] = across_weights[tap, start + x]
        laid_out = tops[0]
        for y in range(height):
            for row in range(max(laid_out, tops[y]), tops[y] + 4):
                _lay_out(coarse_guide, row, columns, scale, samples)
                _lay_out(maps, row, columns, ONE, values)
            laid_out = tops[y] + 4
            for plane in range(planes):
                for x in range(count):
                    own[plane, x] = guide[plane, y, np.uint64(start + x)] * scale
            for j in range(4):
                _weigh(own, samples, across, down_weights[j, y], (tops[y] + j) & 3, weights)
            for x in range(_CHUNK):
                total = ZERO
                for tap in range(16):
                    total += weights[tap * _CHUNK + x]
                share[x] = ONE / total
            for channel in range(len(maps)):
                for x in range(count):
                    total = ZERO
                    for tap in range(16):
                        total += weights[tap * _CHUNK + x] * values[channel, tap * _CHUNK + x]
                    out[channel, y, np.uint64(start + x)] = total * share[x]
    return out
