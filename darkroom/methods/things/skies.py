"""Mends a sky's outline by its own colours. A patch of 14 pixels cannot see through a lattice."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, dilate, erode, pieces, size_of, spread
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.stage import Scene
from darkroom.methods.things import votes
from darkroom.methods.things.description import describe
from darkroom.methods.things.probes import probe_map

_ROUNDS, _REACH = 4, 14
_ALIKE, _UNLIKE = 3.5, 14
"""In ΔE from the sky nearby."""
_GLOWING = 32
"""A chroma that haze leaves no land, and that the last streaks of a sunset have."""


def mended(scene: Scene, inside: Plane) -> Plane:
    lab, photo = scene.fit(colors, SOLVE_SIDE), scene.fit(describe)
    odds, water = (probe_map(photo, one, size_of(lab)) for one in ("sky", "water"))
    sure = (erode(inside, 2) > 0.9) & (odds > 1)
    if not sure.any():
        return inside
    slope = votes.sharp_slope(lab)
    # Far land in a haze may be taken for sky, but it lies beyond an edge and has another colour.
    reached = votes.flooded(sure, slope, 0.6 + 2 * float(np.median(slope[sure]))) > 0.5
    land = (odds < 0.3) & ~reached & (_from_sky(lab, sure) > _UNLIKE)
    land &= dilate(np.hypot(*lab[1:]), 2) < _GLOWING
    inside = np.where(_joined_to(land, inside < 0.5), np.float32(0), inside)
    rows = np.arange(len(inside))[:, None] <= np.nonzero(inside > 0.5)[0].max(initial=0)
    # A white wall has a white sky's colour too, so that takes more of a hint.
    hinted = odds > np.where(np.hypot(*lab[1:]) > 5, -6, -1.5)
    may_be = rows & (water < 0) & (hinted | (reached & (odds > -3)))
    may_be &= slope < 1 + 2 * float(np.median(slope[sure]))
    for _ in range(_ROUNDS):
        known = erode(inside, 1) > 0.9
        near = dilate(known.astype(np.uint8), _REACH) > 0
        found = (may_be & near & (_from_sky(lab, known) < _ALIKE)).astype(np.float32)
        inside = np.maximum(inside, blur(dilate(erode(found, 1), 2) * dilate(found, 1), 0.6))
    return inside


def leafy(scene: Scene, inside: Plane, see_through: Array) -> Array:
    """Well below the skyline only leaves let the sky through, and not the cars beneath them."""
    photo = scene.fit(describe)
    leaves = probe_map(photo, "foliage", size_of(inside)) > -0.3
    return see_through & (leaves | (dilate(inside, 10) > 0.5))


def _from_sky(lab: Planes, known: Array) -> Plane:
    return np.sqrt(((lab - spread(lab, known.astype(np.float32))) ** 2).sum(axis=0))


def _joined_to(chosen: Array, other: Array) -> Array:
    numbers = pieces(chosen)
    return chosen & np.isin(numbers, numbers[other & chosen])
