"""The weights w of Eq. 1: each region's, and those of the rest of the photo."""

from dataclasses import dataclass

import numpy as np

from darkroom.edit.strokes import Stroke
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import distance_to, erode
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.regions.brushes import pick
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.regions.reach import FAR, Terrain, distance_from, terrain
from darkroom.methods.stage import Scene

Strokes = tuple[Stroke, ...]
_PULL, _HOLD = 0.15, 0.12
_MERELY_ALIKE = 4
"""How far a pick by tone or colour ranks behind a stroke on the thing itself."""


@dataclass(frozen=True)
class _Claim:
    picked: Plane
    distance: Plane
    rank: Plane
    """The distance with a little added for mere remoteness, to settle rival claims."""


def constraints(
    scene: Scene, side: int, regions: tuple[Strokes, ...], hold_rest: bool
) -> tuple[Planes, Plane]:
    claims = parallel_map(lambda one: scene.fit(_region_claim, side, one, hold_rest), regions)
    weights = np.stack([wanted.picked for wanted, _ in claims])
    rest = np.zeros_like(weights[0])
    if hold_rest:
        distances = np.stack([wanted.distance for wanted, _ in claims])
        pulls = np.clip(1 - distances / 5, 0, 1) ** 2
        if len(claims) > 1:
            ranks = np.stack([wanted.rank for wanted, _ in claims])
            pulls *= np.exp(np.maximum(ranks.min(axis=0) - ranks, -30))
        weights = np.maximum(weights, _PULL * pulls)
        # Pixels on an outline are part one thing and part the other, so they are left free.
        rest = _HOLD * np.clip((erode(distances.min(axis=0), 3) - 5) / 9, 0, 1) ** 2
    for _, refused in claims:
        if refused is not None:
            # "Not this" leaves alone what another region has taken.
            rest = np.maximum(rest, refused * (weights.max(axis=0) < _PULL / 4))
    return weights, rest


def _region_claim(
    scene: Scene, side: int, strokes: Strokes, hold_rest: bool
) -> tuple[_Claim, Plane | None]:
    """What a region wants, and the pixels that it refuses."""
    wanted = _joined(scene, side, [stroke for stroke in strokes if not stroke.exclude], hold_rest)
    if not any(stroke.exclude for stroke in strokes):
        return wanted, None
    refused = _joined(scene, side, [stroke for stroke in strokes if stroke.exclude], hold_rest)
    lost = np.maximum(np.clip(0.5 + (wanted.rank - refused.rank), 0, 1), refused.picked)
    lost *= refused.distance < FAR
    kept = _Claim(
        wanted.picked * (1 - np.maximum(lost, refused.picked)),
        wanted.distance + FAR * lost,
        wanted.rank + FAR * lost,
    )
    return kept, refused.picked


def _joined(scene: Scene, side: int, strokes: list[Stroke], hold_rest: bool) -> _Claim:
    nothing = np.zeros(scene.size_at(side)[::-1], np.float32)
    picked, distance, rank = nothing, nothing + FAR, nothing + 10 * FAR
    for stroke in strokes:
        scene.check()
        claim = scene.fit(_stroke_claim, side, stroke, hold_rest)
        picked = np.maximum(picked, claim.picked)
        distance, rank = np.minimum(distance, claim.distance), np.minimum(rank, claim.rank)
    return _Claim(picked, distance, rank)


def _stroke_claim(scene: Scene, side: int, stroke: Stroke, hold_rest: bool) -> _Claim:
    picked = pick(stroke, scene.fit(colors, side))
    if not (hold_rest and stroke.brush == "basic" and picked.any()):
        distance = FAR * (1 - picked) ** 2
        return _Claim(picked, distance, distance + _MERELY_ALIKE)
    under = _carried_round(picked, scene) > 0
    own = np.s_[:, (start := (under.shape[1] - picked.shape[1]) // 2) : start + picked.shape[1]]
    distance = distance_from(under, scene.fit(_terrain, side))[own]
    remoteness = distance_to(under)[own]
    return _Claim(picked, distance, distance + remoteness * np.float32(0.02 * SOLVE_SIDE / side))


def _terrain(scene: Scene, side: int) -> Terrain:
    return terrain(_carried_round(scene.fit(colors, side), scene))


def _carried_round(planes: Array, scene: Scene) -> Array:
    """A full panorama, with each half repeated past the other's end."""
    if not scene.picture.wraps:
        return planes
    half = planes.shape[-1] // 2
    return np.pad(planes, [(0, 0)] * (planes.ndim - 1) + [(half, half)], "wrap")
