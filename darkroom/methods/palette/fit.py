"""The palette's three curves, at any amount."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from darkroom.edit.measurements import PaletteMeasurements
from darkroom.edit.sections import Palette
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import guided
from darkroom.imaging.histograms import resampled, sample
from darkroom.imaging.jit import f32
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.palette.measure import QUANTILES, channel_quantiles
from darkroom.methods.palette.recolor import shifted, with_slopes, within_srgb
from darkroom.methods.palette.reshape import SCALES, curves_by_scale

_LEVELS = 1024
_CHROMA_NOISE = 1.5
_MOST_MADE_UP = 15.0
"""How far past the model's a* or b* the curves may aim, to make up for what the gamut takes."""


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
    detail: float
    keep_neutrals: bool

    @cached_property
    def _tables(self) -> Array:
        return with_slopes(self.shifts)

    def shift(self, lab: Planes, smooth: Planes) -> Planes:
        return shifted(lab, smooth, self.levels, self._tables, self.detail, self.keep_neutrals)


def without_color_noise(lab: Planes) -> Planes:
    def calmed(plane: Plane) -> Plane:
        for radius in (2, 6, 14):
            plane = guided(plane, plane, radius, _CHROMA_NOISE)
        return plane

    return np.stack([lab[0], *parallel_map(calmed, list(lab[1:]))])


def reshaping(
    smooth: Planes,
    counts: Plane | None,
    model: PaletteMeasurements,
    hdr: bool,
    channels: str,
    *,
    roughly: bool,
) -> Reshaping:
    stored = (model.lightness, model.a, model.b)
    if hdr and model.hdr_lightness:
        stored = (model.hdr_lightness, model.hdr_a, model.hdr_b)
    source = channel_quantiles(smooth, counts)
    target = np.array([np.sort(resampled(values, QUANTILES)) for values in stored])
    # Full-size pixels reach further than the small picture's.
    slack = 0.2 * (source[:, -1] - source[:, 0]) + 5
    levels = np.linspace(source[:, 0] - slack, source[:, -1] + slack, _LEVELS, axis=1)

    # A channel that spans only a few units holds little but noise, which must not be stretched.
    steepest = np.clip(0.8 * np.subtract(*np.percentile(source, [95, 5], axis=1)), 4, (5, 10, 10))

    fit = Reshaping(source, target, levels, np.repeat(levels[:, None], 1 + SCALES, axis=1))

    def bent(one: int, aim: Array, ends_only: bool = False) -> Array:
        return curves_by_scale(
            source[one], aim[one], levels[one], steepest[one], ends_only=ends_only
        )

    aim, bends_color = target, channels != "lightness"
    if channels != "color":
        fit.curves[0] = bent(0, aim)
    pixels = np.stack([sample(plane, counts)[None, ::7] for plane in smooth])
    for _ in range(2 if bends_color and not (hdr or roughly) else 0):
        for one in (1, 2):
            fit.curves[one, -1] = bent(one, aim, ends_only=True)[-1]
        all_the_way = _curves(fit, fit.curves[:, -1] - levels, Palette())
        moved = pixels + all_the_way.shift(pixels, pixels)
        lost = channel_quantiles(moved, None) - channel_quantiles(within_srgb(moved), None)
        aim = np.sort(target + np.clip(lost, -_MOST_MADE_UP, _MOST_MADE_UP))
    if bends_color:
        fit.curves[1:] = bent(1, aim), bent(2, aim)
    return fit


def curves_at(fit: Reshaping, settings: Palette) -> Curves:
    """Each channel goes through its scales at the pace that closes its distance evenly."""
    shifts = np.zeros_like(fit.levels)
    for channel, (levels, curves) in enumerate(zip(fit.levels, fit.curves, strict=True)):
        scales = np.arange(len(curves))
        moved = np.array([np.interp(fit.source[channel], levels, curve) for curve in curves])
        steps = np.linspace(0, scales[-1], 8 * scales[-1] + 1)
        between = np.maximum(1 - np.abs(steps[:, None] - scales), 0)
        left = np.abs(np.einsum("ps,sq->pq", between, moved) - moved[-1]).mean(axis=1)
        covered = left[0] - np.minimum.accumulate(left) + 1e-3 * steps
        position = np.interp(settings.amount * covered[-1], covered, steps)
        mix = np.maximum(1 - np.abs(position - scales), 0)
        shifts[channel] = np.einsum("s,sl->l", mix, curves) - levels
    return _curves(fit, shifts, settings)


def _curves(fit: Reshaping, shifts: Array, settings: Palette) -> Curves:
    levels, shifts = (np.ascontiguousarray(one, np.float32) for one in (fit.levels, shifts))
    return Curves(levels, shifts, f32(settings.detail), settings.keep_neutrals)
