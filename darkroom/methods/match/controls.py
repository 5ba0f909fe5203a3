"""Puts Match together: the model's grade, then its mood, and then like from like."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import smoothstep
from darkroom.methods.match import likes
from darkroom.methods.match.estimate import estimate
from darkroom.methods.match.fit import ROUNDS, fitted, lab_after
from darkroom.methods.match.guards import guarded, guards_of, trespass
from darkroom.methods.match.mood import moodiness, with_mood
from darkroom.methods.match.sample import Sample

_FITTED_ON, _GUARDED_ON = 900, 120
_PLAINLY_GRADED = 3, 8
"""In ΔE. Lower leaves more of the subject behind, and more of a real sunset too."""


@dataclass(frozen=True)
class Daring:
    grade: float = 0.88
    mood: float = 1.1
    least_mood: float = 0
    kinship: float = 0.7
    grade_first: float = 0.75
    """How much of the mood and kinship gives way to a strong grade."""
    freedom: float = 1
    """Scales what the guards allow."""
    rounds: int = ROUNDS
    """Of the fit. Fewer are quicker, and stop a little short."""


def controls_for(photo: Sample, model: Sample, daring: Daring) -> Array:
    guess = daring.grade * estimate(model.colors).clip(-1, 1)
    same = likes.pairs(photo.things, model.things) if photo.things and model.things else None
    if same is None or not same.sureness:
        return _from_another_subject(photo, model, guess, daring)
    exact = fitted(same.own, same.their_lab, same.weights, 0.6 * guess, 0.1, noise=1.5)
    if same.sureness == 1:
        return exact
    other = _from_another_subject(photo, model, guess, daring)
    return other + same.sureness * (exact - other)


def _from_another_subject(photo: Sample, model: Sample, guess: Array, daring: Daring) -> Array:
    graded = lab_after(photo.colors, guess)
    # A model that plainly wears a grade is admired for that, more than for its scene.
    worn = np.linalg.norm(lab_after(model.colors, guess) - model.lab, axis=0).mean()
    of_scene = 1 - daring.grade_first * float(smoothstep(worn, *_PLAINLY_GRADED))
    mood = of_scene * moodiness(model)
    wanted = with_mood(graded, model.lab, max(daring.mood * mood, daring.least_mood))
    if photo.things and model.things and (kin := likes.kinship(photo.things, model.things)):
        wanted += daring.kinship * of_scene * kin * (likes.part_for_part(photo, model) - wanted)

    # A moody scene may have no white in it, which is no reason to dim the photo's.
    guards = guards_of(photo, daring.freedom, dimmest_white=16 - 11 * mood)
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
        rounds=daring.rounds,
    )
    while (
        trespass(photo.lab, lab_after(photo.colors, vector), guards) > 1.8 and vector.std() > 0.01
    ):
        vector = vector * 0.92
    return vector
