"""The shade at a thing's foot, and the blur round it. Neither has an outline, and both stain."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import (
    blur,
    blur_among,
    dilate,
    distance_to,
    grown,
    pieces,
    resized,
    size_of,
)
from darkroom.imaging.geometry import View
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.remove.bridging import guesses_at
from darkroom.methods.remove.holes import Hole, box_round, view_round
from darkroom.methods.remove.levels import texture_of
from darkroom.methods.stage import Scene

_CELLS = 40
"""The side of a square with the hole's area, at the scale that it is looked at."""
_ACROSS, _DOWN = 34, 11
"""How far from the foot its shade may reach, in cells. The ground is seen at a slant."""
_FAINTLY, _PLAINLY, _EVEN, _CLUTTERED = 0.035, 0.09, 0.03, 0.065
"""In logs of lightness. The last two are changes from one cell to the next."""
_GLOW, _SLOPING = 14, 0.08
"""How far a glow is followed, in cells, and the least change of ΔE in one."""


def with_glow(scene: Scene, hole: Hole) -> Hole:
    """Round a lamp, or a thing out of focus, the light goes on changing the same way outward."""
    if (seen := _seen(scene, hole, _GLOW + 4)) is None:
        return hole
    view, inside, lab = seen
    away, (down, across) = distance_to(inside), np.gradient(_calmed(lab, inside, 0.7), axis=(1, 2))
    outward = down * np.gradient(away, axis=0) + across * np.gradient(away, axis=1)
    reach = 0
    while reach < _GLOW and _slopes_all_round(outward[:, (away > reach) & (away <= reach + 1.5)]):
        reach += 1
    return hole.joined_by(Hole.within(view, away <= reach + 1)) if reach else hole


def _slopes_all_round(ring: Array) -> bool:
    usual = np.median(ring, axis=1) if ring.size else np.zeros(3)
    is_steep = np.abs(usual) > _SLOPING
    return any(np.mean(one > 0) > 0.8 for one in ring[is_steep] * usual[is_steep, None])


def with_shade(scene: Scene, hole: Hole) -> Hole:
    """It is darker than the ground further off would have it, and has the ground's colour."""
    if (seen := _seen(scene, hole, 1.7 * _ACROSS)) is None:
        return hole
    view, inside, lab = seen
    near = _near_the_foot(inside)
    unknown = inside | near
    if unknown.mean() > 0.6 or not near.any():
        return hole
    features = np.concatenate([lab, texture_of(lab[0], unknown)])
    soft, _ = guesses_at(features, unknown, float(distance_to(~unknown).max()))
    ground, calm = resized(soft[:3], size_of(lab)), _calmed(lab, inside, 1.2)
    darker = _darker(calm, ground)
    may_be = _is_even(ground) & ~_other_things(darker, inside)
    found = _fading(darker * may_be, calm[0], inside, near).astype(np.uint8)
    return hole.joined_by(Hole.within(view, may_be & (dilate(found, 2) > 0)))


def _seen(scene: Scene, hole: Hole, margin: float) -> tuple[View, Array, Planes] | None:
    """Its surroundings, itself in them, and their colours. None if it is too small or thin."""
    side = hole.side_for(_CELLS, scene.size)
    view = view_round(box_round([hole]), scene.size_at(max(round(side), 8)), margin)
    if side > max(scene.size) or min(view.frame) < 4 or not (inside := hole.over(view)).any():
        return None
    return view, inside, to_lab(as_printed(scene.read_original(view), scene))


def _near_the_foot(inside: Array) -> Array:
    rows, y = np.flatnonzero(inside.any(axis=1)), np.arange(len(inside))[:, None]
    foot = inside & (y >= rows[-1] - 0.15 * len(rows))
    reach = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * _ACROSS + 1, 2 * _DOWN + 1))
    return (cv2.dilate(foot.astype(np.uint8), reach) > 0) & ~inside


def _calmed(lab: Planes, inside: Array, sigma: float) -> Planes:
    """Blurred, with no say for the thing itself."""
    return blur_among(lab, (~inside).astype(np.float32), sigma, 1e-6)


def _darker(lab: Planes, ground: Planes) -> Plane:
    share = (lab[0] + 16) / (ground[0] + 16)
    tint = np.hypot(*(lab[1:] - ground[1:] * share))
    return -np.log(share.clip(0.1)) * (tint < 4 + 12 * (1 - share))


def _fading(darker: Plane, lightness: Plane, inside: Array, near: Array) -> Array:
    """Shade is deepest at the foot, and ends. Rough ground is as often lighter as darker."""
    rough = max(-float(np.percentile(darker[near], 7)), 0)
    beside, outer = (grown(one, 2) for one in (inside, ~(inside | near)))
    outer[-2:] = outer[:, :2] = outer[:, -2:] = True
    numbers, found = pieces(near & (darker > max(_FAINTLY, 0.8 * rough))), np.zeros_like(near)
    for number in np.setdiff1d(numbers[beside], 0):
        own = numbers == number
        foot, ends = darker[own & beside], darker[own & outer]
        is_plain = np.percentile(foot, 75) > max(_PLAINLY, 2 * rough)
        # The guess may have missed something dark, which then runs on past this piece of it.
        around = lightness[(dilate(own.astype(np.uint8), 4) > own) & ~beside]
        is_darkest = np.mean(np.append(around, 0) > np.median(lightness[own])) > 0.85
        if is_plain and is_darkest and ends.sum() < 0.25 * foot.sum():
            found |= _without_clutter(own, lightness, inside)
    return found


def _without_clutter(shade: Array, lightness: Plane, inside: Array) -> Array:
    """Soft shade has no edges. A table's legs or a heap of leaves go only where they touch."""
    away, slopes = distance_to(inside), np.hypot(*np.gradient(np.log(lightness.clip(0) + 16)))
    further = grown(shade, 2) & (away > 4)
    is_cluttered = further.any() and np.percentile(slopes[further], 90) > _CLUTTERED
    return shade & (away <= 2) if is_cluttered else shade


def _is_even(ground: Planes) -> Array:
    """Beside an edge of the ground's own, a guess that is a little off would pass for shade."""
    slopes = np.hypot(*np.gradient(blur(np.log(ground[0].clip(0) + 16), 1.5)))
    return dilate(slopes, 2) < _EVEN


def _other_things(darker: Plane, inside: Array) -> Array:
    """Such as a drain: darker again than what lies between it and the thing."""
    most = np.where(inside, np.float32(9), darker)
    reached = np.where(inside, most, np.float32(-9))
    for _ in range(_ACROSS):
        reached = np.minimum(dilate(reached, 1), most)
    return grown(darker > 1.3 * reached.clip(0) + _PLAINLY, 2)
