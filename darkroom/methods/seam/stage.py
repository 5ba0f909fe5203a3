"""Evens out whatever an edit did differently to the two ends of a full panorama."""

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.strokes import Propagation
from darkroom.imaging.arrays import Planes
from darkroom.imaging.filters import blur, smoothstep
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.regions.guide import SOLVE_SIDE, Follower
from darkroom.methods.regions.propagate import smoothness_matrix
from darkroom.methods.stage import Scene, Step, Tile

_FADE = 0.12
"""The share of the width, at each end, over which the difference is spread."""
_UNSEEN = 0.03
"""Stops."""
_DARK = 0.003


def seam(edit: Rendition, scene: Scene) -> Step | None:
    if not scene.picture.wraps or scene.first is None or (stops := scene.fit(_correction)) is None:
        return None
    follower = Follower(scene.original, SOLVE_SIDE)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        return rgb * np.exp2(follower.enlarge(stops, tile))

    return Step((), apply, keep=False)


def _correction(scene: Scene) -> Planes | None:
    """Half of the difference at each end, carried inward along the photo's own edges."""
    before = scene.original.image(SOLVE_SIDE) * np.float32(normalising_gain(scene.original))
    before, after = (
        np.log2(np.maximum(image[:, :, [0, -1]], 0) + _DARK)
        for image in (before, scene.image(SOLVE_SIDE))
    )
    step, own_step = after[..., 1:] - after[..., :1], before[..., 1:] - before[..., :1]
    # A step that the photo has too may be made stronger or weaker by any contrast.
    added = blur(step - np.clip(step, np.minimum(own_step, 0), np.maximum(own_step, 0)), 0.7)
    if np.percentile(np.abs(added), 95) < _UNSEEN:
        return None
    width, height = scene.size_at(SOLVE_SIDE)
    along = (np.arange(width) + 0.5) / width
    fade = smoothstep(along, _FADE, 0) - smoothstep(along, 1 - _FADE, 1)
    held = np.full((height, width), 1e-3, np.float32)
    held[:, [0, -1]] = 1e4
    hierarchy = scene.original.fit(smoothness_matrix, SOLVE_SIDE, Propagation())
    diagonals, side = hierarchy.diagonals(held), np.abs(fade).astype(np.float32)
    planes = []
    for half in added / 2:
        # Each end is given the same, so that what spreads from one does not undo the other's.
        spread = hierarchy.solve(diagonals, held * half * side, 0.002, scene.check)
        planes.append(spread * fade)
    return np.array(planes, np.float32)
