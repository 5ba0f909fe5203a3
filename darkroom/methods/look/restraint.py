"""Takes a model's contrast and depth, without moving a face or a white wall to another key."""

from dataclasses import replace

import numpy as np

from darkroom.edit.measurements import LookMeasurements
from darkroom.edit.strokes import Found
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import blur, gradient_size
from darkroom.imaging.histograms import limit_slope, percentiles, quantiles, resampled
from darkroom.methods.kinds import is_white
from darkroom.methods.mixing import rounded
from darkroom.methods.skin import skin_at
from darkroom.methods.stage import Scene

_SIDE = 320
_TONES = np.arange(101.0)
_FACE, _ROUND_A_FACE = 7, 20
"""How far each may move, in L*."""
_WHITE = [0.01, 0.12], [16, 5]
"""Likewise, by how much of the photo is white."""
_RISE_TO_WHITE = [0.01, 0.04], [1, 0.5]
"""Of that reach. A white dress must not burn out, but a cap of snow may shine."""
_WALL = 7
_STEEPEST, _STEEPEST_IN_SKY = 3.0, 1.0
_LIFT = [0, 8, 30], [10, 14, 32]
"""How far a tone may rise. A night that turned grey would show only its noise."""
_LIFT_BY_KEY = [20, 40], [0.6, 1]
"""Of that, by the photo's median L*, so that dusk stays dusk."""
_FALL_BY_KEY = [40, 46, 56], [38, 30, 18]
"""How far its median may fall. A sunny meadow must not turn to night under a stormy print."""


def restrained(
    scene: Scene,
    gain: float,
    model: LookMeasurements,
    amount: float,
    keep_key: bool,
    skin: Found | None,
) -> LookMeasurements:
    """The model, with the tones that this photo can bear."""
    lab, counts = to_lab(scene.image(_SIDE) * np.float32(gain)), scene.opacity(_SIDE)
    own = quantiles(lab[0], len(model.tones), counts).clip(0, 100)
    aim, lift = np.array(model.tones), np.interp(_TONES, *_LIFT)
    if keep_key:
        aim, lift = _no_gloomier(own, aim), lift * np.interp(np.median(own), *_LIFT_BY_KEY)
    lowest, highest = _TONES - 100, _TONES + lift
    if (white := np.mean(is_white(lab))) > 0.005:
        reach = np.interp(_TONES, [35, 82], [45, np.interp(white, *_WHITE)])
        rise = reach * np.interp(white, *_RISE_TO_WHITE)
        lowest, highest = _TONES - reach, np.minimum(highest, _TONES + rise)
    plain = gradient_size(blur(lab[:1], 1)) < 0.4
    if (wall := _wall(lab, plain)) is not None:
        reach = _WALL + 0.5 * np.abs(_TONES - wall)
        lowest, highest = np.maximum(lowest, _TONES - reach), np.minimum(highest, _TONES + reach)
    if (found := skin_at(scene, lab, skin)) is not None and found.max() > 0.5:
        dark, light = percentiles(lab[0], [15, 85], found)
        reach = np.minimum(_FACE + 0.4 * np.abs(_TONES - _TONES.clip(dark, light)), _ROUND_A_FACE)
        lowest, highest = np.maximum(lowest, _TONES - reach), np.minimum(highest, _TONES + reach)
    wanted = _within(own, limit_slope(own, aim, _STEEPEST), lowest, highest)
    if (sky := _darkest_sky(lab, plain)) is not None:
        wanted = np.maximum(
            wanted, np.interp(sky, own, wanted) - _STEEPEST_IN_SKY * np.abs(sky - own)
        )
    change = amount * (wanted - model.tones)
    tones, base = (
        rounded(np.sort(np.add(values, resampled(change, len(values)))).clip(0, 100))
        for values in (model.tones, model.base)
    )
    return replace(model, tones=tones, base=base)


def _no_gloomier(own: Array, tones: Array) -> Array:
    """Lightened by a power, which keeps the print's blacks and so its depth."""
    least = np.median(own) - np.interp(np.median(own), *_FALL_BY_KEY)
    if (middle := max(np.median(tones), 1)) >= least:
        return tones
    power = np.log(least / 100) / np.log(middle / 100)
    return np.clip(100 * (tones.clip(0) / 100) ** power, tones, np.maximum(tones, own))


def _wall(lab: Planes, plain: Array) -> float | None:
    """The L* of a plain, pale backdrop, if that is much of the photo. Its shading would blotch."""
    wall = plain & (lab[0] > 50) & (np.hypot(*lab[1:]) < 18)
    return float(np.median(lab[0][wall])) if wall.mean() > 0.4 else None


def _darkest_sky(lab: Planes, plain: Array) -> float | None:
    """The top L* of a clear sky that holds the darkest tones. The model's blacks would blot it."""
    sky, darkest = plain & (lab[2] < -12), lab[0] <= np.percentile(lab[0], 5)
    return float(np.percentile(lab[0][sky], 85)) if sky[darkest].mean() > 0.6 else None


def _within(own: Array, wanted: Array, lowest: Array, highest: Array) -> Array:
    """Eases toward the bounds, so that the curve has no corner."""
    down, up = own - np.interp(own, _TONES, lowest), np.interp(own, _TONES, highest) - own
    shift = wanted - own
    room = np.where(shift > 0, up, down)
    return own + shift / (1 + (shift / room) ** 4) ** 0.25
