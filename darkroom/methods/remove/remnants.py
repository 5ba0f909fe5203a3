"""What an outline leaves of a thing, such as a ledge or a drop shadow, would smear its fill."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import blur, dilate, distance_to, pieces, spread
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.remove.holes import Hole, box_round, joined, view_round
from darkroom.methods.stage import Scene

_CELLS = 70
"""The side of a square with the hole's area, at the scale that it is looked at."""
_REACH, _HUGGING = 20, 7
"""How far from the hole a remnant may end, and how far it may lie on average, in cells."""
_PLAINLY = 9
"""In ΔE."""


def with_remnants(scene: Scene, hole: Hole) -> Hole:
    """A remnant stands out, hugs the hole, and ends. A line that runs on is the scene's own."""
    side = max(scene.size) * _CELLS / (hole.area * scene.size[0] * scene.size[1]) ** 0.5
    if side > max(scene.size) * 2:
        return hole
    view = view_round(box_round([hole]), scene.size_at(max(round(side), 8)), 2.5 * _REACH)
    inside = hole.over(view)
    scale = max(view.frame) / side
    away = distance_to(inside) / scale
    if not (inside.any() and (away > _REACH).any()):
        return hole
    odd = _oddness(blur(to_lab(as_printed(scene.read_original(view), scene)), 0.6), away, scale)
    usual = np.percentile(odd[(away > _HUGGING) & (away < 2 * _REACH)], 70)
    numbers, taken = pieces((odd > max(_PLAINLY, 2.5 * usual)) & ~inside), np.zeros_like(inside)
    runs_off = np.r_[0, numbers[0], numbers[-1], numbers[:, 0], numbers[:, -1]]
    for number in np.setdiff1d(numbers[away < 2], runs_off):
        own = away[numbers == number]
        if own.max() < _REACH and own.mean() < _HUGGING:
            taken |= numbers == number
    found = Hole.within(view, dilate(taken.astype(np.uint8), 2) > 0)
    return (found and joined([hole, found], hole.place.frame)) or hole


def _oddness(lab: Planes, away: Plane, scale: float) -> Plane:
    """From the usual colour nearby, which nothing close to the hole has a say in."""
    is_clear: Array = away > _HUGGING
    filled = np.where(is_clear, lab, spread(lab, is_clear.astype(np.float32)))
    levels = (filled * 2 + np.reshape([0, 128, 128], (3, 1, 1))).clip(0, 255).astype(np.uint8)
    usual = [cv2.medianBlur(one, 2 * round(_REACH * scale * 0.7) + 1) for one in levels]
    return np.linalg.norm(
        lab - (np.array(usual) - np.reshape([0, 128, 128], (3, 1, 1))) / 2, axis=0
    )
