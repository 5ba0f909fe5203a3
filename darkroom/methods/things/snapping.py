"""From the vision model's coarse answers to a map that ends at the photo's own edges."""

from dataclasses import replace

import cv2
import numpy as np

from darkroom.edit.strokes import Propagation, Stroke
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.filters import (
    dilate,
    erode,
    resized,
    size_of,
    smoothstep,
    spread,
)
from darkroom.imaging.multigrid import Hierarchy
from darkroom.methods.regions.constraints import Strokes
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.regions.propagate import influence_functions
from darkroom.methods.stage import Scene
from darkroom.methods.things import votes
from darkroom.methods.things.coarse import decoded

_DOUBTFUL = 22
"""How far the model's outline may be from the true one, in pixels."""


def outlined(
    scene: Scene, side: int, selects: bool, strokes: Strokes, answers: tuple[str, ...]
) -> Planes:
    """The region's map, and where it is see-through. A stroke only adds, or only takes away."""
    waiting = iter(answers)
    total = np.zeros((2, *scene.size_at(side)[::-1]), np.float32)
    if selects:
        total = scene.fit(snapped, side, next(waiting))
    for stroke in strokes:
        scene.check()
        if stroke.brush == "thing":
            own = scene.fit(snapped, side, next(waiting))
        else:
            own = scene.fit(spread_alone, side, stroke)
        total = np.minimum(total, 1 - own[0]) if stroke.exclude else np.maximum(total, own)
    return total


def ties(scene: Scene) -> Hierarchy:
    return Hierarchy.of_grid(*votes.ties(scene.fit(colors, SOLVE_SIDE)))


def snapped(scene: Scene, side: int, answer: str) -> Planes:
    coarse, lab = decoded(answer), scene.fit(colors, side)
    assert coarse is not None
    belief: Plane = resized(coarse.belief, size_of(lab))
    see_through = resized(coarse.see_through.astype(np.float32), size_of(lab))
    if side == SOLVE_SIDE and np.ptp(belief):
        belief = votes.swayed(3 * belief, lab, 8, 2)
        if coarse.is_backdrop:
            belief += (1 - dilate(see_through, 12)) * (_doubted(belief, lab) - belief)
        belief = votes.filled_in(belief, scene.fit(ties))
    return np.stack([smoothstep(belief, -0.6, 0.6), see_through])


def _doubted(belief: Plane, lab: Planes) -> Plane:
    """A plain backdrop is smooth up to its end. Near its outline, a spire that breaks it, or a
    nook that carries it on, is believed only faintly, so that the solver goes by their edges."""
    inside = (belief > 0).astype(np.float32)
    deep = erode(inside, _DOUBTFUL)
    if not deep.any():
        return belief
    slope = votes.sharp_slope(lab)
    reached = votes.flooded(deep > 0, slope, 0.4 + 2 * float(np.median(slope[deep > 0])))
    backdrop = spread(lab, deep * (slope < 1.5))
    unlike = np.sqrt(((lab - backdrop) ** 2).sum(axis=0))
    roughness = spread(unlike[None], deep)[0]
    plain = 1 - smoothstep(roughness, 1.5, 3)
    spire = inside * (1 - reached) * smoothstep(unlike - 3 * roughness, 2, 4)
    spire *= 1 - smoothstep(lab[0] - backdrop[0], 5, 12) * smoothstep(lab[0], 75, 88)  # A glow.
    clouds = cv2.morphologyEx(spire, cv2.MORPH_OPEN, np.ones((1, _DOUBTFUL), np.uint8))
    spire *= dilate(clouds, 4) < 0.3
    nook = (dilate(inside, _DOUBTFUL) - inside) * smoothstep(reached, 0.5, 0.8) * (unlike < 6)
    return belief + plain * (spire * (-0.5 - belief) + nook * (0.03 - belief))


def spread_alone(scene: Scene, side: int, stroke: Stroke) -> Planes:
    adding = replace(stroke, exclude=False)
    reach = influence_functions(scene, side, ((adding,),), Propagation())[0]
    return np.stack([reach, np.zeros_like(reach)])
