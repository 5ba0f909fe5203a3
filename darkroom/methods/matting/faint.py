"""Edges that colour can hardly tell, as of a white shirt against a white wall.

A matte has nothing to go by there. It smears, and the smear glows once the wall is darkened.
"""

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import (
    blur,
    dilate,
    distance_to,
    erode,
    mean_among,
    resized,
    size_of,
    smoothstep,
)
from darkroom.methods.matting.surroundings import least_share, length, nearby, picked

_ALIKE = 0.17, 0.32
"""How far a colour lies from a white backdrop, from where it tells nothing to where it tells."""
_PLAIN = 0.01, 0.025
"""How far a backdrop strays from its own mean, from where a smear shows on it to where not."""
_MOST_FAINT = 2.2
"""How many times the least share that explains a pixel's colour it may be given."""


def faintness(
    pixels: Array, depth: Plane, wispy: Plane, is_sure: Array, guessed: Plane, cell: float
) -> tuple[Plane, Plane, Plane]:
    """Where what is solid has the backdrop's colour, where it has that in stripes, and where the
    edge should be made crisp.

    That is where such a backdrop is plain, and wherever the matte only `guessed`.
    """
    planes, behind = np.moveaxis(pixels, -1, 0), np.abs(depth + 4) < 2
    backdrop = resized(nearby(planes, behind), size_of(depth))
    away, brightness = length(planes - backdrop), backdrop.mean(axis=0).clip(0.3, 1)

    def mean(values: Plane, among: Array, reach: float) -> Plane:
        return mean_among(values, among.astype(np.float32), reach * cell, 0.01)

    alike = mean(
        1 - smoothstep(away / brightness, *_ALIKE), ((depth > 1) & is_sure) * (1 - wispy) ** 2, 2.5
    )
    is_plain = smoothstep(mean(1 - smoothstep(away, *_PLAIN), behind, 3), 0.2, 0.45)
    is_clear = smoothstep(dilate(away, 1), 0.4, 0.7)  # As a dark strap on the shirt is.
    faint = np.maximum(smoothstep(alike, 0.07, 0.2) * is_plain * (1 - wispy**4), guessed)
    is_alike = smoothstep(alike, 0.04, 0.12)
    is_striped = dilate(is_alike, round(4 * cell)) * dilate(is_clear, round(2 * cell))
    return is_alike, is_striped, faint * (1 - is_clear * is_plain)


def crisp_where(faint: Plane, alpha: Plane, depth: Plane, cell: float) -> Plane:
    """The edge goes halfway between the outline and the matte, smooth along and steep across."""
    near = faint * smoothstep(depth, -5, -2)
    if near.max() < 0.02:
        return alpha
    between = blur(alpha + np.clip(0.5 + depth / 1.5, 0, 1.5), 0.6 * cell) / 2
    return alpha + near * (smoothstep(between, 0.38, 0.7) - alpha)


def with_stripes(alpha: Plane, is_striped: Plane, depth: Plane, cell: float) -> Plane:
    """Where a thing has the backdrop's colour further in, a narrow run of it is no gap."""
    radius, doubted = max(round(1.2 * cell), 1), (alpha < 1) & (depth > 0.2) & (is_striped > 0.01)
    closed = smoothstep(erode(dilate(alpha, radius), radius)[doubted], 0.3, 0.8)
    alpha, least = (
        alpha.copy(),
        closed * is_striped[doubted] * smoothstep(depth[doubted], 0.2, 0.6),
    )
    alpha[doubted] = np.maximum(alpha[doubted], least)
    return alpha


def without_glow(alpha: Plane, pixels: Array, depth: Plane, wispy: Plane, cell: float) -> Plane:
    """Away from the body of a thing, what has the backdrop's colour is the backdrop."""
    radius, inside = max(round(2 * cell), 1), depth > 0
    dense = (inside & ((alpha > 0.75) | (wispy < 0.3))).astype(np.uint8)
    body = (dilate(erode(dense, radius), radius + 1) & dense) > 0
    away = distance_to(body, roughly=True) / np.float32(cell)
    rows, columns = np.nonzero((alpha > 0) & (away > 0.5))
    places = rows, columns
    if not len(rows):
        return alpha
    planes = np.moveaxis(pixels, -1, 0)
    backdrop = picked(nearby(planes, (alpha < 0.02) & (depth < 0)), places, alpha.shape)
    most = np.zeros_like(alpha)
    most[places] = most_share(pixels[places].T, backdrop)
    # A finger that is faint all through is solid. It is beside a dark hair that the wall shows.
    strongest = np.clip(0.7 * dilate(most, radius)[places], 0.01, 1)
    excess = np.maximum(alpha[places] - most[places] / np.where(inside[places], strongest, 1), 0)
    alpha = alpha.copy()
    alpha[places] -= smoothstep(away[places], 0.5, 1.5) * excess
    return alpha


def most_share(colors: Array, backdrop: Array) -> Array:
    """For something thin, whose own colour is not known."""
    return _MOST_FAINT * least_share(colors, backdrop)
