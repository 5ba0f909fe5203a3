"""What an outline leaves of a thing, such as a ledge or a drop shadow, would smear its fill."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import blur, distance_to, grown, joined_to, pieces, spread
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.remove.holes import Hole, box_round, view_round
from darkroom.methods.stage import Scene

_CELLS = 70
"""The side of a square with the hole's area, at the scale that it is looked at."""
_REACH, _HUGGING = 20, 7
"""How far from the hole a remnant may end, and how far it may lie on average, in cells."""
_NEAR = 0.025
"""Of the photo's side. What reaches further than this may well be the scene's own."""
_FAINTLY, _PLAINLY, _ALIKE = 2.5, 9, 14
"""In ΔE."""


def with_remnants(scene: Scene, hole: Hole) -> Hole:
    """A remnant stands out, hugs the hole, and ends. A line that runs on is the scene's own."""
    side = hole.side_for(_CELLS, scene.size)
    if side > max(scene.size) * 2:
        return hole
    finest = min(_REACH / _NEAR, max(scene.size) * 2)
    found = [_remnants(scene, hole, max(side, finest), must_be_rare=False)]
    if side < finest:
        found.append(_remnants(scene, hole, side, must_be_rare=True))
    return hole.joined_by(*found)


def _remnants(scene: Scene, hole: Hole, side: float, *, must_be_rare: bool) -> Hole | None:
    """A bag has a colour of its own. One of many rocks in the snow has not."""
    view = view_round(box_round([hole]), scene.size_at(max(round(side), 8)), 2.5 * _REACH)
    inside = hole.over(view)
    scale = max(view.frame) / side
    away = distance_to(inside) / scale
    if not (inside.any() and (away > _REACH).any()):
        return None
    lab = blur(to_lab(as_printed(scene.read_original(view), scene)), 0.6)
    odd = _oddness(lab, away, scale)
    usual = np.percentile(odd[(away > _HUGGING) & (away < 2 * _REACH)], 70)
    least = max(np.clip(4 * usual, _FAINTLY, _PLAINLY), 2.5 * usual)
    numbers, taken = pieces((odd > least) & ~inside), np.zeros_like(inside)
    runs_off = np.r_[0, numbers[0], numbers[-1], numbers[:, 0], numbers[:, -1]]
    for number in np.setdiff1d(numbers[away < 2], runs_off):
        own = numbers == number
        hugs = away[own].max() < _REACH and away[own].mean() < _HUGGING
        hugs = hugs and not (_passes_behind(lab, own, inside) or _is_a_tip(lab, own, odd, away))
        if hugs and not (must_be_rare and _is_common(lab, own, (away > _HUGGING) & (odd > least))):
            taken |= own
    return Hole.within(view, grown(taken, 2))


def _passes_behind(lab: Planes, own: Array, inside: Array) -> bool:
    """The horizon between two horns ends at each, and is there again beyond them."""
    widths, goes_on = own.sum(axis=1), []
    for row in np.flatnonzero(2 * widths > widths.max()):
        first, last = np.flatnonzero(own[row])[[0, -1]]
        clear, color = np.flatnonzero(~inside[row]), lab[:, row, own[row]].mean(axis=1)
        beyond = clear[clear < first][-6:], clear[clear > last][:6]
        is_flanked = inside[row, first - 1] and inside[row, last + 1] and all(map(len, beyond))
        goes_on.append(
            is_flanked
            and all(
                np.linalg.norm(lab[:, row, one].mean(axis=1) - color) < _ALIKE for one in beyond
            )
        )
    return bool(np.mean(goes_on) > 0.5)


def _is_a_tip(lab: Planes, own: Array, odd: Plane, away: Plane) -> bool:
    """The corner of a white sill stands out from its wall, but its colour runs on."""
    apart = np.linalg.norm(lab - np.median(lab[:, own], axis=1)[:, None, None], axis=0)
    alike = (apart < np.median(odd[own]) / 2) & (away > 0)
    return bool(away[joined_to(alike | own, own)].max() > 1.5 * _REACH)


def _is_common(lab: Planes, own: Array, others: Array) -> bool:
    apart = np.linalg.norm(lab[:, others & ~own].T - np.median(lab[:, own], axis=1), axis=1)
    return bool(np.count_nonzero(apart < _ALIKE) > 0.5 * np.count_nonzero(own))


def _oddness(lab: Planes, away: Plane, scale: float) -> Plane:
    """From the usual colour nearby, which nothing close to the hole has a say in."""
    is_clear: Array = away > _HUGGING
    filled = np.where(is_clear, lab, spread(lab, is_clear.astype(np.float32)))
    levels = (filled * 2 + np.reshape([0, 128, 128], (3, 1, 1))).clip(0, 255).astype(np.uint8)
    usual = [cv2.medianBlur(one, 2 * round(_REACH * scale * 0.7) + 1) for one in levels]
    return np.linalg.norm(
        lab - (np.array(usual) - np.reshape([0, 128, 128], (3, 1, 1))) / 2, axis=0
    )
