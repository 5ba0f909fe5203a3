"""Tells a thing from the ground or the wall that it stands against."""

import numpy as np

from darkroom.edit.strokes import Stroke
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import dilate, resized
from darkroom.methods.regions.guide import printed
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description, unit
from darkroom.methods.things.looking import GRID, at_points
from darkroom.methods.things.probes import probe

_SQUARE = GRID, GRID
_LARGEST = 0.4
"""A thing that is more of the photo than this is what the meant one stands against."""


def is_thing(photo: Description, inside: Array) -> bool:
    return bool(0 < inside.mean() < _LARGEST and not _is_ground(photo, inside))


def _is_ground(photo: Description, inside: Array) -> bool:
    """It runs off the photo, and is much like what lies beside it, or is wide and no subject."""
    touching_edge = border(inside).sum()
    own = resized(inside.astype(np.float32), photo.grid)
    beside = dilate(own, 1) * (own < 0.1)
    alike = unit(own.ravel() ** 2 @ photo.features) @ unit(beside.ravel() @ photo.features)
    kinds = max(np.average(probe(photo, one), weights=own.ravel()) for one in ("sky", "water"))
    is_subject = np.average(probe(photo, "subject"), weights=own.ravel()) > 0
    is_backdrop = alike > 0.75 or kinds > 0 or (inside.any(axis=0).mean() > 0.7 and not is_subject)
    return bool(touching_edge > 0.25 * inside.sum() ** 0.5 and is_backdrop)


def is_on_a_speck(scene: Scene, stroke: Stroke, inside: Array) -> bool:
    """Such as a far car, on a road that runs off the photo at both ends."""
    sides = inside[1], inside[-2], inside[:, 1], inside[:, -2]
    if sum(one.any() for one in sides) < 2:
        return False
    lab = resized(to_lab(printed(scene, 2 * GRID)), _SQUARE)
    odd = np.linalg.norm(lab - np.median(lab[:, inside], axis=1)[:, None, None], axis=0)
    under = at_points(dilate(odd, 1), np.clip(stroke.points, 0, 1))
    return bool(np.median(under) > max(np.percentile(odd[inside], 90), 20))


def border(inside: Array) -> Array:
    return np.r_[inside[1], inside[-2], inside[:, 1], inside[:, -2]]
