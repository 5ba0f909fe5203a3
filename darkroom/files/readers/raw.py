"""Camera RAW, unpacked by LibRaw and developed to linear light."""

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
from darkroom.files.sensor.facts import DAYLIGHT, Sensor, SensorNoise
from darkroom.files.sensor.grain import shot_and_read
from darkroom.files.sensor.mosaic import mend_stuck_pixels, true_white
from darkroom.files.sensor.opcodes import DAMAGE, optics_of
from darkroom.files.sensor.unpacking import blend_highlights, plainly_balanced, sensed
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.geometry import fitted
from darkroom.imaging.spaces import D65, SRGB, WORKING_TO_XYZ

MAX_FILE_BYTES = 1 << 31  # LibRaw's own limit.
UNKNOWN = "not an image in a format that Darkroom reads, or damaged"
NO_PREVIEW = "the camera stored no preview in it"
_PREVIEW_SIDE = 192
_LONGEST_PERIOD = 8
_COLORS = np.array([0, 1, 2, 1])
"""LibRaw tells the two greens of a Bayer mosaic apart."""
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


def read(file: BinaryIO, side: int | None, *, mend: bool = True, develops: bool = True) -> Stored:
    """Unless it `develops`, the demosaic and the highlights are LibRaw's, as in older edits."""
    dng = read_dng(file)
    if dng and dng.is_beyond_libraw:
        stored = _by_ourselves(dng, develops=develops)
    else:
        stored = _by_libraw(file, dng, side, mend=mend, develops=develops)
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


def _by_libraw(
    file: BinaryIO, dng: Dng | None, side: int | None, *, mend: bool, develops: bool
) -> Stored:
    with _opened(file) as raw:
        with hushed():
            raw.unpack()
        sizes, is_monochrome = raw.sizes, raw.num_colors == 1
        black, white = max(raw.black_level_per_channel), raw.white_level
        clip = _mended(raw, black, white) if mend else white
        clips_at = (clip - black) / max(white - black, 1)
        matrices = dng.matrices if dng else ((DAYLIGHT, raw.rgb_xyz_matrix[:3].astype(float)),)
        is_ours = develops and raw.num_colors == 3 and _are_sound(matrices)
        half_size = side is not None and max(sizes.width, sizes.height) >= 2 * side
        noise = None
        if is_ours and not half_size and (sites := _bayer_sites(raw)) is not None:
            mosaic, blacks = raw.raw_image_visible, np.take(raw.black_level_per_channel, sites)
            gains = _balance(raw)  # After which LibRaw may describe a smaller picture.
            pixels, noise = _demosaicked(
                mosaic,
                _COLORS[sites],
                blacks,
                white,
                clips_at,
                gains / gains.min(),
                dng,
            )
        else:
            pixels = _postprocessed(raw, clip - black if clip < white else None, half_size, is_ours)
            gains = np.array(
                [one for one in (raw.auto_whitebalance or ())[: raw.num_colors] if one > 0] or [1]
            )
    # LibRaw darkens the picture so that white balance clips no channel.
    limits = clips_at * gains / gains.min()  # Every frame of a bracket keeps one scale.
    start = sizes.crop_left_margin - sizes.left_margin, sizes.crop_top_margin - sizes.top_margin
    sensor = replace(
        _sensor(matrices if len(gains) == 3 else (), 1 / gains),
        clips_at=clips_at,
        is_monochrome=is_monochrome,
        may_state_optics=develops and not dng,
        noise=noise,
        box=box_of(start, (sizes.crop_width, sizes.crop_height), (sizes.width, sizes.height)),
    )
    if not dng and (gains == 1).all() and sensor.matrices is matrices:
        # No sensor sees any light as grey, so these numbers were balanced in the camera.
        daylight = matrices[0][1] @ WORKING_TO_XYZ.sum(axis=1)
        sensor = replace(sensor, neutral=daylight / daylight[1], came_balanced=True)
    encoding = Encoding("camera", thrice(lambda level: level * limits.max()), np.eye(3))
    if is_ours:
        from darkroom.files.sensor.developing import from_colors

        pixels = pixels if noise else from_colors(pixels, limits.max() / 65535, limits)
        encoding = _encoding(sensor, limits)
    return Stored(
        "RAW",
        pixels,
        depth=f"{int(white).bit_length()}-bit",
        orientation=ORIENTATIONS[sizes.flip & 7],
        encoding=encoding,
        sensor=sensor,
    )


def _postprocessed(raw: rawpy.RawPy, clip: int | None, half_size: bool, is_ours: bool) -> Pixels:
    """`clip` counts from the black level. If it `is_ours`, colours are left as they were sensed."""
    is_monochrome, modes = raw.num_colors == 1, rawpy.HighlightMode
    return raw.postprocess(
        output_color=rawpy.ColorSpace.raw if is_ours else rawpy.ColorSpace.Rec2020,
        gamma=(1, 1),
        output_bps=16,
        use_camera_wb=not is_monochrome,
        user_wb=[1, 1, 1, 1] if is_monochrome else None,
        user_sat=clip,
        user_flip=0,
        no_auto_bright=True,
        adjust_maximum_thr=0,
        highlight_mode=modes.Ignore if is_ours else modes.Clip if is_monochrome else modes.Blend,
        half_size=half_size,
    )


def _bayer_sites(raw: rawpy.RawPy) -> Array | None:
    """None too if LibRaw must turn or stretch the picture."""
    from darkroom.files.sensor.demosaic import is_bayer

    mosaic, sizes = raw.raw_image_visible, raw.sizes
    is_plain = mosaic.shape == (sizes.height, sizes.width) and sizes.pixel_aspect == 1
    if not is_plain or raw.raw_pattern is None or raw.raw_pattern.shape != (2, 2):
        return None
    sites = np.roll(raw.raw_pattern, (-sizes.top_margin, -sizes.left_margin), (0, 1))
    return sites if sites.max() < len(_COLORS) and is_bayer(_COLORS[sites]) else None


def _balance(raw: rawpy.RawPy) -> Array:
    """Each colour's gain, of which the largest is 1."""
    gains = np.array(raw.camera_whitebalance[:3])
    if gains.min() <= 0:  # The camera stated none, and LibRaw finds one.
        _postprocessed(raw, None, half_size=True, is_ours=True)
        gains = np.array((raw.auto_whitebalance or (1, 1, 1))[:3])
    return gains / gains.max()


def _demosaicked(
    mosaic: Array, pattern: Array, blacks: Array, white: float, clips_at: float, gains: Array,
    dng: Dng | None,
) -> tuple[Pixels, SensorNoise]:  # fmt: skip
    from darkroom.files.sensor.developing import from_mosaic

    black = float(blacks.max())
    shot, read = (dng and dng.noise) or shot_and_read(mosaic, pattern, black, white)
    noise = SensorNoise(shot, read, tuple(gains.tolist()), is_cut_at_black=not black)
    scales = gains[pattern] / (white - black)
    return from_mosaic(mosaic, pattern, blacks, scales, clips_at * gains, noise.in_the_dark), noise


def _encoding(sensor: Sensor, limits: Array) -> Encoding:
    from darkroom.files.sensor.developing import top_of

    top = top_of(limits)
    return Encoding("camera", thrice(lambda level: level * top), np.linalg.inv(sensor.from_working))


def _mended(raw: rawpy.RawPy, black: int, white: int) -> int:
    """Takes out the stuck pixels, and gives the level at which the sensor really clips."""
    samples, period = raw.raw_image_visible, 1
    if samples.ndim == 2 and raw.raw_pattern is not None:
        period = max(2, len(raw.raw_pattern))
        if period > _LONGEST_PERIOD:
            return white
        mend_stuck_pixels(samples, period, black, white)
    return int(true_white(samples, period, black, white))


def _by_ourselves(dng: Dng, *, develops: bool) -> Stored:
    from darkroom.files.sensor.demosaic import is_bayer
    from darkroom.files.sensor.developing import from_colors

    neutral, pattern, noise = dng.numbers("AsShotNeutral"), dng.pattern, None
    if dng.matrices and neutral.size != 3:
        x, y = dng.numbers("AsShotWhiteXY", *D65)
        neutral = dng.matrices[-1][1] @ (x, y, 1 - x - y)
    neutral = neutral if neutral.size == 3 and neutral.min() > 0 else np.ones(3)
    (pixels, clip), gains = sensed(dng), (neutral.max() / neutral).astype(np.float32)
    is_monochrome = pattern is not None and pattern.size == 1
    if is_monochrome:
        clip = min(clip, 1)
    elif develops and pattern is not None and is_bayer(pattern):
        pixels, noise = _demosaicked(pixels[..., 0], pattern, np.zeros((2, 2)), 1, clip, gains, dng)
    else:
        pixels = plainly_balanced(pixels, pattern, gains)
        if develops and not dng.is_float:
            pixels = from_colors(pixels, 1, clip * gains)
        elif not dng.is_float:
            blend_highlights(pixels, clip)
    sensor = replace(
        _sensor(dng.matrices, neutral), clips_at=clip, is_monochrome=is_monochrome, noise=noise
    )
    linear = replace(LINEAR_REC709, name="camera", matrix=np.linalg.inv(sensor.from_working))
    return Stored(
        "RAW",
        pixels,
        depth=f"{dng.page.bitspersample}-bit{' float' * dng.is_float}",
        orientation=int(dng.numbers("Orientation", 1)[0]),
        encoding=linear if pixels.dtype.kind == "f" else _encoding(sensor, clip * gains),
        sensor=sensor,
    )


def _are_sound(matrices: tuple[tuple[float, Array], ...]) -> bool:
    return bool(matrices and abs(np.linalg.det(matrices[-1][1])) > 1e-6)


def _sensor(matrices: tuple[tuple[float, Array], ...], neutral: Array) -> Sensor:
    """One that is not described is taken to have sRGB's primaries, and to be lit by daylight."""
    if _are_sound(matrices) and neutral.size == 3:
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
