"""Lightness and two colour differences, in roots of light, where shot noise is nearly level."""

from collections.abc import Callable

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import Color, luminance_of
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import ZERO, clamp, f32, inline, kernel, vectorise

_GRID = 16
_FOOT = f32(0.003)
"""Keeps the root from magnifying what lies near black."""
_ROOT_OF_FOOT = f32(_FOOT**0.5)


@inline
def _root(light: float) -> float:
    return np.sqrt(max(light, ZERO) + _FOOT) + min(light, ZERO) * f32(0.5 / _ROOT_OF_FOOT)


@inline
def _light(root: float) -> float:
    over = max(root, _ROOT_OF_FOOT)
    return over * over - _FOOT + (root - over) * f32(2 * _ROOT_OF_FOOT)


@kernel
def to_planes(rgb: Planes, gain: float) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        r, g, b = _root(source[0, i] * gain), _root(source[1, i] * gain), _root(source[2, i] * gain)
        target[0, i], target[1, i] = luminance_of(r, g, b), r - b
        target[2, i] = (r + b) * f32(0.5) - g
    return out


@inline
def _roots_of(lightness: float, warm: float, pink: float) -> Color:
    red, blue = pink + f32(0.5) * warm, pink - f32(0.5) * warm
    green = lightness - luminance_of(red, ZERO, blue)
    return green + red, green, green + blue


@kernel
def _squared_change(before: Planes, after: Planes) -> Planes:
    vectorise()
    out = np.empty_like(before)
    old, new, target = before.reshape(3, -1), after.reshape(3, -1), out.reshape(3, -1)
    for i in range(old.shape[1]):
        r, g, b = _roots_of(old[0, i] - new[0, i], old[1, i] - new[1, i], old[2, i] - new[2, i])
        target[0, i], target[1, i], target[2, i] = r * r, g * g, b * b
    return out


@kernel
def _to_rgb(planes: Planes, variances: Planes, gain: float) -> Planes:
    vectorise()
    lost = variances.reshape(3, -1)
    out = np.empty_like(planes)
    source, target = planes.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        r, g, b = _roots_of(source[0, i], source[1, i], source[2, i])
        target[0, i] = (_light(r) + lost[0, i]) / gain
        target[1, i] = (_light(g) + lost[1, i]) / gain
        target[2, i] = (_light(b) + lost[2, i]) / gain
    return out


@kernel
def shifted(rgb: Planes, change: Planes, by_brightness: Array) -> Planes:
    """With a change to its planes, scaled by a table over the root of light."""
    vectorise()
    out, last = np.empty_like(rgb), f32(len(by_brightness) - 1)
    source, added, target = rgb.reshape(3, -1), change.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        x, y, z = _root(source[0, i]), _root(source[1, i]), _root(source[2, i])
        scale = by_brightness[np.uint32(clamp(luminance_of(x, y, z) * last, ZERO, last))]
        r, g, b = _roots_of(added[0, i], added[1, i], added[2, i])
        target[0, i], target[1, i] = _light(x + scale * r), _light(y + scale * g)
        target[2, i] = _light(z + scale * b)
    return out


def halved(plane: Plane) -> Plane:
    height, width = plane.shape
    even = cv2.copyMakeBorder(plane, 0, height % 2, 0, width % 2, cv2.BORDER_REPLICATE)
    return cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def doubled(plane: Plane, like: Plane) -> Plane:
    return cv2.resize(plane, None, fx=2, fy=2)[: len(like), : like.shape[1]]


def on_grid(
    work: Callable[[Planes], Planes], rgb: Planes, view: View, gain: float, is_slight: bool = False
) -> Planes:
    """Has `work` done on planes that start on the whole picture's grid, so that tiles join."""
    top, left, planes = view.y % _GRID, view.x % _GRID, to_planes(rgb, f32(gain))
    if top or left:
        planes = np.pad(planes, ((0, 0), (top, 0), (left, 0)), "symmetric")
    done = work(planes)
    # Noise in a root adds its variance to the light. Without it, shadows would darken and go green.
    variances = _squared_change(planes, done)
    for plane in () if is_slight else variances:  # A slight change is too small to need it smooth.
        cv2.blur(plane, (5, 5), plane)
    return np.ascontiguousarray(_to_rgb(done, variances, f32(gain))[:, top:, left:])
