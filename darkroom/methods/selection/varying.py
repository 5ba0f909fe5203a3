"""A number of the photo's that regions may replace with their own."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.filters import resized
from darkroom.imaging.jit import ONE, kernel
from darkroom.methods.selection.expression import Keyed, Selected
from darkroom.methods.stage import Scene, Tile


class Varying(Keyed):
    """Lischinski's Eq. 8."""

    def __init__(
        self, edit: Rendition, scene: Scene, usual: float, own: Sequence[float | None]
    ) -> None:
        changes = [0 if value is None else value - usual for value in own]
        self._usual, self._changes = np.float32(usual), np.array(changes, np.float32)
        self._selection = Selected.of(edit, scene) if any(changes) else None
        self.key = Key(usual, self._selection and (self._selection.key, *changes))
        self.is_zero = not usual and self._selection is None

    def on(self, tile: Tile) -> Plane:
        if self._selection is None:
            return _uniform(tile.view.height, tile.view.width, self._usual)
        return _weighted_sum(self._usual, self._changes, self._selection.weights(tile))

    def at_size(self, size: tuple[int, int]) -> Plane | float:
        if self._selection is None:
            return float(self._usual)
        return resized(_weighted_sum(self._usual, self._changes, self._selection.maps), size)


@lru_cache(16)
def _uniform(height: int, width: int, value: np.float32) -> Plane:
    return np.full((height, width), value)


@kernel
def _weighted_sum(base: np.float32, factors: Array, planes: Planes) -> Plane:
    """Where regions overlap, it is the mean of their values."""
    out = np.zeros(planes.shape[1:], np.float32)
    total, claimed = out.reshape(-1), np.zeros(out.size, np.float32)
    for index in range(len(planes)):
        factor, plane = factors[index], planes[index].reshape(-1)
        for i in range(total.size if factor else 0):
            total[i] += factor * plane[i]
            claimed[i] += plane[i]
    for i in range(total.size):
        total[i] = base + total[i] / max(claimed[i], ONE)
    return out
