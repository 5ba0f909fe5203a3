"""Finds where a blemish's surroundings occur again, with nothing odd in their middle."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes

_OTHER_SHADE, _OTHER_TEXTURE, _ODD_MIDDLE, _FAR = 0.15, 2.0, 1.0, 0.15
"""What each costs, against a surrounding that does not line up. A blend mends most of a shade."""


def best_offset(
    roots: Planes, marked: Array, hole: Array, ring: Array, at: tuple[slice, slice]
) -> tuple[float, float] | None:
    """`hole` and `ring` lie `at` a place in `roots`. A source avoids all that is `marked`."""
    in_hole, in_ring = hole.astype(np.float32), ring.astype(np.float32)
    if not in_hole.any() or not in_ring.any():
        return None
    in_hole, in_ring = in_hole / in_hole.sum(), in_ring / in_ring.sum()

    def means(plane: Plane, weights: Plane) -> Plane:
        height, width = np.subtract(plane.shape, weights.shape) + 1
        return cv2.filter2D(plane, -1, weights, anchor=(0, 0))[:height, :width]

    grey = roots.mean(axis=0)
    grey -= (grey[at] * in_ring).sum()
    own_variance = float((grey[at] ** 2 * in_ring).sum())
    shade, middle = means(grey, in_ring), means(grey, in_hole)
    variance = np.maximum(means(grey * grey, in_ring) - shade**2, 0)
    inner_variance = np.maximum(means(grey * grey, in_hole) - middle**2, 0)
    cost = variance + own_variance - 2 * means(grey, in_ring * grey[at])
    cost += _OTHER_SHADE * shade**2 + _ODD_MIDDLE * (middle - shade) ** 2
    # Two textures that do not line up differ more than either does from a blank.
    for one in (variance, inner_variance):
        cost += _OTHER_TEXTURE * (np.sqrt(one) - own_variance**0.5) ** 2
    color = roots[0] - roots[2]
    cost += (means(color, in_hole) - (color[at] * in_ring).sum()) ** 2 / 2
    y, x = np.ogrid[: len(cost), : cost.shape[1]]
    distance = np.hypot(x - at[1].start, y - at[0].start) / max(grey.shape)
    cost = (np.maximum(cost, 0) + 1e-7) * (1 + 2 * _FAR * distance)
    covered = means(marked.astype(np.float32), in_hole + in_ring)
    row, column = np.unravel_index(
        np.argmin(cost + np.where(covered > 1e-3, covered + 1, 0)), cost.shape
    )
    across, down = _lowest_near(cost[row], column), _lowest_near(cost[:, column], row)
    return across - at[1].start, down - at[0].start


def _lowest_near(costs: Array, index: np.intp) -> float:
    """Between samples, so that courses of brick line up at full size."""
    if 0 < index < len(costs) - 1:
        before, here, after = costs[index - 1 : index + 2]
        if here <= min(before, after) < max(before, after):
            return float(index + (before - after) / (2 * (before + after - 2 * here)))
    return float(index)
