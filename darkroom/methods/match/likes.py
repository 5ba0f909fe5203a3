"""What photo and model have in common: the very same things, or the same kind of scene."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.color import lab_of_srgb
from darkroom.imaging.filters import smoothstep
from darkroom.methods.match.sample import TONES_A_PATCH, Sample, Things
from darkroom.methods.things.likeness import sky

_SAME_THING = 0.6, 0.85
_MOST_PAIRS = 500


@dataclass(frozen=True)
class Pairs:
    own: Array
    """sRGB colours of the photo."""
    theirs: Array
    """The model's colours of the same things."""
    weights: Array
    sureness: float
    """From 0 for unrelated pictures, to 1 for two of one shoot."""

    @property
    def their_lab(self) -> Array:
        return lab_of_srgb(self.theirs)


def pairs(photo: Things, model: Things) -> Pairs:
    """Patches that are each other's nearest."""
    likeness = _likeness(photo, model)
    nearest, own = likeness.argmax(axis=1), np.arange(len(likeness))
    weights = smoothstep(likeness[own, nearest], *_SAME_THING) * (
        likeness.argmax(0)[nearest] == own
    )
    # Any two clear skies are alike, and say nothing of a shoot.
    telling = sky(photo.description) < 0
    evidence = (weights**2)[telling].sum() / max(telling.sum(), 300)
    best = np.argsort(-weights)[: min(_MOST_PAIRS, max(np.count_nonzero(weights), 1))]
    return Pairs(
        photo.patches[:, best].reshape(3, -1),
        model.patches[:, nearest[best]].reshape(3, -1),
        np.repeat(weights[best] ** 2, TONES_A_PATCH),
        float(smoothstep(evidence, 0.025, 0.08)),
    )


def kinship(photo: Things, model: Things) -> float:
    """From 0 to 1, for two views of the same kind of place."""
    own, theirs = (sky(one.description) < 0 for one in (photo, model))
    if not all(0.03 < land.mean() < 0.97 for land in (own, theirs)):
        return 0
    likeness = _likeness(photo, model)[own][:, theirs]
    alike = (likeness.max(axis=0).mean() + likeness.max(axis=1).mean()) / 2
    return float(smoothstep(alike, 0.4, 0.6) * (1 - smoothstep(photo.is_skin.mean(), 0.002, 0.02)))


def part_for_part(photo: Sample, model: Sample) -> Array:
    """The photo's CIELab colours, with sky from the model's sky, and land from its land."""
    assert photo.things and model.things
    wanted = photo.lab.copy()
    for is_sky in (True, False):
        where = photo.things.is_sky == is_sky
        own, theirs = photo.lab[:, where], model.lab[:, model.things.is_sky == is_sky]
        if own.size and theirs.size:
            wanted[:, where] = _transferred(own, theirs)
    return wanted


def _transferred(own: Array, theirs: Array) -> Array:
    """Means and spreads, with the lighter half taking the lighter half's colour."""
    spread = ((theirs.std(axis=1) + 1) / (own.std(axis=1) + 1)).clip(0.5, [1.6, 1.3, 1.3])[:, None]
    moved = (own - own.mean(axis=1, keepdims=True)) * spread + theirs.mean(axis=1, keepdims=True)
    now, model = (np.cov(one, bias=True) for one in (moved, theirs))
    slope = model[0, 1:] / (model[0, 0] + 20) - now[0, 1:] / (now[0, 0] + 20)
    moved[1:] += np.outer(slope, moved[0] - moved[0].mean())
    return moved


def _likeness(photo: Things, model: Things) -> Array:
    likeness = photo.description.features @ model.description.features.T
    return likeness * photo.counts[:, None] * model.counts
