"""Gives what is blown the colour of the brightest sound things round it."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import (
    blur,
    dilate,
    distance_to,
    erode,
    pieces,
    resized,
    size_of,
    smoothstep,
)
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import ONE, TINY, ZERO, clamp, f32, kernel, vectorise
from darkroom.imaging.resample import resample

HEADROOM = 1.5
"""How far past the last channel to clip another may be carried."""
REACH = 4
_NO_DOTS = np.array([-1, 4, 10, 4, -1], np.float32) / 16
"""It takes out what alternates from pixel to pixel, and little else."""
_NEAR, _FADE = 0.93, 0.15


class Highlights:
    """`small` is the whole picture, balanced, and `limits` are where each channel clips."""

    def __init__(self, small: Planes, limits: Array) -> None:
        self._limits = limits.astype(np.float32)
        small = np.maximum(small, np.float32(1e-6))
        shares = small / self._limits[:, None, None]
        fullest, emptiest = shares.max(axis=0), shares.min(axis=0)
        is_sound = dilate((fullest > _NEAR).astype(np.uint8), 1) == 0
        # What is much darker, such as a leaf against the sky, is another thing.
        weights = (is_sound * smoothstep(fullest, 0.4, _NEAR) ** 3).astype(np.float32)
        tints = _nearest(np.concatenate([small / small.mean(axis=0) * weights, weights[None]]), 7)
        belief = _explained(small, shares < _NEAR, tints.clip(0.15))
        mended = small.astype(np.float32)
        _mend(mended, _believed(tints, belief, np.zeros_like(belief)), self._limits)
        carried, least = _from_their_rims(emptiest, belief, mended.max(axis=0))
        self._tints = _believed(tints, np.where(emptiest < _NEAR, belief, carried), least)

    def mend(self, rgb: Planes, view: View) -> None:
        """In place. It reads `REACH` pixels round each."""
        if (rgb.max(axis=(1, 2)) > _NEAR * self._limits).any():
            is_blown = (rgb > _NEAR * self._limits[:, None, None]).any(axis=0)
            _mend(rgb, resample(self._tints, view), self._limits)
            _soften_rims(rgb, np.asarray(is_blown, np.uint8))


def _soften_rims(rgb: Planes, blown: Array) -> None:
    """Where one colour clips and its neighbour does not, any demosaic leaves a row of dots."""
    share = cv2.blur((dilate(blown, 2) - erode(blown, 1)).astype(np.float32), (3, 3))
    for plane in rgb:
        soft = cv2.sepFilter2D(np.sqrt(np.maximum(plane, 0)), -1, _NO_DOTS, _NO_DOTS).clip(0)
        plane += share * (soft * soft - plane)


def _explained(small: Planes, is_sound: Array, tints: Planes) -> Plane:
    """How well the tint fits what was recorded. It does not fit a white wall beside a red coat."""
    levels = np.log(small / tints)
    least = np.where(is_sound, levels, np.inf).min(axis=0)
    return smoothstep(np.minimum(levels.max(axis=0) - least, 9).clip(0), 0.95, 0.25)


def _believed(tints: Planes, belief: Plane, least: Plane) -> Planes:
    """The tint, and then the least light of what is wholly blown."""
    own = 1 + blur(belief.astype(np.float32), 2) * (tints.clip(0.15) - 1)
    return np.concatenate([own, dilate(least.astype(np.float32), 2)[None]]).astype(np.float32)


def _from_their_rims(emptiest: Plane, belief: Plane, light: Plane) -> tuple[Plane, Plane]:
    """For what is wholly blown: the belief in its tint, and a light no darker than its rim's.

    A forehead is run into by degrees, and so shares the tint round it. A window is not.
    """
    numbers = pieces(emptiest >= _NEAR)
    near = dilate(numbers.astype(np.float32), 2).astype(int)
    rim = (near > 0) & (numbers == 0)
    is_outer = dilate((numbers > 0).astype(np.uint8), 1)[rim] == 0

    def means(values: Plane, weights: Array) -> Plane:
        sums, counts = (
            np.bincount(near[rim], one, numbers.max() + 1)
            for one in (values[rim] * weights, weights)
        )
        return (sums / np.maximum(counts, 1e-6))[numbers]

    depth = distance_to(numbers == 0, roughly=True)
    paler = np.exp(-np.minimum(depth, 1e4) / (_FADE * max(depth.shape)))
    gradual = means(belief * smoothstep(emptiest, 0.45, 0.7), is_outer)
    return smoothstep(gradual, 0.3, 0.7) * paler, means(light, light[rim] ** 2)


def _nearest(sums: Planes, rounds: int) -> Planes:
    """Each place's mean tint, from as near as there is any. Far from all, it is white."""
    sums, size = np.array([cv2.GaussianBlur(one, (0, 0), 1.5) for one in sums]), size_of(sums)
    if rounds and min(size) > 4:
        further = resized(_nearest(resized(sums, (size[0] // 2, size[1] // 2)), rounds - 1), size)
    else:
        further = np.ones_like(sums[:3])
    doubt = np.float32(0.0004 * 1.6**rounds)
    return (sums[:3] + doubt * further) / (sums[3] + doubt)


@kernel
def _mend(rgb: Planes, tints: Planes, limits: Array) -> None:
    vectorise()
    pixels, tint = rgb.reshape(3, -1), tints.reshape(4, -1)
    for i in range(pixels.shape[1]):
        sound = expected = least = trust = ZERO
        for c in range(3):
            sure = clamp(
                (f32(0.99) - pixels[c, i] / limits[c]) * f32(1 / (0.99 - _NEAR)), ZERO, ONE
            )
            sound, expected = sound + sure * pixels[c, i], expected + sure * tint[c, i]
            least, trust = max(least, pixels[c, i] / tint[c, i]), max(trust, sure)
        least = max(least, tint[3, i] / max(tint[0, i], tint[1, i], tint[2, i]))
        level = least + trust * (sound / (expected + TINY) - least)
        for c in range(3):
            blown = clamp(
                (pixels[c, i] / limits[c] - f32(_NEAR)) * f32(1 / (0.99 - _NEAR)), ZERO, ONE
            )
            pixels[c, i] += blown * max(level * tint[c, i] - pixels[c, i], ZERO)
