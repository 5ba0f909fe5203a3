"""Capture sharpening: the finest detail only, and never far past what its neighbours span."""

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.imaging.arrays import Planes
from darkroom.imaging.jit import ZERO, clamp, f32, kernel, vectorise
from darkroom.methods.denoise.measure import noise_of
from darkroom.methods.denoise.stage import finishes_raw
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.stage import Scene, Step, Tile

_STRONGEST = 3.0
_OVERSHOOT = f32(0.03)


def sharpen(edit: Rendition, scene: Scene) -> Step | None:
    if not (finishes_raw(edit, scene) and edit.raw.sharpen):
        return None
    noise = f32(3 * noise_of(scene)[0, 0] / normalising_gain(scene.original) ** 0.5)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        seen = max(tile.view.frame) / max(scene.size) * 2 - 1  # At half size, it would not show.
        if seen <= 0 or min(rgb.shape[1:]) < 3:
            return rgb
        return _sharpen(rgb, f32(_STRONGEST * edit.raw.sharpen * seen), noise)

    return Step((edit.raw.sharpen, noise), apply, margin=1 / max(scene.size), keep=False)


@kernel
def _sharpen(rgb: Planes, amount: float, noise: float) -> Planes:
    """On the root of brightness, where noise is level."""
    vectorise()
    _, height, width = rgb.shape
    out, root = np.empty_like(rgb), np.empty((height, width), np.float32)
    gains = np.ones(width, np.float32)
    for channel in range(3):
        for x in range(width):
            out[channel, 0, x], out[channel, -1, x] = rgb[channel, 0, x], rgb[channel, -1, x]
    for y in range(height):
        for x in range(width):
            light = f32(0.25) * (rgb[0, y, x] + rgb[2, y, x]) + f32(0.5) * rgb[1, y, x]
            root[y, x] = np.sqrt(max(light, ZERO)) + f32(1e-4)
    for y in range(1, height - 1):
        above, row, below = root[y - 1], root[y], root[y + 1]
        for x in range(width - 2):
            own, up, down, left, right = row[x + 1], above[x + 1], below[x + 1], row[x], row[x + 2]
            detail = own - f32(0.25) * (up + down + left + right)
            detail *= detail * detail / (detail * detail + noise * noise + f32(1e-12))
            least, most = min(own, up, down, left, right), max(own, up, down, left, right)
            sharp = clamp(
                own + amount * detail, least - _OVERSHOOT * least, most + _OVERSHOOT * most
            )
            gains[x + 1] = (sharp / own) * (sharp / own)
        for channel in range(3):
            for x in range(width):
                out[channel, y, x] = rgb[channel, y, x] * gains[x]
    return out
