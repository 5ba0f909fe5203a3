"""Measures a model photo, as it looks when it is opened."""

import base64
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import cv2

from darkroom.edit.measurements import LookMeasurements, PaletteMeasurements
from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Box
from darkroom.edit.strokes import Stroke
from darkroom.engine.rendering.output import Encoding, render_window
from darkroom.engine.rendering.pipeline import Pipeline, ignore_progress
from darkroom.files.decode import read_small
from darkroom.files.picture import Picture
from darkroom.imaging.geometry import View
from darkroom.methods.crop.framing import framing
from darkroom.methods.look.grain import GRAIN_SIDE
from darkroom.methods.look.measure import measure_look
from darkroom.methods.palette.measure import measure_palette
from darkroom.methods.stage import WORKING_SIDE

_THUMBNAIL_SIDE = 160
Part = Box | tuple[Stroke, ...] | None
"""The part of a model to use: an area for a look, and strokes for a palette."""


def measure_file(path: Path, kind: str, part: Part) -> LookMeasurements | PaletteMeasurements:
    status = path.stat()
    return _measure_file(path.absolute(), kind, part, (status.st_mtime_ns, status.st_size))


@lru_cache(32)
def _measure_file(
    path: Path, kind: str, part: Part, version: tuple[int, int]
) -> LookMeasurements | PaletteMeasurements:
    return measure(read_small(path, GRAIN_SIDE if kind == "look" else WORKING_SIDE), kind, part)


def measure(picture: Picture, kind: str, part: Part) -> LookMeasurements | PaletteMeasurements:
    neutral = Rendition()
    plan = Pipeline(picture).plan(neutral)
    measured: LookMeasurements | PaletteMeasurements
    if kind == "look":
        measured = measure_look(plan.scene, part if isinstance(part, Box) else None)
    else:
        measured = measure_palette(plan.scene, part if isinstance(part, tuple) else ())
    frame = framing(picture.size, neutral.crop, _THUMBNAIL_SIDE)
    whole = View.whole(frame.size)
    small = render_window(
        plan, frame, whole, picture.alpha, Encoding(), ignore_progress, keep=False
    )
    _, jpeg = cv2.imencode(".jpg", small[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, 80])
    return replace(measured, thumbnail=base64.b64encode(jpeg.tobytes()).decode())
