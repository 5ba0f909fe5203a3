"""The lens corrections that Sony, Fujifilm, Olympus and Panasonic write into their RAWs.

No maker publishes them. The layouts are those that ExifTool, darktable and RawTherapee document.
Radii are shares of the half diagonal of the camera's crop.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from darkroom.files.sensor.optics import Box, Optics, is_believable, nodes
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size

Tags = Mapping[str, list[float]]
_SONY = [f"Exif.SubImage1.0x{one}" for one in ("7037", "7035", "7032")]
_FUJIFILM = [f"Exif.Fujifilm.0x{one}" for one in ("f00b", "f00f", "f010", "104d")]
_OLYMPUS = ["Exif.OlympusIp.0x150a", "Exif.OlympusIp.0x150c"]
_PANASONIC = "Exif.PanasonicRaw.0x0119"
TAGS = (*_SONY, *_FUJIFILM, *_OLYMPUS, _PANASONIC)
_RADII = np.linspace(0, 1.3, 131)


@dataclass(frozen=True)
class _Curves:
    """Each at every one of `_RADII`."""

    landed: Array
    """Where on the sensor a point of that true radius fell."""
    fringes: Array | None = None
    """By what share red, and blue, fell further out."""
    brightness: Array | None = None


def optics_of(tags: Tags, size: Size, box: Box) -> Optics | None:
    """None if the tags are missing, or make no sense."""
    extent, corners = np.reshape(size, (2, 1, 1)), np.reshape(box, (2, 2, 1, 1))
    offsets = nodes() - corners.mean(axis=0)
    half = np.linalg.norm((corners[1] - corners[0]) * extent) / 2
    radii = np.maximum(np.hypot(*offsets * extent) / half, 1e-6)
    readers: tuple[Callable[[Tags], _Curves | None], ...] = _sony, _fujifilm, _olympus, _panasonic
    with np.errstate(all="ignore"):
        curves = next(filter(None, (read(tags) for read in readers)), None)
        if curves is None or not (np.diff(curves.landed[:100]) > 0).all():
            return None
        shading = fringes = None
        if curves.brightness is not None:
            shading = np.array([-np.log2(np.interp(radii, _RADII, curves.brightness))] * 3)
        if curves.fringes is not None:
            fringes = np.array([offsets * np.interp(radii, _RADII, one) for one in curves.fringes])
        shift = offsets * (np.interp(radii, _RADII, curves.landed) / radii - 1)
        optics = Optics("the camera's own profile", shading, shift, fringes)
        return optics if is_believable(optics) else None


def _spline(knots: Array, values: Array | list[float]) -> Array:
    """From nothing in the middle."""
    past = np.asarray(knots) > 0
    return np.interp(_RADII, np.r_[0, knots[past]], np.r_[0, np.asarray(values)[past]])


def _sony(tags: Tags) -> _Curves | None:
    """Each tag starts with how many of its numbers are used."""
    distortion, colors, vignetting = (
        np.array(one[1 : 1 + max(int(one[0]), 0)] if (one := tags.get(key)) else [])
        for key in _SONY
    )

    def spline(values: Array) -> Array:
        return _spline((np.arange(len(values)) + 0.5) / (len(values) - 1), values)

    if len(distortion) < 2:
        return None
    has_colors = len(colors) == 2 * len(distortion)
    return _Curves(
        _RADII * (1 + spline(distortion) / 2**14),
        np.array([*map(spline, colors.reshape(2, -1))]) / 2**21 if has_colors else None,
        2 ** (0.5 - 2 ** (spline(vignetting) / 2**13 - 1)) if len(vignetting) > 1 else None,
    )


def _fujifilm(tags: Tags) -> _Curves | None:
    """Each tag has a number to skip, its knots, and then their values."""
    distortion, colors, vignetting, mode = (np.array(tags.get(key, [])) for key in _FUJIFILM)
    if (len(distortion), len(colors), len(vignetting)) not in ((19, 29, 19), (23, 31, 23)):
        return None
    crop = 1.25 if mode.tolist() in ([2], [4]) else 1
    (knots, percent), (_, bright) = (one[1:].reshape(2, -1) for one in (distortion, vignetting))
    color_knots, *shares = colors[1 : 1 + (len(colors) - 1) // 3 * 3].reshape(3, -1)
    true = _RADII / (1 + _spline(crop * knots, percent) / 100)  # Its knots lie on the sensor.
    return _Curves(
        np.interp(_RADII, true, _RADII),
        np.array([_spline(crop * color_knots, one) for one in shares]),
        1 + _spline(crop * knots, bright - 100) / 100,
    )


def _olympus(tags: Tags) -> _Curves | None:
    distortion, colors = (tags.get(key, []) for key in _OLYMPUS)
    if len(distortion) != 4 or not any(distortion[:3] + colors):
        return None
    polynomial, radii = np.polynomial.polynomial.polyval, _RADII * distortion[3]
    return _Curves(
        radii * polynomial(radii**2, [1, *distortion[:3]]),
        polynomial(_RADII**2, np.reshape(colors, (2, 3)).T) if len(colors) == 6 else None,
    )


def _panasonic(tags: Tags) -> _Curves | None:
    if len(data := tags.get(_PANASONIC, [])) != 32:
        return None
    words = np.array(data).astype(int).astype(np.uint8).view("<i2")
    if words[7] & 15 != 1:  # The camera's correction was switched off.
        return None
    terms, zoom = words[[8, 4, 11]] / 2**15, 1 + words[5] / 2**15
    true = _RADII * np.polynomial.polynomial.polyval(_RADII**2, [1, *terms]) / zoom
    return _Curves(np.interp(_RADII, np.maximum.accumulate(true), _RADII))
