"""From an outline to the share of each pixel, in a band that is as wide as the edge is soft."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import (
    blur,
    dilate,
    distance_to,
    mean_among,
    pieces,
    resized,
    size_of,
    smoothstep,
    wide_blur,
)
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.matting.closed_form import solved
from darkroom.methods.matting.faint import crisp_where, faintness, with_stripes, without_glow
from darkroom.methods.matting.gaps import anchors, solid_within, telling, within_reach
from darkroom.methods.matting.sampling import sampled

_INWARD, _OUTWARD = (1.6, 7.0), (3.0, 8.0)
"""How far from the outline the true edge is looked for, in cells: if solid, and if wispy."""
_MIXING = 2.0, 6.0
"""How likely a pixel is to be a mixture, likewise."""
_SOFT, _RAGGED = (0.2, 0.35), (0.045, 0.07)
_GUESSED = 0.026, 0.05
"""The variance along an edge from which the matte only guesses, as it does in clutter."""
_NARROWEST = 0.9
_SURE = 0.02
"""A first look that is this near to 0 or 1 settles a pixel."""
_INWARD_SLOPE, _OUTWARD_SLOPE, _SUREST = 2.5, 3.75, 9
_LEAST_WEIGHT, _SAMPLED_WEIGHT, _HALVING_VARIANCE = 0.003, 0.1, np.float32(0.02)
"""How firmly the solver holds to the sampled share, which counts for less the more it varies."""


@dataclass(frozen=True)
class _Survey:
    """What a look at half the size says of an edge. Each plane is of that size."""

    pixels: Array
    depth: Plane
    wispy: Plane
    share: Plane
    is_alike: Plane
    is_faint: Plane
    is_striped: Plane


def front_share(pixels: Array, odds: Plane, see_through: Plane, cell: float) -> Plane:
    """`odds` are for what stands in front, and `cell` is the size in pixels of one of theirs."""
    inside, size = odds > 0, size_of(odds)
    if inside.all() or not inside.any():
        return inside.astype(np.float32)
    depth = np.subtract(*parallel_map(_distance, [inside, ~inside])) / np.float32(cell)
    survey = _surveyed(pixels, depth, odds, see_through, cell)
    wispy, doubtful = resized(survey.wispy, size), np.abs(survey.share - (survey.depth > 0)) > _SURE
    unknown = resized(dilate(doubtful.astype(np.float32), 1), size) > 0.3
    unknown |= np.abs(depth) < max(_NARROWEST, 1.6 / cell)
    front, back = _sides(inside, unknown, depth)

    def prior() -> Plane:
        softness = np.minimum(3 * wide_blur(4 * survey.share * (1 - survey.share), cell), 1)
        return _prior(depth, odds, wispy) * resized(1 - softness / 2, size)

    def trust_in_gaps() -> Plane:
        known = resized(back.astype(np.float32), size_of(survey.depth)) > 0.5
        told = telling(survey.pixels, survey.depth, known, cell / 2)
        return resized(told * (1 - survey.is_alike * smoothstep(survey.depth, 4, 7)), size)

    solid = partial(anchors, pixels, inside & (wispy > 0.5) & unknown, back, cell)
    jobs: list[Callable[[], Array]] = [solid, prior, trust_in_gaps]
    anchored, likely, trust = parallel_map(lambda job: job(), jobs)
    alpha, _ = _shares(pixels, front | anchored, back, likely, _between(_MIXING, wispy))
    alpha = solid_within(alpha, depth, trust * within_reach(alpha, depth, wispy, cell), cell)
    alpha = crisp_where(resized(survey.is_faint, size), alpha, depth, cell)
    alpha = without_glow(alpha, pixels, depth, wispy, cell)
    return _cleaned(with_stripes(alpha, resized(survey.is_striped, size), depth, cell), inside)


def _surveyed(pixels: Array, depth: Plane, odds: Plane, see_through: Plane, cell: float) -> _Survey:
    """It finds where the edge is soft, or is not where it was drawn."""
    half, cell = (max(odds.shape[1] // 2, 1), max(odds.shape[0] // 2, 1)), cell / 2
    pixels = cv2.resize(pixels, half, interpolation=cv2.INTER_AREA)
    depth, odds = resized(depth, half), resized(odds, half)
    wispy = np.minimum(2 * wide_blur(resized(see_through, half), 2 * cell), 1)
    share, doubt = _first_look(pixels, cell, depth, odds, wispy)
    guessed = smoothstep(_along_edge(doubt, depth, cell), *_GUESSED) * (1 - wispy)
    is_alike, is_striped, is_faint = faintness(pixels, depth, wispy, odds > 2, guessed, cell)
    furry = _furriness(share, depth, cell) * (1 - is_alike) * (1 - guessed)
    may_be_hair = np.maximum(dilate(wispy, round(4 * cell)), smoothstep(furry, 0.6, 0.95))
    is_striped = blur(is_striped * (1 - may_be_hair), cell)
    if (furry > wispy + 0.3).any():
        share, _ = _first_look(pixels, cell, depth, odds, wispy := np.maximum(wispy, furry))
    return _Survey(pixels, depth, wispy, share, is_alike, is_faint, is_striped)


def _prior(depth: Plane, odds: Plane, wispy: Plane) -> Plane:
    """Log odds of the front, which grow with the distance from the outline."""
    inward = _INWARD_SLOPE * depth * (1 - 0.75 * wispy)
    outward = -_OUTWARD_SLOPE * cv2.log(1 + np.abs(depth) * (1 - 0.6 * wispy))
    doubted = np.where(np.abs(odds) < 3, 1 + 1.5 * np.abs(odds), _SUREST)
    return np.maximum(np.minimum(np.where(depth > 0, inward, outward), doubted), -doubted)


def _furriness(rough: Plane, depth: Plane, cell: float) -> Plane:
    """Fur that the vision model does not know for hair is soft, and ragged as a blur is not."""
    soft = _along_edge(4 * rough * (1 - rough), depth, cell)
    ragged = _along_edge(np.abs(rough - blur(rough, cell)), depth, cell)
    return smoothstep(soft, *_SOFT) * smoothstep(ragged, *_RAGGED)


def _along_edge(values: Plane, depth: Plane, cell: float) -> Plane:
    return mean_among(values, (np.abs(depth) < 3).astype(np.float32), 3 * cell, 0.05)


def _first_look(
    pixels: Array, cell: float, depth: Plane, odds: Plane, wispy: Plane
) -> tuple[Plane, Plane]:
    inside = depth > 0
    inward, outward = _between(_INWARD, wispy), _between(_OUTWARD, wispy)
    unknown = ((depth < inward) & (depth > -outward)) | (np.abs(odds) < 2) | (wispy > 0.95)
    front, back = _sides(inside, unknown, depth)
    if not (front.any() and back.any()):
        return inside.astype(np.float32), np.zeros_like(depth)
    front |= anchors(pixels, inside & (wispy > 0.5) & unknown, back, cell)
    return _shares(pixels, front, back, _prior(depth, odds, wispy), _between(_MIXING, wispy))


def _between(ends: tuple[float, float], wispy: Plane) -> Plane:
    return ends[0] + (ends[1] - ends[0]) * wispy


def _sides(inside: Array, unknown: Array, depth: Plane) -> tuple[Array, Array]:
    """A finger or a narrow gap keeps its middle, however thin it is, or it would have no colour."""
    far = np.abs(depth)
    front, back = inside & ~unknown, ~inside & ~unknown
    middle = (far >= dilate(far, 2) - 0.1) & (far > 0.6)
    front |= inside & middle & (depth < _INWARD[0] + 0.2)
    back |= ~inside & middle & (far > 1.5) & (far < _OUTWARD[0])
    return (
        front if front.any() else depth >= depth.max(),
        back if back.any() else depth <= depth.min(),
    )


def _shares(
    pixels: Array, front: Array, back: Array, prior: Plane, mixing: Plane
) -> tuple[Plane, Plane]:
    """With how far the colours leave each in doubt, as a variance."""
    mean, variance = sampled(pixels, front, back, prior, mixing)
    weight = _LEAST_WEIGHT + _SAMPLED_WEIGHT / (1 + variance / _HALVING_VARIANCE)
    return solved(pixels, ~(front | back), mean, weight), variance


def _cleaned(alpha: Plane, inside: Array) -> Plane:
    """Without a faint haze on either side, or specks of the backdrop that touch nothing."""
    alpha = np.clip((alpha - 0.03) / 0.94, 0, 1)
    numbers = pieces(dilate(((alpha > 0.08) | inside).astype(np.uint8), 1))
    is_attached = np.bincount(numbers[inside], minlength=numbers.max() + 1) > 0
    return np.where(
        is_attached[numbers] | (dilate(is_attached[numbers].astype(np.uint8), 2) > 0), alpha, 0
    )


def _distance(inside: Array) -> Plane:
    """To the outline, which runs between pixels."""
    return np.maximum(distance_to(~inside) - 0.5, 0)
