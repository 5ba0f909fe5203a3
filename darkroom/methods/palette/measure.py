"""Measures a model's colours."""

import numpy as np

from darkroom.edit.measurements import PaletteMeasurements
from darkroom.edit.sections import Region
from darkroom.edit.strokes import Propagation, Stroke
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.histograms import quantiles
from darkroom.methods.look.measure import inside_border
from darkroom.methods.look.toning import measure_toning
from darkroom.methods.mixing import rounded
from darkroom.methods.regions.guide import SOLVE_SIDE
from darkroom.methods.selection.expression import Selected
from darkroom.methods.stage import Scene

QUANTILES = 257


def channel_quantiles(lab: Planes, counts: Plane | None) -> Array:
    return np.array([quantiles(plane, QUANTILES, counts) for plane in lab])


def measure_palette(model: Scene, strokes: tuple[Stroke, ...]) -> PaletteMeasurements:
    counts = matte(model, strokes)
    lab = to_lab(model.image(SOLVE_SIDE))
    lightness, a, b = _stored(lab, counts)
    hdr = (
        _stored(to_lab(model.original.image(SOLVE_SIDE)), counts)
        if model.kind == "hdr"
        else [()] * 3
    )
    return PaletteMeasurements(
        monochrome=measure_toning(lab, counts)[2],
        lightness=lightness,
        a=a,
        b=b,
        hdr_lightness=hdr[0],
        hdr_a=hdr[1],
        hdr_b=hdr[2],
    )


def matte(model: Scene, strokes: tuple[Stroke, ...]) -> Plane:
    """The part of a model that its colours are taken from."""
    if strokes:
        counts = Selected(model, [Region(strokes=strokes)], Propagation()).maps[0]
    else:
        box, (width, height) = inside_border(model), model.size_at(SOLVE_SIDE)
        x, y = (np.arange(width) + 0.5) / width, (np.arange(height)[:, None] + 0.5) / height
        counts = ((box.left < x) & (x < box.right) & (box.top < y) & (y < box.bottom)).astype(
            np.float32
        )
    opacity = model.opacity(SOLVE_SIDE)
    return counts if opacity is None else counts * opacity


def _stored(lab: Planes, counts: Plane) -> list[tuple[float, ...]]:
    lowest = np.array([[0], [-10_000], [-10_000]])
    return [rounded(row, 2) for row in np.clip(channel_quantiles(lab, counts), lowest, 10_000)]
