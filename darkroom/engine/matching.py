"""Match: the look and the colours of one picture, in a single step."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from darkroom.edit.keys import AnyEdit
from darkroom.edit.recipe import Recipe
from darkroom.edit.sections import Look, Palette
from darkroom.engine.measuring import measure
from darkroom.engine.models import LOOK, PALETTE, named, with_measurements
from darkroom.engine.photo import Photo
from darkroom.files.decode import read_camera_jpeg
from darkroom.files.picture import Picture
from darkroom.imaging.spaces import SRGB
from darkroom.methods.look.grain import GRAIN_SIDE

_COLOUR_AMOUNT = 0.7
"""All of another scene's colours is usually too much."""


def matched(edit: AnyEdit, models: Sequence[Path | str]) -> AnyEdit:
    """A monochrome model gives its look and toning. Any other gives its look and its colours."""
    names = [str(model) for model in models]
    edit = with_measurements(
        named(replace(edit, look=replace(edit.look, color="auto")), "look", names)
    )
    if edit.look.measured and edit.look.measured.monochrome:
        return replace(edit, palette=Palette())
    colours = Palette(channels="color", amount=_COLOUR_AMOUNT, protect_skin=0.7)
    return with_measurements(named(replace(edit, palette=colours), "palette", names))


def matched_to_camera(edit: AnyEdit, photo: Photo) -> AnyEdit:
    """Takes a RAW's embedded JPEG as the model. It is too small to lend sharpness or texture."""
    look = Look(model="Camera JPEG", texture=0, sharpness=0, grain=0)
    return _matched_to(edit, read_camera_jpeg(photo.path), look)


def matched_to_result(photo: Photo, edit: Recipe) -> Recipe:
    """An edit whose look and palette make other photos agree with this one as it now is."""
    curves = np.tile(SRGB.transfer.to_linear(np.arange(256) / 255).astype(np.float32), (3, 1))
    result = Picture(photo.render(edit, size=GRAIN_SIDE), curves, SRGB.to_working)
    has_grain = (edit.look.measured and edit.look.grain) or edit.look.grain_amount
    look = Look(model=f"{photo.path.name}, edited", grain=1 if has_grain else 0)
    return _matched_to(Recipe(), result, look)


def _matched_to(edit: AnyEdit, picture: Picture, look: Look) -> AnyEdit:
    edit = replace(edit, look=look, palette=Palette(model=look.model, channels="color"))
    edit = LOOK.filled(edit, measured := measure(picture, "look", None))
    if measured.monochrome:
        return replace(edit, palette=Palette())
    return PALETTE.filled(edit, measure(picture, "palette", None))
