"""The unedited photo, in the forms in which strokes and their maps follow its edges."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import luminance, luminance_of, to_lab
from darkroom.imaging.filters import size_of
from darkroom.imaging.jit import ZERO, f32, kernel, log2, vectorise
from darkroom.imaging.upsample import samples_near, upsample
from darkroom.methods.exposure import average_light, normalising_gain
from darkroom.methods.stage import Scene, Tile

SOLVE_SIDE = 512
DRAFT_SIDE = 256
_EDGE = 0.12
_LEVEL = 1e-4
"""A map that varies by less than this changes no 8-bit value."""


def printed(scene: Scene, side: int) -> Planes:
    """With scene light squeezed into a print's range."""
    return as_printed(scene.image(side), scene)


def as_printed(rgb: Planes, scene: Scene) -> Planes:
    rgb = np.maximum(rgb, 0) * np.float32(normalising_gain(scene))
    return rgb if scene.kind == "display" else rgb / (1 + luminance(rgb))


def colors(scene: Scene, side: int) -> Planes:
    return to_lab(printed(scene, side))


def log_luminance(scene: Scene, side: int) -> Plane:
    floor = scene.fit(average_light) / 256
    return np.log(np.maximum(luminance(scene.image(side)), floor))


class Follower:
    """Enlarges maps that were made at `side`, along the edges of the full-size photo."""

    def __init__(self, scene: Scene, side: int) -> None:
        self._gain = f32(normalising_gain(scene))
        self._coarse = scene.fit(coarse_guide, side)

    def enlarge(self, maps: Planes, tile: Tile, chosen: Array | slice = np.s_[:]) -> Planes:
        near = samples_near(tile.view, size_of(maps))
        nearby = maps[:, *near][chosen]
        # Most tiles lie well inside one region.
        if not len(nearby) or np.ptp(nearby, axis=(1, 2)).max() < _LEVEL:
            shape = len(nearby), tile.view.height, tile.view.width
            return np.broadcast_to(nearby[:, :1, :1], shape).copy()
        if len(nearby) < len(maps):
            maps = np.empty((len(nearby), *maps.shape[1:]), np.float32)
            maps[:, *near] = nearby  # No other sample reaches the tile.
        return upsample(maps, self._coarse, self.guide(tile), tile.view, _EDGE)

    def guide(self, tile: Tile) -> Planes:
        return _guide(tile.original(), self._gain)


def coarse_guide(scene: Scene, side: int) -> Planes:
    return _guide(scene.image(side), f32(normalising_gain(scene)))


@kernel
def _guide(rgb: Planes, gain: float) -> Planes:
    """Stops of luminance, and of red and blue against it. The offset quiets noise in shadows."""
    vectorise()
    out = np.empty_like(rgb)
    source, target, offset = rgb.reshape(3, -1), out.reshape(3, -1), f32(0.02)
    for i in range(source.shape[1]):
        r, g = max(source[0, i] * gain, ZERO), max(source[1, i] * gain, ZERO)
        b = max(source[2, i] * gain, ZERO)
        stops = log2(luminance_of(r, g, b) + offset)
        target[0, i] = stops
        target[1, i], target[2, i] = log2(r + offset) - stops, log2(b + offset) - stops
    return out
