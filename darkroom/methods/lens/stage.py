"""Evens out shading, and brings red and blue back onto green."""

import math
from functools import partial

import numpy as np

from darkroom.edit.camera import Lens
from darkroom.edit.plain import Rendition
from darkroom.files.picture import Picture
from darkroom.files.sensor.optics import Optics, look_up, nodes
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import Matrix, as_matrix, transform
from darkroom.imaging.geometry import Size, View
from darkroom.imaging.jit import ZERO, kernel, vectorise
from darkroom.imaging.resample import resample
from darkroom.imaging.spaces import SRGB
from darkroom.methods.crop.remap import Remap
from darkroom.methods.crop.warp import uses_profile
from darkroom.methods.lens.blown import ceiling_of, under_ceiling
from darkroom.methods.stage import Scene, Step, Tile

_FRINGE = 0.002
"""How much larger red or blue is at the end of its slider."""
_UNSEEN = 0.2
"""Pixels."""
_CELLS = 128


def profile_for(edit: Rendition, picture: Picture) -> Optics | None:
    return picture.optics if uses_profile(edit, is_raw=picture.kind == "raw") else None


def lens(edit: Rendition, scene: Scene) -> Step | None:
    settings, optics = edit.lens, profile_for(edit, scene.picture) or Optics()
    if settings.enabled is False:
        return None
    gains, fringes = _gains(optics, settings, scene.size), _fringes(optics, settings)
    if gains is None and fringes is None:
        return None
    reach = 0 if fringes is None else np.abs(fringes).max()
    ceiling = None
    if gains is not None and scene.choices.keeps_blown_areas_even:
        ceiling = ceiling_of(scene, gains)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        if fringes is not None and reach * max(tile.view.frame) > _UNSEEN:
            rgb = _without_fringes(rgb, fringes, tile.view, scene.picture)
        if gains is None:
            return rgb
        even = shaded(rgb, gains, tile.view, scene.picture)
        return under_ceiling(rgb, even, *ceiling) if ceiling else even

    key = optics.name, settings.vignetting, settings.red, settings.blue, ceiling
    return Step(key, apply, margin=reach + 3 / max(scene.size) if reach else 0)


def profile_gains(picture: Picture) -> Planes | None:
    return _gains(picture.optics or Optics(), Lens(), picture.size)


def shaded(rgb: Planes, gains: Planes, view: View, picture: Picture) -> Planes:
    if len(gains) == 1 or picture.sensor is None:
        return rgb * resample(gains, view)
    to_sensor = picture.sensor.from_working
    return _shade(
        rgb, resample(gains, view), as_matrix(to_sensor), as_matrix(np.linalg.inv(to_sensor))
    )


def _gains(optics: Optics, settings: Lens, size: Size) -> Planes | None:
    """One plane, or three where the shading has a colour."""
    if optics.shading is None and not settings.vignetting:
        return None
    x, y = np.meshgrid(*[(np.arange(_CELLS) + 0.5) / _CELLS] * 2)
    squared = (((x - 0.5) * size[0]) ** 2 + ((y - 0.5) * size[1]) ** 2) / (
        math.hypot(*size) / 2
    ) ** 2
    stops = (2 * settings.vignetting * squared)[None]
    if optics.shading is not None:
        has_color = np.ptp(optics.shading, axis=0).max() > 0.003
        stops = stops + look_up(optics.shading[: 3 if has_color else 1], x, y)
    return np.ascontiguousarray(np.exp2(stops), np.float32)


def _fringes(optics: Optics, settings: Lens) -> Array | None:
    if not (settings.red or settings.blue):
        return optics.fringes
    own = np.multiply.outer((_FRINGE * settings.red, _FRINGE * settings.blue), nodes() - 0.5)
    return own if optics.fringes is None else own + optics.fringes


def _without_fringes(rgb: Planes, fringes: Array, view: View, picture: Picture) -> Planes:
    def sources(shifts: Array, x: Array, y: Array) -> Array:
        width, height = view.frame
        across, down = look_up(shifts, x / width, y / height)
        return np.array([x + across * width, y + down * height])

    to_sensor = picture.sensor.from_working if picture.sensor else SRGB.from_working
    own = _red_and_blue(rgb, as_matrix(to_sensor))
    red, blue = (
        Remap.of(view, partial(sources, shifts)).apply(plane[None], view)
        for plane, shifts in zip(own, fringes, strict=True)
    )
    return _with_red_and_blue(rgb, own, red, blue, as_matrix(np.linalg.inv(to_sensor)))


@kernel
def _red_and_blue(rgb: Planes, to_sensor: Matrix) -> Planes:
    vectorise()
    out = np.empty((2, rgb.shape[1], rgb.shape[2]), np.float32)
    source, target = rgb.reshape(3, -1), out.reshape(2, -1)
    for i in range(source.shape[1]):
        target[0, i], _, target[1, i] = transform(
            to_sensor, source[0, i], source[1, i], source[2, i]
        )
    return out


@kernel
def _with_red_and_blue(rgb: Planes, old: Planes, red: Planes, blue: Planes, back: Matrix) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, was, target = rgb.reshape(3, -1), old.reshape(2, -1), out.reshape(3, -1)
    reds, blues = red.reshape(-1), blue.reshape(-1)
    for i in range(source.shape[1]):
        r, g, b = transform(back, reds[i] - was[0, i], ZERO, blues[i] - was[1, i])
        target[0, i], target[1, i], target[2, i] = (
            source[0, i] + r,
            source[1, i] + g,
            source[2, i] + b,
        )
    return out


@kernel
def _shade(rgb: Planes, gains: Planes, to_sensor: Matrix, back: Matrix) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, gain, target = rgb.reshape(3, -1), gains.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        r, g, b = transform(to_sensor, source[0, i], source[1, i], source[2, i])
        r, g, b = transform(back, r * gain[0, i], g * gain[1, i], b * gain[2, i])
        target[0, i], target[1, i], target[2, i] = r, g, b
    return out
