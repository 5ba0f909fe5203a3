"""What a repair adds to the photo, and adding that to a view at any size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.geometry import View


@dataclass(frozen=True)
class Patch:
    place: View
    """At full size."""
    change: Planes
    offset: tuple[int, int]
    """To its source."""


class Patches:
    def __init__(self, patches: Sequence[Patch]) -> None:
        self._patches = patches
        places = [one.place for one in patches]
        edges = [(one.x, one.y, one.x + one.width, one.y + one.height) for one in places]
        frame = places[0].frame if places else (1, 1)
        self._edges = np.reshape(edges, (-1, 4)) / np.tile(frame, 2)

    def added_to(self, rgb: Planes, view: View) -> Planes:
        """Shrinking is an average, so the shrunken change is exact."""
        start = np.divide((view.x, view.y), view.frame)
        stop = start + np.divide((view.width, view.height), view.frame)
        near = np.flatnonzero(
            ((self._edges[:, :2] < stop) & (self._edges[:, 2:] > start)).all(axis=1)
        )
        rgb = rgb.copy() if near.size else rgb
        for index in near.tolist():
            _add(self._patches[index], rgb, view)
        return rgb


def _add(patch: Patch, rgb: Planes, view: View) -> None:
    place = patch.place
    if view.frame == place.frame:
        x, y = max(view.x, place.x), max(view.y, place.y)
        right = min(view.x + view.width, place.x + place.width)
        bottom = min(view.y + view.height, place.y + place.height)
        shared = View(view.frame, x, y, max(right - x, 0), max(bottom - y, 0))
        rgb[:, *shared.within(view)] += patch.change[:, *shared.within(place)]
        return
    columns, across = _shares(
        place.x, place.width, view.x, view.width, place.frame[0] / view.frame[0]
    )
    rows, down = _shares(place.y, place.height, view.y, view.height, place.frame[1] / view.frame[1])
    rgb[:, rows, columns] += down @ patch.change @ across.T


def _shares(start: int, count: int, first: int, extent: int, step: float) -> tuple[slice, Array]:
    """The view's pixels that a run of the photo's falls on, and how much each takes of each."""
    low = max(int(start / step), first)
    high = max(min(int((start + count) / step) + 1, first + extent), low)
    edges, own = np.arange(low, high + 1)[:, None] * step, np.arange(start, start + count)
    overlap = np.minimum(edges[1:], own + 1) - np.maximum(edges[:-1], own)
    return slice(low - first, high - first), (np.maximum(overlap, 0) / step).astype(np.float32)
