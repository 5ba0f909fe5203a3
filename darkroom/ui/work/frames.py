"""One picture for the canvas: what is asked for, and how a worker makes it."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QColor, QImage, QTransform

from darkroom.edit.recipe import Recipe
from darkroom.edit.sections import Palette, changes_nothing
from darkroom.edit.strokes import Stroke
from darkroom.engine import interface as engine
from darkroom.imaging.arrays import Array
from darkroom.ui.state.mode import LayerName
from darkroom.ui.state.viewport import Shot
from darkroom.ui.work import images
from darkroom.ui.work.monitor import Monitor
from darkroom.ui.work.source import Source
from darkroom.ui.work.worker import Progress

if TYPE_CHECKING:
    from darkroom.engine.interface import Photo

SELECTED = QColor("#ff5a4d")
PICKED = QColor("#4dffc3")
OUT_OF_GAMUT = QColor("#ff00d0")
DRAFT_PIXELS = 500_000


class Pace(Enum):
    SETTLED = auto()
    DRAFT = auto()
    SMALL_DRAFT = auto()


@dataclass(frozen=True)
class Request:
    source: Source
    recipe: Recipe
    shot: Shot
    layer: LayerName | None = None
    region: int | None = None
    zone: int | None = None
    probe: Stroke | None = None
    clipping: bool = False
    proof: tuple[Path, str] | None = None
    gamut_warning: bool = False


@dataclass(frozen=True)
class Sheet:
    """An image that knows where it lies on the photo, so it can be shown at any zoom or crop."""

    image: QImage
    to_photo: QTransform


@dataclass(frozen=True)
class Frame:
    request: Request
    pace: Pace
    picture: Sheet
    overlays: tuple[Sheet, ...]
    histogram: Array | None
    """Only a frame of the whole photo has one."""


def first_pace(settled: Recipe | None, wanted: Recipe) -> Pace:
    """How to answer at once, given the last recipe whose fits are known to be cached."""
    if settled is None:
        return Pace.DRAFT
    is_fitted = (_transfers(settled), _strokes(settled)) == (_transfers(wanted), _strokes(wanted))
    return Pace.SETTLED if is_fitted else Pace.SMALL_DRAFT


def _transfers(recipe: Recipe) -> tuple[object, ...]:
    local = [
        (region.look_amount, region.look_texture, region.stylize_amount, region.palette)
        for region in recipe.regions
    ]
    own = [settings for settings in local if settings != (None, None, None, Palette())]
    # These come first, so they change what the transfers are fitted to.
    early = recipe.as_developed(), recipe.denoise, recipe.heal
    return early, recipe.zones, recipe.look, recipe.palette, recipe.stylize, own


def _strokes(recipe: Recipe) -> tuple[object, ...]:
    painted = [(region.select, region.invert, region.strokes) for region in recipe.regions]
    return recipe.propagation, painted, recipe.dodge_burn.strokes


def make_frame(
    request: Request, pace: Pace, monitor: Monitor, progress: Progress, shown: Frame | None = None
) -> Frame:
    """A draft keeps the picture that is `shown`, if only what lies over it has to change."""
    shot = request.shot.at_most(DRAFT_PIXELS) if pace is Pace.SMALL_DRAFT else request.shot
    photo, draft = request.source.photo(), pace is not Pace.SETTLED
    recipe = engine.workshop().answerable(request.source.pipeline(), request.recipe)
    view: dict[str, Any] = {"size": shot.side, "window": shot.window}
    if (
        draft
        and shown
        and not (request.clipping or request.proof or shown.request.proof)
        and _beneath(shown.request) == _beneath(request)
    ):
        masks = _masks(photo, recipe, request, view, draft)
        sheets = tuple(Sheet(mask, shot.to_photo) for mask in masks)
        return replace(shown, request=request, pace=pace, overlays=sheets)
    if request.proof:
        pixels, outside = engine.workshop().proofed(photo, recipe, *request.proof, **view)
    else:
        pixels = photo.render(recipe, draft=draft, progress=progress, **view)
    if request.layer == "dust":
        picture = images.to_image(engine.workshop().dust(pixels))
    elif request.layer:
        picture = images.to_image(engine.workshop().layer(photo, recipe, request.layer, **view))
    else:
        picture = monitor.image(pixels)
    overlays = _masks(photo, recipe, request, view, draft)
    if request.proof and request.gamut_warning:
        overlays.append(images.tinted(outside.view("u1") * 255, OUT_OF_GAMUT, 1))
    if request.clipping:
        overlays.append(images.clipping(pixels))
    return Frame(
        request,
        pace,
        Sheet(picture, shot.to_photo),
        tuple(Sheet(overlay, shot.to_photo) for overlay in overlays),
        images.histogram(pixels) if shot.window is None else None,
    )


def _beneath(request: Request) -> Request:
    """Without overlays, and without regions that are still being selected."""
    regions = tuple(region for region in request.recipe.regions if not changes_nothing(region))
    recipe = replace(request.recipe, regions=regions)
    return Request(request.source, recipe, request.shot, request.layer)


def _masks(
    photo: "Photo", recipe: Recipe, request: Request, view: dict[str, Any], draft: bool
) -> list[QImage]:
    masks = []
    if request.region is not None:
        mask = engine.workshop().influence(photo, recipe, request.region, draft=draft, **view)
        masks.append(images.tinted(mask, SELECTED, 0.45))
    if request.zone is not None:
        mask = engine.workshop().zone(photo, recipe, request.zone, **view)
        masks.append(images.tinted(mask, PICKED, 0.55))
    if request.probe is not None:
        mask = engine.workshop().picked(photo, recipe, request.probe, **view)
        masks.append(images.tinted(mask, PICKED, 0.55))
    return masks


def overview_of(request: Request, side: int) -> Request:
    """The whole photo, small and with nothing laid over it."""
    shot = replace(request.shot, side=side, window=None)
    return Request(request.source, request.recipe, shot, request.layer, proof=request.proof)
