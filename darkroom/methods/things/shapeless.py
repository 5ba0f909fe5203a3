"""Sky and foliage have no outline to know, so they are filled in up to the photo's own edges."""

from dataclasses import replace

import numpy as np

from darkroom.imaging.arrays import Plane
from darkroom.imaging.filters import dilate, joined_to, resized, size_of
from darkroom.methods.regions.guide import SOLVE_SIDE
from darkroom.methods.stage import Scene
from darkroom.methods.things import coarse, skies, snapping
from darkroom.methods.things.description import describe
from darkroom.methods.things.guessing import guess
from darkroom.methods.things.outlines import NOTHING, SURE, WHOLE, Outline
from darkroom.methods.things.probes import probe_map
from darkroom.methods.things.questions import Question

KINDS = ("sky", "foliage")
_SKY = Question("sky")


def shapeless(scene: Scene, question: Question) -> Outline:
    """For one of those kinds, or for a stroke on a sky."""
    text = scene.fit(guess, replace(question, person=None))
    rough, is_sky = coarse.decoded(text), bool(question.stroke) or question.select == "sky"
    assert rough is not None
    if is_guessed := rough.belief.max() > 0:
        inside, see_through = snapping.snapped(scene, SOLVE_SIDE, text)
    elif is_sky and (inside := scene.fit(skies.burnt_out)).any():
        see_through = np.zeros_like(inside)
    else:
        return NOTHING
    if not is_sky:
        behind = scene.fit(shapeless, _SKY).odds_over(WHOLE, size_of(inside))
        odds = np.minimum(SURE * (2 * _without_fences(scene, inside) - 1), -behind)
        return Outline(odds, see_through > 0.5, WHOLE, rough.is_backdrop)
    inside = skies.mended(scene, inside)
    leafy = skies.leafy(scene, inside, see_through > 0.5)
    return Outline(SURE * (2 * inside - 1), leafy, WHOLE, rough.is_backdrop or not is_guessed)


def _without_fences(scene: Scene, inside: Plane) -> Plane:
    """An island of the guess may be nowhere plainly leaves, as wire netting before a lawn is."""
    scores = probe_map(scene.fit(describe), "foliage", size_of(inside))
    plain = (inside > 0.5) & (scores > 0.2 * max(float(scores.max()), 0))
    return inside * joined_to(inside > 0, plain) if plain.any() else inside


def without_sky_in_leaves(scene: Scene, odds: Plane) -> Plane:
    """The outline model draws a tree as a solid thing."""
    width, height = size = size_of(odds)
    leaves = (probe_map(scene.fit(describe), "foliage", size) > 0) & (odds > 0)
    if leaves.sum() <= 0.3 * np.count_nonzero(odds > 0):
        return odds
    sky = scene.fit(shapeless, _SKY).odds_over(WHOLE, (2 * width, 2 * height))
    behind = resized(dilate(sky, 1), size)
    return np.where(dilate(leaves.astype(np.uint8), 6), np.minimum(odds, -behind), odds)
