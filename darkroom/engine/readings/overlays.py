"""Grey pictures of what the methods see, framed like the render that they lie over."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.strokes import Stroke
from darkroom.engine.photo import Photo, Window, framed_window, pipeline_of
from darkroom.engine.rendering.masks import levels, region_weights
from darkroom.engine.rendering.output import framed
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.decode import read_small
from darkroom.imaging.arrays import Array, Pixels, Plane, Planes
from darkroom.imaging.filters import blur, resized
from darkroom.imaging.geometry import View, fitted
from darkroom.imaging.histograms import percentile
from darkroom.imaging.jit import f32
from darkroom.imaging.resample import resample
from darkroom.methods.exposure import average_light
from darkroom.methods.look import stage as look
from darkroom.methods.palette.measure import matte
from darkroom.methods.regions.brushes import pick
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.selection.expression import Selected
from darkroom.methods.stage import WORKING_SIDE
from darkroom.methods.zones.stage import stops_above, zone_of, zones


def influence(
    photo: Photo,
    edit: Rendition,
    region: int,
    *,
    size: int | None = None,
    window: Window | None = None,
    draft: bool = False,
) -> Array:
    frame, view = framed_window(photo, edit, size, window)
    pipeline = pipeline_of(photo)
    return levels(region_weights(pipeline, edit, region, frame, view, draft=draft, keep=True))


def picked(
    photo: Photo,
    edit: Rendition,
    stroke: Stroke,
    *,
    size: int | None = None,
    window: Window | None = None,
) -> Array:
    scene = pipeline_of(photo).for_edit(edit).original()
    return _grey(_views_of(pick(stroke, scene.fit(colors, SOLVE_SIDE))), photo, edit, size, window)


def zone(
    photo: Photo,
    edit: Rendition,
    number: int,
    *,
    size: int | None = None,
    window: Window | None = None,
) -> Array:
    scene = pipeline_of(photo).plan(edit, before=zones).scene
    stops = stops_above(scene.image(WORKING_SIDE), f32(scene.fit(average_light)))[0]
    return _grey(_views_of(zone_of(stops) == number), photo, edit, size, window)


def layer(
    photo: Photo,
    edit: Rendition,
    name: str,
    *,
    size: int | None = None,
    window: Window | None = None,
) -> Array:
    """The look's `base`, `detail` or `textureness`."""
    scene = pipeline_of(photo).plan(edit, before=look.look).scene
    _, _, layers, _ = look.fitted(edit, scene)
    if name == "base":
        plane = layers.base / 100
    elif name == "detail":
        detail = layers.calm - layers.base
        plane = 0.5 + detail / (2 * percentile(np.abs(detail), 99.5) + 0.5)
    else:
        plane = layers.textureness / (percentile(layers.textureness, 99) + 1e-3)
    return _grey(_views_of(plane), photo, edit, size, window)


def dust(pixels: Pixels) -> Pixels:
    """A render with its faint, small shadows made plain."""
    grey = pixels.mean(axis=2, dtype=np.float32)
    spots = blur(grey, 1.2) - blur(grey, 9)
    return levels(0.6 + 0.5 * spots / (np.abs(spots) + 2))


def model_selection(path: Path, strokes: tuple[Stroke, ...], side: int) -> Array:
    """The part of a model that strokes on it pick, over `glimpse(path, side)`."""
    picture = read_small(path, side)
    chosen = matte(Pipeline(picture).plan(Rendition()).scene, strokes)
    return levels(resized(chosen, fitted(picture.size, side)))


def _views_of(plane: Plane) -> Callable[[View], Planes]:
    planes = np.ascontiguousarray(plane[None], np.float32)
    return lambda view: resample(planes, view)


def _grey(
    source: Callable[[View], Planes],
    photo: Photo,
    edit: Rendition,
    size: int | None,
    window: Window | None,
) -> Array:
    return levels(framed(source, *framed_window(photo, edit, size, window))[0])


def mask_thumbnails(photo: Photo, edit: Rendition, side: int) -> list[Array]:
    """Of each region, over the whole photo."""
    scene = pipeline_of(photo).for_edit(edit).original()
    return [levels(one) for one in resized(Selected.of(edit, scene).maps, scene.size_at(side))]
