"""A thing's cast shadow. Every plane here lies over one look of the outline model."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import dilate, grown, joined_to, spread
from darkroom.methods.remove.asking import offered, offered_for_all
from darkroom.methods.remove.backdrops import border
from darkroom.methods.things.description import Description, unit
from darkroom.methods.things.looking import Look, bounds, deep_points
from darkroom.methods.things.outlines import SURE, WHOLE, moved
from darkroom.methods.things.probes import probe

_PLAINLY, _PROBABLY, _PARTLY = 0.88, 0.82, 0.6
"""Along what share of its outline a shadow is darker than the ground."""
_DARKER = 0.92
_LIKE_GROUND, _ONE_SURFACE = 0.745, 0.71
"""How alike the vision model finds a shadow and what lies round it, and all of that."""


def shadows_of(look: Look, photo: Description, light: Plane, thing: Array) -> list[Plane]:
    """The log odds of each of its parts."""
    return _shadows(look, photo, light, thing) or _on_thin_legs(look, photo, light, thing)


def _reach_of(thing: Array) -> int:
    return max(8, round(0.4 * thing.sum() ** 0.5))


def _at_the_foot(light: Plane, thing: Array, share: float) -> tuple[Array, Array, Array]:
    """All below that share of its height, the ground near it there, and what is darker."""
    rows = np.flatnonzero(thing.any(axis=1))
    low = np.arange(len(thing))[:, None] > rows[-1] - share * len(rows)
    ground = grown(thing & low, _reach_of(thing)) & low & ~grown(thing, 1)
    usual = np.percentile(light[ground], 70) if ground.any() else 0
    return low, ground, low & (light < 0.85 * usual)


def _shadows(look: Look, photo: Description, light: Plane, thing: Array) -> list[Plane]:
    """What starts at the thing's foot, and is darker than the ground nearly all the way round."""
    low, ground, is_dark = _at_the_foot(light, thing, 0.35)
    clear, reach = ~grown(thing, 1), _reach_of(thing)
    foot = grown(thing & low, 3) & clear
    dark = joined_to(is_dark & clear, foot)
    if (dark & ground).sum() < 0.03 * thing.sum() + 4:
        return []
    further = dark & grown(thing & low, 3 * reach) & ~ground
    seeds = np.vstack([deep_points(dark & ground, 2), deep_points(further, 1)])

    def may_be(inside: Array) -> bool:
        is_placed = (inside & foot).any() and (inside & low).sum() > 0.7 * inside.sum()
        is_placed = is_placed and inside.sum() < min(14 * thing.sum(), 0.2 * inside.size)
        is_own = is_placed and all(one[inside].mean() < 0.7 for one in bands)
        return bool(is_own and _is_ground(look, photo, inside, thing))

    offers = offered(look, seeds, thing)
    bands = [odds > 0 for odds in offers if _is_band(odds > 0, light, thing)]
    scored = [(_darker_share(odds > 0, light, thing), odds) for odds in offers if may_be(odds > 0)]
    begun = [odds for share, odds in scored if share > _PARTLY]
    longest = max(begun, key=lambda odds: np.count_nonzero(odds > 0), default=None)
    whole = None if longest is None else _followed(look, light, longest, thing)
    if whole is not None and may_be(whole > 0):
        return [whole]
    least = max(min(max((share for share, _ in scored), default=0), _PLAINLY), _PROBABLY)
    return [odds for share, odds in scored if share >= least]


def _is_band(inside: Array, light: Plane, thing: Array) -> bool:
    """A shadow falls one way. A dark kerb or dashboard runs on to both sides."""
    (left, _, right, _), (first, top, last, foot) = bounds(thing), bounds(inside)
    runs_on = min(left - first, last - right) > 0.35 * (right - left)
    is_level = last - first > 4 * (foot - top)
    return bool(runs_on and is_level and _darker_share(inside, light, thing) >= _PROBABLY)


def _followed(look: Look, light: Plane, begun: Plane, thing: Array) -> Plane | None:
    """The outline model may stop halfway along a long shadow. It is asked where that goes on."""
    inside = begun > 0
    is_dark = _DARKER * light < spread(light[None], inside.astype(np.float32))[0]
    beyond = joined_to(is_dark & grown(inside, 14) & ~grown(thing, 2), inside) & ~inside
    if _darker_share(inside, light, thing) >= _PLAINLY or not beyond.any():
        return None
    points = np.vstack([deep_points(inside, 1), deep_points(beyond, 1)])
    for odds in offered_for_all(look, points, thing):
        whole = np.maximum(odds, begun)
        is_more = (odds[inside] > 0).mean() > 0.8 and (odds > 0).sum() > 1.5 * inside.sum()
        ends = (border(whole) < 0).all()
        if is_more and ends and _darker_share(whole > 0, light, thing) >= _PLAINLY:
            return whole
    return None


def _on_thin_legs(look: Look, photo: Description, light: Plane, thing: Array) -> list[Plane]:
    """A walker's shadow hangs on by streaks, which the outline model leaves out."""
    low, _, is_dark = _at_the_foot(light, thing, 0.12)
    dark = joined_to(is_dark & ~thing, grown(thing & low, 3))
    if not 0.1 * thing.sum() < dark.sum() < 3 * thing.sum():
        return []
    for odds in offered(look, deep_points(dark, 1), thing):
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
    if not (weights.any() and beside.any()):
        return True
    ground = photo.features[beside].mean(axis=0)
    if np.linalg.norm(ground) <= _ONE_SURFACE:
        return False
    if own.sum() < 2:  # It is too small to be told from that surface.
        return True
    is_alike = unit(weights @ photo.features) @ unit(ground) > _LIKE_GROUND
    return bool(is_alike and np.average(probe(photo, "people"), weights=weights) <= 0)


def _darker_share(inside: Array, light: Plane, thing: Array) -> float:
    rim = grown(inside, 3) & ~grown(inside, 1) & ~grown(thing, 2)
    own = spread(light[None], inside.astype(np.float32))[0]
    return float(np.mean(own[rim] < _DARKER * light[rim])) if rim.any() else 0
