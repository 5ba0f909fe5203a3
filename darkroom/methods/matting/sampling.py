"""What a pixel's colour says of its share, given the colours on each side of the outline.

A pixel is the front, the back, or a mixture. Each is weighed by how likely it is at that place,
and by how well colours from nearby explain the pixel. Where the two sides look alike, the
outline therefore stays where it was drawn.
"""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.jit import ONE, ZERO, clamp, exp2, f32, inline, kernel, vectorise
from darkroom.imaging.parallel import CORES, parallel_map

_SAMPLES = 8
_TURNS = 2.4 * np.arange(_SAMPLES)
_REACH = np.sqrt(np.arange(_SAMPLES) / (_SAMPLES - 1)) * np.array([np.sin(_TURNS), np.cos(_TURNS)])
"""A sunflower's spiral, which covers a disc evenly."""
_NOISE, _SCATTER = f32(0.012), f32(0.3)
"""How far a colour may lie from a sample: at the least, and by the spread of the samples."""
_FRINGE = f32(0.05)
"""How far a mixture strays from the line between its colours, by the line's length."""


def sampled(
    pixels: Array, front: Array, back: Array, odds: Plane, mixing: Plane
) -> tuple[Plane, Plane]:
    """The expected share of the front, and its variance. `odds` and `mixing` are the priors."""
    mean, variance = front.astype(np.float32), np.zeros(front.shape, np.float32)
    rows, columns = np.nonzero(~(front | back))
    fronts, backs = parallel_map(_nearest, [front, back])
    shared = fronts, backs, _REACH.astype(np.float32), odds, mixing, mean, variance
    parts = zip(np.array_split(rows, CORES), np.array_split(columns, CORES), strict=True)
    parallel_map(lambda part: _weigh(pixels, *part, *shared), [*parts])
    return mean, variance


def _nearest(known: Array) -> Array:
    """For each pixel, the flat index of the nearest that is known."""
    _, labels = cv2.distanceTransformWithLabels(
        (~known).astype(np.uint8), cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    return np.flatnonzero(known).astype(np.int32)[labels.astype(np.int32, copy=False) - 1]


@inline
def _gather(pixels: Array, nearest: Array, y: int, x: int, reach: Array, out: Array) -> float:
    """Fills in one side's samples, and gives the variance to allow round each."""
    height, width = nearest.shape
    home_y, home_x = nearest[y, x] // width, nearest[y, x] % width
    radius = f32(4) + f32(0.8) * np.sqrt(f32((home_y - y) ** 2 + (home_x - x) ** 2))
    for i in range(_SAMPLES):
        v = min(max(int(home_y + radius * reach[0, i]), 0), height - 1)
        u = min(max(int(home_x + radius * reach[1, i]), 0), width - 1)
        for channel in range(3):
            found = pixels[nearest[v, u] // width, nearest[v, u] % width, channel]
            out[channel, i] = found - pixels[y, x, channel]
    spread = ZERO
    for channel in range(3):
        total = squares = ZERO
        for i in range(_SAMPLES):
            total, squares = total + out[channel, i], squares + out[channel, i] ** 2
        spread += max(squares / f32(_SAMPLES) - (total / f32(_SAMPLES)) ** 2, ZERO)
    return _NOISE * _NOISE + _SCATTER * _SCATTER * spread


@inline
def _density(squared: float, variance: float) -> float:
    """Student's, in three dimensions. Its long tail allows for a colour that was not sampled."""
    tail = ONE + squared / (f32(3) * variance)
    return ONE / (variance * np.sqrt(variance) * tail * tail * tail)


@kernel
def _weigh(
    pixels: Array, rows: Array, columns: Array, fronts: Array, backs: Array, reach: Array,
    odds: Plane, mixing: Plane, mean: Plane, variance: Plane,
) -> None:  # fmt: skip
    vectorise()
    front, back = np.empty((3, _SAMPLES), np.float32), np.empty((3, _SAMPLES), np.float32)
    for index in range(len(rows)):
        y, x = rows[index], columns[index]
        front_slack = _gather(pixels, fronts, y, x, reach, front)
        back_slack = _gather(pixels, backs, y, x, reach, back)
        as_front = as_back = as_mixed = first = second = ZERO
        for i in range(_SAMPLES):
            r, g, b = back[0, i], back[1, i], back[2, i]
            as_back += _density(r * r + g * g + b * b, back_slack)
            as_front += _density(
                front[0, i] ** 2 + front[1, i] ** 2 + front[2, i] ** 2, front_slack
            )
            for j in range(_SAMPLES):
                u, v, w = front[0, j] - r, front[1, j] - g, front[2, j] - b
                length = u * u + v * v + w * w + f32(1e-6)
                share = clamp(-(r * u + g * v + b * w) / length, ZERO, ONE)
                rest = ONE - share
                slack = share * share * front_slack + rest * rest * back_slack + _NOISE * _NOISE
                slack += f32(4) * share * rest * _FRINGE * _FRINGE * length
                astray = (r + share * u) ** 2 + (g + share * v) ** 2 + (b + share * w) ** 2
                # Two colours that are alike explain a pixel, but say nothing of its share.
                apart = length / (length + f32(30) * slack)
                weight = (
                    _density(astray, slack) * apart * np.sqrt(f32(4) * slack / (length + slack))
                )
                as_mixed, first = as_mixed + weight, first + weight * share
                second += weight * (share * share + min(slack / length, f32(0.1)))
        likely = ONE / (ONE + exp2(f32(-1.4427) * odds[y, x]))
        mixed = mixing[y, x] * np.sqrt(likely * (ONE - likely)) / f32(_SAMPLES)
        as_front, as_back = likely * as_front, (ONE - likely) * as_back
        total = as_front + as_back + mixed * as_mixed + f32(1e-30)
        mean[y, x] = (as_front + mixed * first) / total
        variance[y, x] = max((as_front + mixed * second) / total - mean[y, x] ** 2, ZERO)
