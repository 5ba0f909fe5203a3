"""Fills in the two colours that each photosite of a Bayer mosaic lacks.

Green's difference from the site's own colour is taken from the four sides, each by how little that
varies there (Pekkucuksen and Altunbasak 2010). Red and blue then follow green.
"""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.jit import HALF, f32, inline, kernel, vectorise

MARGIN = 12
"""How far it reads, in photosites."""


def is_bayer(pattern: Array) -> bool:
    return (
        pattern.shape == (2, 2)
        and sorted(pattern.ravel()) == [0, 1, 1, 2]
        and 1 in (pattern[0, 0] * pattern[1, 1], pattern[0, 1] * pattern[1, 0])
    )


def demosaicked(mosaic: Plane, pattern: Array, noise: float = 0) -> Planes:
    """`mosaic` is linear and balanced, and `noise` is its spread in the dark."""
    wide = np.pad(mosaic, MARGIN, "reflect")
    return demosaicked_within(wide, pattern, noise)[:, MARGIN:-MARGIN, MARGIN:-MARGIN]


def demosaicked_within(mosaic: Plane, pattern: Array, noise: float) -> Planes:
    """The same, with nothing of use in the margin."""
    height, width = mosaic.shape
    colors = np.tile(pattern.astype(np.float32), (height // 2 + 1, width // 2 + 1))
    colors = np.ascontiguousarray(colors[:height, :width]).ravel()
    foot = f32(0.002 + 2.5 * noise)  # Or noisy shadows would darken, in the mean of their roots.
    own, out = _roots(mosaic.ravel(), foot), np.zeros((3, mosaic.size), np.float32)
    ways = np.zeros((4, mosaic.size), np.float32)
    for way, step in enumerate((1, width)):
        _differences(own, colors, step, ways[way])
        _unevenness(ways[way], step, width + 1 - step, ways[2 + way], out[0], out[2])
    _green(own, colors, ways[0], ways[1], ways[2], ways[3], width, out[1])
    _opposite(own, out[1], width, ways[0])
    _red_and_blue(own, out[1], ways[0], ways[2], ways[3], colors, width, out[0], out[2])
    _square(out.ravel(), foot)
    return out.reshape(3, height, width)


@inline
def _at(flat: Array, index: int) -> float:
    return flat[np.uint64(index)]


@kernel
def _roots(flat: Array, foot: float) -> Array:
    """In them, colour differences hold across an edge between light and shade."""
    vectorise()
    out = np.empty_like(flat)
    for i in range(flat.size):
        out[i] = np.sqrt(max(flat[i] + foot, f32(0)))
    return out


@kernel
def _square(flat: Array, foot: float) -> None:
    vectorise()
    for i in range(flat.size):
        flat[i] = max(flat[i], f32(0)) ** 2 - foot


@kernel
def _differences(own: Array, colors: Array, step: int, out: Array) -> None:
    """Green less the other colour of its row or column."""
    vectorise()
    for n in range(own.size - 4 * step):
        i = n + 2 * step
        near, far = _at(own, i - step) + _at(own, i + step), _at(own, n) + _at(own, i + 2 * step)
        other = HALF * (near - _at(own, i)) - f32(0.25) * far
        out[np.uint64(i)] = -other if _at(colors, i) == 1 else other


@kernel
def _unevenness(
    apart: Array, step: int, side: int, out: Array, first: Array, second: Array
) -> None:
    """How much the differences change this way, over five sites along it and three across."""
    vectorise()
    for n in range(apart.size - 2 * step):
        first[np.uint64(n + step)] = abs(_at(apart, n) - _at(apart, n + 2 * step))
    for n in range(apart.size - 2 * side):
        total = _at(first, n) + _at(first, n + side) + _at(first, n + 2 * side)
        second[np.uint64(n + side)] = total
    for n in range(apart.size - 4 * step):
        total = f32(1e-5)
        for tap in range(5):
            total += _at(second, n + tap * step)
        out[np.uint64(n + 2 * step)] = f32(1) / (total * total)


@inline
def _toward(apart: Array, i: int, step: int) -> float:
    near = f32(0.44) * _at(apart, i) + f32(0.39) * _at(apart, i + step)
    return near + f32(0.17) * _at(apart, i + 2 * step)


@kernel
def _green(
    own: Array, colors: Array, across: Array, down: Array, even_across: Array, even_down: Array,
    width: int, out: Array,
) -> None:  # fmt: skip
    vectorise()
    for n in range(own.size - 4 * width):
        i = n + 2 * width
        west, east = _at(even_across, i - 2), _at(even_across, i + 2)
        north, south = _at(even_down, n), _at(even_down, i + 2 * width)
        total = west * _toward(across, i, -1) + east * _toward(across, i, 1)
        total += north * _toward(down, i, -width) + south * _toward(down, i, width)
        apart = total / (west + east + north + south + f32(1e-20))
        out[np.uint64(i)] = _at(own, i) + (f32(0) if _at(colors, i) == 1 else apart)


@inline
def _apart(own: Array, green: Array, i: int) -> float:
    return _at(green, i) - _at(own, i)


@kernel
def _opposite(own: Array, green: Array, width: int, out: Array) -> None:
    """Green less blue at a red site, and the reverse, from the smoother diagonal."""
    vectorise()
    for n in range(own.size - 4 * width - 4):
        i, total, weights = n + 2 * width + 2, f32(0), f32(0)
        for way in range(2):
            step = width + 2 * way - 1
            one, other = _apart(own, green, i - step), _apart(own, green, i + step)
            bend = abs(_at(green, i - step) + _at(green, i + step) - f32(2) * _at(green, i))
            weight = f32(1) / (abs(one - other) + bend + f32(0.02))
            total, weights = total + weight * (one + other), weights + weight
        out[np.uint64(i)] = HALF * total / weights


@kernel
def _red_and_blue(
    own: Array, green: Array, opposite: Array, even_across: Array, even_down: Array, colors: Array,
    width: int, red: Array, blue: Array,
) -> None:  # fmt: skip
    vectorise()
    for n in range(own.size - 2 * width):
        i = n + width
        across, down = np.sqrt(_at(even_across, i)), np.sqrt(_at(even_down, i))
        share = across / (across + down + f32(1e-20))
        own_beside = _apart(own, green, i - 1) + _apart(own, green, i + 1)
        own_above = _apart(own, green, n) + _apart(own, green, i + width)
        other_beside = _at(opposite, i - 1) + _at(opposite, i + 1)
        other_above = _at(opposite, n) + _at(opposite, i + width)
        # At a green site: the colour that lies beside it, and the one above it.
        first = HALF * (other_above + share * (own_beside - other_above))
        second = HALF * (own_above + share * (other_beside - own_above))
        color, beside = _at(colors, i), _at(colors, i + 1)
        sensed, guessed = _apart(own, green, i), _at(opposite, i)
        first, second = (first, second) if color == 1 else (sensed, guessed)
        is_red = (beside if color == 1 else color) == 0
        red[np.uint64(i)] = _at(green, i) - (first if is_red else second)
        blue[np.uint64(i)] = _at(green, i) - (second if is_red else first)
