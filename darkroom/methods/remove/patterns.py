"""Finds a pattern that repeats on a plane round a hole, as tiles, bricks and planks do.

In perspective no shift lines such a pattern up with itself. A step along its plane does, and is
found by Lucas and Kanade's method (1981): first on one small block, and then ever further from it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import blur, blur_among, dilate, distance_to, sampled, smoothstep
from darkroom.methods.remove.fills import mapped, shifting

_BLOCK, _SEARCH, _POINTS = 20, 56, 16_000
"""In pixels: the side of what is compared, and how far its repeat may lie."""
_SEEDS, _TRIED = 14, 3
_REPEATS = 0.5
"""The correlation from which a block is taken to have been seen again."""
_RADII = 30, 30, 45, 70, 100, 150, 220, 330, 500, 1e4
MapOf = Callable[[Array], Array]


@dataclass(frozen=True)
class Pattern:
    origin: Array
    tilt: Array
    """Depth is 1 / (1 + tilt @ place), with places taken from the origin."""
    steps: Array
    """Two that repeat it, as they are at the origin."""

    def map_of(self, step: Array) -> Array:
        """For one step along the plane, or for several."""
        flattening = np.array([[1, 0, 0], [0, 1, 0], [*self.tilt, 1]]) @ shifting(-self.origin)
        return np.linalg.inv(flattening) @ shifting(step) @ flattening


class Lines:
    """A picture's fine lines, of even strength, and points on them by which it can be lined up."""

    def __init__(self, lightness: Plane, hole: Array) -> None:
        self.known = 1 - dilate(hole.astype(np.float32), 2)
        fine = (blur(lightness, 1) - blur_among(lightness, self.known, 4, 1e-3)) * self.known
        self.plane = fine / np.sqrt(blur_among(fine * fine, self.known, 6, 1e-3) + 0.3)
        self.away = distance_to(hole)
        self._slopes = [cv2.Sobel(self.plane, -1, n, 1 - n, ksize=1, scale=0.5) for n in (1, 0)]
        places = np.argwhere(self.known > 0)
        chance = np.random.default_rng(0)
        odds = 1 / (self.away[*places.T] + 2 * _BLOCK)
        rows, columns = places[chance.random(len(places)) < _POINTS * odds / odds.sum()].T
        self.points = np.array([columns, rows], np.float32)
        self._values = self.plane[rows, columns]
        self._blocks = rows // _BLOCK * len(hole[0]) + columns // _BLOCK
        self._blocks = np.unique(self._blocks, return_inverse=True)[1]

    def agreement(self, matrix: Array, chosen: Array | slice = slice(None)) -> tuple[Array, Array]:
        """For each chosen point, its block's correlation with its source, and if that shows."""
        x, y = mapped(matrix, *self.points[:, chosen])
        shows = sampled(self.known, x, y, beyond=0) > 0.99
        own, theirs = self._values[chosen] * shows, sampled(self.plane, x, y) * shows
        blocks = self._blocks[chosen]
        both, first, second = (
            np.bincount(blocks, one) for one in (own * theirs, own**2, theirs**2)
        )
        return (both / (np.sqrt(first * second) + 1))[blocks] * shows, shows

    def improved(self, map_of: MapOf, values: Array, units: Array, chosen: Array) -> Array:
        """The values of a map, by one of Gauss and Newton's steps. Each may move about a unit."""
        agreement, _ = self.agreement(map_of(values), chosen)
        chosen, weights = (
            chosen[agreement > 0.25],
            smoothstep(agreement[agreement > 0.25], 0.2, 0.8),
        )
        points = self.points[:, chosen].astype(float)
        x, y = mapped(map_of(values), *points)
        across, down = (sampled(one, x, y) for one in self._slopes)
        moved = [mapped(map_of(values + 0.05 * one), *points) for one in np.diag(units)]
        terms = np.array([20 * (across * (u - x) + down * (v - y)) for u, v in moved])
        misses = self._values[chosen] - sampled(self.plane, x, y)
        system = (terms * weights) @ terms.T + np.eye(len(units))
        return values + units * np.linalg.solve(system, terms @ (weights * misses))

    def fitted(self, matrix: Array, chosen: Array) -> tuple[Array, float]:
        """A map bent a little, as a lens bends a plane, and how well it then lines these up."""
        middle, reach = self.points[:, chosen].mean(axis=1), self.points[:, chosen].std(axis=1) + 9
        units = np.r_[1 / reach, 1, 1 / reach, 1, 1 / reach / reach.max()]

        def map_of(values: Array) -> Array:
            bend = np.eye(3) + np.append(values, 0).reshape(3, 3)
            return matrix @ shifting(middle) @ bend @ shifting(-middle)

        values = np.zeros(8)
        for _ in range(6):
            values = self.improved(map_of, values, units / 4, chosen)
        agreement, shows = self.agreement(map_of(values), chosen)
        return map_of(values), float(agreement.sum() / (shows.sum() + 20))


def pattern_in(lines: Lines) -> tuple[float, Pattern] | None:
    """After how much of what lies near the hole it accounts for."""
    seeds = sorted(_seeds(lines), key=lambda seed: -seed[0])[:_TRIED]
    near = np.flatnonzero(sampled(lines.away, *lines.points) < 3 * _BLOCK)

    def scored(pattern: Pattern) -> tuple[float, Pattern]:
        return float(np.mean(belonging(lines, pattern)[0][near])), pattern

    found = (scored(_grown(lines, origin, steps)) for _, origin, steps in seeds)
    return max(found, key=lambda one: one[0], default=None)


def belonging(lines: Lines, pattern: Pattern) -> tuple[Array, Array]:
    """From 0 to 1 for each point, and whether that can be told. Both steps must repeat it."""
    seen = np.array(
        [[lines.agreement(pattern.map_of(way * one)) for way in (1, -1)] for one in pattern.steps]
    )
    agreement, shows = seen.max(axis=1).min(axis=0)
    # What is only smooth agrees after half a step too, and so does anything near the horizon.
    halfway = [lines.agreement(pattern.map_of(step / 2))[0] for step in pattern.steps]
    agreement -= np.min(halfway, axis=0).clip(0)
    return smoothstep(agreement, _REPEATS - 0.2, _REPEATS + 0.1), shows > 0


def _seeds(lines: Lines) -> Iterator[tuple[float, Array, Array]]:
    """Blocks beside the hole that are seen again: how well, where they are, and by which steps."""
    margin = _BLOCK + _SEARCH
    padded, ring = np.pad(lines.plane, margin), np.abs(lines.away - 1.4 * _BLOCK) < 1
    ring[:_BLOCK] = ring[-_BLOCK:] = ring[:, :_BLOCK] = ring[:, -_BLOCK:] = False
    places = np.argwhere(ring)
    for y, x in np.random.default_rng(0).permutation(places)[:_SEEDS]:
        around = padded[y : y + 2 * margin + 1, x : x + 2 * margin + 1]
        block = around[_SEARCH:-_SEARCH, _SEARCH:-_SEARCH]
        likeness = cv2.matchTemplate(around, block, cv2.TM_CCORR_NORMED)
        if block.std() > 0.4 and len(found := _repeats(likeness)) == 2:
            yield likeness[*(found[:, ::-1] + _SEARCH).T].min(), np.array([x, y]), found


def _repeats(likeness: Plane) -> Array:
    """The two nearest peaks that lie different ways, each beyond a valley as a mere edge is not."""
    peaks = (
        np.argwhere((likeness == dilate(likeness, 2)) & (likeness > _REPEATS))[:, ::-1] - _SEARCH
    )
    heights = likeness[*(peaks[:, ::-1] + _SEARCH).T]
    found: list[Array] = []
    for peak in peaks[np.argsort(np.hypot(*peaks.T) / heights**2)]:
        x, y = (np.linspace((0, 0), peak, 24).round().astype(int) + _SEARCH).T
        is_new = not found or abs(np.linalg.det([found[0], peak])) > 3 * np.hypot(*peak)
        if np.hypot(*peak) > 4 and likeness[y, x].min() < 0.1 and is_new:
            found.append(peak)
        if len(found) == 2:
            break
    return np.array(found)


def _grown(lines: Lines, origin: Array, steps: Array) -> Pattern:
    tilt, steps, far = np.zeros(2), steps.astype(float), np.hypot(*(lines.points.T - origin).T)
    units = np.array([2e-3, 2e-3, 1, 1])
    # At the last, longer steps make the short ones exact enough to be taken many times.
    for radius, times in (*((one, 1) for one in _RADII), (1e4, -2), (1e4, 4), (1e4, -4)):
        chosen = np.flatnonzero(far < radius)
        for step in steps:

            def map_of(values: Array, times: int = times) -> Array:
                return Pattern(origin, values[:2], steps).map_of(times * values[2:])

            tilt, step[:] = np.split(lines.improved(map_of, np.r_[tilt, step], units, chosen), 2)
    return Pattern(origin, tilt, steps)
