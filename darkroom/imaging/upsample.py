"""Brings small fitted maps up to any size, along the full picture's own edges.

Joint bilateral upsampling (Kopf et al. 2007): a pixel averages the 4x4 nearest coarse samples,
favouring those whose guide is like its own.
"""

from functools import lru_cache

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import ONE, f32, inline, kernel
from darkroom.imaging.resample import centres

_CHUNK = 256
"""Columns handled at a time, so that their coarse samples stay in the processor's cache."""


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
        f32(1 / sigma**2),
    )


@lru_cache(64)
def _neighbours(coarse: int, fine: int, reach: float) -> tuple[Array, Array]:
    """The first of each pixel's four samples, and weights that fade to nothing at the fifth."""
    whole, fraction = np.divmod(centres(coarse, fine), 1)
    squared = (np.arange(-1, 3)[:, None] - fraction) ** 2
    weights = np.exp(-squared / (2 * reach**2)) * (1 - squared / 4)
    return whole.astype(np.int64) - 1, weights.astype(np.float32)


@inline
def _lay_out(planes: Planes, y: int, columns: Array, count: int, out: Array) -> None:
    """Repeats a coarse row at each pixel's four columns, so that later loops read in order."""
    for channel in range(len(planes)):
        row = planes[channel, min(max(y, 0), planes.shape[1] - 1)]
        for tap in range(4):
            for x in range(count):
                out[channel, tap, x] = row[columns[tap, x]]


@inline
def _likeness(distance: float, sharpness: float) -> float:
    # The long tail leaves a pixel that is like none of its samples with the nearest of them.
    spread = ONE + min(distance * sharpness, f32(1e12))
    return ONE / (spread * spread)


@inline
def _weigh(
    guide: Planes,
    y: int,
    start: int,
    count: int,
    samples: Array,
    tap: int,
    sharpness: float,
    out: Array,
) -> None:
    first, last = guide[0, y, start:], guide[-1, y, start:]
    if len(guide) == 1:
        for x in range(count):
            d = first[x] - samples[0, tap, x]
            out[x] = _likeness(d * d, sharpness)
    else:
        middle = guide[1, y, start:]
        for x in range(count):
            d, e = first[x] - samples[0, tap, x], middle[x] - samples[1, tap, x]
            f = last[x] - samples[2, tap, x]
            out[x] = _likeness(d * d + e * e + f * f, sharpness)


@kernel
def _upsample(
    maps: Planes,
    coarse_guide: Planes,
    guide: Planes,
    tops: Array,
    down_weights: Array,
    lefts: Array,
    across_weights: Array,
    sharpness: float,
) -> Planes:
    _, height, width = guide.shape
    out = np.empty((len(maps), height, width), np.float32)
    # Four coarse rows at a time, each in the slot of its number modulo four.
    guides = np.empty((4, len(guide), 4, _CHUNK), np.float32)
    values = np.empty((4, len(maps), 4, _CHUNK), np.float32)
    columns = np.empty((4, _CHUNK), np.uint32)
    weights = np.empty((4, 4, _CHUNK), np.float32)
    total = np.empty(_CHUNK, np.float32)
    for start in range(0, width, _CHUNK):
        count = min(_CHUNK, width - start)
        for tap in range(4):
            for x in range(count):
                columns[tap, x] = min(max(lefts[start + x] + tap, 0), maps.shape[2] - 1)
        laid_out = tops[0]
        for y in range(height):
            for row in range(max(laid_out, tops[y]), tops[y] + 4):
                _lay_out(coarse_guide, row, columns, count, guides[row & 3])
                _lay_out(maps, row, columns, count, values[row & 3])
            laid_out = tops[y] + 4

            total[:] = 0
            for j in range(4):
                slot, down = (tops[y] + j) & 3, down_weights[j, y]
                for tap in range(4):
                    weight, across = weights[slot, tap], across_weights[tap, start:]
                    _weigh(guide, y, start, count, guides[slot], tap, sharpness, weight)
                    for x in range(count):
                        weight[x] *= down * across[x]
                        total[x] += weight[x]
            for channel in range(len(maps)):
                result = out[channel, y, start:]
                for x in range(count):
                    summed = f32(0)
                    for slot in range(4):
                        for tap in range(4):
                            summed += weights[slot, tap, x] * values[slot, channel, tap, x]
                    result[x] = summed / total[x]
    return out
