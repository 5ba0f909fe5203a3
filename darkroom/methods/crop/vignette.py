"""A vignette, which is laid on after the crop and so follows it."""

import math

import numpy as np

from darkroom.edit.sections import Vignette
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import ONE, ZERO, clamp, exp2, f32, kernel, log2, vectorise

_DARKEST = f32(3.5)
"""Stops."""


def vignetted(rgb: Planes, part: View, settings: Vignette) -> Planes:
    """`part` is of the finished picture."""
    if not (settings.enabled and settings.amount):
        return rgb
    power, circle = 2 - 4 * min(settings.roundness, 0), max(settings.roundness, 0)
    corner = [(side / math.hypot(*part.frame)) ** circle for side in part.frame]
    across, down = (
        (np.abs((np.arange(start, start + count) + 0.5) / side * 2 - 1) * reach) ** power
        / sum(one**power for one in corner)
        for start, count, side, reach in zip(
            (part.x, part.y), (part.width, part.height), part.frame, corner, strict=True
        )
    )
    middle = 0.4 + 0.55 * settings.midpoint + 0.015 * (power - 2)
    half = max(min(0.8 * settings.feather, middle), 0.005)
    terms = across.astype(np.float32), down.astype(np.float32)
    return _shade(
        rgb, *terms, f32(1 / power), f32(middle - half), f32(0.5 / half), f32(settings.amount)
    )


@kernel
def _shade(
    rgb: Planes, across: Array, down: Array, root: float, start: float, rate: float, amount: float
) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    for y in range(len(down)):
        for x in range(len(across)):
            outward = exp2(root * log2(across[x] + down[y] + f32(1e-12)))
            t = clamp((outward - start) * rate, ZERO, ONE)
            t = amount * t * t * (f32(3) - t - t)
            white = t * t if amount > 0 else ZERO
            gain = ONE - white if amount > 0 else exp2(_DARKEST * t)
            for channel in range(3):
                out[channel, y, x] = rgb[channel, y, x] * gain + white
    return out
