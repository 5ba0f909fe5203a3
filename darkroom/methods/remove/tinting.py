"""A piece brings the blotches of its source. Its broad colour is drawn back to the guess's."""

from dataclasses import replace

import numpy as np

from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import (
    blur,
    dilate,
    distance_to,
    gradient_size,
    resized,
    smoothstep,
)
from darkroom.imaging.jit import ONE
from darkroom.methods.palette.recolor import to_rgb
from darkroom.methods.remove.bridging import Guesses
from darkroom.methods.remove.fills import TINT_STEPS, Fill, tint_grid

_BROAD = 0.08
"""As a share of the hole's depth."""
_ANOTHER_SURFACE, _DOUBT, _EDGE = 15, 8, (1.4, 3)
"""In ΔE: from the guess, between the two guesses, and from one cell to the next."""
_LEVEL, _STEEPER = 0.1, (1.2, 1.8)
"""A slope that is as good as none, and how many times steeper the guess may be than the fill."""
_BLACK = 0.002


def tinted(fill: Fill, laid: Planes, guesses: Guesses, depth: float) -> Fill:
    """`laid` is the fill as it is. It and the guesses cover the fill's place."""
    sigma, lab, inside = max(_BROAD * depth, 3), to_lab(laid), fill.pieces > 0
    misses = blur((guesses.soft[:3] - lab) * inside, 2.5)
    # Where an edge is, or may be, drawing one to the other would leave a ghost or a halo.
    edges = smoothstep(gradient_size(blur(lab, 2.5) - blur(lab, 7)), *_EDGE)
    # The guess smears a horizon up into a sky that the fill has left clear.
    slope, guessed = (blur(gradient_size(one), 1.5) for one in (blur(lab, 1.5), guesses.soft[:3]))
    edges = np.maximum(edges, smoothstep(guessed / (slope + _LEVEL), *_STEEPER))
    is_plain = 1 - blur(dilate(edges, round(sigma / 3)), sigma / 2)
    trust = _within(misses, _ANOTHER_SURFACE) * _within((guesses.soft - guesses.crisp)[:3], _DOUBT)
    trust = np.maximum(trust * is_plain, blur(fill.is_patterned.astype(np.float32)[fill.pieces], 2))
    shift = blur(misses * trust, sigma) / (blur(trust, sigma) + np.float32(0.1))
    shift *= is_plain * smoothstep(distance_to(~inside), 0, sigma / 2)
    small, shift = (resized(one, tint_grid(fill.place)) for one in (blur(lab, sigma / 2), shift))
    before, after = (to_rgb(one, 0 * one, ONE, False).clip(0) for one in (small, small + shift))
    tints = np.round(TINT_STEPS * np.log2((after + _BLACK) / (before + _BLACK))).clip(-127, 127)
    return replace(fill, tints=tints.astype(np.int8))


def _within(differences: Planes, bound: float) -> Plane:
    return 1 / (1 + ((differences**2).sum(axis=0) / bound**2) ** 2)
