"""The look at the working size. The slow parts come first, so that no slider repeats them."""

from dataclasses import dataclass

import numpy as np

from darkroom.edit.measurements import LookMeasurements
from darkroom.edit.sections import Look
from darkroom.edit.strokes import Points
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import luminance, to_lightness
from darkroom.imaging.filters import blur, guided, smoothstep, wide_blur
from darkroom.imaging.histograms import percentile, read_between
from darkroom.imaging.jit import f32, kernel, vectorise
from darkroom.imaging.parallel import parallel_map
from darkroom.imaging.spline import curve_values
from darkroom.methods.look import sharpness
from darkroom.methods.look.layers import Layers, from_log, split
from darkroom.methods.look.noise import block_step, calmed, noise_level, roughness
from darkroom.methods.look.transfer import STRONGEST_GAIN, transfer
from darkroom.methods.stage import Scene

FINE_GAIN = 1.5
"""The most that detail finer than the working size is amplified."""
_LEAST_FINE_GAIN = 0.3
"""Lower follows a smooth model further, and turns skin to wax."""
_ONLY_NOISE, _REAL_TEXTURE = 1.5, 5
"""Roughness, in multiples of the noise. Lower brings out faint texture, and a sky's noise too."""
_GAIN_ON_NOISE = 2
_SHARPEN_STOPS, _DETAIL_RANGE = 1.5, 3
"""The gain at the end of a sharpening slider, in stops, and of the detail slider, as a factor."""
_OWN_SHADING = 0.8
"""How much of its own modelling a protected face keeps. At 1 it looks pasted on."""
_MOST_LACK = 4
"""The most that Textureness multiplies a plain area's detail. More draws out JPEG's blocks."""


@dataclass(frozen=True)
class Analysis:
    """The photo, in L*."""

    calm: Plane
    textured: Plane
    """0 where there is nothing but noise, up to 1 where there is real texture."""
    layers: Layers
    base: Plane
    textureness: Plane


@dataclass(frozen=True)
class Changes:
    """What a model does to the photo's L*, in parts that each slider scales."""

    base: Plane
    tone: Plane
    texture: Plane
    octave_gains: Array


def analyse(scene: Scene, side: int, gain: float) -> Analysis:
    lightness = to_lightness(np.maximum(luminance(scene.image(side)) * np.float32(gain), 0))
    rough = roughness(lightness)
    noise = noise_level(lightness, rough, scene.original.fit(block_step))
    calm = calmed(lightness, noise)
    layers = split(calm, scene.opacity(side))
    textured = smoothstep(rough, _ONLY_NOISE * noise, _REAL_TEXTURE * noise)
    return Analysis(calm, textured, layers, from_log(layers.base), layers.textureness(layers.image))


def changes(scene: Scene, side: int, gain: float, model: LookMeasurements) -> Changes:
    photo = scene.fit(analyse, side, gain)
    scene.check()
    most_gain = _GAIN_ON_NOISE + (STRONGEST_GAIN - _GAIN_ON_NOISE) * blur(photo.textured, 4)
    base, toned, textured = map(
        from_log, transfer(photo.layers, photo.textureness, model, most_gain)
    )
    own = sharpness.sharpness(textured, sharpness.octaves(textured), photo.layers.counts)
    gains = sharpness.gains_toward(model.sharpness, own)
    return Changes(base - photo.base, toned - photo.calm, textured - toned, gains)


def toned_base(photo: Analysis, model: Changes | None, look: Look) -> Plane:
    """The base layer as the curve receives it."""
    return photo.base + np.float32(look.tone) * model.base if model else photo.base


def maps(
    photo: Analysis, model: Changes | None, look: Look, texture: Plane | float, skin: Plane | None
) -> Planes:
    """The change in L*, the calm L* that it starts from, and the gain for finer detail."""
    result = photo.calm
    gains = np.exp2(
        _SHARPEN_STOPS * np.array([look.sharpen_fine, look.sharpen_medium, look.sharpen_coarse])
    )
    if model:
        result = _moved(result, model.tone, look.tone)
        result = _moved(result, model.texture, texture)
        if skin is not None:
            result += (
                np.float32(_OWN_SHADING * look.protect_skin)
                * skin
                * _remodelling(photo, result, skin)
            )
        gains *= np.maximum(1 + look.sharpness * (model.octave_gains - 1), 0)
    if look.detail or look.textureness:
        result = _within_range(result, (_detail_gain(photo, look) - 1) * (photo.calm - photo.base))
    if (gains != 1).any():
        result = sharpness.refocused(result, gains)

    change = np.maximum(result, 0) - photo.calm
    fine_gain = np.clip(
        roughness(result) / np.maximum(roughness(photo.calm), 1e-3), _LEAST_FINE_GAIN, FINE_GAIN
    )
    # Where the look steepens nothing but noise, that noise is turned down to make up for it.
    quiet_gain = np.minimum(fine_gain, 1 / fine_gain)
    fine_gain = quiet_gain + photo.textured * (fine_gain - quiet_gain)
    if skin is not None:
        held = np.float32(look.protect_skin) * skin
        change += held * (_without_texture(change, skin) - change)
        fine_gain += held * (np.minimum(fine_gain, 1) - fine_gain)
    return np.stack([change, photo.calm, fine_gain])


def curved(maps: Planes, base: Plane, curve: Points) -> Planes:
    """The maps, with what the curve adds to the base layer."""
    steps, result = np.linspace(0, 100, 257), np.empty_like(maps)
    lifts = (100 * curve_values(curve, steps.size) - steps).astype(np.float32)

    def lift(rows: slice) -> None:
        result[1:, rows] = maps[1:, rows]
        _lift(maps[0, rows], maps[1, rows], base[rows], lifts, result[0, rows])

    parallel_map(lift, [slice(top, top + 256) for top in range(0, len(base), 256)])
    return result


@kernel
def _lift(change: Plane, calm: Plane, base: Plane, lifts: Array, out: Plane) -> None:
    vectorise()
    per_level = f32(lifts.size - 1) / f32(100)
    for y in range(len(out)):
        for x in range(out.shape[1]):
            lifted = change[y, x] + read_between(lifts, base[y, x] * per_level)
            out[y, x] = max(lifted, -calm[y, x])


def _remodelling(photo: Analysis, result: Plane, skin: Plane) -> Plane:
    """What gives a face its own light and shade back, at the brightness that the look gave it."""
    sigma = max(float(np.sqrt(skin.sum())) / 4, 1)
    new, old = (wide_blur(skin * (plane + 16), sigma) + 1e-3 for plane in (result, photo.calm))
    return np.clip((photo.calm + 16) * new / old - 16, 0, 100) - result


def _without_texture(change: Plane, skin: Plane) -> Plane:
    return guided(change, change, max(2, round(float(np.sqrt(skin.sum())) / 40)), 8)


def _detail_gain(photo: Analysis, look: Look) -> Plane:
    richest = percentile(photo.textureness, 95, photo.layers.counts) + 1e-3
    lack = np.clip(1.5 * richest / (photo.textureness + np.float32(1e-3)), 1, _MOST_LACK)
    return np.float32(_DETAIL_RANGE**look.detail) * lack ** np.float32(look.textureness)


def _moved(lightness: Plane, change: Plane, amount: Plane | float) -> Plane:
    if np.max(amount) <= 1:
        return lightness + amount * change
    part = np.minimum(amount, 1, dtype=np.float32)
    return _within_range(lightness + part * change, (amount - part) * change)


def _within_range(lightness: Plane, change: Plane) -> Plane:
    """Adds a change that slows as it nears black or white."""
    room = np.maximum(np.where(change > 0, 100 - lightness, lightness), 1e-3)
    return lightness + room * np.tanh(change / room)
