"""Measures a model."""

import numpy as np

from darkroom.edit.measurements import LookMeasurements
from darkroom.edit.sections import Box
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import luminance, to_lab, to_lightness
from darkroom.imaging.histograms import quantiles
from darkroom.methods.look.border import picture_area
from darkroom.methods.look.grain import GRAIN_SIDE, measure_grain
from darkroom.methods.look.layers import from_log, rough_split
from darkroom.methods.look.sharpness import octaves, sharpness
from darkroom.methods.look.toning import measure_toning
from darkroom.methods.mixing import rounded
from darkroom.methods.stage import WORKING_SIDE, Scene


def measure_look(model: Scene, area: Box | None) -> LookMeasurements:
    area = area or inside_border(model)
    rgb, counts = _part(model, WORKING_SIDE, area)
    lab = to_lab(rgb)
    lightness = np.clip(lab[0], 0, 100)
    layers = rough_split(lightness, counts)
    a, b, monochrome = measure_toning(lab, counts)
    large, large_counts = _part(model, GRAIN_SIDE, area)
    return LookMeasurements(
        monochrome=monochrome,
        tones=rounded(quantiles(lightness, 129, counts)),
        base=rounded(np.clip(from_log(quantiles(layers.base, 129, counts)), 0, 100)),
        textureness=rounded(quantiles(layers.textureness(layers.image), 33, counts), 5),
        sharpness=rounded(sharpness(lightness, octaves(lightness), counts), 5),
        toning_a=rounded(np.clip(a, -150, 150)),
        toning_b=rounded(np.clip(b, -150, 150)),
        grain=measure_grain(np.clip(to_lightness(luminance(large)), 0, 100), large_counts),
    )


def inside_border(model: Scene) -> Box:
    lightness = to_lightness(luminance(model.image(WORKING_SIDE)))
    (rows, columns), (height, width) = picture_area(lightness), lightness.shape
    return Box(columns.start / width, rows.start / height, columns.stop / width, rows.stop / height)


def _part(model: Scene, side: int, area: Box) -> tuple[Planes, Plane | None]:
    rgb, opacity = model.image(side), model.opacity(side)

    def span(start: float, end: float, extent: int) -> slice:
        first = min(round(start * extent), extent - 1)
        return slice(first, max(round(end * extent), first + 1))

    where = span(area.top, area.bottom, rgb.shape[1]), span(area.left, area.right, rgb.shape[2])
    return np.ascontiguousarray(rgb[:, *where]), None if opacity is None else opacity[where]
