"""Ever wider Gaussian blurs, each of which differs from the next by an octave of detail."""

import math
from itertools import pairwise

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.jit import inline, kernel, vectorise

SIGMAS = (1.0, 2.0, 4.0)
"""In the photo's own pixels."""


def _bell(sigma: float) -> tuple[float, ...]:
    return tuple(cv2.getGaussianKernel(7, sigma, cv2.CV_32F)[3:, 0])


_STRIDED = [
    (_bell((sigma**2 - finer**2) ** 0.5 / stride), stride)
    for stride, (finer, sigma) in enumerate(pairwise((0, *SIGMAS)), 1)
]
"""Each blur leaves the next so smooth that seven samples, ever further apart, are enough.

On white noise, the worst case, they are off by about a hundredth of its spread.
"""


def blurs(plane: Plane, scale: float) -> list[Plane]:
    """A copy of the plane, and then its blurs. `scale` is its size over the photo's."""
    found = [plane.copy()]
    for (finer, sigma), strided in zip(pairwise((0, *SIGMAS)), _STRIDED, strict=True):
        if scale == 1:
            found.append(_blur(found[-1], *strided))
        elif finer * scale >= 1:  # Wide enough to build on.
            found.append(_gaussian(found[-1], scale * (sigma**2 - finer**2) ** 0.5))
        else:
            found.append(_gaussian(plane, scale * sigma))
    return found


def _gaussian(plane: Plane, sigma: float) -> Plane:
    taps = 2 * math.ceil(3 * sigma) + 1
    return cv2.GaussianBlur(plane, (taps, taps), max(sigma, 0.01), borderType=cv2.BORDER_REFLECT)


@inline
def _mirrored(index: int, extent: int) -> int:
    index %= 2 * extent
    return min(index, 2 * extent - 1 - index)


@inline
def _weigh(values: Array, starts: Array, bell: tuple[float, ...], out: Array) -> None:
    vectorise()
    for index in range(out.size):
        x = np.uint64(index)
        total = bell[0] * values[starts[3] + x]
        for tap in range(1, 4):
            total += bell[tap] * (values[starts[3 - tap] + x] + values[starts[3 + tap] + x])
        out[x] = total


@kernel
def _blur(plane: Plane, bell: tuple[float, ...], stride: int) -> Plane:
    (height, width), reach = plane.shape, 3 * stride
    out, line = np.empty_like(plane), np.empty(width + 2 * reach, np.float32)
    down, across = np.empty(7, np.uint64), np.empty(7, np.uint64)
    for y in range(height):
        for tap in range(7):
            down[tap] = _mirrored(y + tap * stride - reach, height) * width
            across[tap] = tap * stride
        _weigh(plane.reshape(-1), down, bell, line[reach : reach + width])
        for step in range(reach):
            line[step] = line[reach + _mirrored(step - reach, width)]
            line[reach + width + step] = line[reach + _mirrored(width + step, width)]
        _weigh(line, across, bell, out[y])
    return out
