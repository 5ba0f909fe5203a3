"""Applies the photo's palette, and those of its regions, to a tile."""

from functools import reduce

import numpy as np

from darkroom.edit.measurements import PaletteMeasurements
from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Palette
from darkroom.imaging.arrays import Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import resized, size_of
from darkroom.imaging.histograms import percentile
from darkroom.imaging.jit import f32
from darkroom.imaging.upsample import upsample
from darkroom.methods.palette.fit import (
    Curves,
    Reshaping,
    curves_at,
    reshaping,
    without_color_noise,
)
from darkroom.methods.palette.recolor import excess, to_rgb
from darkroom.methods.regions.guide import SOLVE_SIDE
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.skin import skin_at
from darkroom.methods.stage import Scene, Step, Tile
from darkroom.methods.zones.stage import is_on

_DRAFT_SIDE = 160
_EDGE, _REACH = 5.0, 1.5
Matte = tuple[Selected, int] | None


def palette(edit: Rendition, scene: Scene) -> Step | None:
    own = {i: r.palette for i, r in enumerate(live_regions(edit)) if _has_model(r.palette)}
    palettes: dict[int | None, Palette] = {None: edit.palette} if _has_model(edit.palette) else {}
    palettes.update(own.items())
    curves = {
        region: found[1]
        for region, settings in palettes.items()
        if settings.amount and (found := fitted(edit, scene, region))
    }
    if not curves:
        return None
    selection, hdr = Selected.of(edit, scene) if own else None, _is_scene_light(edit, scene)
    side = _side(scene)
    coarse, calm = scene.fit(_small_lab, side)
    protects_skin = any(palettes[region].protect_skin for region in curves)
    skin = skin_at(scene, coarse, edit.look.skin) if protects_skin else None
    maps = calm if skin is None else np.concatenate([calm, skin[None]])
    maps_key = Key(scene.key, "smooth colours", maps.shape, edit.look.skin)
    overshoot = f32(1 if hdr else max(_overshoot(calm, each) for each in curves.values()))

    def shift_of(region: int | None, lab: Planes, smooth: Planes, tile: Tile) -> Planes:
        shift = curves[region].shift(lab, smooth[:3])
        if skin is not None:
            shift *= 1 - np.float32(palettes[region].protect_skin) * smooth[3]
        if selection:
            weights = selection.weights(tile)
            claimed = weights[list(own)].sum(axis=0)
            whole = np.maximum(claimed, 1)
            shift *= 1 - claimed / whole if region is None else weights[region] / whole
        return shift

    def apply(rgb: Planes, tile: Tile) -> Planes:
        lab = to_lab(rgb)
        smooth = tile.remember(
            maps_key, lambda: upsample(maps, coarse, lab, tile.view, _EDGE, _REACH)
        )
        shifts = (shift_of(region, lab, smooth, tile) for region in curves)
        return to_rgb(lab, reduce(np.add, shifts), overshoot, not hdr)

    def on_colors(rgb: Planes) -> Planes:
        lab = to_lab(rgb)
        return (
            to_rgb(lab, curves[None].shift(lab, lab), overshoot, not hdr) if None in curves else rgb
        )

    return Step(
        (side, selection, hdr, edit.look.skin, *palettes.items()), apply, on_colors=on_colors
    )


def fitted(edit: Rendition, scene: Scene, region: int | None) -> tuple[Reshaping, Curves] | None:
    settings = edit.palette if region is None else edit.regions[region].palette
    if settings.measured is None or settings.measured.run:
        return None
    matte = None if region is None else (Selected.of(edit, scene), region)
    hdr = _is_scene_light(edit, scene)
    fit = scene.fit(_reshaping, _side(scene), matte, settings.measured, hdr, settings.channels)
    return fit, curves_at(fit, settings)


def _has_model(settings: Palette) -> bool:
    """A run has a stage of its own."""
    return settings.enabled and settings.measured is not None and not settings.measured.run


def _is_scene_light(edit: Rendition, scene: Scene) -> bool:
    return scene.kind == "hdr" and not is_on(edit.zones, scene)


def _side(scene: Scene) -> int:
    return scene.side_for(_small_lab, full=SOLVE_SIDE, draft=_DRAFT_SIDE)


def _small_lab(scene: Scene, side: int) -> tuple[Planes, Planes]:
    lab = to_lab(scene.image(side))
    return lab, lab if side == _DRAFT_SIDE else without_color_noise(lab)


def _reshaping(
    scene: Scene, side: int, matte: Matte, model: PaletteMeasurements, hdr: bool, channels: str
) -> Reshaping:
    (_, calm), counts = scene.fit(_small_lab, side), scene.opacity(side)
    if matte:
        inside = resized(matte[0].maps[matte[1]], size_of(calm))
        counts = inside if counts is None else inside * counts
    return reshaping(calm, counts, model, hdr, channels, roughly=side == _DRAFT_SIDE)


def _overshoot(calm: Planes, curves: Curves) -> float:
    """How much further from sRGB the wilder colours get, as a ratio."""
    lab = np.ascontiguousarray(calm[:, ::3, ::3])
    growth = excess(lab + curves.shift(lab, lab)) / np.maximum(excess(lab), 1)
    return float(np.clip(percentile(growth, 98), 1, 1.6))
