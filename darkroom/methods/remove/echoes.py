"""A thing's shadow or reflection. Every plane here lies over one look of the outline model."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, grown, spread
from darkroom.methods.remove.asking import offered
from darkroom.methods.remove.shadows import shadows_of
from darkroom.methods.things import readings
from darkroom.methods.things.description import Description, unit
from darkroom.methods.things.looking import Look, deep_points
from darkroom.methods.things.outlines import SURE

_FAINT, _SAME_DETAIL = 0.7, 0.3
"""Off water, a reflection has less than this of its thing's contrast, or it has its detail."""


def echo_of(
    look: Look, photo: Description, lab: Planes, thing: Array, *, on_water: bool
) -> Plane | None:
    """Its log odds. None where there is none, or it cannot be told."""
    shadows = shadows_of(look, photo, blur(lab[0], 0.8) + 16, thing)
    found = [*_reflections(look, lab, thing, on_water), *shadows]
    return readings.joined(found) if found else None


def _mirrored(planes: Array, axis: int) -> Array:
    """What lies above the axis, turned down below it."""
    out, count = np.zeros_like(planes), min(axis, planes.shape[-2] - axis)
    out[..., axis : axis + count, :] = planes[..., axis - count : axis, :][..., ::-1, :]
    return out


def _reflections(look: Look, lab: Planes, thing: Array, on_water: bool) -> list[Plane]:
    """What has the shape of the thing turned over, on water or in its colours too."""
    feet = len(thing) - thing[::-1].argmax(axis=0)[thing.any(axis=0)]
    axis = int(np.percentile(feet, 75))
    image = _mirrored(thing, axis) & ~grown(thing, 1)
    if image.sum() < 0.25 * thing.sum():
        return []
    odd = blur(lab - spread(lab, (~grown(thing | image, 3)).astype(np.float32)), 1)
    theirs, ours = _mirrored(odd, axis)[:, image].ravel(), odd[:, image].ravel()
    sizes = np.linalg.norm(theirs), np.linalg.norm(ours)
    is_alike = theirs @ ours > 0.7 * sizes[0] * sizes[1] and sizes[1] > 0.15 * sizes[0]
    is_faint = sizes[1] < _FAINT * sizes[0]
    if not (on_water or (is_alike and (is_faint or _has_its_detail(lab[0], image, axis)))):
        return []
    near = grown(image, 3 + int(thing.any(axis=1).sum()) // 3)
    found = [
        odds
        for odds in offered(look, deep_points(image, 1), thing)
        if (inside := odds > 0).any() and near[inside].mean() > 0.8
        if (inside & image).sum() > 0.3 * (inside | image).sum()
    ]
    return found or [np.where(image, SURE, -SURE).astype(np.float32)] * bool(is_alike and on_water)


def _has_its_detail(lightness: Plane, image: Array, axis: int) -> bool:
    """A head under a jar, or one orange under another, has only its shape and colour."""
    fine, core = lightness - blur(lightness, 3), ~grown(~image, 2)
    return bool(unit(_mirrored(fine, axis)[core]) @ unit(fine[core]) > _SAME_DETAIL)
