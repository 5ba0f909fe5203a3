"""Balances a film's three layers, so that a grey is one density in each."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.filters import blur
from darkroom.methods.negative.film import Film

WHITE = 99.5
_HELD, _STRAIGHT = 0.015, 0.002
"""How firmly the highlights keep their balance, and a curve its shape."""
_EDGES, _GREYS, _NEAR_GREY, _MOST_BOW = 0.2, 0.7, 0.04, 0.15
_COLORLESS, _TOE = 0.036, 0.3
_USUAL_CONTRASTS, _VARIETY = np.array([0.9, 1, 1.1]), 0.2
_USUAL_WHITE, _PALE, _TINTED = 1.1, 0.6, 0.8


@dataclass(frozen=True)
class Layers:
    gains: Array
    bows: Array
    """What each layer adds once it is past its toe, for being slower than green."""

    def balanced(self, densities: Array) -> Array:
        """Each of the three rows is a layer's density above the base."""
        scaled = densities * self.gains[:, None]
        return scaled + self.bows[:, None] * _past_the_toe(scaled)


def _past_the_toe(densities: Array) -> Array:
    return -np.expm1(-densities.clip(0) / _TOE)


def layers_of(above_base: Planes, film: Film) -> Layers:
    """Three signs of grey are weighed: the highlights, shading, and what is nearly grey already."""
    seen = above_base[:, film.is_picture]
    whites = np.maximum(np.percentile(seen, WHITE, axis=1), 0.05)
    # Shading changes every layer's exposure alike, whatever the colour of the thing.
    slopes = np.abs(above_base - blur(above_base, 1.5))[:, film.is_picture]
    shading = (
        slopes[:, seen[1] >= 0.2 * whites[1]].mean(axis=1) + 1e-4
        if seen[1].max() > 0.02
        else whites
    )
    contrasts = whites ** (1 - _EDGES) * shading**_EDGES
    gains = (contrasts[1] / contrasts).clip(0.4, 2.5)
    first, few = Layers(gains, np.zeros(3)), seen[:, :: max(seen.shape[1] // 20_000, 1)]
    layers, grey = first, few[1].clip(0)
    shapes = np.array([grey, _past_the_toe(grey)])
    at_white = np.array([whites[1], _past_the_toe(whites[1])])
    stiffness = _HELD * np.outer(at_white, at_white) + np.diag([1e-5, _STRAIGHT])
    for _ in range(6):
        now, start = layers.balanced(few), first.balanced(few)
        weights = _GREYS * np.exp(-((now - now[1]) ** 2).sum(axis=0) / _NEAR_GREY**2) / len(grey)
        normal = (shapes * weights) @ shapes.T + stiffness
        steeper, bows = np.linalg.solve(normal, (shapes * weights) @ (start[1] - start).T)
        layers = Layers(gains * (1 + steeper), bows.clip(-_MOST_BOW, _MOST_BOW))
    return layers


def unseen_base(above_shadows: Planes, film: Film) -> Array:
    """How far below the deepest shadow the base lies. That shadow may be pale, or coloured."""
    whites = np.percentile(above_shadows[:, film.is_picture], WHITE, axis=1)
    unusual = whites - whites[1] * _USUAL_CONTRASTS
    excess = unusual - unusual.clip(-_VARIETY * whites[1], _VARIETY * whites[1])
    pale = _PALE * max(_USUAL_WHITE - whites.max(), 0) * _USUAL_CONTRASTS
    return pale + _TINTED * (excess.max() - excess)


def is_colorless(balanced: Array) -> bool:
    return bool(np.percentile(np.ptp(balanced, axis=0), 95) < _COLORLESS)
