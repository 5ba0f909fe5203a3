"""What the strokes and kinds of some selectors pick, before they are shaped and combined."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from darkroom.edit.selections import Selector
from darkroom.edit.strokes import PICKING, Propagation
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.filters import size_of
from darkroom.imaging.geometry import View
from darkroom.imaging.parallel import parallel_map
from darkroom.imaging.resample import resample
from darkroom.imaging.upsample import samples_near
from darkroom.methods.matting.matte import DRAFT_PIXELS, FULL_PIXELS, Matte, matte, shown
from darkroom.methods.regions.constraints import Strokes
from darkroom.methods.regions.guide import DRAFT_SIDE, SOLVE_SIDE, Follower, coarse_guide
from darkroom.methods.regions.propagate import influence_functions
from darkroom.methods.stage import Scene, Tile
from darkroom.methods.things.answers import found_for
from darkroom.methods.things.color_lines import color_lines, refine
from darkroom.methods.things.outlines import is_outline
from darkroom.methods.things.questions import live_strokes
from darkroom.methods.things.snapping import outlined, spread_alone

Parts = tuple[tuple[bool, Matte | Planes], ...]
"""Mattes and small maps, in order, each with whether it takes away."""
_AT_ONCE = 3
"""One matte leaves a core half idle, and each takes about 100 MiB while it is fitted."""
_NO_SAY = 2e-4
"""A weight that moves no 8-bit value, with a slider at its end."""


@dataclass(frozen=True)
class _Picking:
    selects: bool
    strokes: Strokes
    answers: tuple[str, ...]

    @classmethod
    def of(cls, selector: Selector, scene: Scene) -> "_Picking":
        found = found_for(selector, scene)
        strokes = tuple(one for one in live_strokes(selector) if one.brush in PICKING)
        answers = tuple(answer.map for answer in found.answers) if found else ()
        return cls(bool(selector.select), strokes, answers)


@dataclass(frozen=True)
class _Fitted:
    maps: Planes
    lines: tuple[Planes | None, ...]
    parts: tuple[Parts, ...]
    is_empty: tuple[bool, ...]


class Picked:
    """A plane for each selector. The first `rivals` of them compete for what strokes spread to."""

    def __init__(
        self, scene: Scene, selectors: Sequence[Selector], rivals: int, propagation: Propagation
    ) -> None:
        if not scene.draft:
            scene.fit(_find_kinds, tuple(one.select for one in selectors if _is_new_kind(one)))
        pickings = tuple(_Picking.of(one, scene) for one in selectors)
        settings = pickings, rivals, replace(propagation, enabled=True)
        side = scene.side_for(_fitted, *settings, full=SOLVE_SIDE, draft=DRAFT_SIDE)
        self._fitted, self._follower = scene.fit(_fitted, side, *settings), Follower(scene, side)
        self._scene, self.key = scene, Key(side, *settings)
        self.maps, self.is_empty = self._fitted.maps, self._fitted.is_empty
        self.picks = [bool(one.selects or one.strokes) for one in pickings]
        self.is_matted = [bool(one) for one in self._fitted.parts]

    def with_a_say(self, view: View) -> Array:
        """The numbers of those that may be above nothing on a view."""
        strongest = self.maps[:, *samples_near(view, size_of(self.maps))].max(axis=(1, 2))
        is_refined = [one is not None for one in self._fitted.lines]
        return np.flatnonzero((strongest > _NO_SAY) | is_refined)

    def on(self, tile: Tile, chosen: Array) -> Planes:
        view = tile.view
        if view.frame == size_of(self.maps):
            planes = np.ascontiguousarray(self.maps[:, *view.slices][chosen])
        elif (is_plain := np.logical_not(self.is_matted)[chosen]).all():
            planes = self._follower.enlarge(self.maps, tile, chosen)
        else:
            planes = np.empty((len(chosen), view.height, view.width), np.float32)
            planes[is_plain] = self._follower.enlarge(self.maps, tile, chosen[is_plain])
            for at in np.flatnonzero(~is_plain):
                planes[at] = self._joined(self._fitted.parts[chosen[at]], tile)
        for plane, index in zip(planes, chosen, strict=True):
            lines = self._fitted.lines[index]
            if lines is not None and lines[0][samples_near(view, size_of(lines))].any():
                refine(plane, self._follower.guide(tile), resample(lines, view))
        return planes

    def _joined(self, parts: Parts, tile: Tile) -> Plane | float:
        total: Plane | float = 0
        for takes_away, part in parts:
            own = self._enlarged(part, tile)
            total = np.minimum(total, 1 - own) if takes_away else np.maximum(total, own)
        return total

    def _enlarged(self, part: Matte | Planes, tile: Tile) -> Plane | float:
        if not isinstance(part, Matte):
            return self._follower.enlarge(part, tile)[0]
        least, most = part.reach(tile.view)
        if least == most:
            return float(most)
        if not part.is_finer(tile.view):
            return part.on(tile.view)
        return part.on(tile.view, tile.remember(shown, lambda: shown(tile.original(), self._scene)))


def _is_new_kind(selector: Selector) -> bool:
    return bool(selector.select and not (selector.found or selector.strokes or selector.person))


def _find_kinds(scene: Scene, kinds: tuple[str | None, ...]) -> None:
    """Side by side, since each leaves a core half idle."""

    def find(kind: str | None) -> None:
        for answer in filter(is_outline, _Picking.of(Selector(select=kind), scene).answers):
            scene.fit(matte, FULL_PIXELS, answer)

    parallel_map(find, kinds)


def _fitted(
    scene: Scene, side: int, pickings: tuple[_Picking, ...], rivals: int, propagation: Propagation
) -> _Fitted:
    maps = np.zeros((len(pickings), *scene.size_at(side)[::-1]), np.float32)
    spreading = tuple(() if one.answers else one.strokes for one in pickings)
    for together in (slice(rivals), *(slice(at, at + 1) for at in range(rivals, len(maps)))):
        if any(spreading[together]):
            maps[together] = scene.fit(influence_functions, side, spreading[together], propagation)
    lines: list[Planes | None] = [None] * len(pickings)
    parts: list[Parts] = [()] * len(pickings)

    def fit(index: int) -> None:
        if any(map(is_outline, (picking := pickings[index]).answers)):
            maps[index], parts[index] = _matted(scene, side, picking)
        elif picking.answers:
            maps[index], lines[index] = scene.fit(_with_lines, side, picking)

    for first in range(0, len(pickings), _AT_ONCE):
        parallel_map(fit, range(len(pickings))[first : first + _AT_ONCE])
    return _Fitted(maps, tuple(lines), tuple(parts), tuple(bool(one.max() < 0.5) for one in maps))


def _matted(scene: Scene, side: int, picking: _Picking) -> tuple[Plane, Parts]:
    """A stroke only adds, or only takes away."""
    whole, answers = View.whole(scene.size_at(side)), iter(picking.answers)
    total = np.zeros((whole.height, whole.width), np.float32)
    parts: list[tuple[bool, Matte | Planes]] = []
    for stroke in (None,) * picking.selects + picking.strokes:
        scene.check()
        part: Matte | Planes
        if stroke is None or stroke.brush == "thing":
            answer = next(answers)
            is_full = side == SOLVE_SIDE or scene.has_fit(matte, FULL_PIXELS, answer)
            part = scene.fit(matte, FULL_PIXELS if is_full else DRAFT_PIXELS, answer)
        else:
            part = scene.fit(spread_alone, side, stroke)[:1]
        own = part.on(whole) if isinstance(part, Matte) else part[0]
        parts.append((takes_away := bool(stroke and stroke.exclude), part))
        total = np.minimum(total, 1 - own) if takes_away else np.maximum(total, own)
    return total, tuple(parts)


def _with_lines(scene: Scene, side: int, picking: _Picking) -> tuple[Plane, Planes | None]:
    inside, see_through = outlined(scene, side, picking.selects, picking.strokes, picking.answers)
    if side != SOLVE_SIDE or not inside.min() < 0.2 < 0.8 < inside.max():
        return inside, None
    return inside, color_lines(inside, see_through, scene.fit(coarse_guide, side))
