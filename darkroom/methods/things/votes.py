"""Lets colour settle what the vision model leaves unsure, whose answer is a patch out.

Each pixel is swayed by those nearby of its own colour, as in a dense conditional random field
(Krähenbühl and Koltun 2011). Lischinski's solver then fills in up to the edges.
"""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, differences, dilate, erode, gradient_size, spread
from darkroom.imaging.jit import exp2, f32, kernel, vectorise
from darkroom.imaging.multigrid import Hierarchy
from darkroom.methods.regions.reach import cheapest_path

_COLOR_SCALE = np.array([0.12, 0.2, 0.2], np.float32)[:, None, None]
_EDGE_SCALE = np.array([1, 1.3, 1.3], np.float32)[:, None, None] / 30
_SWAY, _OBEDIENCE = 4, 10


def swayed(odds: Plane, lab: Planes, reach: int, rounds: int) -> Plane:
    """From log odds to a belief between -1 and 1. `reach` is in pixels."""
    colors, belief = lab * _COLOR_SCALE, np.tanh(odds)
    for _ in range(rounds):
        belief = np.tanh(odds + _SWAY * _votes(colors, belief, reach, max(1, round(reach / 5))))
    return belief


def sharp_slope(lab: Planes) -> Plane:
    """The size of edges. An even ramp is none, however steep, as in the glow round a low sun."""
    smooth = blur(lab, 0.6)
    return np.minimum(gradient_size(smooth), 3 * gradient_size(smooth - blur(smooth, 1.5)))


def flooded(start: Array, slope: Plane, level: float) -> Plane:
    """From 1 where no edge steeper than `level` parts a pixel from the start, down to 0."""
    path = cheapest_path(np.maximum(slope - np.float32(level), 0), start)
    return np.exp(-np.minimum(path / 4, 30))


def glow(odds: Plane, lab: Planes, possible: Plane) -> Plane:
    """Where a sky grows ever brighter toward the sun, which the vision model mistakes."""
    sure = (erode(odds, 2) > 1).astype(np.float32)
    if not sure.any():
        return sure
    brighter = lab[0] > spread(lab[:1], sure)[0] + 3
    edges = np.where(brighter, sharp_slope(lab[:1]), np.float32(20))
    return brighter * flooded(sure > 0, edges, 1.5) * np.minimum(3 * dilate(possible, 12), 1)


def gaps(backdrop: Plane, see_through: Array, lab: Planes, slope: Plane, is_sky: bool) -> Array:
    """Where a plain backdrop shows through hair or leaves, as between a neck and a lock."""
    sure = erode((backdrop > 0).astype(np.float32), 2)
    if not (see_through.any() and sure.any()):
        return np.zeros_like(see_through)
    apart = lab - spread(lab, sure)
    if is_sky:  # Its mean near a tree is dimmed by twigs.
        apart[0] -= apart[0].clip(0, 12)
    unlike = np.sqrt((apart * apart).sum(axis=0))
    same = (unlike < 4) & (is_sky | (spread(unlike[None], sure)[0] < 3)) & (backdrop < 0)
    beside = dilate(see_through.astype(np.float32), 9) > 0
    return same & beside & (flooded(same & see_through, slope, 0.8) > 0.3)


def ties(lab: Planes) -> tuple[Array, Array]:
    """Neighbours are held together unless their colours differ (Lischinski et al. 2006, Eq. 4)."""
    across, down = (1 / ((step * step).sum(0) + 1e-4) for step in differences(lab * _EDGE_SCALE))
    return across, down


def evened(belief: Plane, lab: Planes) -> Plane:
    """Much as `filled_in`, a row or column at a time (Min et al. 2014), with nothing to build."""
    across, down = ties(lab)
    planes = np.stack([belief, np.abs(belief) + np.float32(1e-3)]).astype(np.float32)
    for strength in np.array([0.115, 0.029, 0.007], np.float32):
        planes = _smoothed_down(planes, strength * down).swapaxes(1, 2).copy()
        planes = _smoothed_down(planes, strength * across.T.copy()).swapaxes(1, 2).copy()
    return planes[0] / planes[1]


def filled_in(belief: Plane, hierarchy: Hierarchy) -> Plane:
    """The smoothest map that follows the belief, as firmly as that is held."""
    weights = np.abs(belief) * _OBEDIENCE + 1e-3
    target = weights * np.sign(belief)
    return hierarchy.solve(hierarchy.diagonals(weights), target, 0.02, lambda: None, belief)


@kernel
def _votes(colors: Planes, belief: Plane, reach: int, step: int) -> Array:
    vectorise()
    _, height, width = colors.shape
    out, steps = np.empty_like(belief), reach // step
    for y in range(height):
        said, heard = np.zeros(width, np.float32), np.full(width, f32(0.3))
        for j in range(-steps, steps + 1):
            v = y + j * step
            for i in range(-steps, steps + 1 if 0 <= v < height else -steps):
                far, shift = f32(2 * (i * i + j * j) / steps**2), i * step
                first = max(0, -shift)
                for n in range(width - abs(shift) if 0 < far <= 2 else 0):
                    x, u = np.uint64(first + n), np.uint64(first + shift + n)
                    d, e = colors[0, y, x] - colors[0, v, u], colors[1, y, x] - colors[1, v, u]
                    f = colors[2, y, x] - colors[2, v, u]
                    weight = exp2(max(-far - d * d - e * e - f * f, f32(-30)))
                    said[x] += weight * belief[v, u]
                    heard[x] += weight
        out[y] = said / heard
    return out


@kernel
def _smoothed_down(planes: Planes, ties: Plane) -> Planes:
    """Solves each column's tridiagonal system."""
    out, carried = planes.copy(), np.zeros(planes.shape[1:], np.float32)
    _, height, width = planes.shape
    for y in range(height):
        for x in range(width):
            above = ties[y - 1, x] if y else f32(0)
            below = ties[y, x] if y < height - 1 else f32(0)
            pivot = 1 + below + above * (1 - carried[y - 1, x])
            carried[y, x] = below / pivot
            for plane in range(len(out)):
                out[plane, y, x] = (out[plane, y, x] + above * out[plane, y - 1, x]) / pivot
    for plane in range(len(out)):
        for y in range(height - 2, -1, -1):
            for x in range(width):
                out[plane, y, x] += carried[y, x] * out[plane, y + 1, x]
    return out
