"""Mends a straight line that enters a hole and leaves it, where the fill has broken it.

Patches carry on an edge between two surfaces. A painted line or a rail is too thin for them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import blur, distance_to
from darkroom.methods.remove.levels import Level

_MOST_LINES = 8
_SHORTEST, _WIDEST, _BAND = 14, 14, 3.5
"""In cells: the least of a line that counts, its greatest width, and what is copied beside it."""
_FAINTEST = 3
"""In L* a cell."""


@dataclass(frozen=True)
class Line:
    start: Array
    along: Array
    length: float
    gap: tuple[float, float]
    """How far from the start it is last seen, and seen again."""

    @property
    def across(self) -> Array:
        return self.along[::-1] * (-1, 1)

    @property
    def longer_part(self) -> tuple[float, float]:
        return max((0, self.gap[0]), (self.gap[1], self.length), key=np.ptp)

    def strip(self, lightness: Plane, first: float, last: float, reach: int) -> Plane:
        """A stretch of it, with a row for each step."""
        places = self.start + np.arange(first, last)[:, None, None] * self.along
        places = (places + np.arange(-reach, reach + 1)[:, None] * self.across).astype(np.float32)
        x, y = places[..., 0], places[..., 1]
        return cv2.remap(lightness, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)

    def slopes(self, lightness: Plane, first: float, last: float) -> Array:
        strip = self.strip(lightness, first, last, 2)
        return np.abs(strip[:, :-2] - strip[:, 2:]).max(axis=1) / 2

    def band(self, lightness: Plane) -> tuple[float, float]:
        """To each side, past a thin line's other edge too."""
        strip = self.strip(lightness, *self.longer_part, _WIDEST)
        steps = np.abs(np.diff(np.median(strip, axis=0)))
        edges = np.flatnonzero(steps >= 0.3 * steps.max()) - _WIDEST + 0.5
        return min(edges[0], 0) - _BAND, max(edges[-1], 0) + _BAND


def lines_through(level: Level) -> list[Line]:
    return sorted(_crossing(level), key=lambda one: -one.length)[:_MOST_LINES]


def with_lines(lines: list[Line], level: Level, moves: Array) -> Array:
    """The level's hole still shows the thing."""
    moves, (y, x) = moves.copy(), np.nonzero(level.hole)
    lightness = blur(level.features[0], 0.6)
    for line in lines:
        filled = level.features[0].copy()
        filled[y, x] = filled[y + moves[y, x, 1], x + moves[y, x, 0]]
        seen = (0, line.gap[0]), (line.gap[1], line.length)
        usual = min(np.median(line.slopes(lightness, *one)) for one in seen)
        carried = line.slopes(blur(filled, 0.6), *line.gap) > 0.4 * usual
        is_the_thing = np.mean(line.slopes(lightness, *line.gap) > 0.5 * usual) > 0.75  # A wire.
        if usual > _FAINTEST and carried.mean() < 0.9 and not is_the_thing:
            _draw(line, level, moves)
    return moves


def _crossing(level: Level) -> Iterator[Line]:
    grey = np.clip(2.55 * level.features[0], 0, 255).astype(np.uint8)
    found, away = cv2.createLineSegmentDetector().detect(grey)[0], distance_to(level.hole)
    entering, leaving = [], []
    segments = np.empty((0, 2, 2)) if found is None else found.reshape(-1, 2, 2)
    is_long = np.hypot(*(segments[:, 1] - segments[:, 0]).T) > _SHORTEST - 1
    for start, end in segments[is_long]:
        places = np.linspace(start, end, max(round(np.hypot(*end - start)), 2))
        x, y = places.round().clip(0, np.subtract(level.size, 1)).astype(int).T
        breaks = np.flatnonzero(np.diff(away[y, x] > 0)) + 1
        for part in np.split(np.arange(len(places)), breaks):
            first, last = away[y[part], x[part]][[0, -1]]
            if len(part) >= _SHORTEST and first > 0:
                entering += [places[part[[0, -1]]]] * bool(last < 5)
                leaving += [places[part[[0, -1]]]] * bool(first < 5)
    for start, lost in entering:
        for again, end in leaving:
            length = float(np.hypot(*end - start))
            along = (end - start) / max(length, 1)
            gap = float((lost - start) @ along), float((again - start) @ along)
            line = Line(start, along, length, gap)
            is_straight = max(abs((one - start) @ line.across) for one in (lost, again)) < 1.3
            if (
                is_straight
                and 9 < gap[0] < gap[1] - 9 < length - 18
                and np.ptp(gap) < 0.65 * length
            ):
                yield line


def _draw(line: Line, level: Level, moves: Array) -> None:
    """Copies its longer part along itself, by steps that lie nearest to whole cells."""
    y, x = np.nonzero(level.hole)
    places = np.column_stack([x, y])
    far, aside = (places - line.start) @ line.along, (places - line.start) @ line.across
    (first, last), (low, high) = line.longer_part, line.band(level.features[0])
    left = (aside > low) & (aside < high) & (far > 0) & (far < line.length)
    steps = np.unique(np.round(np.arange(-line.length, line.length)[:, None] * line.along), axis=0)
    steps = steps[np.abs(steps @ line.across) < 0.3].astype(int)
    x, y = np.moveaxis(places[left] + steps[:, None], 2, 0)
    is_on = (x >= 0) & (x < level.size[0]) & (y >= 0) & (y < level.size[1])
    reached = far[left] + (steps @ line.along)[:, None]
    serves = (
        is_on & level.usable[y * is_on, x * is_on] & (reached > first + 2) & (reached < last - 2)
    )
    while serves.any():
        best = int(serves.sum(axis=1).argmax())
        column, row = places[left][serves[best]].T
        moves[row, column] = steps[best]
        serves &= ~serves[best]
