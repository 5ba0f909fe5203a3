"""What the window asks about the scan of a negative."""

from dataclasses import replace

import numpy as np

from darkroom.edit.camera import Negative
from darkroom.edit.plain import PlainEdit
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.picture import Picture
from darkroom.methods.negative.printing import densities_of, reading_of

_INSET = 2.5
"""In pixels of the small copy. A frame's edge is soft, and seldom quite square."""


def with_base_at(photo: Pipeline, edit: PlainEdit, x: float, y: float) -> PlainEdit:
    densities = densities_of(_scan(photo, edit))
    row, column = (
        int(share * (side - 1)) for share, side in zip((y, x), densities.shape[1:], strict=True)
    )
    near = densities[:, max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2]
    base = tuple(np.median(near, axis=(1, 2)).astype(float).round(4).tolist())
    return replace(edit, negative=replace(edit.negative, base=base, layers=()))


def calibration(photo: Pipeline, edit: PlainEdit) -> Negative:
    """With all that was found written in, so that it serves the other frames of the roll."""
    return reading_of(_scan(photo, edit), edit.negative).settings


def cropped_to_frame(photo: Pipeline, edit: PlainEdit) -> PlainEdit:
    frame = reading_of(_scan(photo, edit), edit.negative).frame
    (width, height), inset = frame.frame, _INSET * (min(frame.width, frame.height) > 20)
    left, right = (frame.x + inset) / width, (frame.x + frame.width - inset) / width
    top, bottom = (frame.y + inset) / height, (frame.y + frame.height - inset) / height
    box = {"left": left, "top": top, "right": right, "bottom": bottom}
    return replace(edit, crop=replace(edit.crop, aspect=None, enabled=True, **box))  # type: ignore[arg-type]


def _scan(photo: Pipeline, edit: PlainEdit) -> Picture:
    return photo.for_edit(replace(edit.as_developed(), negative=Negative())).picture
