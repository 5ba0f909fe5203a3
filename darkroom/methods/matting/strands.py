"""Antennae, whiskers and stalks, which are too thin for the outline model to draw.

They can be told against a plain or blurred backdrop: sharp lines that start on the thing, and end.
"""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import dilate, distance_to, erode, resized, size_of, spread
from darkroom.methods.matting.faint import most_share

_LEAST_CONTRAST, _OVER_GRAIN = 8, 4
"""What a strand stands out by: in 8-bit levels, and against what is round it."""
_USUAL_CONTRAST = 20, 50
"""The least of its mean: if it is in one piece, and if it is not."""
_BUSIEST = 7.5
"""Behind a strand, in levels. Against more than this, it could be a blade of the grass."""
_STEEPEST = 25
"""A step in the backdrop, in levels. A line along more than this is the rim of something behind."""
_SHORTEST, _THICKEST, _FOOT = 10, 1.2, 3
"""In cells. The foot is left out, or the outline would join every strand to the next."""


def with_strands(alpha: Plane, pixels: Array, cell: float) -> Plane:
    if min(alpha.shape) < 40 or alpha.max() < 0.5:
        return alpha
    levels = cv2.convertScaleAbs(pixels, alpha=255)
    backdrop = _backdrop(levels, alpha)
    contrast = np.maximum.reduce(cv2.split(cv2.absdiff(levels, backdrop)))
    away = distance_to(alpha >= 0.5, roughly=True) / np.float32(cell)
    grain = cv2.medianBlur((contrast * (away > _FOOT))[::8, ::8].copy(), 5)
    grain = cv2.resize(grain, size_of(alpha))
    stands_out = (contrast > _LEAST_CONTRAST) & (contrast // _OVER_GRAIN >= grain) & (away > _FOOT)
    on_strand = _strands(contrast * stands_out, away, grain, _steps(backdrop), cell)
    if not on_strand.any():
        return alpha
    # With the foot, and the soft pixels to each side.
    foot = (dilate(on_strand, round(_FOOT * cell)) > 0) & (away <= _FOOT + 0.5)
    places = np.nonzero((dilate(on_strand, 1) > 0) | (foot & (contrast > 3 * _LEAST_CONTRAST)))
    peak = np.maximum(dilate(contrast, 2)[places], _LEAST_CONTRAST)
    share = np.clip(1.5 * contrast[places] / peak - 0.3, 0, 1)
    alpha = alpha.copy()
    alpha[places] = np.maximum(
        alpha[places], np.minimum(share, most_share(pixels[places].T, backdrop[places].T / 255))
    )
    return alpha


def _backdrop(levels: Array, alpha: Plane) -> Array:
    """Without the thing, and without any line under eight pixels wide."""
    size = alpha.shape[1] // 4, alpha.shape[0] // 4
    small = cv2.resize(levels, size, interpolation=cv2.INTER_AREA)
    is_clear = dilate(resized(alpha, size), 1) < 0.1
    behind = spread(np.moveaxis(small, -1, 0).astype(np.float32), is_clear.astype(np.float32))
    small[~is_clear] = behind[:, ~is_clear].T
    return cv2.resize(cv2.medianBlur(small, 5), size_of(alpha))


def _steps(backdrop: Array) -> Array:
    grey = cv2.cvtColor(backdrop, cv2.COLOR_RGB2GRAY)
    return dilate(grey, 3) - erode(grey, 3)


def _strands(contrast: Array, away: Plane, grain: Array, steps: Array, cell: float) -> Array:
    stands_out = contrast > 0
    linked = dilate(stands_out.astype(np.uint8), round(1.5 * cell))
    count, labels, boxes, _ = cv2.connectedComponentsWithStats(linked)
    numbers = labels.astype(np.int32)
    own, far = numbers[stands_out], away[stands_out]
    areas = np.bincount(own, minlength=count)
    nearest, furthest = np.full(count, np.inf, np.float32), np.zeros(count, np.float32)
    np.minimum.at(nearest, own, far)
    np.maximum.at(furthest, own, far)
    extents = np.hypot(boxes[:, 2], boxes[:, 3])
    chosen = (nearest < _FOOT + 1) & (furthest > _SHORTEST) & (furthest * cell > 0.68 * extents)
    chosen &= (areas > extents) & (areas < max(_THICKEST * cell, 4) * extents)
    chosen &= np.bincount(own, grain[stands_out], count) < _BUSIEST * areas
    chosen &= np.bincount(own, steps[stands_out], count) < _STEEPEST * areas
    # The crest of a cloud is faint, and dots that happen to lie in a row are no line.
    is_unbroken = _longest_unbroken(stands_out, own, count) > 0.45 * (extents - 4 * cell)
    least = np.where(is_unbroken, *_USUAL_CONTRAST)
    chosen &= np.bincount(own, contrast[stands_out], count) > least * areas
    # What runs out of view is a wire or a branch behind.
    chosen[np.r_[0, numbers[0], numbers[-1], numbers[:, 0], numbers[:, -1]]] = False
    return (chosen[numbers] & stands_out).astype(np.uint8)


def _longest_unbroken(stands_out: Array, owners: Array, count: int) -> Array:
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(stands_out.astype(np.uint8))
    longest, own = np.zeros(count), labels[stands_out].astype(np.int32)
    np.maximum.at(longest, owners, np.hypot(boxes[:, 2], boxes[:, 3])[own])
    return longest
