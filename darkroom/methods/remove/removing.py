"""Each removal's fill, and the dust: what the edit holds if that is for this photo, or else new."""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from darkroom.edit.removing import DUST, kept_for, spots_in
from darkroom.edit.strokes import Answer, Found, Removal, Remove, Repair
from darkroom.imaging.cache import Key
from darkroom.methods.remove import fills
from darkroom.methods.remove.bystanders import Target
from darkroom.methods.remove.dust import dust_in
from darkroom.methods.remove.filling import fill_for
from darkroom.methods.remove.holes import HOLE_SIDE, Hole, all_over, joined, painted
from darkroom.methods.remove.preparing import NothingToFillFrom, Task
from darkroom.methods.remove.targets import target_of
from darkroom.methods.stage import Scene
from darkroom.methods.things.answers import is_for, sketch_of
from darkroom.methods.things.description import describe
from darkroom.vision.weights import may_use_weights

SceneWith = Callable[[tuple[str, ...]], Scene]
_TOUCH_UP = 0.7
"""A hole with this share inside earlier ones mends their fill. One with less is joined to them."""
_MOST_JOINED = 10


@dataclass(frozen=True)
class Filled:
    answer: Answer
    """Its question names the removal, and then the earlier ones whose holes it took in."""
    is_final: bool = True


def digest_of(removal: Removal) -> str:
    numbers = [removal.radius, removal.brush == "thing", removal.shadow, removal.attempt]
    for path in (removal, *removal.sources):
        numbers += [len(path.points), path.radius, *np.ravel(path.points)]
    return hashlib.sha256(np.array(numbers, "<f8").tobytes()).hexdigest()[:16]


def held_by(removal: Removal, scene: Scene, earlier: list[str]) -> Answer | None:
    """`earlier` are the digests of the removals before it."""
    if not (removal.found and removal.found.answers and is_for(removal.found, scene)):
        return None
    answer = removal.found.answers[0]
    own, *joined_to = answer.question.split(".")
    is_whole = answer.map == fills.NOTHING or fills.decoded(answer.map)
    return answer if is_whole and own == digest_of(removal) and {*joined_to} <= {*earlier} else None


def filled(scene: Scene, removals: tuple[Removal, ...], scene_with: SceneWith) -> list[Filled]:
    """`scene` has nothing removed, and `scene_with` gives it with some fills laid."""
    done: list[Filled] = []
    for index, removal in enumerate(removals):
        earlier = tuple(one.answer for one in done)
        answer = held_by(removal, scene, [_name(one) for one in earlier])
        bare = replace(removal, found=None)
        draft = (
            scene.draft and not answer and not scene.cache.get(Key(filled, bare, earlier, False))
        )
        make = partial(_new, scene, bare, earlier, scene_with, draft)
        try:
            answer = answer or scene.cache.fit(Key(filled, bare, earlier, draft), make)
        except NothingToFillFrom as error:
            error.index, error.args = index, (f"remove.strokes.{index}: {error}",)
            raise
        done.append(Filled(answer, not draft))
        if not draft:
            scene.answered.note((digest_of(removal),), Found(sketch_of(scene), (answer,)))
    return done


def _name(answer: Answer) -> str:
    return answer.question.partition(".")[0]


def _new(
    scene: Scene, removal: Removal, earlier: tuple[Answer, ...], scene_with: SceneWith, draft: bool
) -> Answer:
    frame, names = scene.size_at(HOLE_SIDE), [digest_of(removal)]
    holes = {_name(one): fill.hole for one in earlier if (fill := fills.decoded(one.map))}
    hole = painted(removal, frame) if removal.points else None
    target = Target(hole) if hole else None
    if hole and _share_in(hole, holes.values()) < _TOUCH_UP:
        target = target_of(scene, removal, draft=draft)
    if target is None:
        return Answer(names[0], fills.NOTHING)
    hole, in_front = target
    if _share_in(hole, holes.values()) < _TOUCH_UP:
        # The earlier fill carried this thing on into its own hole, as it would a shadow.
        names += [name for name, one in holes.items() if _share_in(hole, [one])][-_MOST_JOINED:]
        hole = joined([hole, *(holes[name] for name in names[1:])], frame) or hole
    sources = [one for path in removal.sources if path.points and (one := painted(path, frame))]
    is_told = may_use_weights() and (scene.has_fit(describe) or not draft)
    photo, in_front = scene.fit(describe) if is_told else None, None if sources else in_front
    task = Task(hole, [*holes.values()], sources, photo, removal.attempt, in_front)
    fill = fill_for(scene_with(tuple(one.map for one in earlier)), task, draft=draft)
    return Answer(".".join(names), fills.encoded(fill))


def _share_in(hole: Hole, others: Iterable[Hole]) -> float:
    return float(all_over(others, hole.place)[hole.inside].mean())


def found_dust(scene: Scene, remove: Remove) -> Found:
    held = remove.found
    if not (held and held.answers and is_for(held, scene) and spots_in(held) is not None):
        held = Found(
            sketch_of(scene), (Answer(DUST, json.dumps(scene.fit(dust_in), separators=(",", ":"))),)
        )
    scene.answered.note((DUST,), held)
    return held


def dust_repairs(scene: Scene, remove: Remove) -> tuple[Repair, ...]:
    spots = spots_in(found_dust(scene, remove)) or ()
    return tuple(Repair(((x, y),), r) for x, y, r in spots if not kept_for((x, y, r), remove.keep))
