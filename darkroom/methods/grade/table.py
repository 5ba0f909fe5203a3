"""Tables of colours, each (3, nodes³) with red changing fastest, and pictures through them."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import (
    FROM_SRGB,
    TO_SRGB,
    from_srgb,
    into_gamut,
    luminance_of,
    srgb_of,
    to_srgb,
    transform,
    working_of_srgb,
)
from darkroom.imaging.histograms import read_between
from darkroom.imaging.jit import ONE, ZERO, clamp, f32, inline, kernel, vectorise
from darkroom.imaging.spaces import SRGB

NODES = 33
NO_CURVES = np.empty((3, 0), np.float32)
_CHUNK = 512
_BITS, _STEP = 21, f32(2**-19)


@lru_cache(4)
def lattice(nodes: int) -> Array:
    """Evenly spaced colours, with red changing fastest."""
    return (np.indices((nodes,) * 3)[::-1].reshape(3, -1) / (nodes - 1)).astype(np.float32)


@cache
def rooted_lattice() -> Array:
    return SRGB.transfer.from_linear(lattice(NODES) ** 2).astype(np.float32)


@kernel
def roots_of(colors: Array) -> Array:
    vectorise()
    out = np.empty_like(colors)
    for channel in range(3):
        for i in range(colors.shape[1]):
            out[channel, i] = np.sqrt(max(from_srgb(colors[channel, i]), ZERO))
    return out


def looked_up(colors: Array, cube: Array) -> Array:
    """sRGB colours, (3, n), through a cube."""
    rgb, nodes = working_of_srgb(colors)[:, None], round(cube.shape[1] ** (1 / 3))
    return srgb_of(_through(rgb, NO_CURVES, _packed(cube), nodes, ONE, ZERO, False))[:, 0]


def through(
    curves: Array, cube: Array, amount: float, *, rooted: bool
) -> Callable[[Planes], Planes]:
    """A `rooted` table is of the square roots of light, which cost far less than sRGB's curve."""
    nodes, packed = round(cube.shape[1] ** (1 / 3)), _packed(cube)
    # Colours beyond sRGB keep what they have over, as far as the table keeps any colour.
    vivid = np.ptp(cube - cube.mean(axis=0), axis=1).mean() * 0.75
    beyond = f32(1 + min(amount, 1) * (min(vivid * 1.25, 1) - 1))

    return lambda rgb: _through(rgb, curves, packed, nodes, f32(amount), beyond, rooted)


def _packed(cube: Array) -> Array:
    """A node's three values in one number, since fetching is most of a table's cost."""
    red, green, blue = ((cube + ONE) / _STEP + 0.5).astype(np.int64)
    return red | green << _BITS | blue << 2 * _BITS


@inline
def _part(node: int, channel: int) -> float:
    return f32(np.int32(node >> channel * _BITS) & np.int32((1 << _BITS) - 1))


@kernel
def _through(
    rgb: Planes, curves: Array, cube: Array, nodes: int, amount: float, beyond: float, rooted: bool
) -> Planes:
    """Tetrahedral interpolation, which keeps greys on the table's own greys."""
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    shown, looked_up = np.empty((3, _CHUNK), np.float32), np.empty((3, _CHUNK), np.float32)
    over, scales = np.empty((3, _CHUNK), np.float32), np.empty(_CHUNK, np.float32)
    last, row, sheet = f32(nodes) - f32(1.0001), np.int32(nodes), np.int32(nodes * nodes)
    for start in range(0, source.shape[1], _CHUNK):
        count = min(_CHUNK, source.shape[1] - start)
        for i in range(count):
            at = np.uint64(start + i)
            grey = luminance_of(source[0, at], source[1, at], source[2, at])
            scales[i] = scale = max(grey, ONE)  # Only an EXR has anything above white.
            r, g, b = transform(TO_SRGB, source[0, at], source[1, at], source[2, at])
            less = ONE / scale
            red, green, blue = into_gamut(grey * less, r * less, g * less, b * less)
            over[0, i], over[1, i], over[2, i] = (
                r - red * scale,
                g - green * scale,
                b - blue * scale,
            )
            shown[0, i], shown[1, i], shown[2, i] = red, green, blue
        for channel in range(3):
            for i in range(count if rooted else 0):
                shown[channel, i] = np.sqrt(max(shown[channel, i], ZERO))
            for i in range(0 if rooted else count):
                shown[channel, i] = to_srgb(shown[channel, i])
            curve = curves[channel]
            for i in range(count if curve.size else 0):
                looked_up[channel, i] = read_between(curve, shown[channel, i] * f32(curve.size - 1))
            for i in range(0 if curve.size else count):
                looked_up[channel, i] = shown[channel, i]
        for i in range(count):
            r = clamp(looked_up[0, i] * f32(nodes - 1), ZERO, last)
            g = clamp(looked_up[1, i] * f32(nodes - 1), ZERO, last)
            b = clamp(looked_up[2, i] * f32(nodes - 1), ZERO, last)
            first = np.int32(np.int32(r) + np.int32(g) * row + np.int32(b) * sheet)
            r, g, b = r - np.floor(r), g - np.floor(g), b - np.floor(b)
            most, least = max(r, g, b), min(r, g, b)
            middle = r + g + b - most - least
            ahead = np.int32(1) if r == most else (row if g == most else sheet)
            behind = sheet if b == least else (row if g == least else np.int32(1))
            corner = np.uint32(first + 1 + row + sheet)
            second, third = np.uint32(first + ahead), np.uint32(corner - behind)
            one, two, three, four = cube[np.uint32(first)], cube[second], cube[third], cube[corner]
            for channel in range(3):
                value = (ONE - most) * _part(one, channel) + (most - middle) * _part(two, channel)
                value += (middle - least) * _part(three, channel) + least * _part(four, channel)
                shown[channel, i] += amount * (value * _STEP - ONE - shown[channel, i])
        for channel in range(3):
            for i in range(count if rooted else 0):
                shown[channel, i] *= shown[channel, i]
            for i in range(0 if rooted else count):
                shown[channel, i] = from_srgb(clamp(shown[channel, i], ZERO, ONE))
        for i in range(count):
            at = np.uint64(start + i)
            r = shown[0, i] * scales[i] + beyond * over[0, i]
            g = shown[1, i] * scales[i] + beyond * over[1, i]
            b = shown[2, i] * scales[i] + beyond * over[2, i]
            target[0, at], target[1, at], target[2, at] = transform(FROM_SRGB, r, g, b)
    return out
