"""Gradients, the eraser and paint, which are drawn exactly at any size."""

import numpy as np

from darkroom.edit.strokes import EXACT, GRADIENT_POINTS, Stroke
from darkroom.imaging.arrays import Plane
from darkroom.imaging.filters import smoothstep
from darkroom.imaging.geometry import View
from darkroom.methods.regions.brushes import in_pixels, squared_distances
from darkroom.methods.regions.constraints import Strokes


def shaped(selected: Plane | None, invert: bool, strokes: Strokes, view: View) -> Plane:
    """A selection, inverted, seen through its gradients, and then corrected.

    With no selection, it is the gradients that are inverted.
    """
    gradients = [stroke for stroke in strokes if stroke.brush in GRADIENT_POINTS]
    adding = [_gradient(stroke, view) for stroke in gradients if not stroke.exclude]
    whole = np.full((view.height, view.width), selected is not None or bool(gradients), np.float32)
    weights = np.maximum.reduce(adding) if adding else whole
    for stroke in gradients:
        if stroke.exclude:
            weights *= 1 - _gradient(stroke, view)
    if selected is not None:
        weights *= 1 - selected if invert else selected
    elif invert:
        weights = 1 - weights
    for stroke in strokes:
        if stroke.brush in EXACT:
            points, radius = in_pixels(stroke, view.frame)
            off = squared_distances(points - (view.x, view.y), radius + 1, view.width, view.height)
            if off.min() < (radius + 1) ** 2:
                cover = smoothstep(radius + 0.5 - np.sqrt(off), 0, max(stroke.feather * radius, 1))
                weights += cover * (((stroke.brush == "paint") != stroke.exclude) - weights)
    return weights


def _gradient(stroke: Stroke, view: View) -> Plane:
    (origin, *ends), _ = in_pixels(stroke, view.frame)
    x = (np.arange(view.x, view.x + view.width) - origin[0]).astype(np.float32)
    y = (np.arange(view.y, view.y + view.height) - origin[1]).astype(np.float32)[:, None]
    axes = np.array(ends) - origin
    if stroke.brush == "linear":
        across, down = (axes[0] / max(axes[0] @ axes[0], 1e-6)).tolist()
        return 1 - smoothstep(across * x + down * y, 0, 1)
    if abs(np.linalg.det(axes)) < 1e-6:
        return np.zeros((view.height, view.width), np.float32)
    (a, b), (c, d) = np.linalg.inv(axes.T).tolist()
    radius = np.sqrt((a * x + b * y) ** 2 + (c * x + d * y) ** 2)
    return 1 - smoothstep(radius, 1 - max(stroke.feather, 0.005), 1)
