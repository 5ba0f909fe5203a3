"""Sliders that are set by looking at the photo."""

from dataclasses import replace

import numpy as np

from darkroom.edit.keys import AnyEdit
from darkroom.edit.sections import Crop
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.errors import DarkroomError
from darkroom.methods.crop.level import along, levelled
from darkroom.methods.crop.warp import Warp
from darkroom.methods.light.auto import automatic


def with_auto(pipeline: Pipeline, edit: AnyEdit) -> AnyEdit:
    """It goes by the photo without any look, which it would otherwise undo."""
    scene = pipeline.plan(replace(edit.as_cleared(), zones=edit.zones)).scene
    light = replace(automatic(scene), clarity=edit.light.clarity, texture=edit.light.texture)
    return replace(edit, light=light)


def with_level(pipeline: Pipeline, edit: AnyEdit, *, upright: bool) -> AnyEdit:
    scene = pipeline.for_edit(edit).original()
    return replace(
        edit, crop=levelled(scene, edit.crop, _lens(pipeline, edit), upright=upright) or edit.crop
    )


def with_lines(pipeline: Pipeline, edit: AnyEdit, lines: object) -> AnyEdit:
    try:
        ends = np.array(lines, float)
    except (TypeError, ValueError):
        ends = np.zeros(0)
    if (
        ends.shape[1:] != (2, 2)
        or not np.isfinite(ends).all()
        or not np.diff(ends, axis=1).any(axis=2).all()
    ):
        raise DarkroomError(
            "lines: expected a list of [[x, y], [x, y]], each with two different ends"
        )
    return replace(edit, crop=along(ends, edit.crop, _lens(pipeline, edit)))


def _lens(pipeline: Pipeline, edit: AnyEdit) -> Warp:
    frame = pipeline.framing(replace(edit, crop=Crop()))
    return frame.warp or Warp(frame.size)
