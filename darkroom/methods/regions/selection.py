"""The regions of an edit, as weights on any tile."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from darkroom.edit.recipe import Rendition
from darkroom.edit.sections import Region
from darkroom.edit.strokes import Propagation
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.filters import resized
from darkroom.imaging.jit import kernel
from darkroom.methods.regions.constraints import Strokes
from darkroom.methods.regions.guide import DRAFT_SIDE, SOLVE_SIDE, Follower
from darkroom.methods.regions.propagate import influence_functions
from darkroom.methods.stage import Scene, Tile


def live_regions(edit: Rendition) -> list[Region]:
    """The edit's regions, with neutral settings for those that are hidden or empty."""
    return [
        region if edit.propagation.enabled and region.visible and region.strokes else Region()
        for region in edit.regions
    ]


class _Keyed:
    """Stands for its key, so that it can be a setting of a fit."""

    key: Key

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Keyed) and self.key == other.key


class Selection(_Keyed):
    def __init__(self, scene: Scene, regions: Sequence[Strokes], propagation: Propagation) -> None:
        scene, propagation = scene.original, replace(propagation, enabled=True)
        strokes = tuple(
            tuple(replace(stroke, name="") for stroke in region if stroke.visible and stroke.points)
            for region in regions
        )
        side = scene.side_for(
            influence_functions, strokes, propagation, full=SOLVE_SIDE, draft=DRAFT_SIDE
        )
        self.key = Key(side, strokes, propagation)
        self.maps = scene.fit(influence_functions, side, strokes, propagation)
        self._follower = Follower(scene, side)

    @classmethod
    def of(cls, edit: Rendition, scene: Scene) -> "Selection":
        return cls(scene, [region.strokes for region in edit.regions], edit.propagation)

    def weights(self, tile: Tile) -> Planes:
        """One plane for each region."""
        if tile.view.frame == self.maps.shape[:0:-1]:
            return np.ascontiguousarray(self.maps[:, *tile.view.slices])
        return tile.remember(self.key, lambda: self._follower.enlarge(self.maps, tile))


class Varying(_Keyed):
    """A number that regions may replace with their own (Eq. 8)."""

    def __init__(
        self, edit: Rendition, scene: Scene, usual: float, own: Sequence[float | None]
    ) -> None:
        changes = [0 if value is None else value - usual for value in own]
        self._usual, self._changes = np.float32(usual), np.array(changes, np.float32)
        self._selection = Selection.of(edit, scene) if any(changes) else None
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
    out = np.full(planes.shape[1:], base, np.float32)
    total = out.reshape(-1)
    for index in range(len(planes)):
        factor, plane = factors[index], planes[index].reshape(-1)
        for i in range(total.size if factor else 0):
            total[i] += factor * plane[i]
    return out
