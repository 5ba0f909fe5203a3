"""One picture for the canvas: what is asked for, and how a worker makes it."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QColor, QImage, QTransform

from darkroom.edit.parts import slow_settings
from darkroom.edit.plain import PlainEdit
from darkroom.edit.removing import without_fills
from darkroom.edit.sections import changes_nothing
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
    edit: PlainEdit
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


def first_pace(settled: PlainEdit | None, wanted: PlainEdit) -> Pace:
    """How to answer at once, given the last edit whose fits are known to be cached."""
    if settled is None:
        return Pace.DRAFT
    then, now = (slow_settings(without_fills(one)) for one in (settled, wanted))
    return Pace.SETTLED if then == now else Pace.SMALL_DRAFT


def make_frame(
    request: Request, pace: Pace, monitor: Monitor, progress: Progress, shown: Frame | None = None
) -> Frame:
    """A draft keeps the picture that is `shown`, if only what lies over it has to change."""
    shot = request.shot.at_most(DRAFT_PIXELS) if pace is Pace.SMALL_DRAFT else request.shot
    photo, draft = request.source.photo(), pace is not Pace.SETTLED
    edit = engine.workshop().answerable(request.source.pipeline(), request.edit)
    view: dict[str, Any] = {"size": shot.side, "window": shot.window}
    if (
        draft
        and shown
        and not (request.clipping or request.proof or shown.request.proof)
        and _beneath(shown.request) == _beneath(request)
    ):
        masks = _masks(photo, edit, request, view, draft)
        sheets = tuple(Sheet(mask, shot.to_photo) for mask in masks)
        return replace(shown, request=request, pace=pace, overlays=sheets)
    if request.proof:
        pixels, outside = engine.workshop().proofed(photo, edit, *request.proof, **view)
    else:
        pixels = photo.render(edit, draft=draft, progress=progress, **view)
    if request.layer == "dust":
        picture = images.to_image(engine.workshop().dust(pixels))
    elif request.layer:
        picture = images.to_image(engine.workshop().layer(photo, edit, request.layer, **view))
    else:
        picture = monitor.image(pixels)
    overlays = _masks(photo, edit, request, view, draft)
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
    regions = tuple(region for region in request.edit.regions if not changes_nothing(region))
    edit = replace(request.edit, regions=regions)
    return Request(request.source, edit, request.shot, request.layer)


def _masks(
    photo: "Photo", edit: PlainEdit, request: Request, view: dict[str, Any], draft: bool
) -> list[QImage]:
    masks = []
    if request.region is not None:
        mask = engine.workshop().influence(photo, edit, request.region, draft=draft, **view)
        masks.append(images.tinted(mask, SELECTED, 0.45))
    if request.zone is not None:
        mask = engine.workshop().zone(photo, edit, request.zone, **view)
        masks.append(images.tinted(mask, PICKED, 0.55))
    if request.probe is not None:
        mask = engine.workshop().picked(photo, edit, request.probe, **view)
        masks.append(images.tinted(mask, PICKED, 0.55))
    return masks


def overview_of(request: Request, side: int) -> Request:
    """The whole photo, small and with nothing laid over it."""
    shot = replace(request.shot, side=side, window=None)
    return Request(request.source, request.edit, shot, request.layer, proof=request.proof)
