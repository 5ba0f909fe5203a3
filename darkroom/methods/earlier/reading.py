"""A photo as an earlier process read it."""

from dataclasses import replace

import numpy as np

from darkroom.edit.process import Choices
from darkroom.files.picture import Picture
from darkroom.methods.earlier.lenses import first_hit


def as_read(picture: Picture, chosen: Choices) -> Picture:
    if not chosen.develops_mosaics and picture.by_libraw:
        picture = replace(picture.by_libraw(chosen.mends_sensor) or picture, camera=picture.camera)
    if not chosen.crops_as_the_camera:
        picture = picture.with_margins()
    if not chosen.doubts_stated_optics:
        sensor = picture.sensor
        if sensor and sensor.came_balanced:
            sensor = replace(sensor, neutral=np.ones(3))
        picture = replace(picture, sensor=sensor, find_optics=first_hit)
    return picture
