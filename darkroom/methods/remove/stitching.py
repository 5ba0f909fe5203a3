"""Turns a synthesis into large pieces of the photo, cut where their seams will not show.

Voting blurs, and a piece does not. Each move offers one offset to all the cells round a place, and
a graph cut says which take it (Kwatra et al. 2003, He and Sun 2012).
"""

from collections.abc import Callable

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.filters import blur
from darkroom.imaging.jit import f32, inline, kernel
from darkroom.imaging.min_cut import min_cut, step
from darkroom.methods.remove.levels import FEATURES, GRAIN, TEXTURE, Level
from darkroom.methods.remove.manners import Manner

_LIKENESS = 0.4
"""What a cell's distance from the synthesis costs, against a seam's."""
_ANY_SEAM = 1.0
_MENDED = 0.5
"""The share of a broad difference of colour that blending will hide."""
_INSISTENCE, _ROUGHER = 2.5, 1.25
"""Smooth sources have the cheapest seams, so texture counts for more, and more is asked for."""
_COMMONEST = 40
_OTHER_SURFACE = 7.0
"""In ΔE. Past this, a source costs more and more: tinted to fit, it would be a ghost."""
_REPEAT = 1.5
"""What it costs to take a cell twice, for each ΔE by which it stands out."""
_CLIMB = 14.0
"""What a source the whole photo's height away costs. Scale and focus change up and down."""


class Quilt:
    def __init__(
        self, level: Level, wanted: Planes, moves: Array, manner: Manner, check: Callable[[], None]
    ) -> None:
        self._level, self._check = level, check
        sharp, soft = wanted.copy(), blur(wanted, 2)
        # A seam hides in what is rough.
        broad, rough = blur(wanted[:3], 3), blur(wanted[TEXTURE].sum(axis=0), 1.5)
        plainness = (np.float32(np.median(rough[level.hole])) / rough).clip(0.3, 3) ** 1.5
        sharp[:3] = (1 - _MENDED) * broad + (wanted[:3] - broad) * plainness
        sharp *= np.float32(manner.seam_cost)
        soft[TEXTURE] += 0.7 * (level.features[TEXTURE] - soft[TEXTURE])
        soft[TEXTURE] *= np.where(level.hole, _ROUGHER * _INSISTENCE, _INSISTENCE)
        soft[GRAIN] = _INSISTENCE * level.features[GRAIN]
        self._sharp, self._soft = level.flat_features(sharp), level.flat_features(soft)
        self._hole, self._usable = level.flat(level.hole), level.flat(level.usable)
        self._reluctance = level.flat(level.reluctance * np.float32(manner.source_cost))
        self._sources = level.sources(moves * level.hole[..., None])
        self._cells = np.flatnonzero(self._hole)
        rows, columns = np.divmod(self._cells, level.stride)
        self._box = np.array([columns.min(), rows.min(), columns.max(), rows.max()])
        self._uses = np.bincount(self._sources[self._cells], minlength=len(self._hole))
        self._marks = level.flat(np.float32(_REPEAT * manner.source_cost) * level.marks)
        self._climb = _CLIMB / level.photo_height

    @property
    def moves(self) -> Array:
        return self._level.moves(self._sources)

    def offer_commonest(self, moves: Array) -> None:
        """The offsets that most cells have, which are those at which the photo repeats itself."""
        offsets = self._level.sources(moves)[self._cells] - self._cells
        found, counts = np.unique(offsets, return_counts=True)
        self._offer_to_all(found[np.argsort(-counts, kind="stable")[:_COMMONEST]])

    def offer_everywhere(self, shifts: Array) -> None:
        self._offer_to_all(shifts @ (1, self._level.stride))

    def _offer_to_all(self, offsets: Array) -> None:
        for offset in offsets.tolist():
            self._offer(offset, int(self._cells[0]), len(self._hole))

    def offer_nearby(
        self, moves: Array | None, reach: int, times: float, chance: np.random.Generator
    ) -> None:
        """Each cell is offered about `times` offsets: of these moves, or else its neighbours'."""
        level = self._level
        sources = self._sources if moves is None else level.sources(moves)
        nudges = (0, 1, -1, level.stride, -level.stride) if moves is None else (0,)
        seeds = chance.permutation(self._cells)
        rows, columns = np.divmod(seeds, level.stride)
        tiles = len(np.unique(rows // reach * level.stride + columns // reach))
        for at in seeds[: round(times * tiles / 4)].tolist():
            offset = int(sources[at]) - at + nudges[chance.integers(len(nudges))]
            self._offer(offset, at, round(1.13 * reach))

    def _offer(self, offset: int, middle: int, reach: int) -> None:
        self._check()
        _expand(
            self._sharp, self._soft, self._hole, self._usable, self._reluctance, self._marks,
            self._climb, self._sources, self._uses,
            offset, middle, reach, self._box, self._level.stride,
        )  # fmt: skip


@inline
def _apart(flat: Array, first: int, second: int) -> float:
    one, other, total = np.uint64(first * FEATURES), np.uint64(second * FEATURES), f32(0)
    for c in range(FEATURES):
        total += (flat[one + np.uint64(c)] - flat[other + np.uint64(c)]) ** 2
    return np.sqrt(total)


@inline
def _unlike(soft: Array, source: int, at: int) -> float:
    one, other, tint = np.uint64(source * FEATURES), np.uint64(at * FEATURES), f32(0)
    for c in range(3):
        tint += (soft[one + np.uint64(c)] - soft[other + np.uint64(c)]) ** 2
    return _apart(soft, source, at) + tint / f32(_OTHER_SURFACE)


@inline
def _seam(sharp: Array, own: int, theirs: int, side: int) -> float:
    """Between a cell with its source, and its neighbour with its own."""
    if own + side == theirs:
        return f32(0)
    return f32(_ANY_SEAM) + _apart(sharp, own, theirs - side) + _apart(sharp, own + side, theirs)


@inline
def _may_take(hole: Array, usable: Array, sources: Array, at: int, offset: int) -> bool:
    to = at + offset
    return bool(hole[at] and 0 <= to < len(usable) and usable[to] and sources[at] != to)


@kernel
def _expand(
    sharp: Array, soft: Array, hole: Array, usable: Array, reluctance: Array, marks: Array,
    climb: float, sources: Array, uses: Array,
    offset: int, middle: int, reach: int, box: Array, stride: int,
) -> None:  # fmt: skip
    left, right = max(middle % stride - reach, box[0]), min(middle % stride + reach, box[2]) + 1
    top, bottom = max(middle // stride - reach, box[1]), min(middle // stride + reach, box[3]) + 1
    width = right - left + 2
    count = width * (bottom - top + 2)
    pull, links = np.zeros(count, np.float32), np.zeros((count, 4), np.float32)
    place = np.zeros(count, np.int32)
    for y in range(top, bottom):
        for x in range(left, right):
            # In a disc, for the eye finds a straight seam sooner.
            is_near = (x - middle % stride) ** 2 + (y - middle // stride) ** 2 <= reach * reach
            if is_near and _may_take(hole, usable, sources, y * stride + x, offset):
                place[(y - top + 1) * width + x - left + 1] = y * stride + x
    for node in range(count):
        at = place[node] + 0
        if not at:
            continue
        old, new = sources[at] + 0, at + offset
        gain = _unlike(soft, new, at) - _unlike(soft, old, at) + reluctance[new] - reluctance[old]
        gain += marks[new] * f32(min(uses[new], 2)) - marks[old] * f32(min(uses[old] - 1, 2))
        gain += f32(climb) * f32(abs(new - at) - abs(old - at)) / f32(stride)
        pull[node] += f32(_LIKENESS) * gain
        for way in range(4):
            side, other = step(way, stride), node + step(way, width)
            if place[other] and way & 1:
                continue
            theirs = sources[at + side] + 0
            now, changed = _seam(sharp, old, theirs, side), _seam(sharp, new, theirs, side)
            pull[node] += changed - now
            if place[other]:
                pull[other] -= changed
                links[node, way] = max(_seam(sharp, old, new + side, side) + changed - now, f32(0))
    # Left as it is, a level stretch would pass its flow along from one end to the other.
    for node in range(count):
        for way in range(0, 4 if place[node] else 0, 2):
            half, other = links[node, way] / 2, node + step(way, width)
            links[node, way], links[other, way + 1] = half, half
            pull[node] -= half
            pull[other] += half
    chosen = min_cut(pull, links, width)
    for node in range(count):
        if chosen[node] and place[node]:
            uses[sources[place[node]]] -= 1
            sources[place[node]] = place[node] + offset
            uses[place[node] + offset] += 1
