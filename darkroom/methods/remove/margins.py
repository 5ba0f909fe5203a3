"""From an outline to a hole that has room to spare."""

from dataclasses import replace

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import dilate, distance_to, joined_to, pieces
from darkroom.methods.remove.holes import Hole, view_round
from darkroom.methods.things.looking import bounds
from darkroom.methods.things.outlines import Outline

_LARGEST_DOUBT = 0.15
"""As a share of what is surely the thing."""


def with_margin(outline: Outline, frame: tuple[int, int]) -> Hole | None:
    """A soft edge, or the glow round a thing, would otherwise be spread over its hole."""
    own, outline = np.array(outline.box), replace(outline, odds=_without_doubts(outline.odds))
    corners = np.tile(own[:2], 2) + bounds(outline.odds > -1) * np.tile(own[2:] - own[:2], 2)
    view = view_round(corners, frame, 0.04 * max(frame))
    inside = outline.odds_over(view.box, (view.width, view.height)) > -1
    if not inside.any():
        return None
    cell = (own[2] - own[0]) * max(frame) / outline.odds.shape[1]
    margin = min(1.2 * cell + 0.035 * inside.sum() ** 0.5, 0.014 * max(frame)) + 1.5
    # Closed, since a gap between two legs holds too little to go by.
    wide = distance_to(inside) <= 2 * margin
    return Hole.within(view, _without_islands(distance_to(~wide) > margin))


def without_slivers(hole: Hole) -> Hole:
    """A thin gap between a thing and its shadow holds scraps of both, which a fill would spread."""
    reach = 0.05 * hole.inside.sum() ** 0.5
    view = hole.place.grown(round(reach) + 2)
    closed = distance_to(distance_to(hole.over(view)) > reach) > reach
    return Hole.within(view, _without_islands(closed)) or hole


def _without_doubts(odds: Plane) -> Plane:
    """A doubtful tail goes with its owner, but not a doubtful road, nor a speck that lies apart."""
    sure = odds > 0
    kept = joined_to(odds > -1, sure)
    further = pieces(kept & (dilate(odds, 3) <= 0))
    is_broad = (np.bincount(further.ravel()) > _LARGEST_DOUBT * sure.sum())[further] & (further > 0)
    return np.where(kept & ~is_broad, odds, np.float32(-4))


def _without_islands(inside: Array) -> Array:
    """The road between a car and the photo's edge is none. It is all that says what lay beneath."""
    numbers = pieces(~inside)
    largest = np.full(numbers.max() + 1, 0.1 * inside.sum())
    largest[np.r_[numbers[0], numbers[-1], numbers[:, 0], numbers[:, -1]]] /= 20
    return inside | (np.bincount(numbers.ravel()) < largest)[numbers]
