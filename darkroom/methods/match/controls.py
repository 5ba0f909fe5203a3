"""Puts Match together: the model's grade, then its mood, and then like from like."""

import numpy as np

from darkroom.edit.strengths import Strength
from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import smoothstep
from darkroom.methods.match import likes
from darkroom.methods.match.estimate import estimate
from darkroom.methods.match.fit import ROUNDS, fitted, lab_after
from darkroom.methods.match.guards import guarded, guards_of, worst_overstep
from darkroom.methods.match.mood import moodiness, with_mood
from darkroom.methods.match.sample import Sample

_FITTED_ON, _GUARDED_ON = 900, 120
_PLAINLY_GRADED = 3, 8
"""In ΔE. Lower leaves more of the subject behind, and more of a real sunset too."""


def controls_for(photo: Sample, model: Sample, strength: Strength, rounds: int = ROUNDS) -> Array:
    """Fewer `rounds` of the fit are quicker, and stop a little short."""
    guess = strength.grade * estimate(model.colors).clip(-1, 1)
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

    # A moody scene may have no white in it, which is no reason to dim the photo's.
    guards = guards_of(photo, strength.freedom, dimmest_white=16 - 11 * mood)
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
        worst_overstep(photo.lab, lab_after(photo.colors, vector), guards) > 1.8
        and vector.std() > 0.01
    ):
        vector = vector * 0.92
    return vector
