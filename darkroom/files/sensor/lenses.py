"""Lens profiles from lensfun's database."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from darkroom.files.sensor import lens_database
from darkroom.files.sensor.facts import Camera, Sensor
from darkroom.files.sensor.optics import Optics, look_up, nodes
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size

_SIDE = 300
_PLAINLY_CROPPED = 1.12
"""Stated focal lengths are rounded, so a smaller difference from the body's says nothing."""
_TIGHTEST_CROP_MODE = 1.7


def look_up_lens(camera: Camera, size: Size, sensor: Sensor | None) -> Optics | None:
    """Without the corrections that the file says it has had."""
    if not (camera.model and camera.focal_length):
        return None
    if (body := lens_database.body_named(camera.make, camera.model)) is None:
        return None
    crop_factor = _crop_factor(camera, body.crop_factor, size, sensor)
    for name in (camera.lens, camera.lens_by_number):
        if found := lens_database.lens_named(name, body, crop_factor):
            optics = optics_of(found.lens, camera, crop_factor, size) or Optics()
            done: dict[str, Any] = dict.fromkeys(camera.already_corrected)
            optics = replace(optics, **done)
            parts = optics.shading, optics.shift, optics.fringes
            return None if all(part is None for part in parts) else optics
    return None


def _crop_factor(camera: Camera, of_body: float, size: Size, sensor: Sensor | None) -> float:
    """Of this frame, which in a crop mode is only the middle of the sensor."""
    stated = [camera.crop_factor or 0]
    if sensor:
        left, top, right, bottom = sensor.box
        whole = math.hypot(size[0] / (right - left), size[1] / (bottom - top))
        of_body *= whole / math.hypot(*size)
        # Resizing a picture falsifies this one, so it is believed of a RAW alone.
        if (measured := camera.crop_factor_by_pixels or 0) < _TIGHTEST_CROP_MODE * of_body:
            stated.append(measured)
    return next((one for one in stated if one > _PLAINLY_CROPPED * of_body), of_body)


def optics_of(lens: Any, camera: Camera, crop_factor: float, size: Size) -> Optics | None:
    """From one of lensfun's lenses."""
    import lensfunpy

    if not 0.95 * lens.min_focal <= (camera.focal_length or 0) <= 1.05 * lens.max_focal:
        return None
    width, height = (max(round(_SIDE * side / max(size)), 2) for side in size)
    modifier = lensfunpy.Modifier(lens, crop_factor, width, height)
    modifier.initialize(
        camera.focal_length,
        camera.f_number or 8,
        scale=1,
        targeom=lens.type,
        pixel_format=np.float32,
    )
    gains = np.ones((height, width, 3), np.float32)
    is_shaded = camera.f_number and modifier.apply_color_modification(gains)
    shift, colors = (
        _shifts(modifier.apply_geometry_distortion()),
        modifier.apply_subpixel_distortion(),
    )
    fringes = None if colors is None else np.array([_shifts(colors[:, :, n]) for n in (0, 2)])
    if not is_shaded and shift is None and fringes is None:
        return None
    shading = (
        look_up(np.log2(np.moveaxis(gains, 2, 0).clip(0.1, 16)), *nodes()) if is_shaded else None
    )
    return Optics(lens.model, shading, shift, fringes)


def _shifts(sources: Array | None) -> Array | None:
    if sources is None:
        return None
    last = np.reshape(sources.shape[1::-1], (2, 1, 1)) - 1
    return look_up(np.moveaxis(sources, 2, 0) / last, *nodes()) - nodes()
