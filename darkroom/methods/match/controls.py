"""Puts Match together: the model's grade, then its mood, and then like from like."""

from collections.abc import Callable

import numpy as np

from darkroom.edit.strengths import Strength
from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import smoothstep
from darkroom.methods.match import likes
from darkroom.methods.match.estimate import estimate
from darkroom.methods.match.fit import ROUNDS, fitted, lab_after
from darkroom.methods.match.guards import (
    further_guards,
    guarded,
    guards_of,
    with_even_walls,
    worst_overstep,
)
from darkroom.methods.match.mood import in_its_light, moodiness, with_mood, without_pink_or_fog
from darkroom.methods.match.sample import Sample

_FITTED_ON, _GUARDED_ON = 900, 120
_PLAINLY_GRADED = 3, 8
"""In ΔE. Lower leaves more of the subject behind, and more of a real sunset too."""


def controls_for(
    photo: Sample,
    model: Sample,
    strength: Strength,
    rounds: int = ROUNDS,
    relit: Callable[[Array], Array] | None = None,
) -> Array:
    """Fewer `rounds` of the fit are quicker, and stop a little short.

    `relit` gives CIELab colours as they would be under another sky, in place of the model's mood.
    """
    guess = strength.grade * estimate(model.colors).clip(-1, 1)
    if relit:
        return _fitted_safely(
            photo,
            relit(lab_after(photo.colors, guess / 2)),
            guess / 2,
            strength,
            1,
            rounds,
            is_relit=True,
        )
    same = likes.pairs(photo.things, model.things) if photo.things and model.things else None
    if same is None or not same.sureness:
        return _from_another_subject(photo, model, guess, strength, rounds)
    exact = fitted(same.own, same.their_lab, same.weights, 0.6 * guess, 0.1, noise=1.5)
    if same.sureness == 1:
        return exact
    other = _from_another_subject(photo, model, guess, strength, rounds)
    return other + same.sureness * (exact - other)


def _from_another_subject(
    photo: Sample, model: Sample, guess: Array, strength: Strength, rounds: int
) -> Array:
    graded = lab_after(photo.colors, guess)
    # A model that plainly wears a grade is admired for that, more than for its scene.
    worn = np.linalg.norm(lab_after(model.colors, guess) - model.lab, axis=0).mean()
    of_scene = 1 - strength.grade_first * float(smoothstep(worn, *_PLAINLY_GRADED))
    mood = of_scene * moodiness(model)
    wanted = with_mood(graded, model.lab, max(strength.mood * mood, strength.least_mood))
    if photo.things and model.things and (kin := likes.kinship(photo.things, model.things)):
        wanted += strength.kinship * of_scene * kin * (likes.part_for_part(photo, model) - wanted)
    if lent := strength.light * max(moodiness(model) * (1 + of_scene) / 2, strength.least_mood / 2):
        # A scene's model is a place, whose own colours the estimate often takes for a grade.
        plain = photo.lab if strength.is_scene else graded
        wanted = without_pink_or_fog(plain, in_its_light(wanted, model.lab, lent))
    return _fitted_safely(photo, wanted, guess, strength, mood, rounds, min(2 * lent, 1))


def _fitted_safely(
    photo: Sample, wanted: Array, guess: Array, strength: Strength, mood: float, rounds: int,
    evenness: float = 1, *, is_relit: bool = False,
) -> Array:  # fmt: skip
    # A moody scene may have no white in it, which is no reason to dim the photo's.
    guards = guards_of(photo, strength.freedom, dimmest_white=16 - 11 * mood)
    if is_relit:  # Faces and skies have regions of their own, and dusk dims a white.
        guards = []
    strict = guards
    if evenness:
        added = (wanted - photo.lab).mean(axis=1)
        guards = guards + further_guards(photo, strength.freedom, is_warm=added[1] > -1)
        wanted = with_even_walls(photo.lab, guarded(photo.lab, wanted, guards), evenness)
    wanted = guarded(photo.lab, wanted, guards)
    # A face counts however small it is.
    groups = [np.arange(_FITTED_ON), *(np.flatnonzero(one.where)[:_GUARDED_ON] for one in guards)]
    weights = [np.full(len(one), (0.3 if i else 1) / len(one)) for i, one in enumerate(groups)]
    chosen = np.concatenate(groups)
    vector = fitted(
        photo.colors[:, chosen],
        wanted[:, chosen],
        np.concatenate(weights),
        guess,
        0.5,
        rounds=rounds,
    )
    while (
        worst_overstep(photo.lab, lab_after(photo.colors, vector), strict) > 1.8
        and vector.std() > 0.01
    ):
        vector = vector * 0.92
    return vector
