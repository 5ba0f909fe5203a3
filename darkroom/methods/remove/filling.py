"""Chooses what fills a hole."""

from dataclasses import replace
from operator import itemgetter

import numpy as np

from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import distance_to, resized
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.remove.bridging import Guesses
from darkroom.methods.remove.closer import Closer
from darkroom.methods.remove.evening import evened
from darkroom.methods.remove.fills import Fill
from darkroom.methods.remove.holes import joined
from darkroom.methods.remove.judging import flatness, flaw, misfit, straying, with_fill
from darkroom.methods.remove.lines import lines_through, with_lines
from darkroom.methods.remove.manners import CAREFUL, MANNERS, Manner
from darkroom.methods.remove.nudging import nudged
from darkroom.methods.remove.overlaying import cut_out
from darkroom.methods.remove.preparing import (
    HOLE_CELLS,
    Task,
    closer_than,
    finest_level,
    levels_from,
    printed_view,
    window_for,
)
from darkroom.methods.remove.repeating import repeats_round, with_pattern
from darkroom.methods.remove.shifts import likest_shifts
from darkroom.methods.remove.specks import without_twins
from darkroom.methods.remove.stitching import Quilt
from darkroom.methods.remove.synthesis import synthesised
from darkroom.methods.remove.tinting import tinted
from darkroom.methods.stage import Scene

_DRAFT = 0.16
"""Its share of the cells."""
_MOSTLY_PATTERN, _ALL_PATTERN = 0.5, 0.9
"""Shares of the rim. Under one, a pattern may be chance. Over the other, little else will stay."""
_WORTH_A_PATTERN, _WORTH_JUDGING = 8, 12
"""How many cells deep a hole must be, to break a pattern, and for manners to differ."""


def fill_for(scene: Scene, task: Task, *, draft: bool = False) -> Fill:
    site = Site(scene, task, draft=draft)
    is_settled = task.sources or (site.repeats and site.repeats.share > _ALL_PATTERN)
    if draft or is_settled or task.photo is None or site.depth < _WORTH_JUDGING:
        return site.finished(site.filled(CAREFUL))

    def tried(manner: Manner) -> tuple[float, Fill]:
        fill = site.filled(manner)
        return site.faults(fill), fill

    return site.finished(min(parallel_map(tried, MANNERS), key=itemgetter(0))[1])


class Site:
    """A hole and what lies round it, ready to be filled in any manner."""

    def __init__(self, scene: Scene, task: Task, *, draft: bool = False) -> None:
        self._asked, self._check, self._is_draft = task.hole, scene.check, draft
        if task.in_front:
            whole = joined([task.hole, task.in_front], task.hole.place.frame)
            task = replace(task, hole=whole or task.hole)
        self._task, self.window = task, window_for(scene, task, _DRAFT if draft else 1)
        self.rgb = printed_view(scene, self.window)
        lab = to_lab(self.rgb)
        plain = Closer(self.window, self.window, lab[0])
        self._closer = plain if draft else closer_than(scene, plain)
        self._finest = finest_level(scene, task, self.window, lab, self._closer.lightness)
        self.depth = float(distance_to(~self._finest.hole).max())
        self._levels = levels_from(self._finest, self.depth, is_told=bool(task.sources))
        self._lines = [] if task.sources else lines_through(self._finest)
        may_repeat = self.depth >= _WORTH_A_PATTERN and not (draft or task.sources)
        self.repeats = repeats_round(self._closer, self._finest.hole) if may_repeat else None

    def filled(self, manner: Manner) -> Fill:
        chance, levels = np.random.default_rng(self._task.attempt), self._levels[manner.is_crisp]
        if len(levels) > 2 and not manner.coarser_by:
            levels = levels[:-1]
        is_large = np.count_nonzero(levels[0].hole) > HOLE_CELLS / 4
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
            patterned = with_pattern(fill, self.repeats, closer, guessed, self._check)
            is_sure = self.repeats.share > _MOSTLY_PATTERN
            if is_sure or (self._task.photo and self.faults(patterned) < self.faults(fill)):
                fill = patterned
        elif not self._task.sources:
            fill = without_twins(fill, closer, self._finest)
        fill = nudged(fill, closer)
        if self._task.sources:  # It is to look like them.
            return fill
        seen = with_fill(self.rgb, self.window, fill), *(one[0].features for one in self._levels)
        laid, soft, crisp = (cut_out(one[:3], self.window, fill.place) for one in seen)
        fill = evened(fill, closer, self._finest.features[0], self._finest.hole)
        return tinted(fill, laid, Guesses(soft, crisp), self.depth)

    def faults(self, fill: Fill) -> float:
        result, finest = with_fill(self.rgb, self.window, fill), self._finest
        seen = flaw(result, self.window, fill.hole, self._check)
        lab, guessed = to_lab(result), self._levels[False][0]
        dullness = flatness(lab, finest.hole, self.depth)
        return seen + dullness + straying(lab, guessed) + misfit(fill, self.window, guessed)
