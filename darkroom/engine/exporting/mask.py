"""A region's mask as a file."""

from pathlib import Path

import cv2

from darkroom.edit.plain import Rendition
from darkroom.engine.models.slots import model_files
from darkroom.engine.paths import check_destination
from darkroom.engine.photo import Photo
from darkroom.engine.rendering.masks import levels
from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.originals import note_made, sparing

_EXTENSIONS = (".png", ".tif", ".tiff")


def write_mask(
    photo: Photo, edit: Rendition, region: int, size: int | None, path: Path, *, overwrite: bool
) -> None:
    """A grey picture, white where the region is."""
    with sparing([photo.path, *model_files(edit)]):
        check_destination(path, overwrite=overwrite)
        if path.suffix.lower() not in _EXTENSIONS:
            raise DarkroomError(f"{path}: a mask is written as .png or .tif")
        picture = cv2.imencode(path.suffix, levels(photo.mask(edit, region, size)))[1]
        write_whole(path, picture.data, overwrite=overwrite)
    note_made(path, photo.path)
