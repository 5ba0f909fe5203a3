"""What highlights, shadows, whites, blacks, vibrance and dehaze do to a pixel."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import Color, lab_curve, lab_uncurve, luminance_of
from darkroom.imaging.jit import ONE, ZERO, clamp, f32, inline, kernel, vectorise
from darkroom.methods.light.layers import Layers

TONES = ("highlights", "shadows", "whites", "blacks", "vibrance", "dehaze")
Ramps = tuple[float, float, float, float, float, float]
_MOST_LIFT, _MOST_DROP = 20, 13
"""In L*, at the ends of shadows and of highlights."""
_STEEPEST = f32(0.85)
"""Of the two together. At 1, they would flatten the tones between them."""
_WHITES, _BLACKS = f32(16), f32(10)
_MOST_GAIN = f32(24)
"""What has to be lifted by more than this is given grey, since its colour is noise."""
_CLEARED, _ADDED = f32(0.7), f32(0.45)
_CHUNK = 1024


def ramps(layers: Layers) -> Ramps:
    """For shadows and highlights: the L* of no effect, the way on to full effect, and its size.

    They go by the photo's own tones, so that a dim photo has highlights too.
    """
    dark, light = min(layers.dark, 55), max(layers.light, 30)
    shadows = float(np.clip(light - dark, 24, 55))
    highlights = float(np.clip(light - dark, 20, 45))
    lift, drop = min(_MOST_LIFT, 0.66 * shadows), min(_MOST_DROP, 0.5 * highlights)
    return (
        f32(dark + shadows),
        f32(-shadows),
        f32(lift),
        f32(light - highlights),
        f32(highlights),
        f32(drop),
    )


@inline
def _ramp(along: float) -> float:
    """Straight, with rounded ends. Its slope is at most 1.25."""
    t = clamp(along, ZERO, ONE)
    return t + f32(0.5) * t * (ONE - t) * (t + t - ONE)


@inline
def _moved(own: float, base: float, highlights: float, shadows: float, ramps: Ramps) -> float:
    """The base is moved, and the detail rides on it. Black stays black."""
    slope = f32(1.25) * (
        max(shadows, ZERO) * ramps[2] / -ramps[1] - min(highlights, ZERO) * ramps[5] / ramps[4]
    )
    eased = _STEEPEST / max(slope, _STEEPEST)
    lift = (
        shadows * ramps[2] * _ramp((base + f32(0.7) * max(own - base, ZERO) - ramps[0]) / ramps[1])
    )
    drop = highlights * ramps[5] * _ramp((base - ramps[3]) / ramps[4])
    drop *= ONE - f32(0.3) * _ramp(
        (base - f32(80)) * f32(0.05)
    )  # Near white, tones are spread out.
    lift = lift if lift > 0 else lift * base / (base + f32(22))
    drop = drop if drop < 0 else drop * clamp((f32(104) - base) * f32(1 / 30), f32(0.2), ONE)
    change = max(eased * (lift + drop), f32(-0.5) * base) + min(highlights, ZERO) * f32(0.6) * max(
        base - f32(100), ZERO
    )
    ratio = own / (base + f32(0.3))
    below = min(ratio, ONE)
    return own + change * (
        f32(2) * ratio / (ONE + ratio) if change > 0 else below * (f32(2) - below)
    )


@inline
def _ended(own: float, whites: float, blacks: float) -> float:
    high, low = min(own * f32(0.01), ONE), max(ONE - own * f32(1 / 45), ZERO)
    return max(
        own + _WHITES * whites * high * high * high + _BLACKS * blacks * low * low, f32(0.1) * own
    )


@inline
def _cleared(r: float, g: float, b: float, haze: float, air: Color, dehaze: float) -> Color:
    own = max(min(r / air[0], g / air[1], b / air[2]), ZERO)
    # No pixel gives up more haze than it has light, so none goes black.
    taken = _CLEARED * dehaze * min(haze, f32(1.15) * own) if dehaze > 0 else ZERO
    added = _ADDED * -dehaze * (f32(0.4) + f32(0.6) * haze) if dehaze < 0 else ZERO
    gain = (ONE - added) / (ONE - taken)
    veil = added - taken * gain
    return r * gain + veil * air[0], g * gain + veil * air[1], b * gain + veil * air[2]


@inline
def _lightness(light: float) -> float:
    return f32(116) * lab_curve(max(light, ZERO)) - f32(16)


@kernel
def toned(
    rgb: Planes, maps: Planes, ramps: Ramps, air: Color, usual: Array, own: Array, weights: Planes
) -> Planes:
    """Each slider is its `usual` value plus every row of `own` times its plane of weights."""
    vectorise()
    out = rgb.copy()
    red, green, blue = out[0].reshape(-1), out[1].reshape(-1), out[2].reshape(-1)
    base, haze = maps[0].reshape(-1), maps[1].reshape(-1)
    sliders, used = np.empty((len(usual), _CHUNK), np.float32), usual != 0
    for index in range(len(own)):
        used |= own[index] != 0
    for start in range(0, red.size, _CHUNK):
        count = min(_CHUNK, red.size - start)
        for slider in range(len(usual) if start == 0 or len(own) else 0):
            sliders[slider] = usual[slider]
            for index in range(len(own)):
                value, weight = own[index, slider], weights[index].reshape(-1)[start:]
                for i in range(count if value else 0):
                    sliders[slider, i] = clamp(
                        sliders[slider, i] + value * weight[i], f32(-1.2), f32(1.2)
                    )
        for i in range(count if used[:4].any() else 0):
            at = np.uint64(start + i)
            light = luminance_of(red[at], green[at], blue[at])
            moved = _moved(
                _lightness(light), max(base[at], ZERO), sliders[0, i], sliders[1, i], ramps
            )
            wanted = lab_uncurve(
                (_ended(moved, sliders[2, i], sliders[3, i]) + f32(16)) * f32(1 / 116)
            )
            gain = min(wanted / max(light, f32(1e-9)), _MOST_GAIN)
            grey = wanted - gain * max(light, ZERO)
            red[at], green[at], blue[at] = (
                red[at] * gain + grey,
                green[at] * gain + grey,
                blue[at] * gain + grey,
            )
        for i in range(count if used[5] else 0):
            at = np.uint64(start + i)
            red[at], green[at], blue[at] = _cleared(
                red[at], green[at], blue[at], haze[at], air, sliders[5, i]
            )
    return out


@kernel
def vibrant(rgb: Planes, skin: Plane, usual: float, own: Array, weights: Planes) -> Planes:
    """Saturation for pale colours, and little of it where they could be skin."""
    vectorise()
    out, amounts = np.empty_like(rgb), np.full(skin.size, usual, np.float32)
    source, target, spared = rgb.reshape(3, -1), out.reshape(3, -1), skin.reshape(-1)
    for index in range(len(own)):
        weight = weights[index].reshape(-1)
        for i in range(amounts.size if own[index] else 0):
            amounts[i] = clamp(amounts[i] + own[index] * weight[i], f32(-1.2), f32(1.2))
    for i in range(amounts.size):
        r, g, b = source[0, i], source[1, i], source[2, i]
        pale = max(min(r, g, b), ZERO) / max(r, g, b, f32(1e-6))
        more, less = pale * (ONE - f32(0.7) * spared[i]) * f32(1.3), f32(0.5) + f32(0.5) * pale
        gain, grey = ONE + amounts[i] * (more if amounts[i] > 0 else less), luminance_of(r, g, b)
        target[0, i], target[1, i] = grey + (r - grey) * gain, grey + (g - grey) * gain
        target[2, i] = grey + (b - grey) * gain
    return out
