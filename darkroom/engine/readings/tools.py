"""What the window's tools and plots ask about a photo. Positions are fractions of it, uncropped."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from darkroom.edit.camera import Negative
from darkroom.edit.copies import seen_as
from darkroom.edit.grade import HUES
from darkroom.edit.keys import AnyEdit, put
from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.removing import Spot
from darkroom.edit.sections import Denoise
from darkroom.edit.strokes import Heal, Remove, Repair, Stroke
from darkroom.engine.models.slots import load_sidecar, slots, with_measurements
from darkroom.engine.photo import Photo, Window, framed_window, pipeline_of
from darkroom.engine.rendering.masks import answerable, with_answers
from darkroom.engine.rendering.output import Encoding, render_window
from darkroom.engine.rendering.pipeline import Pipeline, Retouched
from darkroom.files.color.profiles import Destination
from darkroom.files.decode import read_small
from darkroom.imaging.arrays import Array, Pixels, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import size_of
from darkroom.imaging.histograms import histogram, quantiles
from darkroom.imaging.spaces import COLOR_SPACES, SRGB
from darkroom.methods.develop.balance import as_shot
from darkroom.methods.grade.colors import band_shares
from darkroom.methods.grade.stage import grade
from darkroom.methods.light.adjust import neutralising
from darkroom.methods.light.stage import light
from darkroom.methods.look import stage as look
from darkroom.methods.look.fit import toned_base
from darkroom.methods.look.mix import model_of
from darkroom.methods.palette import stage as palette
from darkroom.methods.portrait.stage import spots_found
from darkroom.methods.regions.brushes import USUAL_LEVELS, encircled
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.selection.expression import Selected
from darkroom.methods.stage import Scene, Stage
from darkroom.methods.things.answers import believe_held, share_answers
from darkroom.methods.zones import stage as zone_system

BINS = 64


@dataclass(frozen=True)
class Zone:
    number: int
    share: float
    grey: int


def balance_as_shot(photo: Photo) -> tuple[float, float] | None:
    sensor = pipeline_of(photo).picture.sensor
    return as_shot(sensor) if sensor and not sensor.is_monochrome else None


def region_at(photo: Photo, edit: Rendition, x: float, y: float) -> int | None:
    if not edit.regions:
        return None
    weights = _around(Selected.of(edit, _scene(photo, edit, zone_system.zones)).maps, x, y)
    return int(weights.argmax()) if weights.max() > 0.3 else None


def _white_balance(
    photo: Photo, edit: Rendition, x: float, y: float, region: int | None
) -> tuple[float, float]:
    """The temperature and tint, for the photo or a region, that make a spot neutral."""
    spot = _around(_scene(photo, edit, light).image(SOLVE_SIDE), x, y)
    wanted = np.array(neutralising(spot), float)
    if region is not None and edit.light.enabled:
        wanted -= edit.light.temperature, edit.light.tint
    temperature, tint = np.clip(wanted, -1, 1).round(3).tolist()
    return temperature, tint


def with_white_balance(
    photo: Photo, edit: AnyEdit, x: float, y: float, region: int | None
) -> AnyEdit:
    """A RAW's own balance is set in kelvin, so that the window has only one to show."""
    sensor = pipeline_of(photo).picture.sensor
    if region is None and sensor and not sensor.is_monochrome:
        spot = _around(pipeline_of(photo).for_edit(edit).original().image(SOLVE_SIDE), x, y)
        seen = np.maximum(sensor.from_working @ spot, 1e-6) * sensor.neutral
        kelvin, tint = as_shot(replace(sensor, neutral=seen / seen[1]))
        raw = replace(edit.raw, enabled=True, kelvin=round(kelvin), tint=round(tint))
        return replace(edit, raw=raw, light=replace(edit.light, temperature=0, tint=0))
    section = "light" if region is None else f"regions.{region}"
    temperature, tint = _white_balance(photo, edit, x, y, region)
    return put(put(edit, f"{section}.temperature", temperature), f"{section}.tint", tint)


def heal_sources(photo: Photo, edit: Rendition) -> dict[Repair, tuple[float, float]]:
    """Where each repair's first point is taken from."""
    if not isinstance(healed := pipeline_of(photo).for_edit(edit), Retouched):
        return {}
    sources = {}
    for stroke, patches in zip(
        healed.strokes[::-1], healed.retouching().repairs[::-1], strict=False
    ):
        if patches:
            x, y = np.add(stroke.points[0], np.divide(patches[0].offset, healed.picture.size))
            sources[stroke] = float(x), float(y)
    return sources


def blemishes(pipeline: Pipeline, edit: Rendition) -> tuple[Spot, ...]:
    edit = answerable(pipeline, edit)
    is_asked = edit.portrait.is_used and edit.portrait.blemishes
    return spots_found(edit.portrait, pipeline.for_edit(edit).original()) if is_asked else ()


def bands_at(photo: Photo, edit: Rendition, x: float, y: float) -> dict[str, float]:
    """The mixer's bands that act on a spot. The main one has a share of 1."""
    shares = band_shares(
        SRGB.from_working @ _around(_scene(photo, edit, grade).image(SOLVE_SIDE), x, y)
    )
    return {
        hue: float(one / shares.max()) for hue, one in zip(HUES, shares, strict=True) if one > 0.02
    }


def frozen(photo: Photo, edit: Rendition, stroke: Stroke) -> Stroke:
    """Ties an exposure loop to the unedited tones that look too bright, or too dark, right now."""
    if stroke.brush not in USUAL_LEVELS:
        return stroke
    scene = _scene(photo, edit, None)
    shown, original = to_lab(scene.image(SOLVE_SIDE))[0], scene.original.fit(colors, SOLVE_SIDE)[0]
    inside, level = encircled(stroke, size_of(shown)), USUAL_LEVELS[stroke.brush]
    if stroke.brush == "overexposure":
        past, outermost = inside & (shown >= level), 2
    else:
        past, outermost = inside & (shown <= level), 98
    if not past.any():
        return stroke
    return replace(stroke, level=float(np.clip(np.percentile(original[past], outermost), 0, 100)))


def zones(photo: Photo, edit: Rendition) -> list[Zone]:
    scene = _scene(photo, replace(edit, zones=replace(edit.zones, enabled=True)), zone_system.zones)
    film = scene.fit(zone_system.negative, zone_system.SIDE)
    shares = np.bincount(film.zones.ravel()) / film.zones.size
    greys = 255 * SRGB.transfer.from_linear(np.minimum(zone_system.printed(film, edit.zones), 1))
    return [
        Zone(int(index) + zone_system.LOWEST_ZONE, float(shares[index]), round(greys[index]))
        for index in np.flatnonzero(shares > 2e-4)
    ]


def base_histograms(photo: Photo, edit: Rendition) -> tuple[Array, Array | None]:
    """Of the base layer as the curve receives it, and of the model's."""
    _, _, layers, changes = look.fitted(edit, _scene(photo, edit, look.look))
    base = quantiles(toned_base(layers, changes, edit.look), 513, layers.layers.counts)
    edges, model = np.linspace(0, 100, BINS + 1), model_of(edit.look)
    return histogram(base, edges), histogram(np.array(model.base), edges) if model else None


def palette_histograms(photo: Photo, edit: Rendition, region: int | None) -> Array | None:
    """For L*, a* and b*: the photo's, the model's and the result's."""
    if (found := palette.fitted(edit, _scene(photo, edit, palette.palette), region)) is None:
        return None
    fit, curves = found
    plots = []
    for source, target, levels, shifts in zip(
        fit.source, fit.target, curves.levels, curves.shifts, strict=True
    ):
        rows = source, target, source + np.interp(source, levels, shifts)
        edges = np.linspace(
            min(row[1] for row in rows) - 2, max(row[-2] for row in rows) + 2, BINS + 1
        )
        plots.append([histogram(row, edges) for row in rows])
    return np.array(plots)


def gallery(photo: Photo, candidates: Sequence[Rendition], side: int) -> Iterator[Pixels]:
    """Thumbnails of other edits, fitted on a small copy of the photo."""
    pipeline = pipeline_of(photo)
    pipeline = pipeline.for_edit(candidates[0]) if candidates else pipeline
    original = pipeline.original()
    samples = np.ascontiguousarray(np.moveaxis(original.image(max(side, 256)), 0, -1))
    small = Photo(
        photo.path, Pipeline(pipeline.picture.shrunk_to(samples), chosen=pipeline.choices)
    )
    share_answers(pipeline_of(small).original(), original)
    for candidate in candidates:
        candidate = with_answers(pipeline, answerable(pipeline, candidate), draft=True)
        # Grain and noise are too fine to show at this size.
        plain = replace(candidate.look, grain=0, grain_amount=0, protect_skin=0)
        raw = replace(candidate.raw, noise=0, sharpen=0)
        candidate = replace(candidate, negative=Negative())  # The copy is of the positive.
        yield small.render(
            replace(
                candidate, look=plain, denoise=Denoise(), raw=raw, heal=Heal(), remove=Remove()
            ),
            size=side,
        )


def thumbnail(path: Path, edit: PlainEdit, side: int, copy: str) -> Pixels:
    if any(slot.is_stale(edit) for slot in slots(edit)):
        edit = seen_as(load_sidecar(path), copy)
    small = Photo(path, Pipeline(read_small(path, 2 * side)))
    # The vision model was asked about the photo at full size, whose sketch differs a little.
    pipeline = pipeline_of(small)
    believe_held(pipeline.for_edit(edit.as_developed()).original(), edit.remove.held)
    edit = replace(edit, remove=answerable(pipeline, edit.as_cleared()).remove)
    believe_held(pipeline.for_edit(edit).original().cleared, edit.held)
    return next(gallery(small, [edit], side))


def proofed(
    photo: Photo, edit: Rendition, profile: Path, intent: str, size: int, window: Window | None
) -> tuple[Pixels, Array]:
    """A render as it would come back from a profile, and where it is out of that one's gamut."""
    pipeline, wide = pipeline_of(photo), Encoding(COLOR_SPACES["prophoto"], 16)
    plan, view = pipeline.plan(with_measurements(edit)), framed_window(photo, edit, size, window)
    pixels = render_window(
        plan, *view, pipeline.picture.alpha, wide, plan.scene.progress, keep=True
    )
    return Destination.read(profile, intent).proof(pixels)


def _scene(photo: Photo, edit: Rendition, before: Stage | None) -> Scene:
    return pipeline_of(photo).plan(edit, before=before).scene


def _around(planes: Planes, x: float, y: float) -> Array:
    """Each plane's mean over the few pixels at a position."""
    width, height = size_of(planes)
    column, row = int(np.clip(x * width, 0, width - 1)), int(np.clip(y * height, 0, height - 1))
    return planes[:, max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2].mean(axis=(1, 2))
