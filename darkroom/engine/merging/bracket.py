"""Merge an exposure bracket: measure on small copies, then add a frame at a time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import cv2
import numpy as np

from darkroom.engine.merging.frames import Merged
from darkroom.errors import DarkroomError
from darkroom.files.decode import read_picture, read_small
from darkroom.files.metadata.exiv.camera import read_camera
from darkroom.files.orientation import ORIENTATIONS, as_stored, upright
from darkroom.files.picture import Picture
from darkroom.imaging.arrays import Array, Pixels, Plane
from darkroom.imaging.filters import size_of
from darkroom.imaging.geometry import fitted
from darkroom.imaging.spaces import SRGB
from darkroom.methods.merge.align import align, likeliest, rescaled
from darkroom.methods.merge.blend import Blend
from darkroom.methods.merge.filled import enlarged, largest_inside
from darkroom.methods.merge.ghosts import allowances
from darkroom.methods.merge.response import (
    Response,
    estimate_exposures,
    quantiles,
    reconciled,
    recover_response,
)
from darkroom.methods.stage import Progress

WORKING_SIDE = 1200


@dataclass(frozen=True)
class _Frame:
    """What is kept of a photo while the bracket is measured."""

    path: Path
    is_raw: bool
    quantiles: Array
    levels: Pixels
    orientation: int
    """Of `levels`, which need not be the one that the file states."""

    def turned(self, orientation: int) -> "_Frame":
        levels = _turned(self.levels, self.orientation, orientation)
        return replace(self, levels=levels, orientation=orientation)

    @property
    def green_levels(self) -> Plane:
        return self.levels[..., 1].astype(np.float32)


def bracketed(
    paths: Sequence[Path], side: int | None, progress: Progress, *, crops: bool
) -> Merged:
    """The result is as bright as the middle exposure."""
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
    lights, seen = zip(*map(partial(_aligned, response), frames, motions), strict=True)
    allowed = allowances(_made_whole(lights, seen, exposures, middle), exposures, middle)

    blend = None
    for index, frame in enumerate(frames):
        progress(0.4 + 0.5 * index / len(frames))
        picture = _read(frame.path, side)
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
            allowed[index] if allowed else None,
        )
    assert blend is not None
    light = blend.finish()
    if crops and not (by_all := np.all(seen, axis=0)).all():
        light = light[enlarged(largest_inside(by_all), size).slices].copy()
    return Merged(light, "hdr")


def _read(path: Path, side: int | None) -> Picture:
    if side is None:
        return read_picture(path)
    picture = read_small(path, side)
    size = fitted(picture.size, side)
    return replace(picture, samples=cv2.resize(picture.samples, size, interpolation=cv2.INTER_AREA))


def _aligned(response: Response, frame: _Frame, motion: Array) -> tuple[Pixels, Array]:
    """Its light, as a share of its own white, and where it has any."""
    table = response.light(np.linspace(0, 1, 1024)).astype(np.float32)
    light = (table / table[-1]).take((frame.levels.astype("f4").clip(0, 1) * 1023).astype(np.int16))
    size, flags = size_of(light[..., 0]), cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    seen = cv2.warpPerspective(np.ones(size[::-1], np.float32), motion, size, flags=flags) > 0.9
    return cv2.warpPerspective(light, motion, size, flags=flags), seen


def _made_whole(
    lights: Sequence[Pixels], seen: Sequence[Array], exposures: Array, middle: int
) -> Sequence[Pixels]:
    """An edge that a frame missed is its neighbour's, and so does not pass for movement."""
    for index in sorted(range(len(lights)), key=lambda index: abs(index - middle))[1:]:
        neighbour, missed = index + (1 if index < middle else -1), ~seen[index]
        lights[index][missed] = lights[neighbour][missed] * exposures[index] / exposures[neighbour]
    return lights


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
        done[frame.path] = replace(best, levels=cv2.resize(best.levels, shape[::-1]))
    return [done[frame.path] for frame in frames]


def _measure(path: Path) -> _Frame:
    picture = _read(path, WORKING_SIDE)
    tables = _level_tables(picture, path)
    tables = (
        SRGB.transfer.from_linear(SRGB.transfer.to_linear(tables) * _clip_of(picture))
        if picture.sensor
        else tables
    )
    levels = np.dstack(
        [tables[channel].take(picture.samples[..., channel]) for channel in range(3)]
    )
    return _Frame(
        path,
        picture.kind == "raw",
        quantiles(levels),
        levels.astype(np.float32),
        picture.orientation,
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
