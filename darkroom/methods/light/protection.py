"""Exposure for a finished photo, much as its camera would have given it.

A plain gain turns a darkened cloud grey, and drains the colour from a brightened face.
"""

from collections.abc import Sequence

import numpy as np

from darkroom.edit.sections import Adjustments
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.color import luminance, luminance_of
from darkroom.imaging.filters import blur, dilate, erode
from darkroom.imaging.jit import ONE, TINY, ZERO, clamp, exp2, f32, kernel, vectorise
from darkroom.imaging.resample import resample
from darkroom.methods.light.adjust import roll_off
from darkroom.methods.light.blocks import smooth_colors, without_blocks
from darkroom.methods.stage import Scene, Tile

_WHITE_HELD = f32(0.75)
"""At 1, white would never darken. Nearer to it, a JPEG's steps begin to show in bright clouds."""
_LEAST_REAL = f32(0.8)
"""A fringe is no brighter than this allows. Lower would dull the gaps in a tree."""
_SIDE = 256


class Protected:
    """`stops` are the photo's, and then each region's."""

    def __init__(self, scene: Scene, stops: Array) -> None:
        self._stops, self._key = stops, Key(scene.key, _ceiling)
        self._ceiling = scene.fit(_ceiling)
        is_smoothed = scene.choices.smooths_dimmed_color and stops.min() < 0
        self._smooth = scene.fit(smooth_colors) if is_smoothed else None

    def prepared(self, rgb: Planes, tile: Tile, weights: Planes, rows: Array) -> Planes:
        """Before any other slider has moved the pixels away from the scene's."""
        if (smooth := self._smooth) is None or min(self._stops[0], *self._stops[rows], 0) == 0:
            return rgb
        here = tile.remember(Key(self._key, smooth_colors), lambda: resample(smooth, tile.view))
        return without_blocks(rgb, self._summed(rgb, weights, rows), here, _WHITE_HELD)

    def apply(self, rgb: Planes, tile: Tile, weights: Planes, rows: Array) -> Planes:
        if not (self._stops[0] or self._stops[rows].any()):
            return rgb
        ceiling = tile.remember(self._key, lambda: resample(self._ceiling, tile.view))
        return _exposed(rgb, self._summed(rgb, weights, rows), ceiling)

    def _summed(self, rgb: Planes, weights: Planes, rows: Array) -> Plane:
        stops = np.full_like(rgb[0], self._stops[0])
        for own, weight in zip(self._stops[rows], weights, strict=True):
            stops += own * weight
        return stops

    def on_colors(self, rgb: Planes) -> Planes:
        return _exposed(rgb, np.full_like(rgb[0], self._stops[0]), luminance(rgb)[None])


def protected_stops(usual: Adjustments, own: Sequence[Adjustments]) -> Array:
    """Of the photo's exposure, and of each region's. What only undoes the photo's is plain."""
    plain = usual.exposure * (1 - usual.protect_whites)

    def beyond(stops: float) -> float:
        return stops + float(np.clip(plain, min(-stops, 0), max(-stops, 0)))

    regions = (one.protect_whites * beyond(one.exposure) for one in own)
    return np.array([usual.exposure - plain, *regions], np.float32)


def _ceiling(scene: Scene) -> Planes:
    """The luminance of the lightest broad thing nearby."""
    return blur(dilate(erode(luminance(scene.image(_SIDE)), 1), 8), 2.5)[None]


@kernel
def _exposed(rgb: Planes, stops: Plane, ceiling: Planes) -> Planes:
    """What passes the ceiling is a fringe from sharpening. Held as a white, it would glow."""
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    exposure, lightest = stops.reshape(-1), ceiling.reshape(-1)
    for i in range(exposure.size):
        r, g, b, gain = source[0, i], source[1, i], source[2, i], exp2(exposure[i])
        real = clamp(lightest[i] / max(luminance_of(r, g, b), TINY), _LEAST_REAL, ONE)
        held = _WHITE_HELD * real * real * clamp(min(r, g, b), ZERO, ONE) * max(ONE - gain, ZERO)
        # The stronger channels are held the most, so a pale sky deepens toward its blue.
        r, g = gain * r / (ONE - held * min(r, ONE)), gain * g / (ONE - held * min(g, ONE))
        b = gain * b / (ONE - held * min(b, ONE))
        target[0, i], target[1, i], target[2, i] = roll_off(r, g, b, gain, True)
    return out
