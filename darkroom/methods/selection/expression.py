"""Selections as weights on any tile. Regions, and whatever else selects, go through here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Region
from darkroom.edit.selections import Selection, Selector, Term
from darkroom.edit.strokes import PICKING, Propagation
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.color import luminance, to_lightness
from darkroom.imaging.filters import resized, size_of, smoothstep
from darkroom.imaging.geometry import View
from darkroom.imaging.parallel import parallel_map
from darkroom.imaging.resample import resample
from darkroom.methods.regions.guide import DRAFT_SIDE, SOLVE_SIDE, as_printed
from darkroom.methods.regions.propagate import smoothness_matrix
from darkroom.methods.regions.shapes import shaped
from darkroom.methods.selection import feathering
from darkroom.methods.selection.soft_edges import SoftEdge, agreement, soft_edge
from darkroom.methods.stage import Scene, Tile
from darkroom.methods.things.questions import live_strokes

_FEW = 4
"""So few regions are quicker to enlarge than to sift."""
_MOST_COMPARED = 16
"""More mattes than this have too many pairs to compare, and overlap as if by chance."""
_RANGE_FADE = 2.5
"""How far to each side of its ends a range of lightness fades, in L*."""
_JOINS: dict[str, Callable[[Plane, Plane], Plane]] = {
    "add": lambda total, own: total + own - total * own,
    "subtract": lambda total, own: total * (1 - own),
    "intersect": lambda total, own: total * own,
}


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


class Keyed:
    """Stands for its key, so that it can be a setting of a fit."""

    key: Key

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Keyed) and self.key == other.key


class Selected(Keyed):
    """The selections' own selectors have the first of the picked planes, and their terms follow."""

    def __init__(
        self, scene: Scene, selections: Sequence[Selection], propagation: Propagation
    ) -> None:
        from darkroom.methods.selection.picking import Picked  # It brings in all that selects.

        self._scene, self.every = scene.original, np.arange(len(selections))
        self._selectors: list[Selector] = [*selections]
        self._terms: list[range] = []
        for one in selections:
            self._terms.append(range(len(self._selectors), len(self._selectors) + len(one.combine)))
            self._selectors += one.combine
        self._picked = Picked(self._scene, self._selectors, len(selections), propagation)
        self._shapes = tuple(
            (one.invert, tuple(each for each in live_strokes(one) if each.brush not in PICKING))
            for one in self._selectors
        )
        joins = tuple(
            tuple((each.op, each.lightness) for each in one.combine) for one in selections
        )
        self._is_plain = not any(map(any, self._shapes)) and not any(joins)
        edges = {at: (one.feather, one.shift) for at, one in enumerate(selections)}
        edges = {at: edge for at, edge in edges.items() if any(edge)}
        self._feathered: dict[int, feathering.Feathered] = {}
        self.key = Key(self._picked.key, self._shapes, joins)
        if edges:
            plain = Selected(
                scene, [replace(one, feather=0, shift=0) for one in selections], propagation
            )
            self._feathered = {
                at: self._scene.fit(_feathered, plain, at, *edge) for at, edge in edges.items()
            }
            self.key, self._is_plain = Key(self.key, *edges.items()), False

    @classmethod
    def of(cls, edit: Rendition, scene: Scene) -> "Selected":
        return cls(scene, edit.regions, edit.propagation)

    @cached_property
    def maps(self) -> Planes:
        """Of the whole photo, small."""
        small = self._picked.maps
        tile = Tile(View.whole(size_of(small)), self._scene.read_original, None)
        return self._finished(small, tile)

    def weights(self, tile: Tile) -> Planes:
        """One plane for each selection. Those of things and gradients may overlap."""
        if self._is_plain:
            return self._all_picked(tile)
        return tile.remember(self.key, lambda: self._finished(self._all_picked(tile), tile))

    def reaching(self, tile: Tile) -> tuple[Array, Planes]:
        """The numbers and weights of selections, without some that have no say on this tile."""
        if len(self.every) <= _FEW or not self._is_plain:
            return self.every, self.weights(tile)
        chosen, key = self._picked.with_a_say(tile.view), Key(self._picked.key, "reaching")
        return chosen, tile.remember(key, lambda: self._picked.on(tile, chosen))

    def mattes_of(self, selections: Sequence[int]) -> tuple[int, ...]:
        """The numbers of the mattes whose soft edges these selections keep."""
        kept = [at for at in selections if at not in self._feathered]
        planes = (plane for at in kept for plane in (at, *self._terms[at]))
        return tuple(int(one) for one in planes if self._picked.is_matted[one])

    def matte_map(self, matte: int) -> Plane:
        return self._picked.maps[matte]

    def soft_edge(self, tile: Tile, chosen: Array, mattes: tuple[int, ...]) -> SoftEdge | None:
        """With the weights on each side of the `chosen`, which are all or those `reaching`."""

        def parted() -> tuple[SoftEdge | None]:
            if self._is_plain:
                planes = self.weights(tile) if chosen is self.every else self.reaching(tile)[1]
                return (self._soft_edge(planes, chosen.tolist(), mattes, tile.view),)
            planes = self._all_picked(tile)
            if edge := self._soft_edge(planes, range(len(planes)), mattes, tile.view):
                inside, outside = (
                    self._evaluated(one, tile) for one in (edge.inside, edge.outside)
                )
                for at in self._feathered:
                    inside[at] = outside[at] = self.weights(tile)[at]
                edge = replace(edge, inside=inside, outside=outside)
            return (edge,)

        return tile.remember(Key(self.key, mattes, len(chosen)), parted)[0]

    def _all_picked(self, tile: Tile) -> Planes:
        every = np.arange(len(self._selectors))
        return tile.remember(self._picked.key, lambda: self._picked.on(tile, every))

    def _soft_edge(
        self, planes: Planes, numbers: Sequence[int], mattes: tuple[int, ...], view: View
    ) -> SoftEdge | None:
        def agreement_of(first: int, second: int) -> Plane:
            return resample(self._scene.fit(_agreement, self, *sorted((first, second))), view)[0]

        places = [at for at, number in enumerate(numbers) if number in mattes]
        is_crowded = sum(self._picked.is_matted) > _MOST_COMPARED
        return soft_edge(planes, numbers, places, None if is_crowded else agreement_of)

    def _finished(self, picked: Planes, tile: Tile) -> Planes:
        weights = self._evaluated(picked, tile)
        for at, terms in enumerate(self._terms):
            mattes = tuple(one for one in (at, *terms) if self._picked.is_matted[one])
            if len(mattes) > 1 and (
                edge := self._soft_edge(picked, range(len(picked)), mattes, tile.view)
            ):
                inside, outside = (
                    self._combined(at, one, tile) for one in (edge.inside, edge.outside)
                )
                weights[at] = outside + edge.share * (inside - outside)
        for at, feathered in self._feathered.items():
            weights[at] = feathered.on(weights[at], tile.view)
        return weights

    def _evaluated(self, picked: Planes, tile: Tile) -> Planes:
        weights = np.empty((len(self.every), *picked.shape[1:]), np.float32)
        for at in range(len(weights)):
            weights[at] = self._combined(at, picked, tile)
        return weights

    def _combined(self, at: int, picked: Planes, tile: Tile) -> Plane:
        total = self._shaped(at, picked, tile.view)
        for number in self._terms[at]:
            term = self._selectors[number]
            assert isinstance(term, Term)
            has_own = self._picked.picks[number] or self._shapes[number][1]
            if not (has_own or term.lightness):
                continue
            own = self._shaped(number, picked, tile.view) if has_own else np.ones_like(total)
            if term.lightness:
                within = self._within(*term.lightness, tile=tile)
                own = own * (1 - within if term.invert and not has_own else within)
            total = _JOINS[term.op](total, own)
        return total

    def _shaped(self, number: int, picked: Planes, view: View) -> Plane:
        invert, shapes = self._shapes[number]
        if not self._picked.picks[number]:
            return shaped(None, invert and bool(shapes), shapes, view)
        if not (invert or shapes):
            return picked[number]
        # The inverse of nothing is nothing, or a background's preset would take it all.
        return shaped(picked[number], invert and not self._picked.is_empty[number], shapes, view)

    def _within(self, *ends: float, tile: Tile) -> Plane:
        """A range that reaches black or white takes all of it."""
        lightness = to_lightness(luminance(as_printed(tile.original(), self._scene))).clip(0, 100)
        low, high = ends[0] or -_RANGE_FADE, ends[1] + _RANGE_FADE * (ends[1] == 100)
        rising, falling = (
            smoothstep(lightness - end, -_RANGE_FADE, _RANGE_FADE) for end in (low, high)
        )
        return rising - falling


def _agreement(scene: Scene, selected: Selected, first: int, second: int) -> Planes:
    small = agreement(selected.matte_map(first), selected.matte_map(second))
    return resized(small, scene.size_at(DRAFT_SIDE))[None]


def _feathered(
    scene: Scene, plain: Selected, at: int, feather: float, shift: float
) -> feathering.Feathered:
    return feathering.feathered(scene.fit(_whole_map, plain, at), feather, shift)


def _whole_map(scene: Scene, selected: Selected, at: int) -> Plane:
    whole = View.whole(scene.size_at(feathering.SIDE))

    def band(view: View) -> Plane:
        return selected.weights(Tile(view, scene.read_original, None))[at]

    return np.vstack(parallel_map(band, whole.split(whole.width, 64)))
