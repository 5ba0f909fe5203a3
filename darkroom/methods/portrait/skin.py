"""What Skin and Shine add to a face's logarithms, at their full strength."""

import numpy as np

from darkroom.imaging.arrays import Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import blur, dilate, smoothstep
from darkroom.methods.portrait.sitters import Sitter

_PORES, _BLOTCHES, _REDNESS = 0.005, 0.045, 0.09
"""As shares of a face's width."""
_FORM = 0.36
"""A change of light that is stronger than this is the shape of the face."""


def evened(sitter: Sitter) -> Planes:
    calm = blur(sitter.logs, max(_PORES * sitter.width, 0.6))
    grey = luminance(calm)[None]
    odd = (grey - sitter.smoothed(grey, _BLOTCHES, sitter.skin))[0]
    # A nostril or a fold should neither be filled in, nor darken the skin beside it.
    busy = blur(dilate(np.abs(odd), max(round(0.008 * sitter.width), 1)), 0.012 * sitter.width)
    plain = 1 / (1 + (busy / _FORM) ** 4)
    weights = sitter.skin * plain
    blotches = (grey - sitter.smoothed(grey, _BLOTCHES, weights)).clip(-_FORM, _FORM)
    tints = calm - grey
    redness = (tints - sitter.smoothed(tints, _REDNESS, weights)).clip(-0.15, 0.15)
    reach = sitter.inner * plain
    return _without_mean(-(1.05 * blotches + 0.8 * redness) * reach, reach)


def calmed(sitter: Sitter) -> Planes:
    """Shine is white light laid on the skin, so white is taken away."""
    light = blur(sitter.light, max(0.004 * sitter.width, 0.6))
    weights = sitter.skin
    for _ in range(2):
        matt = np.exp(sitter.smoothed(np.log(light + np.float32(sitter.foot)), 0.13, weights))
        over = luminance(light + np.float32(sitter.foot)) / luminance(matt)
        weights = sitter.skin * smoothstep(over, 1.5, 1.1) * smoothstep(over, 0.4, 0.8)
    # Broad light, such as the lit side of a face, keeps the skin's colour. Shine does not.
    paler = (light + sitter.foot).min(axis=0) / matt.min(axis=0) / over
    share = smoothstep(over, 1.2, 1.9) * (0.3 + 0.7 * smoothstep(paler, 1, 1.15)) * sitter.inner
    excess = (light + np.float32(sitter.foot) - 1.1 * matt).clip(0)
    taken = 0.45 * share * (excess + excess.min(axis=0)) / 2
    return np.log1p(-taken / (light + np.float32(sitter.foot)))


def _without_mean(change: Planes, reach: Planes) -> Planes:
    """The skin keeps its own colour and lightness."""
    means = change.sum(axis=(1, 2), keepdims=True) / max(float(reach.sum()), 1)
    return change - means * reach
