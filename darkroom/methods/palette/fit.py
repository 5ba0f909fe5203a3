"""The palette's three curves, at any amount."""

from dataclasses import dataclass

import numpy as np

from darkroom.edit.measurements import PaletteMeasurements
from darkroom.edit.sections import Palette
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import smoothstep
from darkroom.imaging.histograms import resampled
from darkroom.imaging.jit import ZERO, clamp, f32, kernel
from darkroom.methods.palette.measure import QUANTILES, channel_quantiles
from darkroom.methods.palette.reshape import curves_by_scale

_LEVELS = 1024
_STEEPEST = (5.0, 6.0, 6.0)
_CHANNELS = {"all": (0, 1, 2), "color": (1, 2), "lightness": (0,)}
_NEUTRAL = (4.0, 14.0)
"""The chroma up to which a colour counts as neutral, and from which it does not at all."""


@dataclass(frozen=True)
class Reshaping:
    source: Array
    target: Array
    """Quantiles of L*, a* and b*."""
    levels: Array
    curves: Array
    """(channel, scale, level)"""


@dataclass(frozen=True)
class Curves:
    """What each of the evenly spaced levels of L*, a* and b* has added to it."""

    levels: Array
    shifts: Array
    keep_neutrals: bool

    def shift(self, lab: Planes) -> Planes:
        shift = _look_up(lab, self.levels, self.shifts)
        if self.keep_neutrals:
            shift[1:] *= smoothstep(np.hypot(lab[1], lab[2]), *_NEUTRAL)
        return shift


def reshaping(
    lab: Planes, counts: Plane | None, model: PaletteMeasurements, hdr: bool
) -> Reshaping:
    stored = (model.lightness, model.a, model.b)
    if hdr and model.hdr_lightness:
        stored = (model.hdr_lightness, model.hdr_a, model.hdr_b)
    source = channel_quantiles(lab, counts)
    target = np.array([np.sort(resampled(values, QUANTILES)) for values in stored])
    # Full-size pixels reach further than the small picture's.
    slack = 0.2 * (source[:, -1] - source[:, 0]) + 5
    levels = np.linspace(source[:, 0] - slack, source[:, -1] + slack, _LEVELS, axis=1)
    curves = np.array(list(map(curves_by_scale, source, target, levels, _STEEPEST)))
    return Reshaping(source, target, levels, curves)


def curves_at(fit: Reshaping, settings: Palette) -> Curves:
    """Each channel goes through its scales at the pace that closes its distance evenly."""
    shifts = np.zeros_like(fit.levels)
    for channel in _CHANNELS[settings.channels]:
        levels, curves = fit.levels[channel], fit.curves[channel]
        scales = np.arange(len(curves))
        moved = np.array([np.interp(fit.source[channel], levels, curve) for curve in curves])
        steps = np.linspace(0, scales[-1], 8 * scales[-1] + 1)
        between = np.maximum(1 - np.abs(steps[:, None] - scales), 0)
        left = np.abs(np.einsum("ps,sq->pq", between, moved) - fit.target[channel]).mean(axis=1)
        covered = left[0] - np.minimum.accumulate(left) + 1e-3 * steps
        position = np.interp(settings.amount * covered[-1], covered, steps)
        mix = np.maximum(1 - np.abs(position - scales), 0)
        shifts[channel] = np.einsum("s,sl->l", mix, curves) - levels
    return Curves(fit.levels.astype(np.float32), shifts.astype(np.float32), settings.keep_neutrals)


@kernel
def _look_up(lab: Planes, levels: Array, shifts: Array) -> Planes:
    out = np.empty_like(lab)
    last = f32(levels.shape[1] - 1)
    for channel in range(3):
        source, target, table = lab[channel].reshape(-1), out[channel].reshape(-1), shifts[channel]
        low = levels[channel, 0]
        per_level = last / (levels[channel, -1] - low)
        for i in range(source.size):
            position = clamp((source[i] - low) * per_level, ZERO, last - f32(0.001))
            level = np.uint32(position)
            before = table[level]
            target[i] = before + (position - f32(level)) * (table[np.uint32(level + 1)] - before)
    return out
