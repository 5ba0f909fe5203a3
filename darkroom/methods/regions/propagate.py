"""Influence functions: how much of each region's sliders reaches each pixel (Eq. 1 to 8)."""

import numpy as np

from darkroom.edit.strokes import Propagation
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.filters import differences, smoothstep
from darkroom.imaging.multigrid import Hierarchy
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.regions.constraints import Strokes, constraints
from darkroom.methods.regions.guide import DRAFT_SIDE, colors, log_luminance
from darkroom.methods.stage import Scene

EPSILON = 1e-4
_TOLERANCE, _LOOSE_TOLERANCE = 0.002, 0.015
"""With the rest held, constraints lie everywhere, and small steps do mean a small error."""
_LAB_PER_LOG_UNIT = 18


def tie_strength(step: Array, alpha: float, smoothness: float) -> Array:
    """How firmly two neighbours are held together across a step in log luminance (Eq. 4)."""
    return smoothness / (np.abs(step) ** alpha + EPSILON)


def smoothness_matrix(scene: Scene, side: int, propagation: Propagation) -> Hierarchy:
    steps = differences(log_luminance(scene, side))
    if propagation.hold_rest:
        # A red flower and its green leaves may be equally bright.
        hues = differences(scene.fit(colors, side)[1:] / _LAB_PER_LOG_UNIT)
        across, down = (
            np.hypot(step, np.hypot(*hue)) for step, hue in zip(steps, hues, strict=True)
        )
        steps = across, down
    return Hierarchy.of_grid(
        *(tie_strength(step, propagation.alpha, propagation.smoothness) for step in steps)
    )


def influence_functions(
    scene: Scene, side: int, regions: tuple[Strokes, ...], propagation: Propagation
) -> Planes:
    """One plane for each region. With the share of the rest, they sum to 1."""
    weights, rest = constraints(scene, side, regions, propagation.hold_rest)
    if not weights.any():
        return weights
    hierarchy = scene.fit(smoothness_matrix, side, propagation)
    diagonals = hierarchy.diagonals(weights.sum(axis=0) + rest)

    tolerance = _LOOSE_TOLERANCE if propagation.hold_rest else _TOLERANCE
    # Only a draft starts from the last one, so a settled picture depends on the edit alone.
    last_draft = Key("last draft of strokes", len(regions))
    starts = scene.cache.get(last_draft) if side == DRAFT_SIDE else None

    def solve(index: int) -> Array:
        start = starts[index] if starts is not None and weights[index].any() else None
        return hierarchy.solve(diagonals, weights[index], tolerance, scene.check, start)

    functions = np.maximum(np.stack(parallel_map(solve, range(len(regions)))), 0)
    functions /= np.maximum(functions.sum(axis=0), 1 if rest.any() else 1e-6)
    if side == DRAFT_SIDE:
        scene.cache.put(last_draft, functions, is_fit=True)
    if propagation.hold_rest:
        return _decided(functions)
    return functions


def _decided(functions: Planes) -> Planes:
    """Soft constraints never quite win: 0.9 of a sky means all of it, and 0.1 of a hill none.

    Where regions share one thing, the strongest takes the most.
    """
    shares, taken = functions * functions * functions, smoothstep(functions.sum(axis=0), 0.08, 0.88)
    return shares * (taken / np.maximum(shares.sum(axis=0), 1e-12))
