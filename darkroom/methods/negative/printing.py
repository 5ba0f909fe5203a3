"""Prints a negative. A print is a curve for each layer, so it takes the place of the file's own."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from darkroom.edit.camera import Negative
from darkroom.files.picture import Picture
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.geometry import View, fitted
from darkroom.methods.negative.film import film_in
from darkroom.methods.negative.layers import WHITE, Layers, is_colorless, layers_of, unseen_base

_SIDE = 480
_FILM_GAMMA, _USUAL_RANGE, _USUAL_MIDDLE = 0.6, 1.9, 0.17
_PAPER_WHITE, _SHOULDER = 0.95, 0.8
_LIGHTS, _PAPER_RANGE = 3.5, 1.45
"""Lamps at night may burn out, past this many times the middle density, and past this one."""


@dataclass(frozen=True)
class Reading:
    """What was found on a scan, where the edit did not say."""

    settings: Negative
    frame: View
    white: float
    """The balanced density that prints as white."""
    decades: float
    """Of exposure, from the base up to that."""


def densities_of(picture: Picture) -> Planes:
    step = max(max(picture.size) // (3 * _SIDE), 1)
    light = picture.linear(picture.samples[::step, ::step]).astype(np.float32)
    small = cv2.resize(light, fitted(picture.size, _SIDE), interpolation=cv2.INTER_AREA)
    return np.ascontiguousarray(_density(np.moveaxis(small, 2, 0)))


def _density(light: Array) -> Array:
    return -np.log10(np.maximum(light, 1e-5))


def reading_of(picture: Picture, settings: Negative) -> Reading:
    film = film_in(densities := densities_of(picture))
    base = np.array(settings.base) if settings.base else film.base.astype(float)
    if not (settings.base or film.has_rebate):
        base -= unseen_base(densities - base[:, None, None], film)
    above = (densities - base[:, None, None]).astype(np.float32)
    layers = _layers(settings) if settings.layers else layers_of(above, film)
    seen = layers.balanced(above[:, film.is_picture])
    white = max(float(np.percentile(seen.max(axis=0), WHITE)), 0.15)
    white = min(white, max(_LIGHTS * float(np.median(seen[1])), _PAPER_RANGE))
    middle = np.clip(np.median(seen[1]) / white, 0.05, 0.95)
    tried = np.linspace(0.6, 3.5, 60)
    by_middle = tried[np.abs(np.log(_exposure(middle, tried) / _USUAL_MIDDLE)).argmin()]
    decades = 0.4 * np.clip(white / _FILM_GAMMA, 1, 3) + 0.3 * _USUAL_RANGE + 0.3 * by_middle
    found = replace(
        settings,
        base=tuple(base.round(4).tolist()),
        layers=tuple(np.r_[layers.gains, layers.bows].round(4).tolist()),
        monochrome=is_colorless(seen) if settings.monochrome is None else settings.monochrome,
    )
    return Reading(found, film.frame, white, float(decades))


def _layers(settings: Negative) -> Layers:
    return Layers(*np.reshape(settings.layers, (2, 3)))


def _exposure(share: Array | float, decades: Array | float) -> Array:
    """From 0 at the base to 1 at white."""
    return np.expm1(np.log(10) * decades * share) / np.expm1(np.log(10) * decades)


def positive_of(picture: Picture, settings: Negative) -> Picture:
    reading = reading_of(picture, settings)
    picture, found = (
        picture if picture.curves is not None else picture.of_halves(),
        reading.settings,
    )
    assert picture.curves is not None
    above = _density(picture.curves) - np.array(found.base)[:, None]
    share = (_layers(found).balanced(above) / reading.white).clip(0, 3)
    light = _PAPER_WHITE * _exposure(share, reading.decades)
    room = 1 - _SHOULDER
    light = np.minimum(light, _SHOULDER) + room * np.tanh(np.maximum(light - _SHOULDER, 0) / room)
    return replace(
        picture,
        curves=light.astype(np.float32),
        matrix=np.tile([0.25, 0.5, 0.25], (3, 1)) if found.monochrome else picture.matrix,
        kind="display",
        sensor=None,
        gain_map=None,
        jpeg_steps=None,
    )
