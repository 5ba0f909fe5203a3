"""The regions of an edit, as weights on any tile."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Region
from darkroom.edit.strokes import PICKING, Propagation
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.filters import resized, size_of
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import ONE, kernel
from darkroom.imaging.resample import resample
from darkroom.imaging.upsample import samples_near
from darkroom.methods.regions.constraints import Strokes
from darkroom.methods.regions.guide import DRAFT_SIDE, SOLVE_SIDE, Follower, coarse_guide
from darkroom.methods.regions.matte import color_lines, refine
from darkroom.methods.regions.outline import outlined
from darkroom.methods.regions.propagate import influence_functions, smoothness_matrix
from darkroom.methods.regions.shapes import shaped
from darkroom.methods.stage import Scene, Tile
from darkroom.methods.things.answers import found_for, live_strokes

_FEW = 4
"""So few regions are quicker to enlarge than to sift."""
_NO_SAY = 2e-4
"""A weight that moves no 8-bit value, with a slider at its end."""


def live_regions(edit: Rendition) -> list[Region]:
    """The edit's regions, with neutral settings for those that are hidden or empty."""
    return [
        region if edit.propagation.enabled and region.visible and region.selects else Region()
        for region in edit.regions
    ]


def ready_solver(edit: Rendition, scene: Scene) -> None:
    """Fits the part of spreading a stroke that does not depend on the stroke, if any spreads."""
    if any(region.needs_solver for region in live_regions(edit)):
        scene.fit(smoothness_matrix, SOLVE_SIDE, edit.propagation)


class _Keyed:
    """Stands for its key, so that it can be a setting of a fit."""

    key: Key

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Keyed) and self.key == other.key


@dataclass(frozen=True)
class _Picking:
    """What picks a region's pixels, which is slow to fit."""

    selects: bool
    strokes: Strokes
    answers: tuple[str, ...]

    @classmethod
    def of(cls, region: Region, scene: Scene) -> "_Picking":
        found = found_for(region, scene)
        strokes = tuple(one for one in live_strokes(region) if one.brush in PICKING)
        answers = tuple(answer.map for answer in found.answers) if found else ()
        return cls(bool(region.select), strokes, answers)


@dataclass(frozen=True)
class _Picked:
    maps: Planes
    lines: tuple[Planes | None, ...]
    is_empty: tuple[bool, ...]


def _picked(
    scene: Scene, side: int, pickings: tuple[_Picking, ...], propagation: Propagation
) -> _Picked:
    maps = np.zeros((len(pickings), *scene.size_at(side)[::-1]), np.float32)
    # Regions that go by colour and edges alone are solved together, and compete.
    if any(spreading := tuple(() if one.answers else one.strokes for one in pickings)):
        maps[:] = scene.fit(influence_functions, side, spreading, propagation)
    lines: list[Planes | None] = [None] * len(pickings)
    for index, picking in enumerate(pickings):
        if picking.answers:
            maps[index], lines[index] = scene.fit(_with_lines, side, picking)
    return _Picked(maps, tuple(lines), tuple(bool(plane.max() < 0.5) for plane in maps))


def _with_lines(scene: Scene, side: int, picking: _Picking) -> tuple[Plane, Planes | None]:
    inside, see_through = outlined(scene, side, picking.selects, picking.strokes, picking.answers)
    if side != SOLVE_SIDE or not inside.min() < 0.2 < 0.8 < inside.max():
        return inside, None
    return inside, color_lines(inside, see_through, scene.fit(coarse_guide, side))


class Selection(_Keyed):
    def __init__(self, scene: Scene, regions: Sequence[Region], propagation: Propagation) -> None:
        scene, propagation = scene.original, replace(propagation, enabled=True)
        pickings = self._pickings = tuple(_Picking.of(region, scene) for region in regions)
        self._shapes = tuple(
            (region.invert, tuple(one for one in live_strokes(region) if one.brush not in PICKING))
            for region in regions
        )
        side = scene.side_for(_picked, pickings, propagation, full=SOLVE_SIDE, draft=DRAFT_SIDE)
        self._picked_key = Key(side, pickings, propagation)
        self.key = Key(self._picked_key, self._shapes)
        self._picked = scene.fit(_picked, side, pickings, propagation)
        self._follower, self._all = Follower(scene, side), np.arange(len(regions))

    @classmethod
    def of(cls, edit: Rendition, scene: Scene) -> "Selection":
        return cls(scene, edit.regions, edit.propagation)

    @cached_property
    def maps(self) -> Planes:
        """Of the whole photo, small."""
        return self._shaped(self._picked.maps, View.whole(size_of(self._picked.maps)))

    def weights(self, tile: Tile) -> Planes:
        """One plane for each region. Those of things and gradients may overlap."""
        picked = tile.remember(self._picked_key, lambda: self._enlarged(tile, self._all))
        if not any(map(any, self._shapes)):
            return picked
        return tile.remember(self.key, lambda: self._shaped(picked, tile.view))

    def reaching(self, tile: Tile) -> tuple[Array, Planes]:
        """The numbers and weights of regions, without some that have no say on this tile."""
        if len(self._all) <= _FEW or any(map(any, self._shapes)):
            return self._all, self.weights(tile)
        maps, is_refined = self._picked.maps, [one is not None for one in self._picked.lines]
        strongest = maps[:, *samples_near(tile.view, size_of(maps))].max(axis=(1, 2))
        chosen = self._all[(strongest > _NO_SAY) | is_refined]
        key = Key(self._picked_key, "reaching")
        return chosen, tile.remember(key, lambda: self._enlarged(tile, chosen))

    def _enlarged(self, tile: Tile, chosen: Array) -> Planes:
        maps, view = self._picked.maps, tile.view
        if view.frame == size_of(maps):
            weights = np.ascontiguousarray(maps[:, *view.slices][chosen])
        else:
            weights = self._follower.enlarge(maps, tile, chosen)
        for plane, index in zip(weights, chosen, strict=True):
            lines = self._picked.lines[index]
            if lines is not None and lines[0][samples_near(view, size_of(lines))].any():
                refine(plane, self._follower.guide(tile), resample(lines, view))
        return weights

    def _shaped(self, picked: Planes, view: View) -> Planes:
        weights = picked.copy()
        for index, (invert, shapes) in enumerate(self._shapes):
            picking = self._pickings[index]
            if not (picking.selects or picking.strokes):
                weights[index] = shaped(None, invert and bool(shapes), shapes, view)
            elif invert or shapes:
                # The inverse of nothing is nothing, or a background's preset would take it all.
                inverted = invert and not self._picked.is_empty[index]
                weights[index] = shaped(picked[index], inverted, shapes, view)
        return weights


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
