"""Exposure for a finished photo, much as its camera would have given it.

A plain gain turns a darkened cloud grey, and drains the colour from a brightened face.
"""

from collections.abc import Sequence

import numpy as np

from darkroom.edit.sections import Adjustments
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.jit import ONE, ZERO, clamp, exp2, f32, kernel, vectorise
from darkroom.methods.light.adjust import roll_off

_WHITE_HELD = f32(0.75)
"""At 1, white would never darken. Nearer to it, a JPEG's steps begin to show in bright clouds."""


def protected_stops(usual: Adjustments, own: Sequence[Adjustments]) -> Array:
    """Of the photo's exposure, and of each region's. What only undoes the photo's is plain."""
    plain = usual.exposure * (1 - usual.protect_whites)

    def beyond(stops: float) -> float:
        return stops + float(np.clip(plain, min(-stops, 0), max(-stops, 0)))

    regions = (one.protect_whites * beyond(one.exposure) for one in own)
    return np.array([usual.exposure - plain, *regions], np.float32)


@kernel
def exposed(rgb: Planes, stops: Plane) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, target, exposure = rgb.reshape(3, -1), out.reshape(3, -1), stops.reshape(-1)
    for i in range(exposure.size):
        r, g, b, gain = source[0, i], source[1, i], source[2, i], exp2(exposure[i])
        # The stronger channels are held the most, so a pale sky deepens toward its blue.
        held = _WHITE_HELD * clamp(min(r, g, b), ZERO, ONE) * max(ONE - gain, ZERO)
        r, g = gain * r / (ONE - held * min(r, ONE)), gain * g / (ONE - held * min(g, ONE))
        b = gain * b / (ONE - held * min(b, ONE))
        target[0, i], target[1, i], target[2, i] = roll_off(r, g, b, gain, True)
    return out
