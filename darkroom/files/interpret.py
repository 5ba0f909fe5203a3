"""From pixels as a file stores them to a `Picture`: upright, three channels, colour understood."""

from dataclasses import replace

import numpy as np

from darkroom.files.bands import bands
from darkroom.files.color import encodings
from darkroom.files.color.encodings import Encoding
from darkroom.files.color.icc import DamagedProfile, parse_profile
from darkroom.files.color.profiles import to_prophoto
from darkroom.files.orientation import ORIENTATIONS, upright
from darkroom.files.picture import Kind, Picture
from darkroom.files.readers.stored import Stored
from darkroom.files.sensor.facts import Sensor
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.spaces import COLOR_SPACES, SRGB, WORKING_TO_XYZ

CHANNELS = {"gray": 1, "rgb": 3, "lab": 3, "cmyk": 4}
PROPHOTO = COLOR_SPACES["prophoto"]
LAB_OFFSETS, LAB_RANGES = np.array([[0, 128, 128], [100, 255, 255]], np.float32)
_NEARBY_SIDE = 512
_MERGED: dict[str, Kind] = {"display": "display", "developed": "developed"}
BRIGHTEST = 1e18
"""Anything brighter counts as infinite: its square would overflow a float."""


def interpret(stored: Stored) -> Picture:
    pixels = np.atleast_3d(stored.pixels)
    is_float = pixels.dtype.kind == "f"
    bits = stored.bits or 8 * pixels.itemsize
    top = 1 if is_float else (1 << bits) - 1
    model = stored.model or ("gray" if pixels.shape[2] < 3 else "rgb")
    warnings = list(stored.warnings)

    pixels = np.require(pixels, requirements="W")
    if is_float:
        with np.errstate(over="ignore"):
            pixels = pixels.astype(np.float32, copy=False)
        if mended := _make_finite(pixels):
            warnings.append(f"{mended} values were NaN or infinite, and were filled in")
    samples, alpha = _split_alpha(pixels, CHANNELS[model], top, stored.premultiplied)
    try:
        samples, top, encoding = _as_rgb(samples, top, model, stored)
    except DamagedProfile:
        samples, top, encoding = _as_rgb(samples, top, model, replace(stored, icc=None))
        warnings.append(f"its colour profile is damaged or does not fit; used {encoding.name}")

    curves: Array | None = None
    if samples.dtype.kind == "f" or encoding.system_gamma != 1:
        samples = _linearized(samples, top, encoding)
    else:
        curves = encoding.tables(top)
    is_scene = curves is None and (encoding.is_linear or samples.max() > 1.05)
    resolution = stored.resolution
    kind: Kind = "raw" if stored.sensor else "hdr" if encoding.hdr or is_scene else "display"
    kind = _MERGED.get(stored.opens_as, kind)
    samples, sensor = upright(samples, stored.orientation), stored.sensor
    if sensor:
        samples, sensor = _in_the_cameras_crop(samples, sensor, stored.orientation)
    return Picture(
        samples=samples,
        sensor=sensor,
        orientation=stored.orientation if stored.orientation in ORIENTATIONS else 1,
        gain_map=None if stored.gain_map is None else upright(stored.gain_map, stored.orientation),
        depth_map=None
        if stored.depth_map is None
        else upright(stored.depth_map, stored.orientation),
        jpeg_steps=stored.jpeg_steps,
        curves=curves,
        matrix=encoding.matrix,
        alpha=None if alpha is None else upright(alpha, stored.orientation),
        kind=kind,
        format=stored.format,
        depth=stored.depth or f"{bits}-bit{' float' if is_float else ''}",
        profile=encoding.name,
        warnings=tuple(warnings),
        resolution=resolution[::-1] if resolution and stored.orientation > 4 else resolution,
    )


def _in_the_cameras_crop(
    samples: Pixels, sensor: Sensor, orientation: int
) -> tuple[Pixels, Sensor]:
    left, top, right, bottom = sensor.box
    if orientation in range(5, 9):
        left, top, right, bottom = top, left, bottom, right
    if orientation in (2, 3, 6, 7):
        left, right = 1 - right, 1 - left
    if orientation in (3, 4, 7, 8):
        top, bottom = 1 - bottom, 1 - top
    height, width = samples.shape[:2]
    x, y, end, foot = (
        round(left * width),
        round(top * height),
        round(right * width),
        round(bottom * height),
    )
    sensor = replace(
        sensor,
        optics=sensor.optics and sensor.optics.upright(orientation),
        box=(x / width, y / height, end / width, foot / height),
    )
    if (end - x, foot - y) == (width, height):
        return samples, sensor
    margins = samples[:y], samples[foot:], samples[y:foot, :x], samples[y:foot, end:]
    return samples[y:foot, x:end].copy(), replace(sensor, margins=tuple(map(np.copy, margins)))


def _make_finite(pixels: Pixels) -> int:
    """Give each NaN or infinity the mean of its finite neighbours, or 0. Returns how many."""
    height, width = pixels.shape[:2]
    count = 0
    for rows in bands(pixels):
        if pixels[rows].min() > -BRIGHTEST and pixels[rows].max() < BRIGHTEST:
            continue
        y, x, channel = np.nonzero(~(np.abs(pixels[rows]) < BRIGHTEST))
        y += rows.start
        total, weight = np.zeros(len(y)), np.zeros(len(y))
        for down, across in np.ndindex(3, 3):
            near = pixels[
                np.clip(y + down - 1, 0, height - 1), np.clip(x + across - 1, 0, width - 1), channel
            ]
            finite = np.abs(near) < BRIGHTEST
            total += np.where(finite, near, 0)
            weight += finite
        pixels[y, x, channel] = total / np.maximum(weight, 1)
        count += len(y)
    return count


def _split_alpha(
    pixels: Pixels, channels: int, top: int, premultiplied: bool
) -> tuple[Pixels, Array | None]:
    samples = pixels[..., :channels]
    if pixels.shape[2] == channels or pixels[..., channels].min() >= top:
        return samples, None
    alpha = np.empty(pixels.shape[:2], np.uint16)
    for rows in bands(pixels):
        coverage = np.clip(pixels[rows, :, channels] / np.float32(top), 0, 1)
        alpha[rows] = np.rint(coverage * 65535)
        if premultiplied:
            straight = samples[rows] / np.where(alpha[rows] > 0, coverage, 1)[..., None]
            is_float = pixels.dtype.kind == "f"
            samples[rows] = straight if is_float else np.minimum(np.rint(straight), top)
    paint_over_the_hidden(samples, alpha)
    return samples, alpha


def paint_over_the_hidden(samples: Pixels, alpha: Array) -> None:
    """Filters reach under alpha 0, so it is given the colours that show nearby, in place."""
    if alpha.all():
        return
    import cv2

    from darkroom.imaging.filters import spread

    step = -(-max(alpha.shape) // _NEARBY_SIDE)
    shown = (alpha[::step, ::step] / np.float32(65535)).astype(np.float32)
    few = np.moveaxis(samples[::step, ::step], 2, 0).astype(np.float32)
    nearby = spread(few * (shown > 0), shown).astype(np.float32)
    for rows in bands(samples):
        if (hidden := alpha[rows] == 0).any():
            to_few = np.array([[1, 0, 0], [0, 1, rows.start]]) / step
            for channel, plane in enumerate(nearby):
                flags, edge = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, cv2.BORDER_REPLICATE
                band = cv2.warpAffine(plane, to_few, hidden.shape[::-1], None, flags, edge)
                samples[rows, :, channel][hidden] = band[hidden]


def _as_rgb(samples: Pixels, top: int, model: str, stored: Stored) -> tuple[Pixels, int, Encoding]:
    """Three channels, the value of their white, and what they mean."""
    if model == "lab":
        return _lab_to_prophoto(samples, top), 65535, Encoding.of(PROPHOTO, "CIELAB")
    unstated = encodings.LINEAR_REC709 if samples.dtype.kind == "f" else encodings.ASSUMED_SRGB
    encoding = stored.encoding or unstated
    if stored.icc is not None:
        profile = parse_profile(stored.icc)
        if (model, profile.model) == ("gray", "rgb"):
            samples, model = _gray_to_rgb(samples), "rgb"
        if profile.model != model and (model, profile.model) != ("rgb", "gray"):
            raise DamagedProfile
        if profile.encoding is None:
            converted = to_prophoto(_full_range(samples, top), profile.data, profile.model)
            return converted, 65535, Encoding.of(PROPHOTO, profile.name)
        encoding = profile.encoding
    if model == "cmyk":
        return _inks_to_rgb(samples, top), top, Encoding.of(SRGB, "CMYK (no profile)")
    return _gray_to_rgb(samples) if model == "gray" else samples, top, encoding


def _gray_to_rgb(samples: Pixels) -> Pixels:
    return np.concatenate([samples] * 3, axis=2)


def _full_range(samples: Pixels, top: int) -> Pixels:
    if samples.dtype.kind == "u" and top == np.iinfo(samples.dtype).max:
        return samples
    return np.rint(np.clip(samples / np.float32(top), 0, 1) * 65535).astype(np.uint16)


def _inks_to_rgb(inks: Pixels, top: int) -> Pixels:
    """Ideal inks, as viewers assume when no profile names the real ones."""
    rgb = np.empty((*inks.shape[:2], 3), inks.dtype)
    for rows in bands(inks):
        paper = top - inks[rows].astype(np.float32)
        light = paper[..., :3] * paper[..., 3:] / top
        rgb[rows] = light if inks.dtype.kind == "f" else np.rint(light)
    return rgb


def _lab_to_prophoto(samples: Pixels, top: int) -> Pixels:
    import imagecodecs

    if samples.dtype.kind == "f":
        samples = (samples + LAB_OFFSETS) / LAB_RANGES
    return to_prophoto(_full_range(samples, top), imagecodecs.cms_profile("lab4"), "lab")


def _linearized(samples: Pixels, top: int, encoding: Encoding) -> Pixels:
    is_float = samples.dtype.kind == "f"
    if is_float and encoding.is_linear:
        return samples
    light = samples if is_float else np.empty(samples.shape, np.float32)
    luminance_weights = (WORKING_TO_XYZ @ encoding.matrix)[1].astype(np.float32)
    for rows in bands(samples):
        for channel, curve in enumerate(encoding.curves):
            with np.errstate(over="ignore"):
                values = curve(samples[rows, :, channel] / np.float32(top))
            light[rows, :, channel] = np.clip(values, -BRIGHTEST, BRIGHTEST)
        if encoding.system_gamma != 1:
            luminance = np.maximum(light[rows] @ luminance_weights, 0)
            light[rows] *= luminance[..., None] ** (encoding.system_gamma - 1)
    return light
