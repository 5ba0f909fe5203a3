"""Unpacks the DNGs that LibRaw cannot: those of floats, and those in JPEG XL."""

import cv2
import numpy as np

from darkroom.files.bands import bands
from darkroom.files.readers.stored import Truncated
from darkroom.files.sensor.dng import Dng
from darkroom.files.sensor.mosaic import mend_stuck_pixels, true_white
from darkroom.files.sensor.opcodes import apply_polynomials
from darkroom.imaging.arrays import Array, Pixels

_ROW_INTERLEAVE, _COLUMN_INTERLEAVE = 50975, 52547


def sensed(dng: Dng) -> tuple[Pixels, float]:
    """From 0 to 1 and without stuck pixels, and the level at which the sensor clipped."""
    image, pattern = _linear(dng), dng.pattern
    period = max(2, *pattern.shape) if pattern is not None else 1
    samples = image if pattern is None else image[..., 0]
    if pattern is not None:
        mend_stuck_pixels(samples, period, 0, 1)
    return image, np.inf if dng.is_float else true_white(samples, period, 0, 1)


def plainly_balanced(image: Pixels, pattern: Array | None, gains: Array) -> Pixels:
    """Any pattern, or none."""
    return (
        image[..., :3] * gains if pattern is None else _demosaicked(image[..., 0], pattern, gains)
    )


def blend_highlights(rgb: Pixels, clip: float) -> None:
    for rows in bands(rgb):
        _blend_highlights(rgb[rows], clip)


def _linear(dng: Dng) -> Pixels:
    page = dng.page
    ends = np.add(page.dataoffsets, page.databytecounts)
    if not ends.size or ends.max() > page.parent.filehandle.size:
        raise Truncated
    planes = page.asarray(squeeze=False)[:, 0]
    stored = planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)
    for axis, tag in enumerate((_ROW_INTERLEAVE, _COLUMN_INTERLEAVE)):
        if (fields := int(dng.numbers(tag, 1)[0])) > 1:
            order = np.argsort(np.arange(stored.shape[axis]) % fields, kind="stable")
            stored = stored.take(np.argsort(order), axis)
    stored, table = stored[dng.active], dng.numbers("LinearizationTable").astype(np.float32)
    image = table.take(stored, mode="clip") if table.size and not dng.is_float else stored
    image = np.nan_to_num(image.astype(np.float32), copy=False, posinf=65504, neginf=0)
    repeat = dng.numbers("BlackLevelRepeatDim", 1, 1).astype(int)
    black = np.resize(dng.numbers("BlackLevel", 0), (*repeat, image.shape[2]))
    white = dng.numbers("WhiteLevel", 1 if dng.is_float else 2**page.bitspersample - 1)
    for top, left in np.ndindex(*repeat):
        image[top :: repeat[0], left :: repeat[1]] -= black[top, left].astype(np.float32)
    image /= (white - black.max(axis=(0, 1))).astype(np.float32)
    apply_polynomials(dng.opcode_lists[1], image)
    return image


def _demosaicked(mosaic: Array, pattern: Array, gains: Array) -> Pixels:
    """Any pattern. Green follows the smoother way, and the others are ratios to it."""
    height, width = mosaic.shape
    colors = np.tile(
        pattern.astype(np.uint8), (height // len(pattern) + 1, width // pattern.shape[1] + 1)
    )[:height, :width]
    mosaic = np.maximum(mosaic, 0) * gains[colors]
    is_green, tent = (colors == 1).astype(np.float32), np.array([0.01, 1, 2, 1, 0.01], np.float32)
    one = np.ones(1, np.float32)

    def mean(values: Array, known: Array, across: Array, down: Array) -> Array:
        total, weight = (
            cv2.sepFilter2D(plane, -1, across, down) for plane in (values * known, known)
        )
        return total / np.maximum(weight, 1e-9)

    along, upright = mean(mosaic, is_green, tent, one), mean(mosaic, is_green, one, tent)
    across, down = (
        cv2.blur(np.abs(cv2.Sobel(guess, -1, x, 1 - x, ksize=1)), (5, 5)) + np.float32(1e-7)
        for guess, x in ((along, 1), (upright, 0))
    )
    green = np.where(is_green, mosaic, along + (upright - along) / (1 + (down / across) ** 2))
    red, blue = (
        green * mean(mosaic, known, tent, tent) / np.maximum(mean(green, known, tent, tent), 1e-9)
        for known in ((colors == color).astype(np.float32) for color in (0, 2))
    )
    return cv2.merge([red, green, blue])


def _blend_highlights(rgb: Pixels, clip: float) -> None:
    """As LibRaw does: the brightness of all that was recorded, and the colour of what is sure."""
    over = (rgb[..., 0] > clip) | (rgb[..., 1] > clip) | (rgb[..., 2] > clip)
    bright = rgb[over]
    grey, sure = bright.mean(axis=1, keepdims=True), np.minimum(bright, clip)
    share = sure.std(axis=1, keepdims=True) / np.maximum(bright.std(axis=1, keepdims=True), 1e-9)
    rgb[over] = grey + (bright - grey) * share
