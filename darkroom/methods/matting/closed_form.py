"""Closed-form matting (Levin et al. 2008): in each 3x3 window, alpha is linear in the colours."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.jit import ZERO, f32, inline, keep_plain, kernel, vectorise
from darkroom.imaging.parallel import parallel_map

FLAT = 1e-5
"""The variance of colour below which a window is taken to have no edge."""
_STEPS = 25
_WORTH_HALVING, _OVERLAP = 10_000, 16


def solved(
    pixels: Array, unknown: Array, wanted: Plane, weight: Plane, steps: int = _STEPS
) -> Plane:
    """Minimises the matting energy plus `weight * (alpha - wanted)**2` over the unknown pixels.

    The others keep the value that is wanted. `pixels` has its three colours last.
    """
    counts = unknown.sum(axis=1).cumsum()
    if counts[-1] < _WORTH_HALVING:
        return _solved(pixels, unknown, wanted, weight, steps)
    # The weights hold each pixel, so what lies past the overlap has no say in it.
    middle = int(np.searchsorted(counts, counts[-1] // 2))
    start = max(middle - _OVERLAP, 0)
    top, bottom = parallel_map(
        lambda rows: _solved(pixels[rows], unknown[rows], wanted[rows], weight[rows], steps),
        [slice(middle + _OVERLAP), slice(start, None)],
    )
    return np.vstack([top[:middle], bottom[middle - start :]])


def _solved(pixels: Array, unknown: Array, wanted: Plane, weight: Plane, steps: int) -> Plane:
    padded = np.pad(unknown, 2)
    places = np.flatnonzero(padded).astype(np.int32)
    numbers = np.full(padded.shape, -1, np.int32)
    numbers[padded] = np.arange(len(places))
    stencils = np.zeros((len(places), 25), np.float32)
    _laplacian(pixels, numbers, stencils)
    alpha = np.pad(wanted, 2)
    _descend(stencils, places, padded.shape[1], weight[unknown], alpha.reshape(-1), steps)
    return alpha[2:-2, 2:-2].clip(0, 1)


@inline
def _whiten(window: Array, flat: float) -> None:
    """In place: nine colours, centred and divided by the Cholesky factor of their covariance."""
    for channel in range(3):
        mean = 0.0
        for i in range(9):
            mean += window[channel, i] / 9
        for i in range(9):
            window[channel, i] -= mean
        # The ridge is three more samples, one along each axis.
        for i in range(3):
            window[channel, 9 + i] = np.sqrt(9 * flat) if i == channel else 0
        for earlier in range(channel + 1):
            product = 0.0
            for i in range(12):
                product += window[channel, i] * window[earlier, i]
            for i in range(12):
                if earlier < channel:
                    window[channel, i] -= product * window[earlier, i]
                else:
                    window[channel, i] /= np.sqrt(product)


@kernel
def _laplacian(pixels: Array, numbers: Array, stencils: Array) -> None:
    """Each unknown pixel's row of the matrix, over the 5x5 pixels round it."""
    keep_plain()
    window = np.empty((3, 12))
    for y in range(pixels.shape[0] - 2):
        for x in range(pixels.shape[1] - 2):
            highest = -1
            for v in range(3):
                for u in range(3):
                    highest = max(highest, numbers[y + 2 + v, x + 2 + u])
            if highest < 0:
                continue
            for v in range(3):
                for u in range(3):
                    for channel in range(3):
                        window[channel, 3 * v + u] = pixels[y + v, x + u, channel]
            _whiten(window, FLAT)
            for i in range(9):
                row, corner = numbers[y + 2 + i // 3, x + 2 + i % 3], 12 - 5 * (i // 3) - i % 3
                for v in range(3 if row >= 0 else 0):
                    for u in range(3):
                        j = 3 * v + u
                        affinity = 1 / 9 + window[0, i] * window[0, j]
                        affinity += window[1, i] * window[1, j] + window[2, i] * window[2, j]
                        stencils[row, corner + 5 * v + u] += (i == j) - affinity


@inline
def _row_times(stencil: Array, plane: Array, corner: int, stride: int) -> float:
    total = ZERO
    for v in range(5):
        for u in range(5):
            total += stencil[5 * v + u] * plane[np.uint64(corner + v * stride + u)]
    return total


@kernel
def _descend(
    stencils: Array, places: Array, stride: int, weights: Array, alpha: Array, steps: int
) -> None:
    """Conjugate gradients, scaled by the diagonal. `alpha` starts as what is wanted."""
    vectorise()
    count, back = len(places), 2 * stride + 2
    residual, product = np.empty(count, np.float32), np.empty(count, np.float32)
    scale, direction = np.empty(count, np.float32), np.zeros(alpha.size, np.float32)
    for i in range(count):
        residual[i] = -_row_times(stencils[i], alpha, places[i] - back, stride)
        scale[i] = f32(1) / (stencils[i, 12] + weights[i] + f32(1e-6))
    before = 1e300
    for _ in range(steps):
        left = 0.0
        for i in range(count):
            left += residual[i] * residual[i] * scale[i]
        if left < 1e-12 * (count + 1):
            break
        for i in range(count):
            direction[places[i]] = (
                residual[i] * scale[i] + f32(left / before) * direction[places[i]]
            )
        curvature, before = 1e-30, left
        for i in range(count):
            own = direction[places[i]]
            product[i] = (
                _row_times(stencils[i], direction, places[i] - back, stride) + weights[i] * own
            )
            curvature += product[i] * own
        for i in range(count):
            alpha[places[i]] += f32(left / curvature) * direction[places[i]]
            residual[i] -= f32(left / curvature) * product[i]
