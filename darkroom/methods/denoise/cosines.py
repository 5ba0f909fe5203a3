"""Shrinks the cosine transform of every 8 by 8 square of a plane (Yu and Sapiro 2011).

Squares start at every column, so each loop runs along a row, on whole vectors.
"""

import math

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.jit import ONE, f32, inline, kernel, vectorise

Eight = tuple[float, float, float, float, float, float, float, float]
_A, _B, _C, _D, _E, _F, _G = (f32(math.cos(math.pi * n / 16) / 2) for n in range(1, 8))
_RUN = 144
"""Columns at a time, few enough for all their 64 coefficients to stay in the nearest cache."""
_WIDE = _RUN + 16
_TAPER = tuple(np.kaiser(8, 2).astype(np.float32))


@inline
def _forward(v: Eight) -> Eight:
    s0, s1, s2, s3 = v[0] + v[7], v[1] + v[6], v[2] + v[5], v[3] + v[4]
    d0, d1, d2, d3 = v[0] - v[7], v[1] - v[6], v[2] - v[5], v[3] - v[4]
    return (
        _D * ((s0 + s3) + (s1 + s2)),
        _A * d0 + _C * d1 + _E * d2 + _G * d3,
        _B * (s0 - s3) + _F * (s1 - s2),
        _C * d0 - _G * d1 - _A * d2 - _E * d3,
        _D * ((s0 + s3) - (s1 + s2)),
        _E * d0 - _A * d1 + _G * d2 + _C * d3,
        _F * (s0 - s3) - _B * (s1 - s2),
        _G * d0 - _E * d1 + _C * d2 - _A * d3,
    )


@inline
def _backward(c: Eight) -> Eight:
    plus, minus = _D * (c[0] + c[4]), _D * (c[0] - c[4])
    outer, inner = _B * c[2] + _F * c[6], _F * c[2] - _B * c[6]
    s0, s1, s2, s3 = plus + outer, minus + inner, minus - inner, plus - outer
    d0 = _A * c[1] + _C * c[3] + _E * c[5] + _G * c[7]
    d1 = _C * c[1] - _G * c[3] - _A * c[5] - _E * c[7]
    d2 = _E * c[1] - _A * c[3] + _G * c[5] + _C * c[7]
    d3 = _G * c[1] - _E * c[3] + _C * c[5] - _A * c[7]
    return s0 + d0, s1 + d1, s2 + d2, s3 + d3, s3 - d3, s2 - d2, s1 - d1, s0 - d0


@inline
def _get(flat: Array, start: int, step: int) -> Eight:
    at, by = np.uint64(start), np.uint64(step)
    return (
        flat[at], flat[at + by], flat[at + by * np.uint64(2)], flat[at + by * np.uint64(3)],
        flat[at + by * np.uint64(4)], flat[at + by * np.uint64(5)], flat[at + by * np.uint64(6)],
        flat[at + by * np.uint64(7)],
    )  # fmt: skip


@inline
def _put(flat: Array, start: int, values: Eight) -> None:
    for n in range(8):
        flat[np.uint64(start + n * _WIDE)] = values[n]


@kernel
def _down(flat: Array, start: int, stride: int, count: int, out: Array) -> None:
    vectorise()
    for x in range(count):
        _put(out, x, _forward(_get(flat, start + x, stride)))


@kernel
def _shrink_across(
    own: Array, guide: Array, row: int, count: int, noise: Eight, scale: Array, sharp: bool,
    out: Array, kept: Array,
) -> None:  # fmt: skip
    """One vertical frequency of each square. `kept` adds up the noise that is let through."""
    vectorise()
    if sharp:
        for x in range(count):
            c = _forward(_get(own, row + x, 1))
            kept[x] += _put_shrunk(c, c, noise, scale[x], True, out, x)
    else:
        for x in range(count):
            c, g = _forward(_get(own, row + x, 1)), _forward(_get(guide, row + x, 1))
            kept[x] += _put_shrunk(c, g, noise, scale[x], False, out, x)


@inline
def _put_shrunk(
    c: Eight, g: Eight, noise: Eight, s: float, sharp: bool, out: Array, x: int
) -> float:
    k0, k1 = _gain(g[0], noise[0] * s, sharp), _gain(g[1], noise[1] * s, sharp)
    k2, k3 = _gain(g[2], noise[2] * s, sharp), _gain(g[3], noise[3] * s, sharp)
    k4, k5 = _gain(g[4], noise[4] * s, sharp), _gain(g[5], noise[5] * s, sharp)
    k6, k7 = _gain(g[6], noise[6] * s, sharp), _gain(g[7], noise[7] * s, sharp)
    first, second = (
        (c[0] * k0, c[1] * k1, c[2] * k2, c[3] * k3),
        (c[4] * k4, c[5] * k5, c[6] * k6, c[7] * k7),
    )
    _put(out, x, _backward(first + second))
    return k0 * k0 + k1 * k1 + k2 * k2 + k3 * k3 + k4 * k4 + k5 * k5 + k6 * k6 + k7 * k7


@inline
def _gain(coefficient: float, noise: float, sharp: bool) -> float:
    power = min(coefficient * coefficient, f32(1e3)) * f32(1e6) + f32(1e-6)
    noise = min(noise, f32(1e3)) * f32(1e6)
    if sharp:
        power, noise = power * power * power, noise * noise * noise
    return power / (power + noise)


@kernel
def _gather(squares: Array, weights: Array, count: int, out: Array, start: int) -> None:
    """Each column, from the eight squares that cover it."""
    vectorise()
    for x in range(count):
        total = f32(0)
        for n in range(8):
            at = np.uint64(x + 7 - n)
            total += _TAPER[n] * weights[at] * squares[at + np.uint64(n * _WIDE)]
        out[np.uint64(start + x)] = total


@kernel
def _add_up(
    columns: Array,
    weights: Array,
    total: Array,
    shares: Array,
    start: int,
    stride: int,
    count: int,
    rows: Array,
) -> None:
    vectorise()
    for x in range(count):
        _put(rows, x, _backward(_get(columns, x, _WIDE)))
        share = f32(0)
        for n in range(8):
            share += _TAPER[n] * weights[np.uint64(x + 7 - n)]
        rows[8 * _WIDE + x] = share
    for n in range(8):
        for x in range(count):
            at = np.uint64(start + n * stride + x)
            total[at] += _TAPER[n] * rows[np.uint64(n * _WIDE + x)]
            shares[at] += _TAPER[n] * rows[8 * _WIDE + x]


@kernel
def _shrunk(
    plane: Plane, guide: Plane, noise: Array, scale: Plane, sharp: bool, step: int
) -> Plane:
    height, width = plane.shape
    vectorise()
    total, shares = np.zeros_like(plane), np.full_like(plane, 1e-12)
    own, led = np.empty(8 * _WIDE, np.float32), np.empty(8 * _WIDE, np.float32)
    squares, columns = np.empty((8, 8 * _WIDE), np.float32), np.empty(8 * _WIDE, np.float32)
    weights, rows = np.empty(_RUN, np.float32), np.empty(9 * _WIDE, np.float32)
    for left in range(0, width - 32, _RUN - 16):
        count = min(_RUN - 16, width - 32 - left)
        for top in range(0, height - 7, step):
            start = top * width + left
            _down(plane.reshape(-1), start, width, count + 16, own)
            if not sharp:
                _down(guide.reshape(-1), start, width, count + 16, led)
            for x in range(_RUN):
                weights[x] = 0
            middle = scale.reshape(-1)[start + 4 * width + 4 :]
            for k in range(8):
                spectrum = _get(noise.reshape(-1), 8 * k, 1)
                _shrink_across(
                    own, led, k * _WIDE, count + 8, spectrum, middle, sharp, squares[k], weights
                )
            for x in range(_RUN):  # A square that is nearly flat is nearly free of noise.
                weights[x] = ONE / max(weights[x], ONE)
            for k in range(8):
                _gather(squares[k], weights, count, columns, k * _WIDE)
            _add_up(
                columns,
                weights,
                total.reshape(-1),
                shares.reshape(-1),
                start + 7,
                width,
                count,
                rows,
            )
    for y in range(height):
        for x in range(width):
            total[y, x] /= shares[y, x]
    return total


def shrunk(plane: Plane, guide: Plane | None, noise: Array, scale: Plane, step: int) -> Plane:
    """Without a `guide` it drops what is under the noise, and with one it is Wiener's filter.

    `noise` is each coefficient's variance, times the `scale` of its place. Squares start at every
    `step` rows from the top.
    """
    height, width = plane.shape
    right = -width % 8 + 32 - 7

    def padded(one: Plane) -> Plane:
        return cv2.copyMakeBorder(one, 8, 7 + -height % step, 7, right, cv2.BORDER_REFLECT)

    own, spectrum = padded(plane), noise.astype(np.float32)
    spectrum[0, 0] = 0
    led = own if guide is None else padded(guide)
    return _shrunk(own, led, spectrum, padded(scale), guide is None, step)[
        8 : 8 + height, 7 : 7 + width
    ]
