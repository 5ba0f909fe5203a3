"""Keeps what was found for an edit's removals in the edit."""

from dataclasses import replace

from darkroom.edit.keys import AnyEdit
from darkroom.edit.removing import DUST, drawn_on
from darkroom.edit.strokes import Found, Removal
from darkroom.engine.rendering.pipeline import Pipeline, Retouched
from darkroom.methods.remove.turning import turned
from darkroom.methods.stage import Answered
from darkroom.methods.things.answers import is_for, sketch_of
from darkroom.vision.weights import has_weights


def with_fills(pipeline: Pipeline, edit: AnyEdit, *, draft: bool = False) -> AnyEdit:
    """With its strokes as they lie on this photo, each holding its fill, and with its dust."""
    edit = turned(edit, pipeline.picture.orientation)
    own = pipeline.for_edit(edit)
    if draft or not (edit.remove.is_used and isinstance(own, Retouched)):
        return edit
    from darkroom.methods.remove.removing import found_dust

    scene, remove = own.original().untouched, edit.remove
    strokes = tuple(
        replace(one, found=Found(sketch_of(scene), (answer,)))
        if not (one.found and one.found.answers == (answer,) and is_for(one.found, scene))
        else one
        for one, answer in zip(remove.strokes, own.retouching().answers, strict=True)
    )
    dust = found_dust(scene, remove) if remove.dust else None
    return replace(edit, remove=replace(remove, strokes=strokes, found=dust))


def with_known_fills(edit: AnyEdit, known: Answered) -> AnyEdit:
    """Likewise, but only what a photo has given already."""
    edit = drawn_on(turned(edit, known.orientation), known.orientation)
    if not edit.remove.is_used:
        return edit
    from darkroom.methods.remove.removing import digest_of

    remove = edit.remove
    strokes = tuple(
        replace(one, found=known.get((digest_of(one),)) or one.found) for one in remove.strokes
    )
    dust = (known.get((DUST,)) or remove.found) if remove.dust else None
    return replace(edit, remove=replace(remove, strokes=strokes, found=dust))


def fillable(pipeline: Pipeline, edit: AnyEdit) -> AnyEdit:
    """For the window, which says so: what cannot be filled stays where it is."""
    if not edit.remove.is_used:
        return edit
    from darkroom.methods.remove.preparing import NothingToFillFrom
    from darkroom.methods.remove.removing import digest_of, held_by

    scene, strokes = pipeline.for_edit(edit.as_developed()).original().untouched, list[Removal]()
    for one in edit.remove.strokes:
        if one.brush == "paint" or has_weights() or held_by(one, scene, [*map(digest_of, strokes)]):
            strokes.append(one)
    while True:
        edit = replace(edit, remove=replace(edit.remove, strokes=tuple(strokes)))
        try:
            pipeline.for_edit(edit).original(draft=True)
            return edit
        except NothingToFillFrom as error:
            del strokes[error.index]
