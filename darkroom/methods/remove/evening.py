"""Grain and texture change gradually across a fill's seams, as colour does."""

from dataclasses import replace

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
from darkroom.methods.remove.blending import relaxed, seams_of
from darkroom.methods.remove.closer import Closer
from darkroom.methods.remove.fills import GAIN_STEPS, Fill

_GRAIN = 0.9
"""The blur that takes it away, in pixels of the closer view."""
_GAINS = 0.4, 1.3
"""A sharp piece can be softened further than a soft one can be sharpened."""
_LEAK = 2e-3


def evened(fill: Fill, closer: Closer, lightness: Plane, hole: Array) -> Fill:
    """`lightness` and `hole` are in the window's cells."""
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
