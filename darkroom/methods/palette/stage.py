"""Applies the photo's palette, and those of its regions, to a tile."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from darkroom.edit.measurements import PaletteMeasurements
from darkroom.edit.recipe import Rendition
from darkroom.edit.sections import Palette
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import (
    TO_SRGB,
    gamut_excess,
    luminance_of,
    rgb_of_lab,
    to_lab,
    transform,
)
from darkroom.imaging.filters import resized, size_of
from darkroom.imaging.histograms import percentile
from darkroom.imaging.jit import ONE, TINY, ZERO, clamp, f32, inline, kernel, shoulder
from darkroom.imaging.upsample import upsample
from darkroom.methods.palette.fit import Curves, Reshaping, curves_at, reshaping
from darkroom.methods.regions.guide import SOLVE_SIDE
from darkroom.methods.regions.selection import Selection, live_regions
from darkroom.methods.skin import skin_at
from darkroom.methods.stage import Scene, Step, Tile
from darkroom.methods.zones.stage import is_on

_EDGE, _REACH = 5.0, 1.5
_GAMUT_KNEE = f32(0.85)
Matte = tuple[Selection, int] | None


@dataclass(frozen=True)
class _Transfer:
    region: int | None
    settings: Palette
    curves: Curves
    shift: Planes
    """Of the small picture."""
    skin: Plane | None


def palette(edit: Rendition, scene: Scene) -> Step | None:
    own = {i: r.palette for i, r in enumerate(live_regions(edit)) if _has_model(r.palette)}
    palettes: dict[int | None, Palette] = {None: edit.palette} if _has_model(edit.palette) else {}
    palettes.update(own.items())
    if not any(settings.amount for settings in palettes.values()):
        return None
    selection, hdr = Selection.of(edit, scene) if own else None, _is_scene_light(edit, scene)
    coarse = scene.fit(_small_lab)
    transfers = [
        scene.fit(
            _transfer,
            (selection, index) if selection and index is not None else None,
            settings,
            hdr,
        )
        for index, settings in palettes.items()
        if settings.amount
    ]
    overshoot = f32(1 if hdr else _overshoot(coarse, transfers))

    def apply(rgb: Planes, tile: Tile) -> Planes:
        lab = to_lab(rgb)
        shifts = [_shift(transfer, coarse, lab, tile) for transfer in transfers]
        if selection:
            for transfer, shift in zip(transfers, shifts, strict=True):
                shift *= _share(transfer.region, selection.weights(tile), list(own))
        return _to_rgb(lab, reduce(np.add, shifts), overshoot)

    def on_colours(rgb: Planes) -> Planes:
        if transfers[0].region is not None:
            return rgb
        lab = to_lab(rgb)
        return _to_rgb(lab, transfers[0].curves.shift(lab), overshoot)

    return Step((selection, hdr, *palettes.items()), apply, on_colours=on_colours)


def fitted(edit: Rendition, scene: Scene, region: int | None) -> tuple[Reshaping, Curves] | None:
    settings = edit.palette if region is None else edit.regions[region].palette
    if settings.measured is None:
        return None
    matte = None if region is None else (Selection.of(edit, scene), region)
    fit = scene.fit(_reshaping, matte, settings.measured, _is_scene_light(edit, scene))
    return fit, curves_at(fit, settings)


def _has_model(settings: Palette) -> bool:
    return settings.enabled and settings.measured is not None


def _is_scene_light(edit: Rendition, scene: Scene) -> bool:
    return scene.kind == "hdr" and not is_on(edit.zones, scene)


def _small_lab(scene: Scene) -> Planes:
    return to_lab(scene.image(SOLVE_SIDE))


def _reshaping(scene: Scene, matte: Matte, model: PaletteMeasurements, hdr: bool) -> Reshaping:
    lab, counts = scene.fit(_small_lab), scene.opacity(SOLVE_SIDE)
    if matte:
        inside = resized(matte[0].maps[matte[1]], size_of(lab))
        counts = inside if counts is None else inside * counts
    return reshaping(lab, counts, model, hdr)


def _transfer(scene: Scene, matte: Matte, settings: Palette, hdr: bool) -> _Transfer:
    assert settings.measured is not None
    lab = scene.fit(_small_lab)
    curves = curves_at(scene.fit(_reshaping, matte, settings.measured, hdr), settings)
    skin = skin_at(scene, lab) if settings.protect_skin else None
    return _Transfer(matte[1] if matte else None, settings, curves, curves.shift(lab), skin)


def _shift(transfer: _Transfer, coarse: Planes, lab: Planes, tile: Tile) -> Planes:
    """Eq. 17. Enlarging the small picture's shift filters it bilaterally, which leaves the
    photo's own detail on top of the new colours."""
    detail = np.float32(transfer.settings.detail)
    shift = upsample(transfer.shift, coarse, lab, tile.view, _EDGE, _REACH)
    if detail < 1:
        shift += (1 - detail) * (transfer.curves.shift(lab) - shift)
    if transfer.skin is not None:
        skin = upsample(transfer.skin[None], coarse, lab, tile.view, _EDGE)
        shift *= 1 - np.float32(transfer.settings.protect_skin) * skin
    return shift


def _share(region: int | None, weights: Planes, with_own: list[int]) -> Plane:
    return 1 - weights[with_own].sum(axis=0) if region is None else weights[region]


def _overshoot(coarse: Planes, transfers: list[_Transfer]) -> float:
    """How much further from sRGB the wilder colours get, as a ratio."""
    lab = np.ascontiguousarray(coarse[:, ::3, ::3])
    before = np.maximum(_excess(lab), 1)
    after = (_excess(lab + transfer.shift[:, ::3, ::3]) / before for transfer in transfers)
    return float(np.clip(max(percentile(ratio, 98) for ratio in after), 1, 1.6))


@inline
def _excess_of(r: float, g: float, b: float) -> float:
    red, green, blue = transform(TO_SRGB, r, g, b)
    return gamut_excess(clamp(luminance_of(r, g, b), f32(1e-4), f32(0.9999)), red, green, blue)


@kernel
def _excess(lab: Planes) -> Plane:
    out = np.empty(lab.shape[1:], np.float32)
    for y in range(out.shape[0]):
        for x in range(out.shape[1]):
            r, g, b = rgb_of_lab(lab[0, y, x], lab[1, y, x], lab[2, y, x])
            out[y, x] = _excess_of(r, g, b)
    return out


@kernel
def _to_rgb(lab: Planes, shift: Planes, overshoot: float) -> Planes:
    """Eases colours toward grey as they near sRGB's edge, so that they do not pile up on it."""
    out = np.empty_like(lab)
    source, change, target = lab.reshape(3, -1), shift.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        lightness = max(source[0, i] + change[0, i], ZERO)
        r, g, b = rgb_of_lab(lightness, source[1, i] + change[1, i], source[2, i] + change[2, i])
        grey, excess = luminance_of(r, g, b), max(_excess_of(r, g, b), TINY)
        # Where a matte leaves a pixel alone, so does this.
        moved = min(abs(change[0, i]) + abs(change[1, i]) + abs(change[2, i]), f32(4)) * f32(0.25)
        kept = ONE + moved * (shoulder(excess, _GAMUT_KNEE, overshoot) / excess - ONE)
        target[0, i] = grey + (r - grey) * kept
        target[1, i] = grey + (g - grey) * kept
        target[2, i] = grey + (b - grey) * kept
    return out
