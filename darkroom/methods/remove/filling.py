"""Chooses what fills a hole."""

from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from darkroom.errors import DarkroomError
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import (
    blur,
    dilate,
    distance_to,
    erode,
    resized,
    size_of,
)
from darkroom.imaging.geometry import View
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.remove.bridging import Guesses, guesses_at
from darkroom.methods.remove.closer import Closer
from darkroom.methods.remove.fills import Fill
from darkroom.methods.remove.finishing import evened, nudged
from darkroom.methods.remove.holes import Hole, all_over, box_round, joined, view_round
from darkroom.methods.remove.judging import flaw, with_fill
from darkroom.methods.remove.levels import GRAIN, REACH, TEXTURE, Level, grain_of, texture_of
from darkroom.methods.remove.lines import lines_through, with_lines
from darkroom.methods.remove.manners import CAREFUL, MANNERS, Manner
from darkroom.methods.remove.marks import striking
from darkroom.methods.remove.meanings import Meanings, meanings_round
from darkroom.methods.remove.overlaying import cut_out
from darkroom.methods.remove.repeating import repeats_round, with_pattern
from darkroom.methods.remove.shifts import likest_shifts
from darkroom.methods.remove.stitching import Quilt
from darkroom.methods.remove.synthesis import synthesised
from darkroom.methods.remove.tinting import tinted
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description

_HOLE_CELLS, _WINDOW_CELLS, _DRAFT = 36_000, 420_000, 0.16
_SHARPEST = 2_000_000
"""The most pixels of a window in which its grain and focus are measured."""
_COARSEST = 4.5
"""How many cells deep the hole is at the first level."""
_GUESSED_CLOSER = 0.7
"""Taken for so much shallower, a hole is guessed at a larger size, and a little better."""
_FEWEST_PATCHES = 40
_ALL_PATTERN = 0.9
_WORTH_A_PATTERN, _WORTH_JUDGING = 8, 12
"""How many cells deep a hole must be, to break a pattern, and for manners to differ."""


class NothingToFillFrom(DarkroomError):
    index = 0
    """Of the removal."""


@dataclass(frozen=True)
class Task:
    hole: Hole
    shunned: list[Hole]
    """What has been removed before."""
    sources: list[Hole]
    """Where the photographer said to take from. With none, anywhere near."""
    photo: Description | None
    attempt: int = 0
    in_front: Hole | None = None
    """Bystanders. The fill is made as if they went too, so that it passes behind them."""


def fill_for(scene: Scene, task: Task, *, draft: bool = False) -> Fill:
    site = Site(scene, task, draft=draft)
    is_settled = task.sources or (site.repeats and site.repeats.share > _ALL_PATTERN)
    if draft or is_settled or task.photo is None or site.depth < _WORTH_JUDGING:
        return site.finished(site.filled(CAREFUL))

    def tried(manner: Manner) -> tuple[float, Fill]:
        fill = site.filled(manner)
        result = with_fill(site.rgb, site.window, fill)
        return flaw(result, site.window, fill.hole, scene.check) + site.misfit(fill), fill

    return site.finished(min(parallel_map(tried, MANNERS), key=itemgetter(0))[1])


class Site:
    """A hole and what lies round it, ready to be filled in any manner."""

    def __init__(self, scene: Scene, task: Task, *, draft: bool = False) -> None:
        self._asked, self._check, self._is_draft = task.hole, scene.check, draft
        if task.in_front:
            whole = joined([task.hole, task.in_front], task.hole.place.frame)
            task = replace(task, hole=whole or task.hole)
        self._task, self.window = task, _window(scene, task, _DRAFT if draft else 1)
        self.rgb = _read(scene, self.window)
        lab = to_lab(self.rgb)
        plain = Closer(self.window, self.window, lab[0])
        self._closer = plain if draft else _closer(scene, plain)
        self._finest = _finest(scene, task, self.window, lab, self._closer.lightness)
        self.depth = float(distance_to(~self._finest.hole).max())
        self._levels = _levels(self._finest, self.depth, is_told=bool(task.sources))
        self._lines = [] if task.sources else lines_through(self._finest)
        may_repeat = self.depth >= _WORTH_A_PATTERN and not (draft or task.sources)
        self.repeats = repeats_round(self._closer, self._finest.hole) if may_repeat else None

    def filled(self, manner: Manner) -> Fill:
        chance, levels = np.random.default_rng(self._task.attempt), self._levels[manner.is_crisp]
        if len(levels) > 2 and not manner.coarser_by:
            levels = levels[:-1]
        is_large = np.count_nonzero(levels[0].hole) > _HOLE_CELLS / 4
        cut = min(int(is_large) + manner.coarser_by, len(levels) - 1)
        found = synthesised(levels[cut:], manner, chance, self._check)
        quilt = Quilt(levels[cut], found.features, found.moves, manner, self._check)
        quilt.offer_commonest(found.moves)
        if manner.shifts:
            quilt.offer_everywhere(likest_shifts(levels[cut], manner.shifts))
        quilt.offer_nearby(found.moves, 16, 8 if self._is_draft else 30, chance)
        quilt.offer_nearby(None, 16, 4 if self._is_draft else 15, chance)
        for level in levels[:cut][::-1]:
            wanted = np.where(level.hole, resized(found.features, level.size), level.features)
            quilt = Quilt(level, wanted, level.doubled(quilt.moves), manner, self._check)
            quilt.offer_nearby(None, 16, 12, chance)
        moves = with_lines(self._lines, self._finest, quilt.moves)
        if self._task.in_front:
            moves = moves * self._asked.over(self.window)[..., None]
        return Fill.of(self.window, moves)

    def finished(self, fill: Fill) -> Fill:
        """With what is worth doing only to the one that is chosen."""
        if self._is_draft:
            return fill
        closer, guessed = self._closer, self._levels[True][0]
        if self.repeats:
            fill = with_pattern(fill, self.repeats, closer, guessed, self._check)
        fill = nudged(fill, closer) if closer.zoom > 1 else fill
        if self._task.sources:  # It is to look like them.
            return fill
        seen = with_fill(self.rgb, self.window, fill), *(one[0].features for one in self._levels)
        laid, soft, crisp = (cut_out(one[:3], self.window, fill.place) for one in seen)
        fill = evened(fill, closer, self._finest.features[0], self._finest.hole)
        return tinted(fill, laid, Guesses(soft, crisp), self.depth)

    def misfit(self, fill: Fill) -> float:
        """Gravel in calm water looks real, but it is unlike the rim, and is known again."""
        rows, columns = np.nonzero(fill.pieces)
        y, x = rows + fill.place.y - self.window.y, columns + fill.place.x - self.window.x
        level = self._levels[0][0]
        sources = tuple(one[rows, columns] for one in fill.sources_in(self.window))
        texture = np.log(blur(level.features[TEXTURE].sum(axis=0), 3))
        grain = level.features[GRAIN] / 20
        unlike = sum(np.abs(one[sources] - one[y, x]).mean() for one in (texture, grain))
        _, uses = np.unique(np.ravel_multi_index(sources, texture.shape), return_counts=True)
        repeated, costs = 1 - len(uses) / len(y), level.reluctance[sources]
        return float(
            2 * unlike + 0.4 * repeated + 0.08 * costs.mean() + 0.02 * np.percentile(costs, 99)
        )


def _window(scene: Scene, task: Task, share: float) -> View:
    """The hole with what lies round it, at the finest scale that there is time for."""
    (width, height), place = scene.size, task.hole.place
    depth = float(distance_to(~np.pad(task.hole.inside, 1)).max()) * width / place.frame[0]
    margin = 4.5 * depth + 0.025 * max(scene.size) + 12
    box = box_round([task.hole]) + np.array([-1, -1, 1, 1]) * margin / np.tile(scene.size, 2)
    if task.sources:
        other = box_round(task.sources)
        box = np.r_[np.minimum(box[:2], other[:2]), np.maximum(box[2:], other[2:])]
    area = float(np.prod(box[2:].clip(0, 1) - box[:2].clip(0, 1)))
    pixels = share * min(_HOLE_CELLS / task.hole.area, _WINDOW_CELLS / area)
    side = round(max(scene.size) * (pixels / (width * height)) ** 0.5)
    return view_round(box, scene.size_at(max(side, 1)))


def _read(scene: Scene, view: View) -> Planes:
    bands = parallel_map(scene.read_original, view.split(view.width, 128))
    return as_printed(np.concatenate(bands, axis=1), scene)


def _closer(scene: Scene, plain: Closer) -> Closer:
    window = plain.window
    zoom = min((_SHARPEST / plain.lightness.size) ** 0.5, max(scene.size) / max(window.frame))
    if zoom < 1.2:
        return plain
    view = view_round(window.box, scene.size_at(round(zoom * max(window.frame))))
    return Closer(window, view, to_lab(_read(scene, view))[0])


def _finest(scene: Scene, task: Task, window: View, lab: Planes, sharpest: Plane) -> Level:
    hole = task.hole.over(window)
    if not hole.any():  # It is smaller than a cell.
        hole[view_round(box_round([task.hole]), window.frame).within(window)] = True
    said = meanings_round(task.photo, task.hole, window) if task.photo else Meanings.unknown(window)
    free = dilate(hole.astype(np.uint8), 1) == 0
    opacity = scene.opacity(512)
    if opacity is not None and (clear := Hole.within(View.whole(size_of(opacity)), opacity < 0.5)):
        free &= ~clear.over(window)
    fresh = free & ~all_over(task.shunned, window)
    wishes = [fresh & ~said.forbidden, fresh, free]
    reluctance = said.reluctance + _far(hole) + striking(lab, hole)
    if task.sources:
        chosen = all_over(task.sources, window).astype(np.uint8)
        wishes, reluctance = [free & (dilate(chosen, one) > 0) for one in (0, 4, 8)], 0 * reluctance
    usable = next((one for one in wishes if _patches_in(one) >= _FEWEST_PATCHES), None)
    if usable is None or np.count_nonzero(free) < np.count_nonzero(hole) / 8:
        why = "its source lies inside it" if task.sources else "it leaves too little of the photo"
        raise NothingToFillFrom(f"there is nothing to fill this hole from, since {why}")
    if task.attempt:
        patchy = np.random.default_rng(task.attempt).random((9, 9), np.float32) < 0.5
        reluctance = reluctance + 10 * resized(patchy.astype(np.float32), size_of(hole))
    features = np.concatenate(
        [lab, texture_of(lab[0], hole), [grain_of(sharpest, hole)], said.features]
    )
    return Level(features, hole, usable, reluctance.astype(np.float32), window.frame[1])


def _patches_in(usable: Array) -> int:
    return int(np.count_nonzero(erode(np.pad(usable, 1).astype(np.uint8), REACH)))


def _far(hole: Array) -> Plane:
    """Grain, focus and perspective all change with distance."""
    return 17 * distance_to(hole) / max(hole.shape)


def _levels(finest: Level, depth: float, *, is_told: bool) -> list[list[Level]]:
    """With the soft guess in each one's hole, and with the crisp one. The finest is first.

    A fill that `is_told` where to take from gets the texture of that place.
    """
    levels = [finest]
    while depth / 2 ** (len(levels) - 1) > _COARSEST or len(levels) < 2:
        if _patches_in((half := levels[-1].halved()).usable) < _FEWEST_PATCHES:
            break
        levels.append(half)

    def holding(guess: Planes, one: Level) -> Level:
        return replace(one, features=np.where(one.hole, resized(guess, one.size), one.features))

    guesses = guesses_at(finest.features, finest.hole, _GUESSED_CLOSER * depth)
    if is_told:
        kinds = np.r_[TEXTURE, GRAIN]
        for guess in guesses:
            guess[kinds] = finest.features[kinds][:, finest.usable].mean(axis=1)[:, None, None]
    return [[holding(guess, one) for one in levels] for guess in guesses]
