"""What would be known again, if a fill took it."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import (
    blur,
    dilate,
    mean_among,
    slope_products,
    smoothstep,
    spread,
    wide_blur,
)


def marks_in(lab: Planes, hole: Array) -> Plane:
    """By how many ΔE each place stands out."""
    squared = ((lab - blur(lab, 4)) ** 2).sum(axis=0)
    return np.sqrt(blur(squared, 1.5)).clip(0, 8) * np.minimum(_out_of_place(lab, hole), 1)


def striking(lab: Planes, hole: Array) -> Plane:
    """More than all round it does, as one bright pebble in calm water."""
    lab = np.where(hole, spread(lab, (~hole).astype(np.float32)), lab)
    marks = np.linalg.norm(blur(lab, 0.8) - blur(lab, 6), axis=0)
    ratio = blur(marks, 2) / (mean_among(marks, _clear_of(hole), 14, 1e-3) + 0.3)
    return blur(dilate(6 * smoothstep(ratio, 1.1, 2), 2), 1.5) * _out_of_place(lab, hole)


def _out_of_place(lab: Planes, hole: Array) -> Plane:
    """1 for a pebble, 0 for a ridge that heads for the hole, and 3 for a horizon that passes by."""
    xx, xy, yy = (wide_blur(one, 6) for one in slope_products(blur(lab, 1.5)) * _clear_of(hole))
    is_straight = smoothstep(np.hypot(xx - yy, 2 * xy) / (xx + yy + 1), 0.5, 0.8)
    misses = _miss_of(hole, np.arctan2(2 * xy, xx - yy) / 2 % np.pi)
    return 1 + is_straight * (3 * smoothstep(misses, -2, 8) - 1)


def _miss_of(hole: Array, normals: Plane) -> Plane:
    """By how many cells the line through each place passes the hole. Below zero, it enters."""
    turns = np.linspace(0, np.pi, 65, dtype=np.float32)
    ways = np.array([np.cos(turns), np.sin(turns)])
    reaches = cv2.convexHull(cv2.findNonZero(hole.astype(np.uint8))).reshape(-1, 2) @ ways
    way, (y, x) = np.round(normals * (64 / np.pi)).astype(int), np.indices(hole.shape, np.float32)
    own = x * ways[0, way] + y * ways[1, way]
    return np.maximum(reaches.min(axis=0)[way] - own, own - reaches.max(axis=0)[way]).astype("f4")


def _clear_of(hole: Array) -> Plane:
    """The thing that is to go still shows, and is no measure of what lies round it."""
    return 1 - dilate(hole.astype(np.float32), 2)
