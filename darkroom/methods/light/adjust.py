"""What the five light sliders do to a pixel."""

import math

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import MIDDLE_GREY, TO_SRGB, Color, luminance_of, transform
from darkroom.imaging.jit import (
    ONE,
    TINY,
    ZERO,
    clamp,
    exp2,
    f32,
    inline,
    kernel,
    log2,
    shoulder,
    vectorise,
)

SLIDERS = ("exposure", "contrast", "saturation", "temperature", "tint")
_WARMTH, _TINT = f32(0.75), f32(0.6)
"""Stops of red against blue each way, and of green, at the ends of their sliders."""
_CONTRAST = f32(0.55)
_GREY_STOPS = f32(math.log2(MIDDLE_GREY))
_KNEE = f32(0.5)
_CHUNK = 1024
NO_WEIGHTS = np.empty((0, 1, 1), np.float32)


def neutralising(color: Array) -> tuple[Array, Array]:
    """The temperature and tint that turn a colour grey."""
    red, green, blue = np.log2(np.maximum(color, 1e-6))
    return (blue - red) / (2 * _WARMTH), (green - (red + blue) / 2) / _TINT


def rolled_off(rgb: Planes, white: float) -> Planes:
    """A RAW as it shows with no slider moved."""
    still = np.zeros((1, len(SLIDERS)), np.float32)
    return adjust(rgb, still[0], still[:0], NO_WEIGHTS, f32(white), True)


@inline
def roll_off(r: float, g: float, b: float, white: float, vivid: bool) -> Color:
    """Brings `white` down to 1. Hue is kept, and colour drains as luminance nears the top.

    A `vivid` one drains only as the weakest channel does, like a camera's.
    """
    shown = transform(TO_SRGB, r, g, b)
    grey, peak = min(shown) if vivid else luminance_of(r, g, b), max(shown)
    new_grey = shoulder(grey, _KNEE, white)
    chroma = (shoulder(peak, _KNEE, white) - new_grey) / max(peak - grey, TINY)
    chroma = clamp(chroma, ZERO, ONE) if peak > _KNEE and white > ONE else ONE
    return (
        new_grey + (r - grey) * chroma,
        new_grey + (g - grey) * chroma,
        new_grey + (b - grey) * chroma,
    )


@inline
def _gain(luminance: float, exposure: float, contrast: float) -> float:
    from_grey = log2(max(luminance, f32(1e-9))) + exposure - _GREY_STOPS
    slope = _CONTRAST * clamp(contrast, f32(-1.5), f32(2))
    return exp2(exposure + slope * clamp(from_grey, f32(-8), f32(8)))


@inline
def _balance(temperature: float, tint: float) -> Color:
    """Gains that leave a grey's luminance as it was."""
    warm, green = exp2(temperature * _WARMTH), exp2(-tint * _TINT)
    cool = ONE / warm
    even = ONE / luminance_of(warm, green, cool)
    return warm * even, green * even, cool * even


@kernel
def adjust(
    rgb: Planes, usual: Array, own: Array, weights: Planes, white: float, vivid: bool
) -> Planes:
    """Each slider is its `usual` value plus every row of `own` times its plane of weights.

    `white` is the input's white, or 0 for no roll-off.
    """
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    sliders = np.empty((len(usual), _CHUNK), np.float32)
    exposure, contrast, saturation = sliders[0], sliders[1], sliders[2]
    temperature, tint = sliders[3], sliders[4]
    usual_balance = _balance(usual[3], usual[4])
    # Most edits leave these alone, and the compiler makes a quicker loop for each case.
    balance_varies, has_contrast = False, usual[1] != 0
    for index in range(len(own)):
        balance_varies |= own[index, 3] != 0 or own[index, 4] != 0
        has_contrast |= own[index, 1] != 0
    for start in range(0, source.shape[1], _CHUNK):
        count = min(_CHUNK, source.shape[1] - start)
        for slider in range(len(usual) if start == 0 or len(own) else 0):
            for i in range(_CHUNK):
                sliders[slider, i] = usual[slider]
            for index in range(len(own)):
                value, weight = own[index, slider], weights[index].reshape(-1)[start:]
                for i in range(count if value else 0):
                    sliders[slider, i] += value * weight[i]
        for i in range(count):
            at = np.uint64(start + i)
            warm, green, cool = (
                _balance(temperature[i], tint[i]) if balance_varies else usual_balance
            )
            r, g, b = source[0, at] * warm, source[1, at] * green, source[2, at] * cool
            grey = luminance_of(r, g, b)
            if has_contrast:
                gain = _gain(grey, exposure[i], contrast[i])
                top = _gain(white, exposure[i], contrast[i])
            else:
                gain = top = exp2(exposure[i])
            top *= white * max(warm, green, cool)
            chroma = gain * max(ONE + saturation[i], ZERO)
            base = grey * (gain - chroma)
            r, g, b = roll_off(base + r * chroma, base + g * chroma, base + b * chroma, top, vivid)
            target[0, at], target[1, at], target[2, at] = r, g, b
    return out
