"""Takes the purple that a lens spills from something very bright onto what is dark beside it."""

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.imaging.arrays import Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import blur, dilate, smoothstep
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.stage import Scene, Step, Tile

_REACH, _LEAST_REACH = 0.0025, 4
"""As a share of the longer side, and in pixels."""


def defringe(edit: Rendition, scene: Scene) -> Step | None:
    amount = edit.lens.defringe * (edit.lens.enabled is not False)
    if not amount:
        return None
    gain, share = np.float32(normalising_gain(scene)), max(_REACH, _LEAST_REACH / max(scene.size))

    def apply(rgb: Planes, tile: Tile) -> Planes:
        reach = max(round(share * max(tile.view.frame)), 1)
        light = np.sqrt(np.clip(luminance(rgb) * gain, 0, 1.5))
        lightest = blur(dilate(light, reach), reach / 4)
        beside = smoothstep(lightest - light, 0.03, 0.15) * smoothstep(lightest, 0.55, 0.8)
        red, green, blue = rgb
        excess = np.maximum(blue - green, 0)
        purple = excess * smoothstep((red - green) / (excess + 1e-4), -0.15, 0.1)
        # A purple thing is purple away from the edge too.
        own = np.minimum(purple, dilate(purple * (beside < 0.05), reach))
        taken = min(1.5 * amount, 1) * beside * (purple - own)
        out = rgb.copy()
        out[2] -= taken
        out[0] -= np.clip(red - green, 0, excess) * taken / (excess + 1e-9)
        return out

    return Step((amount, float(gain)), apply, margin=3 * share + 2 / max(scene.size))
