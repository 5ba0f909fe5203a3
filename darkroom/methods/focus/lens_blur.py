"""Lens blur: the subject and what lies round it are blurred apart, and then laid together."""

from dataclasses import dataclass, replace

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.selections import Selection
from darkroom.edit.strokes import Propagation
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.filters import dilate, resized, size_of, smoothstep
from darkroom.imaging.resample import resample
from darkroom.methods.focus.depth import nearness
from darkroom.methods.focus.discs import defocused, disc_blur, with_lights
from darkroom.methods.focus.regrain import grain_left, with_grain
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.selection.sides import Sides
from darkroom.methods.stage import WORKING_SIDE, Scene, Step, Tile
from darkroom.methods.things.answers import found_for
from darkroom.methods.things.looking import at_points
from darkroom.methods.things.outlines import NOTHING, WHOLE, decoded

_WIDEST = 0.024
"""The horizon's radius at the full amount, as a share of the longer side."""
_DEPTH_OF_FIELD, _DRAFT_SIDE = 0.1, 400
_SHARP, _SOFT = 0.25 / WORKING_SIDE, 1.3 / WORKING_SIDE
"""Between these radii the photo's own pixels give way to the small, blurred picture."""


@dataclass(frozen=True)
class _Scenery:
    subject: Selected
    sky: str
    focus: tuple[float, ...]
    regions: Selected | None
    corrections: tuple[float, ...]


@dataclass(frozen=True)
class _Blurred:
    behind: Planes
    """Colours, and then how much they replace the photo's."""
    front: Planes | None
    """The same over the subject, if that is out of focus."""


def lens_blur(edit: Rendition, scene: Scene) -> Step | None:
    settings = edit.lens_blur
    if not settings.is_used:
        return None
    subject, sky = settings.selectors
    selected = Selected(scene, [Selection(subject.select, found=subject.found)], Propagation())
    corrections = tuple(one.lens_blur for one in live_regions(edit))
    regions, found = Selected.of(edit, scene) if any(corrections) else None, found_for(sky, scene)
    scenery = _Scenery(
        selected, found.answers[0].map if found else "", settings.focus, regions, corrections
    )
    asked = scenery, _WIDEST * settings.amount**1.3
    side = scene.broad.side_for(_blurred, *asked, full=WORKING_SIDE, draft=_DRAFT_SIDE)
    blurred, sides, grain = (
        scene.broad.fit(_blurred, side, *asked),
        Sides(scene.broad, selected, [0]),
        grain_left(edit),
    )

    def apply(rgb: Planes, tile: Tile) -> Planes:
        weights = selected.weights(tile)
        if blurred.front is None and weights.min() == 1:
            return rgb.copy()
        behind = resample(blurred.behind, tile.view)
        soft = with_grain(behind[:3], scene, tile.view, grain)

        def change(colors: Planes, own: Planes) -> Planes:
            return colors + (1 - own[0]) * behind[3] * (soft - colors)

        out = sides.apply(change, rgb, tile, selected.every, weights)
        if blurred.front is not None:
            front = resample(blurred.front, tile.view)
            out += front[3] * (with_grain(front[:3], scene, tile.view, grain) - out)
        return out

    return Step((side, *asked, grain), apply)


def _blurred(scene: Scene, side: int, scenery: _Scenery, widest: float) -> _Blurred:
    rgb = scene.fit(_lit, side)
    size, longer = size_of(rgb), max(size_of(rgb))
    cover, behind, own = (resized(one, size) for one in scene.original.fit(_out_of_focus, scenery))
    # The pixels of its outline are part subject, and would draw a glow round it.
    known = 1 - dilate(smoothstep(cover, 0.02, 0.25), max(longer // 500, 1))
    back = defocused(rgb, known, widest * longer * behind)
    share = smoothstep(widest * behind, _SHARP, _SOFT)
    blurred = _Blurred(np.concatenate([back, share[None]]).astype(np.float32), None)
    radius = widest * float(np.average(own, weights=cover + 1e-9))
    if radius <= _SHARP or cover.max() < 0.5:
        return blurred
    sums = disc_blur(np.concatenate([rgb * cover, cover[None]]), radius * longer)
    near = smoothstep(dilate(sums[3], 2), 0, 0.02) * smoothstep(widest * own, _SHARP, _SOFT)
    front = np.concatenate([sums[:3] + (1 - sums[3]) * back, near[None]])
    return replace(blurred, front=front.astype(np.float32))


def _lit(scene: Scene, side: int) -> Planes:
    rgb = np.maximum(scene.image(side), 0)
    return with_lights(rgb) if scene.kind == "display" else rgb


def _out_of_focus(scene: Scene, scenery: _Scenery) -> tuple[Plane, Plane, Plane]:
    """The subject's cover, and how blurred what is round it is, and it. 1 is as the horizon."""
    cover = scenery.subject.maps[0]
    sky = smoothstep((decoded(scenery.sky) or NOTHING).odds_over(WHOLE, size_of(cover)), -1, 1)
    near, focus = nearness(cover, sky, scene.picture.depth_map), 1.0
    if scenery.focus and at_points(cover, point := np.array([scenery.focus]))[0] < 0.5:
        focus = float(at_points(near, point)[0])
    behind, own = (
        np.clip((np.abs(one - focus) - _DEPTH_OF_FIELD) / (1 - _DEPTH_OF_FIELD), 0, 1)
        for one in (near, np.ones_like(near))
    )
    weights = resized(scenery.regions.maps, size_of(cover)) if scenery.regions else ()
    for correction, weight in zip(scenery.corrections, weights, strict=False):
        toward = abs(correction) * weight
        behind, own = (one + toward * (float(correction > 0) - one) for one in (behind, own))
    return cover, behind.astype(np.float32), own.astype(np.float32)
