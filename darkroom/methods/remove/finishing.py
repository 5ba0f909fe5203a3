"""Makes a chosen fill's pieces agree in what is finer than its cells."""

from dataclasses import replace

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import (
    blur,
    blur_among,
    dilate,
    erode,
    resized,
    size_of,
)
from darkroom.imaging.geometry import View
from darkroom.methods.remove.blending import relaxed, seams_of
from darkroom.methods.remove.closer import Closer
from darkroom.methods.remove.fills import GAIN_STEPS, Fill, mapped, shifting

_GRAIN = 0.9
"""The blur that takes it away, in pixels of the closer view."""
_GAINS = 0.4, 1.3
"""A sharp piece can be softened further than a soft one can be sharpened."""
_LEAK = 2e-3
_FURTHEST, _STIFFNESS = 0.75, 12
"""How far a piece may be nudged, in cells, and what that costs in squared L*."""


def nudged(fill: Fill, closer: Closer) -> Fill:
    """A horizon that is right to the nearest cell still has a step at 1:1."""
    (own, other, x, y), count = _meetings(fill, closer.window), len(fill.maps)
    smooth, maps = blur(closer.lightness, 0.4 * closer.zoom), fill.maps_in(closer.window)
    slopes = [cv2.Sobel(smooth, -1, n, 1 - n, ksize=1, scale=closer.zoom / 2) for n in (1, 0)]
    sides = [(one, mapped(maps[one], x, y)) for one in (own, other)]
    found = np.zeros((count, 3))  # Across, down, and the shade that blending will add.
    for _ in range(10):
        places = [np.add(at, found[one, :2].T) for one, at in sides]
        seen = [closer.at(smooth, *at) for at in places]
        miss = seen[1] + found[other, 2] - seen[0] - found[own, 2]
        terms = np.array([*(closer.at(one, *places[0]) for one in slopes), np.ones_like(miss)])
        weights = 1 / (1 + miss**2 / (4 + (terms[:2] ** 2).sum(axis=0)))
        system = [[np.bincount(own, weights * a * b, count) for a in terms] for b in terms]
        pull = np.array([np.bincount(own, weights * a * miss, count) for a in terms]).T
        costs = np.array([_STIFFNESS, _STIFFNESS, 1e-3])
        system = np.transpose(system) + np.diag(costs)
        found += 0.6 * np.linalg.solve(system, (pull - costs * found)[..., None])[..., 0]
        found[:, :2] = found[:, :2].clip(-_FURTHEST, _FURTHEST)
    return replace(fill, maps=shifting(np.round(16 * found[:, :2]) / 16) @ fill.maps)


def _meetings(fill: Fill, window: View) -> Array:
    """Each piece of the hole that meets another or the rim, that other, and its cell there."""
    pieces, found = np.pad(fill.pieces.astype(int), 1, "edge"), []
    for across, down in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        beside = np.roll(pieces, (-down, -across), (0, 1))[1:-1, 1:-1]
        y, x = np.nonzero((beside != fill.pieces) & (fill.pieces > 0))
        left, top = fill.place.x - window.x + across, fill.place.y - window.y + down
        found.append([fill.pieces[y, x], beside[y, x], x + left, y + top])
    return np.hstack(found)


def evened(fill: Fill, closer: Closer, lightness: Plane, hole: Array) -> Fill:
    """Grain and texture change gradually across a seam, as colour does."""
    roots = np.stack([lightness / np.float32(100)] * 3)
    ties, _ = seams_of(fill, closer.window, roots, blur(roots, 0.8))
    strengths = _strengths(closer.lightness, hole)
    _, steps = seams_of(fill, closer.window, strengths, strengths)
    stops = relaxed(fill, ties, steps.clip(-1.5, 1.5), _LEAK)[:2].clip(*np.log2(_GAINS))
    gains = np.round(GAIN_STEPS * blur(stops, 0.6) * (fill.pieces > 0)).astype(np.int8)
    return replace(fill, gains=gains, grain=_GRAIN / closer.zoom)


def _strengths(lightness: Plane, hole: Array) -> Planes:
    """In stops. The mean is of logarithms, so that one edge counts for little."""
    known = 1 - dilate(hole.astype(np.float32), 1)
    shows = resized(known, size_of(lightness))
    fine, coarse = (blur_among(lightness, shows, one * _GRAIN, 1e-6) for one in (1, 3))
    bands = lightness - fine, fine - coarse
    stops = np.array([resized(np.log2(np.abs(one) + 0.1), size_of(hole)) for one in bands])
    return blur_among(stops, erode(known, 1), 3.5, 1e-6)[[0, 1, 1]]
