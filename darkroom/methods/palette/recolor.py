"""What a palette's curves do to a pixel, and the way back into gamut."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import (
    TO_SRGB,
    gamut_excess,
    luminance,
    luminance_of,
    rgb_of_lab,
    short_of_white,
    to_lab,
    transform,
)
from darkroom.imaging.jit import ONE, TINY, ZERO, clamp, f32, inline, kernel, shoulder, vectorise

_DETAIL_GAINS = f32(1.5), ONE, ONE
"""The most that detail grows in L*, a* and b*."""
_NEUTRAL, _COLORED = f32(4), f32(14)
"""The chroma up to which a colour counts as neutral, and from which it does not at all."""
_GAMUT_KNEE = f32(0.85)
_CHUNK = 1024


def with_slopes(tables: Array) -> Array:
    """Each value and the step to the next in one number, since fetching is most of the cost."""
    steps = np.diff(tables, append=tables[:, -1:])
    return np.stack([tables, steps], axis=-1).view(np.uint64)[..., 0]


@inline
def _read(
    table: Array, values: Array, low: float, scale: float, indices: Array, pairs: Array, out: Array
) -> None:
    """In three loops, so that the fetching does not keep the arithmetic from being vectorised."""
    vectorise()
    for i in range(values.size):
        position = clamp((values[i] - low) * scale, ZERO, f32(table.size) - f32(1.001))
        indices[i], out[i] = np.int32(position), position - f32(np.int32(position))
    for i in range(values.size):
        pairs[i] = table[indices[i]]
    halves = pairs.view(np.float32)
    for i in range(values.size):
        out[i] = halves[2 * i] + out[i] * halves[2 * i + 1]


@kernel
def shifted(
    lab: Planes, smooth: Planes, levels: Array, shifts: Array, detail: float, keep_neutrals: bool
) -> Planes:
    """What to add to each pixel (Eq. 17 and 18). `shifts` come `with_slopes`.

    The curves move the smooth picture. With `detail` at 1 they may flatten what the pixel has over
    it, but not steepen it, which would turn noise into blotches.
    """
    vectorise()
    out = np.empty_like(lab)
    indices, pairs = np.empty(_CHUNK, np.uint32), np.empty(_CHUNK, np.uint64)
    plain, broad = np.empty(_CHUNK, np.float32), np.empty(_CHUNK, np.float32)
    for channel in range(3):
        own, base = lab[channel].reshape(-1), smooth[channel].reshape(-1)
        target, table, low = out[channel].reshape(-1), shifts[channel], levels[channel, 0]
        per_level, gain = f32(table.size - 1) / (levels[channel, -1] - low), _DETAIL_GAINS[channel]
        for start in range(0, own.size, _CHUNK):
            _read(table, own[start : start + _CHUNK], low, per_level, indices, pairs, plain)
            _read(table, base[start : start + _CHUNK], low, per_level, indices, pairs, broad)
            for i in range(min(_CHUNK, own.size - start)):
                at = np.uint64(start + i)
                fine = own[at] - base[at]
                bound = gain * abs(fine)
                calm = broad[i] - fine + clamp(fine + plain[i] - broad[i], -bound, bound)
                target[at] = plain[i] + detail * (calm - plain[i])
    if keep_neutrals:
        colors, change = smooth.reshape(3, -1), out.reshape(3, -1)
        for i in range(change.shape[1]):
            chroma = np.sqrt(colors[1, i] ** 2 + colors[2, i] ** 2)
            t = clamp((chroma - _NEUTRAL) / (_COLORED - _NEUTRAL), ZERO, ONE)
            change[1, i] *= t * t * (f32(3) - t - t)
            change[2, i] *= t * t * (f32(3) - t - t)
    return out


@inline
def _excess_of(r: float, g: float, b: float) -> float:
    red, green, blue = transform(TO_SRGB, r, g, b)
    return gamut_excess(clamp(luminance_of(r, g, b), f32(1e-4), f32(0.9999)), red, green, blue)


@kernel
def excess(lab: Planes) -> Plane:
    """How far each colour is from grey, where sRGB's edge is 1."""
    out = np.empty_like(lab[0])
    source, target = lab.reshape(3, -1), out.reshape(-1)
    for i in range(target.size):
        r, g, b = rgb_of_lab(source[0, i], source[1, i], source[2, i])
        target[i] = _excess_of(r, g, b)
    return out


@kernel
def to_rgb(lab: Planes, shift: Planes, overshoot: float, has_white: bool) -> Planes:
    """Eases colours toward grey as they near sRGB's edge, so that they do not pile up on it."""
    vectorise()
    out = np.empty_like(lab)
    source, change, target = lab.reshape(3, -1), shift.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        old, a_star, b_star = source[0, i], source[1, i] + change[1, i], source[2, i] + change[2, i]
        lightness = short_of_white(old, old + change[0, i], a_star, b_star, f32(has_white))
        r, g, b = rgb_of_lab(max(lightness, ZERO), a_star, b_star)
        grey, far = luminance_of(r, g, b), max(_excess_of(r, g, b), TINY)
        # Where a matte leaves a pixel alone, so does this.
        moved = min(abs(change[0, i]) + abs(change[1, i]) + abs(change[2, i]), f32(4)) * f32(0.25)
        kept = ONE + moved * (shoulder(far, _GAMUT_KNEE, overshoot) / far - ONE)
        target[0, i] = grey + (r - grey) * kept
        target[1, i] = grey + (g - grey) * kept
        target[2, i] = grey + (b - grey) * kept
    return out


def within_srgb(lab: Planes) -> Planes:
    """As the output would show it."""
    rgb = to_rgb(lab, np.zeros_like(lab), ONE, False)
    grey = luminance(rgb)
    return to_lab(grey + (rgb - grey) / np.maximum(excess(lab), 1))
