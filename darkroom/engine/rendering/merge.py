"""Merge an exposure bracket into an EXR: measure on small copies, then add a frame at a time."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from darkroom.errors import DarkroomError
from darkroom.files.atomic import already_exists
from darkroom.files.decode import read_picture, read_small
from darkroom.files.encode import write_image
from darkroom.files.formats import FORMATS
from darkroom.files.metadata.exiv import read_camera
from darkroom.files.orientation import ORIENTATIONS, as_stored, upright
from darkroom.files.originals import note_made, refuse_an_original, sparing
from darkroom.files.picture import Picture
from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.spaces import SRGB
from darkroom.methods.merge.align import align, likeliest, rescaled
from darkroom.methods.merge.blend import Blend
from darkroom.methods.merge.response import (
    Response,
    estimate_exposures,
    quantiles,
    reconciled,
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
    orientation: int
    """Of `green_levels`, which need not be the one that the file states."""

    def turned(self, orientation: int) -> "_Frame":
        levels = _turned(self.green_levels, self.orientation, orientation)
        return replace(self, green_levels=levels, orientation=orientation)


def merge_bracket(
    paths: Sequence[Path],
    output: Path,
    *,
    overwrite: bool = False,
    progress: Callable[[float], None] = lambda done: None,
) -> None:
    """The result is as bright as the middle exposure. `progress` may raise to cancel."""
    with sparing(paths):
        _check_names(paths, output, overwrite)
        light = _within_memory(paths, output, progress)
        write_image(output, light, FORMATS["exr"], overwrite=overwrite, check=lambda: progress(0.9))
    note_made(output, paths[0], is_new_photo=True)
    progress(1.0)


def _within_memory(paths: Sequence[Path], output: Path, progress: Callable[[float], None]) -> Array:
    try:
        return _merged(paths, progress)
    except (MemoryError, cv2.error) as error:
        if isinstance(error, cv2.error) and error.code != cv2.Error.StsNoMem:
            raise
        raise DarkroomError(f"{output.name}: not enough memory to merge") from error


def _check_names(paths: Sequence[Path], output: Path, overwrite: bool) -> None:
    if len({os.path.realpath(path) for path in paths}) < 2:
        raise DarkroomError("a bracket needs at least two different photos")
    refuse_an_original(output)
    if output.suffix.lower() != ".exr":
        raise DarkroomError(f"{output.name}: a merged bracket's name must end in .exr")
    if os.path.lexists(output) and not overwrite:
        raise already_exists(output)


def _merged(paths: Sequence[Path], progress: Callable[[float], None]) -> Array:
    frames: list[_Frame] = []
    for path in paths:
        progress(0.2 * len(frames) / len(paths))
        frames.append(_measure(path))
    frames = _alike(frames)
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
        samples = _turned(picture.samples, picture.orientation, frame.orientation)
        picture = replace(picture, samples=samples)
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


def _turned(image: Array, stated: int, wanted: int) -> Array:
    return image if stated == wanted else upright(as_stored(image.copy(), stated), wanted)


def _alike(frames: list[_Frame]) -> list[_Frame]:
    """All one way up and of one size. A camera that points down tags its frames at random."""
    for frame in frames:
        if frame.is_raw != frames[0].is_raw:
            raise DarkroomError(f"{frame.path.name}: a bracket must be all RAW, or have no RAW")
    usual = Counter(frame.orientation for frame in frames).most_common(1)[0][0]
    first = next(frame for frame in frames if frame.orientation == usual)
    done = {first.path: first}
    while waiting := [frame for frame in frames if frame.path not in done]:
        pairs = ((frame, other) for frame in waiting for other in done.values())
        frame, other = min(pairs, key=lambda two: abs((two[0].quantiles - two[1].quantiles).mean()))
        ways = [
            frame.turned(one) for one in dict.fromkeys((usual, frame.orientation, *ORIENTATIONS))
        ]
        shape = other.green_levels.shape
        ways = [one for one in ways if np.allclose(one.green_levels.shape, shape, rtol=0, atol=1)]
        if not ways:
            raise DarkroomError(f"{frame.path.name}: not the same size as {other.path.name}")
        best = ways[likeliest([one.green_levels for one in ways], other.green_levels)]
        done[frame.path] = replace(best, green_levels=cv2.resize(best.green_levels, shape[::-1]))
    return [done[frame.path] for frame in frames]


def _measure(path: Path) -> _Frame:
    picture = read_small(path, WORKING_SIDE)
    tables = _level_tables(picture, path)
    scale = min(WORKING_SIDE / max(picture.size), 1)
    width, height = (max(round(side * scale), 1) for side in picture.size)
    small = cv2.resize(picture.samples, (width, height), interpolation=cv2.INTER_AREA)
    tables = (
        SRGB.transfer.from_linear(SRGB.transfer.to_linear(tables) * _clip_of(picture))
        if picture.sensor
        else tables
    )
    levels = np.dstack([tables[channel].take(small[..., channel]) for channel in range(3)])
    return _Frame(
        path, picture.kind == "raw", quantiles(levels), levels[..., 1].copy(), picture.orientation
    )


def _level_tables(picture: Picture, path: Path) -> Array:
    if picture.kind == "hdr" or picture.curves is None:
        raise DarkroomError(f"{path.name}: already a high-range picture, not a bracket's frame")
    return SRGB.transfer.from_linear(picture.curves / _clip_of(picture)).astype(np.float32)


def _clip_of(picture: Picture) -> float:
    """Levels count up to where the sensor clips, which may be short of its white."""
    return picture.sensor.clips_at if picture.sensor else 1


def _exposures(frames: Sequence[_Frame]) -> Array:
    """By EXIF, unless it is missing, or calls the frames all alike, or the pixels deny it."""
    cameras = [read_camera(frame.path) for frame in frames]
    exposures = np.ones(len(frames))
    for settings, power in (
        ([camera.seconds for camera in cameras], 1),
        ([camera.iso for camera in cameras], 1),
        ([camera.f_number for camera in cameras], -2),
    ):
        if all(settings):
            exposures *= np.array(settings, float) ** power
    estimated = estimate_exposures([frame.quantiles for frame in frames])
    if all(camera.seconds for camera in cameras) and exposures.max() > 1.1 * exposures.min():
        if estimated is None:
            return exposures
        has_aperture = all(camera.f_number for camera in cameras)
        is_raw = frames[0].is_raw
        return reconciled(exposures, estimated, is_linear=is_raw, has_aperture=has_aperture)
    if estimated is None:
        raise DarkroomError(
            f"{frames[0].path.name}: the bracket has no exposures in its EXIF, "
            "and its frames share too few tones to estimate them"
        )
    return estimated
