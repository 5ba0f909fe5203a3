"""The pixels that each brush picks, with their weights w (section 3.1)."""

import cv2
import numpy as np

from darkroom.edit.strokes import Path, Stroke
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import size_of
from darkroom.imaging.geometry import Size
from darkroom.imaging.jit import kernel

USUAL_LEVELS = {"overexposure": 90.0, "underexposure": 12.0}
_THINNEST = 0.75
"""The radius at which a stroke is sure to cover a pixel."""


def pick(stroke: Stroke, lab: Planes) -> Plane:
    if stroke.brush in USUAL_LEVELS:
        return _past_level(stroke, lab[0]).astype(np.float32)
    under = covered(stroke, size_of(lab))
    if stroke.brush == "basic" or not under.any():
        return under.astype(np.float32)
    channels = lab[:1] if stroke.brush == "luminance" else lab
    mean = channels[:, under].mean(axis=1)[:, None, None]
    distance = ((channels - mean) ** 2).sum(axis=0) / np.float32(stroke.similarity**2)
    if stroke.falloff == "hard":
        return (distance < 1).astype(np.float32)
    return np.exp(-np.minimum(distance, 30))


def in_pixels(path: Path, size: Size) -> tuple[Array, float]:
    """Its points, with whole numbers at pixels' centres, and its radius."""
    points = np.array(path.points, float).reshape(-1, 2) * size - 0.5
    return points, max(path.radius * max(size), _THINNEST)


def covered(path: Path, size: Size) -> Array:
    points, radius = in_pixels(path, size)
    return squared_distances(points, radius, *size) <= radius * radius


def encircled(path: Path, size: Size) -> Array:
    """The inside of a loop, and the line itself."""
    inside = covered(path, size).view(np.uint8)
    if len(path.points) > 2:
        cv2.fillPoly(inside, [np.round(in_pixels(path, size)[0]).astype(np.int32)], 1)
    return inside.view(bool)


def _past_level(stroke: Stroke, lightness: Plane) -> Array:
    inside = encircled(stroke, size_of(lightness))
    sign = 1 if stroke.brush == "overexposure" else -1
    level = sign * (USUAL_LEVELS[stroke.brush] if stroke.level is None else stroke.level)
    if stroke.level is None and inside.any():
        # A loop round nothing so extreme still means its brightest or darkest part.
        level = min(level, float((sign * lightness[inside]).max()) - stroke.similarity)
    return inside & (sign * lightness >= level)


def squared_distances(points: Array, radius: float, width: int, height: int) -> Array:
    """From each pixel to a path. Beyond the radius, they are merely large."""
    out = np.full((height, width), 1e18)
    _come_nearer(points, radius, out)
    return out


@kernel
def _come_nearer(points: Array, radius: float, out: Array) -> None:
    height, width = out.shape
    for i in range(len(points)):
        x0, y0 = points[max(i - 1, 0), 0], points[max(i - 1, 0), 1]
        dx, dy = points[i, 0] - x0, points[i, 1] - y0
        length = max(dx * dx + dy * dy, 1e-12)
        left, right = int(x0 + min(dx, 0) - radius), int(x0 + max(dx, 0) + radius)
        top, bottom = int(y0 + min(dy, 0) - radius), int(y0 + max(dy, 0) + radius)
        for y in range(max(top, 0), min(bottom + 1, height)):
            for x in range(max(left, 0), min(right + 1, width)):
                along = min(max(((x - x0) * dx + (y - y0) * dy) / length, 0.0), 1.0)
                off_x, off_y = x - x0 - along * dx, y - y0 - along * dy
                out[y, x] = min(out[y, x], off_x * off_x + off_y * off_y)
