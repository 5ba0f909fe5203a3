"""Carries a pattern on through a fill, by copying it in whole steps along its plane."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import (
    blur,
    blur_among,
    gradient_size,
    resized,
    sampled,
    size_of,
    smoothstep,
    spread,
)
from darkroom.imaging.geometry import Size
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.remove.closer import Closer
from darkroom.methods.remove.fills import Fill, mapped
from darkroom.methods.remove.levels import Level
from darkroom.methods.remove.overlaying import NEVER, Overlay, cut_out
from darkroom.methods.remove.patterns import Lines, Pattern, belonging, pattern_in

_PIXELS = 500_000, 120_000, 35_000
"""A pattern is looked for at each of these sizes."""
_LEAST_SHARE = 0.25
"""Of what lies near the hole."""
_MOST_STEPS, _MOST_COPIES = 30, 12
_BROKEN = 60.0
"""What it costs to leave a pattern to the plain fill, in ΔE."""


class Repeats(NamedTuple):
    share: float
    pattern: Pattern
    lines: Lines


def repeats_round(closer: Closer, hole: Array) -> Repeats | None:
    def at(scale: float) -> Repeats | None:
        width, height = (max(round(one * scale), 1) for one in size_of(closer.lightness))
        lightness = resized(closer.lightness, (width, height))
        lines = Lines(lightness, resized(hole.astype(np.float32), (width, height)) > 0)
        found = pattern_in(lines)
        return Repeats(*found, lines) if found and found[0] > _LEAST_SHARE else None

    scales = sorted({min((one / closer.lightness.size) ** 0.5, 1) for one in _PIXELS})
    return max(filter(None, parallel_map(at, scales)), key=lambda one: one.share, default=None)


def with_pattern(
    fill: Fill, repeats: Repeats, closer: Closer, level: Level, check: Callable[[], None]
) -> Fill:
    """The level's hole holds the smooth guess."""
    _, pattern, lines = repeats
    enlarging = closer.enlarging(size_of(lines.plane))
    shrinking, (share, is_told) = np.linalg.inv(enlarging), belonging(lines, pattern)
    patterned = _spread(share[is_told], mapped(shrinking, *lines.points[:, is_told]), level.size)
    shadows = 8 * gradient_size(blur(level.features[:3], 5))
    taking = level.reluctance / 2 + shadows + _BROKEN / 2 * (1 - patterned)
    overlay = Overlay(closer.window, level, partial(_costs, np.where(level.usable, taking, NEVER)))
    steps = np.mgrid[-_MOST_STEPS : _MOST_STEPS + 1, -_MOST_STEPS : _MOST_STEPS + 1]
    maps = shrinking @ pattern.map_of(steps.reshape(2, -1).T @ pattern.steps) @ enlarging
    maps = overlay.covering(maps, level.hole & (patterned > 0.2), _MOST_COPIES, _BROKEN)
    near = np.flatnonzero((share > 0.3) & (sampled(lines.away, *lines.points) < 80))
    fitted = parallel_map(lambda one: lines.fitted(enlarging @ one @ shrinking, near), [*maps])
    sure = [shrinking @ one @ enlarging for one, agreement in fitted if agreement > 0.4]
    own = cut_out(patterned, closer.window, fill.place)
    return overlay.on(fill, sure, _BROKEN * own, 0.7 * own, check) if sure else fill


def _costs(taking: Plane, maps: Array, x: Array, y: Array) -> Array:
    """Enlarged, a source is soft. Shrunken, it loses less."""
    each = maps[:, None]
    depth = np.maximum(each[..., 2, 0] * x + each[..., 2, 1] * y + each[..., 2, 2], 1e-3)
    stops = np.log2(np.abs(np.linalg.det(each)) / depth**3 + 1e-9) / 2
    return sampled(taking, *mapped(each, x, y), NEVER) + 25 * np.maximum(-stops, 0.6 * stops)


def _spread(values: Array, places: tuple[Array, Array], size: Size) -> Plane:
    x, y = (one.round().clip(0, end - 1).astype(int) for one, end in zip(places, size, strict=True))
    plane, known = np.zeros((2, size[1], size[0]), np.float32)
    plane[y, x], known[y, x] = values, 1
    return smoothstep(spread(blur_among(plane, known, 4, 1e-6)[None], blur(known, 2))[0], 0.1, 0.5)
