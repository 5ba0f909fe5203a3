"""A thing's shadow or reflection. Every plane here lies over one look of the outline model."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, dilate, joined_to, spread
from darkroom.methods.things import readings
from darkroom.methods.things.description import Description, unit
from darkroom.methods.things.looking import Look, deep_points
from darkroom.methods.things.outlines import SURE, WHOLE, moved
from darkroom.methods.things.probes import probe

_PLAINLY, _PROBABLY = 0.88, 0.82
"""Along what share of its outline a shadow is darker than the ground."""
_LIKE_GROUND = 0.745


def echo_of(
    look: Look, photo: Description, lab: Planes, thing: Array, *, on_water: bool
) -> Plane | None:
    """Its log odds. None where there is none, or it cannot be told."""
    light = blur(lab[0], 0.8) + 16
    shadows = _shadows(look, photo, light, thing) or _on_thin_legs(look, photo, light, thing)
    found = [*_reflections(look, lab, thing, on_water), *shadows]
    return readings.joined(found) if found else None


def _grown(chosen: Array, cells: int) -> Array:
    return dilate(chosen.astype(np.uint8), cells) > 0


def _mirrored(planes: Array, axis: int) -> Array:
    """What lies above the axis, turned down below it."""
    out, count = np.zeros_like(planes), min(axis, planes.shape[-2] - axis)
    out[..., axis : axis + count, :] = planes[..., axis - count : axis, :][..., ::-1, :]
    return out


def _offered(look: Look, seeds: Array, thing: Array) -> list[Plane]:
    """The outline model's readings of each seed, less the thing itself."""
    off, beyond = deep_points(thing, 1), np.where(thing, np.float32(-SURE), np.float32(SURE))
    return [
        readings.touching(np.minimum(one.odds, beyond), seed[None])
        for seed in seeds
        for one in look.read(seed[None], off)
    ]


def _reflections(look: Look, lab: Planes, thing: Array, on_water: bool) -> list[Plane]:
    """What has the shape of the thing turned over, on water or in its colours too."""
    feet = len(thing) - thing[::-1].argmax(axis=0)[thing.any(axis=0)]
    axis = int(np.percentile(feet, 75))
    image = _mirrored(thing, axis) & ~_grown(thing, 1)
    if image.sum() < 0.25 * thing.sum():
        return []
    odd = blur(lab - spread(lab, (~_grown(thing | image, 3)).astype(np.float32)), 1)
    theirs, ours = _mirrored(odd, axis)[:, image].ravel(), odd[:, image].ravel()
    sizes = np.linalg.norm(theirs), np.linalg.norm(ours)
    is_alike = theirs @ ours > 0.7 * sizes[0] * sizes[1] and sizes[1] > 0.15 * sizes[0]
    if not (on_water or is_alike):
        return []
    near = _grown(image, 3 + int(thing.any(axis=1).sum()) // 3)
    found = [
        odds
        for odds in _offered(look, deep_points(image, 1), thing)
        if (inside := odds > 0).any() and near[inside].mean() > 0.8
        if (inside & image).sum() > 0.3 * (inside | image).sum()
    ]
    return found or [np.where(image, SURE, -SURE).astype(np.float32)] * bool(is_alike and on_water)


def _reach_of(thing: Array) -> int:
    return max(8, round(0.4 * thing.sum() ** 0.5))


def _at_the_foot(light: Plane, thing: Array, share: float) -> tuple[Array, Array, Array]:
    """All below that share of its height, the ground near it there, and what is darker."""
    rows = np.flatnonzero(thing.any(axis=1))
    low = np.arange(len(thing))[:, None] > rows[-1] - share * len(rows)
    ground = _grown(thing & low, _reach_of(thing)) & low & ~_grown(thing, 1)
    usual = np.percentile(light[ground], 70) if ground.any() else 0
    return low, ground, low & (light < 0.85 * usual)


def _shadows(look: Look, photo: Description, light: Plane, thing: Array) -> list[Plane]:
    """What starts at the thing's foot, and is darker than the ground nearly all the way round."""
    low, ground, is_dark = _at_the_foot(light, thing, 0.35)
    clear, reach = ~_grown(thing, 1), _reach_of(thing)
    foot = _grown(thing & low, 3) & clear
    dark = joined_to(is_dark & clear, foot)
    if (dark & ground).sum() < 0.03 * thing.sum() + 4:
        return []
    further = dark & _grown(thing & low, 3 * reach) & ~ground
    seeds = np.vstack([deep_points(dark & ground, 2), deep_points(further, 1)])
    scored = [
        (_darker_share(inside, light, thing), odds)
        for odds in _offered(look, seeds, thing)
        if ((inside := odds > 0) & foot).any() and (inside & low).sum() > 0.7 * inside.sum()
        if inside.sum() < min(14 * thing.sum(), 0.2 * inside.size)
        if _is_ground(look, photo, inside, thing)
    ]
    least = max(min(max((share for share, _ in scored), default=0), _PLAINLY), _PROBABLY)
    return [odds for share, odds in scored if share >= least]


def _on_thin_legs(look: Look, photo: Description, light: Plane, thing: Array) -> list[Plane]:
    """A walker's shadow hangs on by streaks, which the outline model leaves out."""
    low, _, is_dark = _at_the_foot(light, thing, 0.12)
    dark = joined_to(is_dark & ~thing, _grown(thing & low, 3))
    if not 0.1 * thing.sum() < dark.sum() < 3 * thing.sum():
        return []
    for odds in _offered(look, deep_points(dark, 1), thing):
        inside = odds > 0
        is_most = 0.5 * dark.sum() < (inside & dark).sum() and inside.sum() < 1.5 * dark.sum()
        is_plain = is_most and _darker_share(inside, light, thing) >= _PLAINLY
        if is_plain and _is_ground(look, photo, inside, thing):
            return [np.where(dark, np.float32(SURE), odds)]
    return []


def _is_ground(look: Look, photo: Description, inside: Array, thing: Array) -> bool:
    """A dark chair or a neighbour's legs are no shadow, which is much like what lies round it."""
    own, taken = (
        moved(one.astype(np.float32), look.box, WHOLE, photo.grid, 0) for one in (inside, thing)
    )
    weights = (own**2 * (1 - taken)).ravel()
    beside = ((dilate(own, 2) > 0.1) & (own < 0.1) & (taken < 0.05)).ravel()
    if own.sum() < 2 or not (weights.any() and beside.any()):  # It is too small to be told.
        return True
    alike = unit(weights @ photo.features) @ unit(photo.features[beside].sum(axis=0))
    return bool(alike > _LIKE_GROUND and np.average(probe(photo, "people"), weights=weights) < 0)


def _darker_share(inside: Array, light: Plane, thing: Array) -> float:
    rim = _grown(inside, 3) & ~_grown(inside, 1) & ~_grown(thing, 2)
    own = spread(light[None], inside.astype(np.float32))[0]
    return float(np.mean(own[rim] < 0.92 * light[rim])) if rim.any() else 0
