"""Inside an outline: which pixels are surely solid, and where the backdrop may show through."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import (
    blur,
    dilate,
    erode,
    mean_among,
    pieces,
    resized,
    size_of,
    smoothstep,
    spread,
)
from darkroom.methods.matting.surroundings import length, nearby, picked

_ANOTHER_COLOR, _PAST = 0.07, 0.06
"""How far a colour lies beside the line from the backdrop to the front, and beyond its start."""


def anchors(pixels: Array, among: Array, back: Array, cell: float) -> Array:
    """In hair or leaves most pixels are mixtures. The purest are those least like the backdrop.

    An ear or a forehead is no mixture of those two, and so is as solid as they are.
    """
    x, y, width, height = cv2.boundingRect(among.astype(np.uint8))
    reach, found = round(16 * cell), np.zeros_like(among)
    box = np.s_[max(y - reach, 0) : y + height + reach, max(x - reach, 0) : x + width + reach]
    if width:
        box = box if back[box].any() else np.s_[0 : back.shape[0], 0 : back.shape[1]]
        found[box] = _anchors(pixels[box], among[box], back[box].copy(), cell)
    return found


def _anchors(pixels: Array, among: Array, back: Array, cell: float) -> Array:
    rows, columns = np.nonzero(among)
    planes, places = np.moveaxis(pixels, -1, 0), (rows, columns)
    smooth = nearby(planes, back)
    backdrop = picked(smooth, places, among.shape)
    away = planes[:, rows, columns] - backdrop
    unlike = np.zeros(among.shape, np.float32)
    unlike[places] = length(away)
    purest = (unlike > 0.15) & (unlike > 0.92 * dilate(unlike, round(4 * cell)))
    if not purest.any():
        return purest
    line = picked(nearby(planes, purest, 1), places, among.shape) - backdrop
    aside = away - line * (away * line).sum(axis=0) / (length(line) ** 2 + np.float32(1e-4))
    # A sunset seen through twigs is only a deeper shade of itself.
    hue = backdrop - backdrop.mean(axis=0)
    chroma = length(hue) + np.float32(1e-4)
    deeper = np.maximum((aside * hue).sum(axis=0) / chroma, 0) * smoothstep(chroma, 0.12, 0.2)
    astray = np.sqrt(np.maximum(length(aside) ** 2 - deeper**2, 0))
    usual = picked(_tint_of_backdrop(planes, smooth, back), places, among.shape)[0]
    other = np.zeros(among.shape, np.uint8)
    other[places] = astray > _ANOTHER_COLOR + 2 * usual + 0.3 * deeper
    return purest | (erode(other, 1) > 0)


def _tint_of_backdrop(planes: Planes, smooth: Planes, back: Array) -> Planes:
    """How far its own colours stray from their mean, nearby."""
    every = np.s_[2 : 4 * smooth.shape[1] : 4, 2 : 4 * smooth.shape[2] : 4]
    if back[every].shape != smooth.shape[1:] or not back[every].any():
        return np.zeros_like(smooth[:1])
    away = planes[:, *every] - smooth
    return spread(length(away - away.mean(axis=0))[None], back[every].astype(np.float32))


def telling(pixels: Array, depth: Plane, back: Array, cell: float) -> Plane:
    """How far the backdrop's colour, met inside, can be taken for a gap.

    Not where the front is much like it, or has colours to both sides of it, as a sheen has.
    """
    planes, weights = np.moveaxis(pixels, -1, 0), (depth > 1.5).astype(np.float32)
    away = planes - resized(nearby(planes, back), size_of(back))
    line = np.stack([mean_among(one, weights, 4 * cell, 1e-3) for one in away])
    past = (away * line).sum(axis=0) < -_PAST * length(line)
    straddling = mean_among(past, weights, 4 * cell, 1e-3)
    red, green, blue = (mean_among(one, weights, 4 * cell, 1e-3) for one in planes)
    # Among leaves it is no sheen, but a cloud that is whiter than the sky nearby.
    straddling *= smoothstep(np.minimum(green - red + 0.03, green - blue), 0.03, 0.01)
    # Light and shade vary by nature, so a difference of hue tells more.
    contrast = 0.3 * length(line) + length(line - line.mean(axis=0))
    return smoothstep(contrast, 0.09, 0.18) * (1 - smoothstep(straddling, 0.01, 0.05))


def within_reach(alpha: Plane, depth: Plane, wispy: Plane, cell: float) -> Plane:
    """A gap may lie in hair, or near the outline, or run on from one that does."""
    near, numbers = np.maximum(wispy, 1 - smoothstep(depth, 5, 8)), pieces(alpha < 0.5)
    is_reached = np.bincount(numbers[near > 0.8], minlength=numbers.max() + 1) > 0
    reached = (is_reached[numbers] & (numbers > 0)).astype(np.float32)
    return np.maximum(near, blur(dilate(reached, round(cell)), 0.3 * cell))


def solid_within(alpha: Plane, depth: Plane, trust: Plane, cell: float) -> Plane:
    """Deep inside, the backdrop shows only round a real gap. A sheen on hair is no gap."""
    clearest = 1 - alpha - 0.2 * smoothstep(depth, 3, 7)
    gaps = dilate(smoothstep(clearest, 0.45, 0.7), round(1.2 * cell))
    gaps = np.minimum(2 * blur(gaps, 0.5 * cell), 1) * trust
    return 1 - (1 - alpha) * np.maximum(gaps, 1 - smoothstep(depth, 1.5, 3))
