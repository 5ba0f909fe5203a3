"""Small pictures of the photos in a shoot. For workers."""

from pathlib import Path

from darkroom.edit.parts import changed_parts
from darkroom.edit.recipe import Recipe
from darkroom.errors import DarkroomError
from darkroom.files.sidecar import read_sidecar
from darkroom.imaging.arrays import Pixels
from darkroom.ui.work import engine

SIDE = 200


def unedited(path: Path) -> tuple[Pixels | None, bool]:
    """The photo, which needs no compiled kernel, and whether it has an edit."""
    has_edit = bool(changed_parts(read_sidecar(path).recipe))
    try:
        return engine.glimpse.glimpse(path, SIDE), has_edit
    except DarkroomError:
        return None, has_edit  # Opening it will say what is wrong.


def edited(path: Path, recipe: Recipe | None) -> Pixels | None:
    """With this edit, or else its sidecar's, fitted on a small copy of the photo."""
    try:
        recipe = recipe or engine.models.load_sidecar(path)
        small = engine.photo.Photo(
            path, engine.pipeline.Pipeline(engine.decode.read_small(path, 2 * SIDE))
        )
        return next(engine.readings.gallery(small, [recipe], SIDE))
    except DarkroomError:
        return None
