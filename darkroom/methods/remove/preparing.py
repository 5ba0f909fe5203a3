"""What a fill is made from: the window round its hole, and that window's levels."""

from dataclasses import dataclass, replace

import numpy as np

from darkroom.errors import DarkroomError
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import (
    dilate,
    distance_to,
    erode,
    resized,
    size_of,
)
from darkroom.imaging.geometry import View
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.remove.bridging import guesses_at
from darkroom.methods.remove.closer import Closer
from darkroom.methods.remove.holes import Hole, all_over, box_round, view_round
from darkroom.methods.remove.levels import GRAIN, REACH, TEXTURE, Level, grain_of, texture_of
from darkroom.methods.remove.marks import striking
from darkroom.methods.remove.meanings import Meanings, meanings_round
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description

HOLE_CELLS, _WINDOW_CELLS = 36_000, 420_000
_SHARPEST = 2_000_000
"""The most pixels of a window in which its grain and focus are measured."""
_COARSEST = 4.5
"""How many cells deep the hole is at the first level."""
_GUESSED_CLOSER = 0.7
"""Taken for so much shallower, a hole is guessed at a larger size, and a little better."""
_FEWEST_PATCHES = 40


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


def window_for(scene: Scene, task: Task, share: float) -> View:
    """The hole with what lies round it, at the finest scale that there is time for."""
    (width, height), place = scene.size, task.hole.place
    depth = float(distance_to(~np.pad(task.hole.inside, 1)).max()) * width / place.frame[0]
    margin = 4.5 * depth + 0.025 * max(scene.size) + 12
    box = box_round([task.hole]) + np.array([-1, -1, 1, 1]) * margin / np.tile(scene.size, 2)
    if task.sources:
        other = box_round(task.sources)
        box = np.r_[np.minimum(box[:2], other[:2]), np.maximum(box[2:], other[2:])]
    area = float(np.prod(box[2:].clip(0, 1) - box[:2].clip(0, 1)))
    pixels = share * min(HOLE_CELLS / task.hole.area, _WINDOW_CELLS / area)
    side = round(max(scene.size) * (pixels / (width * height)) ** 0.5)
    return view_round(box, scene.size_at(max(side, 1)))


def printed_view(scene: Scene, view: View) -> Planes:
    bands = parallel_map(scene.read_original, view.split(view.width, 128))
    return as_printed(np.concatenate(bands, axis=1), scene)


def closer_than(scene: Scene, plain: Closer) -> Closer:
    window = plain.window
    zoom = min((_SHARPEST / plain.lightness.size) ** 0.5, max(scene.size) / max(window.frame))
    if zoom < 1.2:
        return plain
    view = view_round(window.box, scene.size_at(round(zoom * max(window.frame))))
    return Closer(window, view, to_lab(printed_view(scene, view))[0])


def finest_level(scene: Scene, task: Task, window: View, lab: Planes, sharpest: Plane) -> Level:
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


def levels_from(finest: Level, depth: float, *, is_told: bool) -> list[list[Level]]:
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
