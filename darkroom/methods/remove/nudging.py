"""A horizon that is right to the nearest cell has steps at 1:1. Pieces slide and lean to meet."""

from dataclasses import replace

import cv2
import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import blur
from darkroom.imaging.geometry import View
from darkroom.methods.remove.closer import Closer
from darkroom.methods.remove.fills import Fill, mapped, shifting

_FURTHEST = 0.9
"""In cells, by a slide, and again by a lean."""
_COSTS = np.array([12, 12, 60, 60, 1e-3])
"""In squared L*: of a slide across and down, of a lean each way, and of a shade."""
_LEAST_LEAN, _MENDS = 0.35, 0.9
"""Leaning softens grain. So it must be by so many pixels, and leave so much of the seams."""


def nudged(fill: Fill, closer: Closer) -> Fill:
    (own, other, x, y), count = _meetings(fill, closer.window), len(fill.maps)
    middles, reaches = _extents(fill, closer.window)
    maps, found = fill.maps_in(closer.window), np.zeros((count, 5))
    sources = [np.array(mapped(maps[one], x, y)) for one in (own, other)]
    arms = [((np.c_[x, y] - middles[one]) / reaches[one]).T[::-1] for one in (own, other)]
    for sigma in (1, 0.5):
        smooth = blur(closer.lightness, sigma * closer.zoom)
        slopes = [cv2.Sobel(smooth, -1, n, 1 - n, ksize=1, scale=closer.zoom / 2) for n in (1, 0)]
        for _ in range(6):
            here, there = (
                at + found[one, :2].T + found[one, 2:4].T * arm
                for one, at, arm in zip((own, other), sources, arms, strict=True)
            )
            miss = closer.at(smooth, *there) - closer.at(smooth, *here)
            miss = miss + found[other, 4] - found[own, 4]
            slope = np.array([closer.at(one, *here) for one in slopes])
            weights = 1 / (1 + miss**2 / (4 + (slope**2).sum(axis=0)))
            terms = np.vstack([slope, slope * arms[0], np.ones_like(miss)])
            found += 0.6 * _step(own, terms, weights, miss, found)
            found[:, :4] = found[:, :4].clip(-_FURTHEST, _FURTHEST)
    upright = miss + (terms[2:4] * found[own, 2:4].T).sum(axis=0)
    left, otherwise = (np.bincount(own, np.hypot(one, 1), count) for one in (miss, upright))
    leans = found[:, 2:4] * (left < _MENDS * otherwise)[:, None]
    leans *= np.abs(leans) * closer.zoom > _LEAST_LEAN
    leans = np.round(256 * leans / reaches[:, ::-1]) / 256
    middles += (closer.window.x, closer.window.y)
    moves = shifting(np.round(16 * (found[:, :2] - leans * middles[:, ::-1])) / 16)
    moves[:, 0, 1], moves[:, 1, 0] = leans.T
    return replace(fill, maps=fill.maps @ moves)


def _step(own: Array, terms: Array, weights: Array, miss: Array, found: Array) -> Array:
    """What each piece would do, if the others stayed."""
    system = [[np.bincount(own, weights * a * b, len(found)) for a in terms] for b in terms]
    pull = np.transpose([np.bincount(own, weights * a * miss, len(found)) for a in terms])
    wanted = (pull - _COSTS * found)[..., None]
    return np.linalg.solve(np.transpose(system) + np.diag(_COSTS), wanted)[..., 0]


def _extents(fill: Fill, window: View) -> tuple[Array, Array]:
    """Each piece's middle, and how far it reaches from there across and down."""
    numbers, places = fill.pieces.ravel(), np.mgrid[fill.place.within(window)][::-1].reshape(2, -1)
    sizes = np.bincount(numbers, minlength=len(fill.maps)).clip(1)
    middles, squares = (
        np.transpose([np.bincount(numbers, one**power, len(sizes)) / sizes for one in places])
        for power in (1, 2)
    )
    return middles, np.sqrt(3 * (squares - middles**2).clip(0)).clip(6)


def _meetings(fill: Fill, window: View) -> Array:
    """Each piece of the hole that meets another or the rim, that other, and its cell there."""
    pieces, found = np.pad(fill.pieces.astype(int), 1, "edge"), []
    for across, down in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        beside = np.roll(pieces, (-down, -across), (0, 1))[1:-1, 1:-1]
        y, x = np.nonzero((beside != fill.pieces) & (fill.pieces > 0))
        left, top = fill.place.x - window.x + across, fill.place.y - window.y + down
        found.append([fill.pieces[y, x], beside[y, x], x + left, y + top])
    return np.hstack(found)
