"""Tells the film's base and the frame from the holder, the sprocket holes and bare light."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.filters import dilate, erode, pieces, size_of
from darkroom.imaging.geometry import View

_OPAQUE = 2.1
"""The density, above the film's thinner parts, of what can only be the holder."""
_GAP, _FLAT, _EXPOSED = 0.06, 0.05, 0.05


@dataclass(frozen=True)
class Film:
    base: Array
    """The density of each layer where no light fell, counted from the scan's white."""
    frame: View
    is_picture: Array
    has_rebate: bool
    """The base was seen bare. Otherwise it is the picture's deepest shadow."""


def film_in(densities: Planes) -> Film:
    others = _bare_light(densities) | _holder(densities)
    is_film = dilate(others.astype(np.uint8), 2) == 0
    is_film = is_film if is_film.mean() > 0.03 else np.ones_like(is_film)
    # A speck of light beside a torn edge is thinner than any film.
    grey = densities.mean(axis=0)
    broad = dilate(grey, 1)
    thinnest = is_film & (broad <= np.percentile(broad[is_film], 0.4))
    base = np.median(densities[:, thinnest], axis=1)
    # A lamp lights the rebate unevenly, but gives it no detail.
    least = np.where(broad - erode(grey, 1) > _FLAT, 1, 3.5) * _EXPOSED
    frame = _frame(is_film & (erode(grey, 1) > base.mean() + least), others)
    is_picture = np.zeros_like(is_film)
    is_picture[frame.slices] = True
    rebate = is_film & ~is_picture & (np.abs(broad - base.mean()) < 3 * _EXPOSED)
    rebate &= broad - erode(grey, 1) < _FLAT
    if has_rebate := rebate.mean() > 0.004:
        base = np.median(densities[:, rebate & (grey <= np.median(grey[rebate]))], axis=1)
    inner = is_film & (
        erode(np.pad(is_picture, 1).astype(np.uint8), max(grey.shape) // 50)[1:-1, 1:-1] > 0
    )
    return Film(base, frame, inner if inner.sum() > 16 else is_film, bool(has_rebate))


def _bare_light(densities: Planes) -> Array:
    """It is thinner than any film, with no tones between, and is white or has no orange mask."""
    thickest = densities.max(axis=0)
    is_flat = dilate(thickest, 1) - erode(thickest, 1) < _FLAT
    levels, blown = np.sort(thickest[is_flat]), thickest < 0.02
    below, above = (np.searchsorted(levels, levels + one) for one in (1e-4, _GAP))
    is_gap = (above - below <= below // 200) & (levels < levels[:1] + 0.4)
    for index in np.flatnonzero(is_gap & (below < 0.9 * len(levels)) & (below > 8))[:1]:
        light = thickest <= levels[index] + _GAP / 2
        film = is_flat & ~light & (thickest <= levels[min(above[index] + 30, len(levels) - 1)])
        own, next_to_it = (np.median(densities[:, one], axis=1) for one in (light & is_flat, film))
        is_masked = (next_to_it[2] - next_to_it[0]) - (own[2] - own[0]) > 0.2
        is_white = own.max() < 0.1 and np.ptp(own) < 0.05
        if is_white or (is_masked and own[2] - own[0] < 0.2):
            return light | blown
    return blown & (blown.mean() < 0.01)


def _holder(densities: Planes) -> Array:
    thinnest = densities.min(axis=0)
    groups = pieces(thinnest > np.percentile(thinnest, 15) + _OPAQUE - 0.5)
    edges = groups[0], groups[-1], groups[:, 0], groups[:, -1]
    # A dense sky touches the edge too, but is never as dark as this.
    holding = [
        group
        for group in np.unique(np.concatenate(edges))
        if group
        and any((edge == group).mean() > 0.15 for edge in edges)
        and np.median(thinnest[groups == group]) > np.percentile(thinnest, 15) + _OPAQUE - 0.3
    ]
    return np.isin(groups, holding)


def _frame(is_exposed: Array, others: Array) -> View:
    """The longest run of rows, and of columns, that are picture."""
    spans = [slice(0, extent) for extent in is_exposed.shape]
    for axis, strictness in ((0, 0.9), (1, 0.9), (0, 0.25), (1, 0.25)):
        across = (slice(None), spans[1]) if axis == 0 else (spans[0], slice(None))
        exposed, foreign = (one[across].mean(axis=1 - axis) for one in (is_exposed, others))
        runs = pieces(((exposed > 0.06) & (foreign < strictness))[None])[0]
        if runs.any():
            members = np.flatnonzero(runs == np.bincount(runs)[1:].argmax() + 1)
            spans[axis] = slice(int(members[0]), int(members[-1]) + 1)
    down, along = spans
    return View(
        size_of(others), along.start, down.start, along.stop - along.start, down.stop - down.start
    )
