"""Camera RAW, developed by LibRaw to linear light."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import BinaryIO

import cv2
import numpy as np
import rawpy

from darkroom.files.color.encodings import LINEAR_REC709, Encoding, thrice
from darkroom.files.interpret import interpret
from darkroom.files.readers.hush import hushed
from darkroom.files.readers.stored import Stored, Truncated, Unreadable
from darkroom.files.sensor.dng import Dng, box_of, read_dng
from darkroom.files.sensor.facts import DAYLIGHT, Sensor
from darkroom.files.sensor.mosaic import mend_stuck_pixels, true_white
from darkroom.files.sensor.opcodes import DAMAGE, optics_of
from darkroom.files.sensor.unpacking import unpacked
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import fitted
from darkroom.imaging.spaces import D65, SRGB, WORKING_TO_XYZ

MAX_FILE_BYTES = 1 << 31  # LibRaw's own limit.
UNKNOWN = "not an image in a format that Darkroom reads, or damaged"
NO_PREVIEW = "the camera stored no preview in it"
_PREVIEW_SIDE = 192
_LONGEST_PERIOD = 8
ORIENTATIONS = (1, 2, 4, 3, 5, 8, 6, 7)  # EXIF's number for each of LibRaw's.


def size(file: BinaryIO) -> tuple[int, int]:
    if (dng := read_dng(file)) and dng.is_beyond_libraw:
        return dng.size
    with _opened(file) as raw:
        return raw.sizes.width, raw.sizes.height


def sensor_pixels(file: BinaryIO) -> int:
    """Zero if LibRaw does not know the file."""
    try:
        width, height = size(file)
    except Unreadable:
        return 0
    return width * height


def read(file: BinaryIO, side: int | None, *, mend: bool = True) -> Stored:
    dng = read_dng(file)
    if dng and dng.is_beyond_libraw:
        stored = _by_ourselves(dng)
    else:
        stored = _by_libraw(file, dng, side, mend=mend)
    assert stored.sensor is not None
    sensor, warnings = replace(stored.sensor, preview=_tiny_preview(file)), []
    if dng:
        exposure = dng.numbers("BaselineExposure")
        stops = float(np.clip(exposure[0], -10, 10)) if exposure.size else None
        sensor = replace(sensor, box=dng.box, exposure=stops)
        try:
            sensor = replace(sensor, optics=optics_of(dng.opcode_lists, dng.size, dng.pattern))
        except DAMAGE:
            warnings.append("its lens corrections are damaged, and were left out")
    return replace(stored, sensor=sensor, warnings=tuple(warnings))


def _by_libraw(file: BinaryIO, dng: Dng | None, side: int | None, *, mend: bool) -> Stored:
    with _opened(file) as raw:
        with hushed():
            raw.unpack()
        sizes, is_monochrome = raw.sizes, raw.num_colors == 1
        black, white = max(raw.black_level_per_channel), raw.white_level
        clip = _mended(raw, black, white) if mend else white
        pixels = raw.postprocess(
            output_color=rawpy.ColorSpace.Rec2020,
            gamma=(1, 1),
            output_bps=16,
            use_camera_wb=not is_monochrome,
            user_wb=[1, 1, 1, 1] if is_monochrome else None,
            user_sat=clip - black if clip < white else None,  # It counts from the black level.
            user_flip=0,
            no_auto_bright=True,
            adjust_maximum_thr=0,
            highlight_mode=rawpy.HighlightMode.Clip if is_monochrome else rawpy.HighlightMode.Blend,
            half_size=side is not None and max(sizes.width, sizes.height) >= 2 * side,
        )
        # LibRaw darkens the picture so that white balance clips no channel.
        gains = np.array(
            [gain for gain in (raw.auto_whitebalance or ())[: raw.num_colors] if gain > 0] or [1]
        )
        matrices = dng.matrices if dng else ((DAYLIGHT, raw.rgb_xyz_matrix[:3].astype(float)),)
    clips_at = (clip - black) / max(white - black, 1)
    scale = clips_at * gains.max() / gains.min()  # Every frame of a bracket keeps one scale.
    start = sizes.crop_left_margin - sizes.left_margin, sizes.crop_top_margin - sizes.top_margin
    sensor = replace(
        _sensor(matrices if len(gains) == 3 else (), 1 / gains),
        clips_at=clips_at,
        is_monochrome=is_monochrome,
        box=box_of(start, (sizes.crop_width, sizes.crop_height), (sizes.width, sizes.height)),
    )
    if not dng and (gains == 1).all() and sensor.matrices is matrices:
        # No sensor sees any light as grey, so these numbers were balanced in the camera.
        daylight = matrices[0][1] @ WORKING_TO_XYZ.sum(axis=1)
        sensor = replace(sensor, neutral=daylight / daylight[1], came_balanced=True)
    return Stored(
        "RAW",
        pixels,
        depth=f"{int(white).bit_length()}-bit",
        orientation=ORIENTATIONS[sizes.flip & 7],
        encoding=Encoding("camera", thrice(lambda level: level * scale), np.eye(3)),
        sensor=sensor,
    )


def _mended(raw: rawpy.RawPy, black: int, white: int) -> int:
    """Takes out the stuck pixels, and gives the level at which the sensor really clips."""
    samples, period = raw.raw_image_visible, 1
    if samples.ndim == 2 and raw.raw_pattern is not None:
        period = max(2, len(raw.raw_pattern))
        if period > _LONGEST_PERIOD:
            return white
        mend_stuck_pixels(samples, period, black, white)
    return int(true_white(samples, period, black, white))


def _by_ourselves(dng: Dng) -> Stored:
    neutral = dng.numbers("AsShotNeutral")
    if dng.matrices and neutral.size != 3:
        x, y = dng.numbers("AsShotWhiteXY", *D65)
        neutral = dng.matrices[-1][1] @ (x, y, 1 - x - y)
    neutral = neutral if neutral.size == 3 and neutral.min() > 0 else np.ones(3)
    pixels, clip = unpacked(dng, neutral)
    sensor = replace(
        _sensor(dng.matrices, neutral), clips_at=clip, is_monochrome=pixels.shape[2] == 1
    )
    return Stored(
        "RAW",
        pixels,
        depth=f"{dng.page.bitspersample}-bit{' float' * dng.is_float}",
        orientation=int(dng.numbers("Orientation", 1)[0]),
        encoding=replace(LINEAR_REC709, name="camera", matrix=np.linalg.inv(sensor.from_working)),
        sensor=sensor,
    )


def _sensor(matrices: tuple[tuple[float, Array], ...], neutral: Array) -> Sensor:
    """One that is not described is taken to have sRGB's primaries, and to be lit by daylight."""
    if matrices and abs(np.linalg.det(matrices[-1][1])) > 1e-6 and neutral.size == 3:
        return Sensor(matrices, neutral)
    return Sensor(((DAYLIGHT, SRGB.from_working @ np.linalg.inv(WORKING_TO_XYZ)),), np.ones(3))


def _tiny_preview(file: BinaryIO) -> Array | None:
    try:
        picture = interpret(read_preview(file, _PREVIEW_SIDE))
    except Exception:  # The RAW is good without it.
        return None
    light = picture.linear(picture.samples)
    small = cv2.resize(light, fitted(picture.size, _PREVIEW_SIDE), interpolation=cv2.INTER_AREA)
    return np.einsum("ij,yxj->iyx", picture.matrix, small).astype(np.float32)


def read_preview(file: BinaryIO, side: int | None = None) -> Stored:
    from darkroom.files.readers import jpeg

    if (dng := read_dng(file)) and dng.is_beyond_libraw:
        if dng.first is dng.page or dng.first.samplesperpixel != 3:
            raise Unreadable(NO_PREVIEW)
        turn = int(dng.numbers("Orientation", 1)[0])
        return Stored(
            "RAW preview", dng.first.asarray(), orientation=turn, icc=dng.first.iccprofile
        )
    with _opened(file) as raw:
        orientation = ORIENTATIONS[raw.sizes.flip & 7]
        sensor_is_wide = raw.sizes.width > raw.sizes.height
        try:
            preview = raw.extract_thumb()
        except (rawpy.LibRawNoThumbnailError, rawpy.LibRawUnsupportedThumbnailError) as error:
            raise Unreadable(NO_PREVIEW) from error
    if preview.format == rawpy.ThumbFormat.JPEG:
        stored = jpeg.read(io.BytesIO(bytes(preview.data)), side)
    else:
        stored = Stored("RAW preview", np.array(preview.data))
    height, width = stored.pixels.shape[:2]
    already_turned = orientation > 4 and (width > height) != sensor_is_wide
    return replace(stored, orientation=1 if already_turned else orientation)


def _name_of(file: BinaryIO) -> str:
    """Never a buffer, which rawpy frees while Phase One files still need it."""
    try:
        return file.name.encode().decode()
    except UnicodeEncodeError:
        return f"/dev/fd/{file.fileno()}"


@contextmanager
def _opened(file: BinaryIO) -> Iterator[rawpy.RawPy]:
    if file.seek(0, os.SEEK_END) >= MAX_FILE_BYTES:
        raise Unreadable(UNKNOWN)
    file.seek(0)
    with rawpy.RawPy() as raw:
        try:
            with hushed():
                raw.open_file(_name_of(file))
        except rawpy.LibRawTooBigError as error:
            raise Unreadable("too large: past the limits of the RAW decoder") from error
        except rawpy.LibRawError as error:
            raise Unreadable(UNKNOWN) from error
        try:
            yield raw
        except rawpy.LibRawIOError as error:
            raise Truncated from error
        except rawpy.LibRawDataError as error:
            raise Unreadable("damaged or truncated: its pixels cannot be read") from error
        except rawpy.LibRawFileUnsupportedError as error:
            raise Unreadable(
                "this kind of RAW cannot be read. Convert it with Adobe DNG Converter"
            ) from error
