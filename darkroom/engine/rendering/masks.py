"""Where an edit's regions lie on a photo."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from darkroom.edit.copies import copies_of
from darkroom.edit.keys import AnyEdit, put
from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Region
from darkroom.edit.selections import Selector
from darkroom.edit.strokes import Found
from darkroom.engine.rendering.output import framed
from darkroom.engine.rendering.pipeline import Pipeline, Plan
from darkroom.engine.rendering.removals import fillable, with_fills, with_known_fills
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.geometry import View
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.crop.framing import Framing
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.skin import SKIN, skin_found
from darkroom.methods.stage import Answered, Progress
from darkroom.methods.things import answers
from darkroom.methods.things.outlines import decoded
from darkroom.vision.weights import has_weights, is_damaged

_TILE = 256


def region_weights(
    pipeline: Pipeline,
    edit: Rendition,
    region: int,
    framing: Framing,
    window: View,
    *,
    draft: bool = False,
    keep: bool = False,
) -> Plane:
    plan = Plan(pipeline.for_edit(edit).original(draft=draft))
    selection, out = Selected.of(edit, plan.scene), np.empty((window.height, window.width), "f4")

    def weights(view: View) -> Planes:
        return selection.weights(plan.tile(view, keep=keep))[region : region + 1]

    def fill(part: View) -> None:
        out[part.within(window)] = framed(weights, framing, part)[0].clip(0, 1)

    parallel_map(fill, plan.tiles(window) if framing.is_plain else window.split(_TILE, _TILE))
    return out


def levels(plane: Plane) -> Array:
    return (np.clip(plane, 0, 1) * 255 + 0.5).astype(np.uint8)


def prepare(pipeline: Pipeline, progress: Progress) -> None:
    """Has the vision model describe the photo, ahead of the first stroke."""
    from darkroom.methods.things import guessing

    guessing.prepare(pipeline.original(progress=progress).cleared)


def prepare_outlines(pipeline: Pipeline) -> None:
    from darkroom.methods.things import snapping

    pipeline.original().fit(snapping.ties)


def with_answers(pipeline: Pipeline, edit: AnyEdit, *, draft: bool = False) -> AnyEdit:
    """With each region, and the look, holding what the vision model finds on this photo."""
    edit = with_fills(pipeline, edit, draft=draft)
    scene = pipeline.for_edit(edit).original(draft=draft)
    regions = (
        answers.holding(one, partial(answers.found_for, scene=scene)) for one in edit.regions
    )
    look = replace(edit.look, skin=skin_found(edit.look.skin, scene))
    edit = _with_askers_holding(edit, partial(answers.found_for, scene=scene))
    return replace(edit, regions=tuple(regions), look=look)


def _with_askers_holding(edit: AnyEdit, find: Callable[[Selector], Found | None]) -> AnyEdit:
    for name, asker in edit.askers.items():
        if asker.is_used and all(found := tuple(map(find, asker.selectors))):
            edit = put(edit, f"{name}.found", found)
    return edit


def with_known_answers(edit: AnyEdit, known: Answered) -> AnyEdit:
    """Likewise, but only those that a photo has given already."""
    find = partial(answers.found_among, answered=known)
    regions = tuple(answers.holding(one, find) for one in edit.regions)
    skin = edit.look.skin and answers.found_among(Region(select=SKIN, found=edit.look.skin), known)
    edit = with_known_fills(
        replace(edit, regions=regions, look=replace(edit.look, skin=skin)), known
    )
    edit = _with_askers_holding(edit, find)
    for index, copy in enumerate(copies_of(edit)):
        edit = put(edit, f"copies.{index}.edit", with_known_answers(copy.edit, known))
    return edit


def answerable(pipeline: Pipeline, edit: AnyEdit) -> AnyEdit:
    """For the window, which says so: with no weights, regions that need them select nothing."""
    edit = fillable(pipeline, edit)
    if not edit.needs_vision or has_weights():
        return edit
    scene = pipeline.for_edit(edit).original()
    for name, asker in edit.askers.items():
        if asker.is_used and not all(answers.is_answered(one, scene) for one in asker.selectors):
            edit = put(edit, f"{name}.enabled", False)
    if is_damaged() and not answers.is_answered(Region(select=SKIN, found=edit.look.skin), scene):
        edit = replace(edit, look=replace(edit.look, skin=None))
    regions = (
        region
        if all(answers.is_answered(one, scene) for one in region.selectors)
        else replace(region, select=None, strokes=(), combine=())
        for region in edit.regions
    )
    return replace(edit, regions=tuple(regions))


def not_found(edit: Rendition) -> list[str]:
    """A sentence for each kind of thing that an answered edit looks for in vain."""
    kinds = [
        f"person {one.person}" if one.is_of_people and one.person else one.select
        for region in live_regions(edit)
        if not region.matched  # It is there in case the photo has any.
        for one in region.selectors
        if one.select and one.found and (answer := decoded(one.found.answers[0].map))
        if answer.is_empty
    ]
    verbs = dict.fromkeys(("people", "eyes", "brows", "lips", "teeth", "clothes"), "were")
    return [f"no {kind} {verbs.get(kind, 'was')} found" for kind in dict.fromkeys(kinds)]
