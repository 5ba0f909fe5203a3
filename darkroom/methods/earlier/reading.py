"""A photo as an earlier process read it."""

from dataclasses import replace

import numpy as np

from darkroom.edit.process import Choices, choices
from darkroom.edit.recipe import Rendition
from darkroom.files.picture import Picture
from darkroom.methods.crop.warp import uses_profile
from darkroom.methods.earlier.lenses import first_hit


def way_of_reading(edit: Rendition, picture: Picture) -> Choices | None:
    """The choices that bear on this picture, or None if it is right for the edit as it is."""
    chosen, is_raw = choices(edit), picture.kind == "raw"
    if chosen.doubts_stated_optics or picture.find_optics is first_hit:
        is_whole = chosen.crops_as_the_camera or picture.size_with_margins == picture.size
        return None if is_whole else chosen
    return chosen if is_raw or uses_profile(edit, is_raw=False) else None


def as_read(picture: Picture, chosen: Choices) -> Picture:
    if not chosen.mends_sensor and picture.unmended:
        picture = replace(picture.unmended() or picture, camera=picture.camera)
    if not chosen.crops_as_the_camera:
        picture = picture.with_margins()
    if not chosen.doubts_stated_optics:
        sensor = picture.sensor
        if sensor and sensor.came_balanced:
            sensor = replace(sensor, neutral=np.ones(3))
        picture = replace(picture, sensor=sensor, find_optics=first_hit)
    return picture
