"""Merge an exposure bracket into an EXR: measure on small copies, then add a frame at a time."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from darkroom.errors import DarkroomError
from darkroom.files.atomic import already_exists
from darkroom.files.decode import read_picture, read_small
from darkroom.files.encode import write_image
from darkroom.files.formats import FORMATS
from darkroom.files.metadata.exiv import read_camera
from darkroom.files.picture import Picture
from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.spaces import SRGB
from darkroom.methods.merge.align import align, rescaled
from darkroom.methods.merge.blend import Blend
from darkroom.methods.merge.response import (
    Response,
    estimate_exposures,
    quantiles,
    recover_response,
)

WORKING_SIDE = 1200


@dataclass(frozen=True)
class _Frame:
    """What is kept of a photo while the bracket is measured."""

    path: Path
    is_raw: bool
    quantiles: Array
    green_levels: Plane


def merge_bracket(
    paths: Sequence[Path],
    output: Path,
    *,
    overwrite: bool = False,
    progress: Callable[[float], None] = lambda done: None,
) -> None:
    """The result is as bright as the middle exposure. `progress` may raise to cancel."""
    _check_names(paths, output, overwrite)
    try:
        light = _merged(paths, progress)
    except (MemoryError, cv2.error) as error:
        if isinstance(error, cv2.error) and error.code != cv2.Error.StsNoMem:
            raise
        raise DarkroomError(f"{output.name}: not enough memory to merge") from error
    write_image(output, light, FORMATS["exr"], overwrite=overwrite, check=lambda: progress(0.9))
    progress(1.0)


def _check_names(paths: Sequence[Path], output: Path, overwrite: bool) -> None:
    if len({os.path.realpath(path) for path in paths}) < 2:
        raise DarkroomError("a bracket needs at least two different photos")
    if output.exists() and any(path.exists() and output.samefile(path) for path in paths):
        raise DarkroomError(f"{output.name}: a source photo is never overwritten")
    if output.suffix.lower() != ".exr":
        raise DarkroomError(f"{output.name}: a merged bracket's name must end in .exr")
    if os.path.lexists(output) and not overwrite:
        raise already_exists(output)


def _merged(paths: Sequence[Path], progress: Callable[[float], None]) -> Array:
    frames: list[_Frame] = []
    for path in paths:
        progress(0.2 * len(frames) / len(paths))
        frames.append(_measure(path, frames[0] if frames else None))
    exposures = _exposures(frames)
    order, middle = np.argsort(exposures), len(frames) // 2
    frames, exposures = [frames[n] for n in order], exposures[order] / exposures[order[middle]]
    response = Response.linear()
    if not frames[0].is_raw:
        response = recover_response([frame.quantiles for frame in frames], exposures)
    progress(0.2)
    greens = [response.light(frame.green_levels).astype(np.float32) for frame in frames]
    motions = align(greens, exposures, middle)

    blend = None
    for index, frame in enumerate(frames):
        progress(0.4 + 0.5 * index / len(frames))
        picture = read_picture(frame.path)
        if blend is None:
            size = picture.size
            blend = Blend(size, float(exposures[0]))
        if picture.size != size:
            raise DarkroomError(f"{frame.path.name}: not the same size as {frames[0].path.name}")
        levels = _level_tables(picture, frame.path)
        height, width = frame.green_levels.shape
        blend.add(
            picture.samples,
            levels,
            (response.light(levels) * _clip_of(picture)).astype(np.float32),
            SRGB.from_working @ picture.matrix,
            float(exposures[index]),
            rescaled(motions[index], size[0] / width, size[1] / height),
        )
    assert blend is not None
    return blend.finish()


def _measure(path: Path, first: _Frame | None) -> _Frame:
    picture = read_small(path, WORKING_SIDE)
    tables = _level_tables(picture, path)
    scale = min(WORKING_SIDE / max(picture.size), 1)
    width, height = (max(round(side * scale), 1) for side in picture.size)
    if first is not None:
        if (picture.kind == "raw") != first.is_raw:
            raise DarkroomError(f"{path.name}: a bracket must be all RAW, or have no RAW")
        if not np.allclose((height, width), first.green_levels.shape, rtol=0, atol=1):
            raise DarkroomError(f"{path.name}: not the same size as {first.path.name}")
        height, width = first.green_levels.shape
    small = cv2.resize(picture.samples, (width, height), interpolation=cv2.INTER_AREA)
    tables = (
        SRGB.transfer.from_linear(SRGB.transfer.to_linear(tables) * _clip_of(picture))
        if picture.sensor
        else tables
    )
    levels = np.dstack([tables[channel].take(small[..., channel]) for channel in range(3)])
    return _Frame(path, picture.kind == "raw", quantiles(levels), levels[..., 1].copy())


def _level_tables(picture: Picture, path: Path) -> Array:
    if picture.kind == "hdr" or picture.curves is None:
        raise DarkroomError(f"{path.name}: already a high-range picture, not a bracket's frame")
    return SRGB.transfer.from_linear(picture.curves / _clip_of(picture)).astype(np.float32)


def _clip_of(picture: Picture) -> float:
    """Levels count up to where the sensor clips, which may be short of its white."""
    return picture.sensor.clips_at if picture.sensor else 1


def _exposures(frames: Sequence[_Frame]) -> Array:
    """By EXIF, unless it is missing or calls the frames all alike."""
    cameras = [read_camera(frame.path) for frame in frames]
    exposures = np.ones(len(frames))
    for settings, power in (
        ([camera.seconds for camera in cameras], 1),
        ([camera.iso for camera in cameras], 1),
        ([camera.f_number for camera in cameras], -2),
    ):
        if all(settings):
            exposures *= np.array(settings, float) ** power
    if all(camera.seconds for camera in cameras) and exposures.max() > 1.1 * exposures.min():
        return exposures
    estimated = estimate_exposures([frame.quantiles for frame in frames])
    if estimated is None:
        raise DarkroomError(
            f"{frames[0].path.name}: the bracket has no exposures in its EXIF, "
            "and its frames share too few tones to estimate them"
        )
    return estimated
