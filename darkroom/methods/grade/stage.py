"""Applies the grade, and then an imported LUT."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from darkroom.edit.grade import Grade
from darkroom.edit.recipe import Rendition
from darkroom.files.luts import cube_of, curves_of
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
from darkroom.imaging.jit import ONE, ZERO, clamp, f32, kernel, vectorise
from darkroom.methods.grade.colours import Controls, graded
from darkroom.methods.stage import Scene, Step

NODES = 33
_NO_CURVES = np.empty((3, 0), np.float32)
_CHUNK = 512


def grade(edit: Rendition, scene: Scene) -> Step | None:
    settings = edit.grade
    if not (settings.enabled and settings.amount) or replace(settings, amount=1) == Grade():
        return None
    return _step(settings, _NO_CURVES, graded(lattice(NODES), Controls.of(settings)), 1)


def lut(edit: Rendition, scene: Scene) -> Step | None:
    settings = edit.lut
    if not (settings.enabled and settings.amount and settings.measured):
        return None
    cube = cube_of(settings.measured)
    cube = cube if cube.size else lattice(2)
    return _step(settings, curves_of(settings.measured), cube, settings.amount)


@lru_cache(4)
def lattice(nodes: int) -> Array:
    """Evenly spaced colours, with red changing fastest."""
    return (np.indices((nodes,) * 3)[::-1].reshape(3, -1) / (nodes - 1)).astype(np.float32)


def looked_up(colours: Array, cube: Array) -> Array:
    """sRGB colours, (3, n), through a cube."""
    rgb, nodes = working_of_srgb(colours)[:, None], round(cube.shape[1] ** (1 / 3))
    return srgb_of(_through(rgb, _NO_CURVES, cube, nodes, ONE, ZERO))[:, 0]


def _step(key: object, curves: Array, cube: Array, amount: float) -> Step:
    nodes = round(cube.shape[1] ** (1 / 3))
    # Colours beyond sRGB keep what they have over, as far as the table keeps any colour.
    vivid = np.ptp(cube - cube.mean(axis=0), axis=1).mean() * 0.75
    beyond = f32(1 + min(amount, 1) * (min(vivid * 1.25, 1) - 1))

    def on_colours(rgb: Planes) -> Planes:
        return _through(rgb, curves, cube, nodes, f32(amount), beyond)

    return Step(key, lambda rgb, tile: on_colours(rgb), keep=False, on_colours=on_colours)


@kernel
def _through(
    rgb: Planes, curves: Array, cube: Array, nodes: int, amount: float, beyond: float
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
            red, green, blue = into_gamut(grey / scale, r / scale, g / scale, b / scale)
            over[0, i], over[1, i], over[2, i] = (
                r - red * scale,
                g - green * scale,
                b - blue * scale,
            )
            shown[0, i], shown[1, i], shown[2, i] = to_srgb(red), to_srgb(green), to_srgb(blue)
        for channel in range(3):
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
            for channel in range(3):
                value = (ONE - most) * cube[channel, np.uint32(first)] + least * cube[
                    channel, corner
                ]
                value += (most - middle) * cube[channel, second]
                value += (middle - least) * cube[channel, third]
                shown[channel, i] += amount * (value - shown[channel, i])
        for i in range(count):
            at = np.uint64(start + i)
            r = from_srgb(clamp(shown[0, i], ZERO, ONE)) * scales[i] + beyond * over[0, i]
            g = from_srgb(clamp(shown[1, i], ZERO, ONE)) * scales[i] + beyond * over[1, i]
            b = from_srgb(clamp(shown[2, i], ZERO, ONE)) * scales[i] + beyond * over[2, i]
            target[0, at], target[1, at], target[2, at] = transform(FROM_SRGB, r, g, b)
    return out
