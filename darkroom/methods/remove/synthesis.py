"""Patch synthesis (Wexler et al. 2007), by PatchMatch (Barnes et al. 2009), from coarse to fine."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.filters import blur, dilate, distance_to, resized
from darkroom.imaging.jit import f32, inline, keep_plain, kernel
from darkroom.methods.remove.levels import FEATURES, REACH, Level
from darkroom.methods.remove.manners import Manner

_ROW = (2 * REACH + 1) * FEATURES
_GUIDANCE = np.array([0.25, 0.25, 0.25, 1, 1, 1, 0.25, 0.25], np.float32)[:, None, None]
"""How much of the way each round brings each feature, broadly, back to the smooth guess."""


@dataclass(frozen=True)
class Synthesis:
    features: Planes
    moves: Array
    """For each cell, [x, y] to the centre of the patch that is most like its own."""


def synthesised(
    levels: list[Level], manner: Manner, chance: np.random.Generator, check: Callable[[], None]
) -> Synthesis:
    """At the first and finest level. Each level's hole holds the smooth guess."""
    found: Synthesis | None = None
    for depth, level in list(enumerate(levels))[::-1]:
        targets = np.flatnonzero(level.flat(dilate(level.hole.astype(np.uint8), REACH - 1)))
        pool = np.flatnonzero(level.whole_patches).astype(np.int32)
        sources = level.sources(level.doubled(found.moves) if found else np.zeros((1, 1, 2), int))
        lost = targets[~level.whole_patches[sources[targets]]]
        sources[lost] = chance.choice(pool, len(lost))
        features = level.features
        if found:
            features = np.where(level.hole, resized(found.features, level.size), features)
        flat, hole = level.flat_features(features), level.flat(level.hole)
        # What lies near the rim is surer, and so its patches have more say further in.
        inward = distance_to(~level.hole)
        say = level.flat(np.exp(-np.minimum(inward / max(inward.max() / 5, 1.5), 9)))
        reluctance = level.flat((level.reluctance * f32(manner.source_cost * _ROW / FEATURES)) ** 2)
        costs, rounds = np.zeros(len(hole), np.float32), min(2 + 2 * depth, 8) if found else 10
        for turn in range(rounds):
            check()
            for _ in range(1 if turn or found else 4):
                seed = int(chance.integers(2**31))
                _match(
                    flat,
                    targets,
                    sources,
                    costs,
                    level.whole_patches,
                    reluctance,
                    pool,
                    level.stride,
                    seed,
                )
                targets = targets[::-1].copy()
            usual = np.percentile(costs[targets], 75) + 1
            weights = say * np.exp(-np.minimum(costs / usual, 9)).astype(np.float32)
            _vote(flat, np.flatnonzero(hole), sources, weights * (costs > 0), level.stride)
            if depth and turn < rounds - 1:
                _guide(level, flat, 0.3 * float(inward.max()) / manner.guidance, manner.guidance)
        found = Synthesis(np.moveaxis(level.unflat(flat), -1, 0).copy(), level.moves(sources))
    assert found is not None
    return found


def _guide(level: Level, flat: Array, sigma: float, firmness: float) -> None:
    rows, columns = np.nonzero(level.hole)
    box = np.s_[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    now = np.moveaxis(level.unflat(flat), -1, 0)[:, *box]
    shares = np.minimum(firmness * _GUIDANCE, 1) * level.hole[box]
    now += shares * blur(level.features[:, *box] - now, max(sigma, 1))


@inline
def _distance(
    flat: Array, first: int, second: int, stride: int, total: float, most: float
) -> float:
    for row in range(-REACH, REACH + 1):
        one = np.uint64((first + row * stride - REACH) * FEATURES)
        other = np.uint64((second + row * stride - REACH) * FEATURES)
        for i in range(_ROW):
            apart = flat[one + np.uint64(i)] - flat[other + np.uint64(i)]
            total += apart * apart
        if total >= most:
            break
    return total


@inline
def _next_random(state: int) -> int:
    """Written out, so that a seed means the same everywhere. Use its upper bits."""
    return (state * 1103515245 + 12345) & 0x7FFFFFFF


@kernel
def _match(
    flat: Array, targets: Array, sources: Array, costs: Array, is_whole: Array, reluctance: Array,
    pool: Array, stride: int, state: int,
) -> None:  # fmt: skip
    """Each patch tries its own source, its neighbours', any at all, and then ever nearer ones."""
    for at in targets:
        best, least = sources[at], f32(1e30)
        for attempt in range(12):
            state = _next_random(state)
            tried = best + 0
            if 0 < attempt < 5:
                side = (1 if attempt < 3 else stride) * (1 - 2 * (attempt & 1))
                tried = sources[at + side] - side
            elif attempt == 5:
                tried = pool[(state >> 7) % len(pool)] + 0
            elif attempt:
                radius = 1 << (11 - attempt)
                dx, dy = (state >> 8) % (2 * radius + 1), (state >> 19) % (2 * radius + 1)
                tried = best + dx - radius + (dy - radius) * stride
            if 0 <= tried < len(is_whole) and is_whole[tried] and (tried != best or not attempt):
                cost = _distance(flat, at, tried, stride, reluctance[tried] + f32(1e-3), least)
                if cost < least:
                    best, least = tried, cost
        sources[at], costs[at] = best, least


@kernel
def _vote(flat: Array, hole: Array, sources: Array, weights: Array, stride: int) -> None:
    keep_plain()
    total = np.zeros(FEATURES, np.float32)
    for at in hole:
        votes = f32(0)
        for c in range(FEATURES):
            total[c] = 0
        for dy in range(-REACH + 1, REACH):
            for dx in range(-REACH + 1, REACH):
                side = dy * stride + dx
                weight, source = (
                    weights[at + side],
                    np.uint64((sources[at + side] - side) * FEATURES),
                )
                votes += weight
                for c in range(FEATURES):
                    total[c] += weight * flat[source + np.uint64(c)]
        for c in range(FEATURES):
            flat[at * FEATURES + c] = total[c] / votes
