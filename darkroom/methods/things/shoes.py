"""The outline model draws a person's shoes, but doubts that they belong to them."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import dilate, distance_to, erode, pieces
from darkroom.methods.things import readings
from darkroom.methods.things.description import Description
from darkroom.methods.things.looking import GRID, Look, deep_points
from darkroom.methods.things.probes import probe_map

_DOUBTED, _NEARLY_A_PERSON = -3.5, -0.6
_LARGEST = 0.09
"""As a share of its owner."""


def with_shoes(look: Look, photo: Description, odds: Plane) -> Plane:
    """Only what is nearly the whole of somebody, down to the feet, gains any."""
    people, body = probe_map(photo, "people", (GRID, GRID)), odds > 0
    numbers = pieces(people > 0)
    whole = np.isin(numbers, numbers[body]) & (numbers > 0)
    if not whole.any() or min(np.mean(body[whole]), np.mean(whole[body])) < 0.65:
        return odds
    if body[-2].mean() > 0.15:
        return odds
    rows = np.flatnonzero(body.any(axis=1))
    is_low = np.arange(GRID)[:, None] > (rows[0] + rows[-1]) / 2
    numbers = pieces(dilate(erode(((odds > _DOUBTED) & ~body & is_low).astype(np.uint8), 2), 2))
    for number in np.setdiff1d(numbers[dilate(odds, 1) > 0], 0):
        if _could_be_a_shoe(piece := numbers == number, body, people):
            on = deep_points(piece, 2)
            found = [
                one
                for one in look.read(on)
                if one.share_of(piece) > 0.7 and one.area < 1.5 * _LARGEST * body.sum()
                if _could_be_a_shoe(one.inside & ~body, body, people + 0.3)
            ]
            if best := max(found, key=lambda one: one.score * one.firmness, default=None):
                odds = readings.joined([odds, readings.touching(2 * best.odds, on)])
    return odds


def _could_be_a_shoe(part: Array, body: Array, people: Plane) -> bool:
    """It sticks out from an ankle. A blanket, or the backdrop under an arm, lies along the body."""
    if not 0 < part.sum() < _LARGEST * body.sum() or np.median(people[part]) < _NEARLY_A_PERSON:
        return False
    rim, near = (dilate(part.astype(np.uint8), cells) > 0 for cells in (2, 8))
    depth = distance_to(~body, roughly=True)
    return bool(np.mean(body[rim & ~part]) < 0.33 and depth[near].max() < 0.5 * depth.max())
