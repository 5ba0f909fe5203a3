"""A boat's outline is often its hull alone, which would leave its mast and stays in the air."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import dilate, distance_to, pieces
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.remove.holes import Hole, box_round, joined, view_round
from darkroom.methods.remove.masts import upright_lines
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import describe
from darkroom.methods.things.outlines import WHOLE, moved
from darkroom.methods.things.probes import probe

_SIDE = 768
_SHORTEST, _THICKEST = 25, 4
"""In pixels at that side."""
_PLAINLY = 2.5
"""In ΔE."""


def rigged(scene: Scene, hole: Hole) -> Hole | None:
    """With the thin lines that rise from it and end, if any. On land they may be a lamp post."""
    view = view_round(box_round([hole]), scene.size_at(_SIDE), 0.6 * _SIDE)
    inside, photo = hole.over(view), scene.fit(describe)
    away = distance_to(inside)
    water = moved(photo.plane(probe(photo, "water")), WHOLE, view.box, inside.shape[::-1], 0)
    rim = (away > 8) & (away < 24)
    if not (inside.any() and rim.any()) or np.percentile(water[rim], 70) <= 0:
        return None
    lab = cv2.merge(list(to_lab(as_printed(scene.read_original(view), scene))))
    ridges = upright_lines(cv2.blur(lab, (1, 3))) * ~inside
    ridges[round(float(np.nonzero(inside)[0].mean())) :] = 0
    # A faint stay shows against a clear sky, and only a plain mast against waves or a wood.
    clutter = 1.5 * np.percentile(ridges, 95, axis=1, keepdims=True)
    lines = ridges > _PLAINLY, ridges > np.maximum(clutter, _PLAINLY)
    found = Hole.within(view, np.logical_or(*(_rising(one, away) for one in lines)))
    return found and joined([hole, found], hole.place.frame)


def _rising(lines: Array, away: Plane) -> Array:
    numbers, taken = pieces(dilate(lines.astype(np.uint8), 2)), np.zeros_like(lines)
    runs_off = np.r_[0, numbers[0], numbers[:, 0], numbers[:, -1]]
    for number in np.setdiff1d(numbers[away < 3], runs_off):
        own = (numbers == number).astype(np.uint8)
        _, _, width, height = cv2.boundingRect(own)
        beside = dilate(own, 8) > own
        is_thin = distance_to(own == 0).max() < 3 * _THICKEST
        if height > max(_SHORTEST, width) and is_thin and lines[beside].mean() < 0.04:
            taken |= dilate(own, 2) > 0
    return taken
