"""Takes out a JPEG's blocks and ringing, once a slider would bring them up.

Away from the grid that it was saved on, they are weak cosines (Nosratinia 2001).
"""

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Adjustments
from darkroom.imaging.arrays import Array, Planes
from darkroom.methods.denoise.cosines import shrunk
from darkroom.methods.denoise.planes import doubled, halved, on_grid
from darkroom.methods.selection.expression import live_regions
from darkroom.methods.stage import Scene, Step, Tile

_UNSEEN = 3.5
"""The coarsest step, in levels, that no slider brings up. It is a quality of about 86."""
_LIGHTNESS, _COLOR = 0.65, 0.9
"""What share of a step is taken for damage."""
_SMALLEST_SEEN = 0.4


def deblock(edit: Rendition, scene: Scene) -> Step | None:
    steps = scene.picture.jpeg_steps
    if steps is None or steps[0] < _UNSEEN or not scene.choices.denoises_by_spectrum:
        return None
    if not any(map(_lifts, [edit.light] * edit.light.enabled + [*live_regions(edit)])):
        return None

    def apply(rgb: Planes, tile: Tile) -> Planes:
        scale = max(tile.view.frame) / max(scene.size)
        if scale < _SMALLEST_SEEN:
            return rgb
        shares = np.multiply(steps, (_LIGHTNESS, _COLOR)) * scale / 255
        return on_grid(lambda planes: _mended(planes, shares), rgb, tile.view, 1)

    return Step((), apply, margin=24 / max(scene.size))


def _lifts(one: Adjustments) -> bool:
    return max(one.shadows, one.clarity, one.texture, one.dehaze, one.exposure - 0.5) > 0


def _mended(planes: Planes, shares: Array) -> Planes:
    planes = planes.copy()
    lightness, color = (np.full((8, 8), one**2) for one in shares)
    planes[0] = shrunk(planes[0], None, lightness, np.ones_like(planes[0]), 4)
    for plane in planes[1:]:  # Colour is mostly saved at half the size.
        half = halved(plane)
        fine = plane - doubled(half, plane)
        fine *= fine * fine / (fine * fine + np.float32(shares[1] / 8) ** 2 + np.float32(1e-12))
        plane[:] = doubled(shrunk(half, None, color, np.ones_like(half), 4), plane) + fine
    return planes
