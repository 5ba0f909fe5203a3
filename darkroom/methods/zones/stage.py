"""Gives each one-stop zone an exposure, and lets the solver smooth the steps between them."""

from dataclasses import dataclass

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Zones
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import MIDDLE_GREY, luminance, luminance_of
from darkroom.imaging.filters import differences
from darkroom.imaging.histograms import percentile
from darkroom.imaging.jit import exp2, f32, kernel, log2, vectorise
from darkroom.imaging.multigrid import Hierarchy
from darkroom.imaging.upsample import upsample
from darkroom.methods.exposure import average_light
from darkroom.methods.regions.propagate import tie_strength
from darkroom.methods.stage import Scene, Step, Tile

SIDE, _DRAFT_SIDE = 640, 256
LOWEST_ZONE, HIGHEST_ZONE = -8, 40
_WEIGHT = 0.07
_EDGE = 0.25


@dataclass(frozen=True)
class Negative:
    """The photo in stops above its average light."""

    level: float
    stops: Plane
    zones: Array
    """Each pixel's zone, counted from the lowest."""
    medians: Array
    """Of each zone's stops."""
    brightest: float


def is_on(settings: Zones, scene: Scene) -> bool:
    return scene.kind == "hdr" if settings.enabled is None else settings.enabled


def zones(edit: Rendition, scene: Scene) -> Step | None:
    if not is_on(edit.zones, scene):
        return None
    side = scene.side_for(_exposure_map, edit.zones, full=SIDE, draft=_DRAFT_SIDE)
    film, exposure = scene.fit(negative, side), scene.fit(_exposure_map, side, edit.zones)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        guide = stops_above(rgb, f32(film.level))
        stops = upsample(exposure[None], film.stops[None], guide, tile.view, _EDGE)
        return _expose(rgb, stops, f32(1 / film.level))

    return Step((side, edit.zones), apply)


def negative(scene: Scene, side: int) -> Negative:
    level = scene.fit(average_light)
    stops = stops_above(scene.image(side), f32(level))[0]
    index = zone_of(stops) - LOWEST_ZONE
    counts = np.bincount(index.ravel())
    medians = np.sort(stops, axis=None)[np.minimum(np.cumsum(counts) - counts // 2, stops.size) - 1]
    brightest = percentile(luminance(scene.image(side)) / level, 99.9, scene.opacity(side))
    return Negative(level, stops, index.astype(np.uint8), medians, max(brightest, 1))


def zone_of(stops: Plane) -> Array:
    return np.clip(np.round(stops), LOWEST_ZONE, HIGHEST_ZONE).astype(np.intp)


def printed(film: Negative, settings: Zones) -> Array:
    """The luminance at which each zone's median should print."""
    key = MIDDLE_GREY * 2**settings.key
    light = np.exp2(film.medians.astype(float))
    top = max(film.brightest, 1 / MIDDLE_GREY)
    match settings.curve:
        case "reinhard":
            target = key * light * (1 + light / (key * max(top, 4 / key) ** 2)) / (1 + key * light)
        case "log":
            target = np.log1p(2.5 * key * light) / np.log1p(2.5 * MIDDLE_GREY * top)
        case _:
            target = key * light ** max(np.log(1 / MIDDLE_GREY) / np.log(top), 0.35)
    target /= 1 + 0.35 * target  # A zone's own detail needs room above its median.
    for change in settings.adjustments:
        if 0 <= change.zone - LOWEST_ZONE < len(target):
            target[change.zone - LOWEST_ZONE] *= 2**change.exposure
    return target


def _exposure_map(scene: Scene, side: int, settings: Zones) -> Plane:
    film, solver = scene.fit(negative, side), scene.fit(_smoothness_matrix, side)
    # A step from one zone's exposure to the next would draw a band across a smooth sky.
    present = np.flatnonzero(np.bincount(film.zones.ravel()))
    exposures = np.log2(printed(film, settings)) - film.medians
    wanted = np.interp(film.stops, film.medians[present], exposures[present])
    diagonals = solver.diagonals(np.full(wanted.shape, _WEIGHT))
    return solver.solve(diagonals, _WEIGHT * wanted, 0.005, scene.check, start=wanted)


def _smoothness_matrix(scene: Scene, side: int) -> Hierarchy:
    steps = differences(scene.fit(negative, side).stops * np.float32(np.log(2)))
    return Hierarchy.of_grid(*(tie_strength(step, alpha=1, smoothness=0.2) for step in steps))


@kernel
def stops_above(rgb: Planes, level: float) -> Planes:
    vectorise()
    out = np.empty((1, rgb.shape[1], rgb.shape[2]), np.float32)
    source, target = rgb.reshape(3, -1), out.reshape(-1)
    for i in range(target.size):
        light = luminance_of(source[0, i], source[1, i], source[2, i]) / level
        target[i] = log2(max(light, f32(2.0**LOWEST_ZONE)))
    return out


@kernel
def _expose(rgb: Planes, stops: Planes, scale: float) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, target, exposure = rgb.reshape(3, -1), out.reshape(3, -1), stops.reshape(-1)
    for i in range(exposure.size):
        gain = scale * exp2(exposure[i])
        for channel in range(3):
            target[channel, i] = source[channel, i] * gain
    return out
