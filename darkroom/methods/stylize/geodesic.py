"""The cumulative range geodesic filter (Mould 2013).

A pixel becomes the mean of the n pixels that are cheapest to reach from it, where each step costs
its colour's distance from the start plus its distance from the pixel before.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.jit import ONE, ZERO, f32, inline, kernel
from darkroom.imaging.parallel import parallel_map

STEP_COST = f32(0.05)
"""Keeps masks round where the picture is perfectly flat."""
_ROWS_AT_ONCE = 8
_LIKE = f32(6)


def geodesic_filter(
    image: Planes, mask_size: int, stride: int, progress: Callable[[float], None]
) -> Planes:
    """Exact on a grid of seeds `stride` apart. A pixel between takes the seeds most like it.

    The image is sRGB from 0 to 255.
    """
    pixels = np.ascontiguousarray(np.moveaxis(image, 0, -1))
    seeds = np.empty_like(pixels[::stride, ::stride], order="C")
    tops = range(0, len(seeds), _ROWS_AT_ONCE)

    def grow(top: int) -> None:
        progress(top / len(seeds))
        _mask_means(pixels, mask_size, stride, top, seeds[top : top + _ROWS_AT_ONCE])

    parallel_map(grow, tops)
    return _between_seeds(pixels, seeds, stride)


@inline
def _distance(pixels: Array, first: int, second: int) -> float:
    r, g = pixels[first, 0] - pixels[second, 0], pixels[first, 1] - pixels[second, 1]
    b = pixels[first, 2] - pixels[second, 2]
    return np.sqrt(r * r + g * g + b * b)


@inline
def _entry(cost: Any, pixel: int) -> Any:
    """A cost's bits above a pixel's number, so that entries sort as their costs do."""
    return np.int64(np.float32(cost).view(np.int32)) << 32 | pixel


@inline
def _push(heap: Array, count: int, entry: int) -> None:
    place = count
    while place > 0 and heap[(place - 1) >> 1] > entry:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = entry


@inline
def _pop(heap: Array, count: int) -> int:
    """Sinks the gap to the bottom with no branch to mispredict, then lets the last entry rise."""
    cheapest, last, place = heap[0], heap[count - 1], 0
    while 2 * place + 2 < count:
        child = 2 * place + 1 + (heap[2 * place + 2] < heap[2 * place + 1])
        heap[place], place = heap[child], child
    _push(heap, place, last)
    return cheapest


@kernel
def _mask_means(image: Array, mask_size: int, stride: int, top: int, out: Array) -> None:
    """Dijkstra from each seed."""
    height, width, _ = image.shape
    pixels = image.reshape(-1, 3)
    heap = np.empty(4 * mask_size + 4, np.int64)
    taken_by = np.full(height * width, -1, np.int32)
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            seed = (top + row) * stride * width + column * stride
            heap[0], waiting, taken = seed, 1, 0
            r, g, b = ZERO, ZERO, ZERO
            while waiting and taken < mask_size:
                entry = _pop(heap, waiting)
                waiting -= 1
                pixel = entry & 0xFFFFFFFF
                if taken_by[pixel] == seed:
                    continue
                taken_by[pixel], taken = seed, taken + 1
                r, g, b = r + pixels[pixel, 0], g + pixels[pixel, 1], b + pixels[pixel, 2]
                cost, x = np.int32(entry >> 32).view(np.float32) + STEP_COST, pixel % width
                for near, inside in (
                    (pixel - 1, x > 0),
                    (pixel + 1, x < width - 1),
                    (pixel - width, pixel >= width),
                    (pixel + width, pixel + width < len(pixels)),
                ):
                    if inside and taken_by[near] != seed:
                        step = _distance(pixels, near, seed) + _distance(pixels, near, pixel)
                        _push(heap, waiting, _entry(cost + step, near))
                        waiting += 1
            out[row, column, 0], out[row, column, 1] = r / taken, g / taken
            out[row, column, 2] = b / taken


@kernel
def _between_seeds(image: Array, seeds: Array, stride: int) -> Planes:
    height, width, _ = image.shape
    pixels = image.reshape(-1, 3)
    out = np.empty((3, height, width), np.float32)
    for y in range(height):
        for x in range(width):
            r, g, b, total = ZERO, ZERO, ZERO, ZERO
            for row in range(max(y // stride - 1, 0), min(y // stride + 3, seeds.shape[0])):
                for column in range(max(x // stride - 1, 0), min(x // stride + 3, seeds.shape[1])):
                    away = f32((row * stride - y) ** 2 + (column * stride - x) ** 2)
                    unlike = (
                        _distance(pixels, y * width + x, (row * width + column) * stride) / _LIKE
                    )
                    weight = ONE / ((away + f32(1e-4)) * (ONE + unlike * unlike) ** 2)
                    r, g = r + weight * seeds[row, column, 0], g + weight * seeds[row, column, 1]
                    b, total = b + weight * seeds[row, column, 2], total + weight
            out[0, y, x], out[1, y, x], out[2, y, x] = r / total, g / total, b / total
    return out
