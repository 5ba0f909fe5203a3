"""Shadows, highlights and Auto on real photos."""

import numpy as np
import pytest
from corpus import CORPUS, corpus_photo, needs_corpus
from measures import color_difference, fine_detail, lightness
from pictures import edit_of, pixels_of

from darkroom import Photo

pytestmark = needs_corpus


@pytest.mark.parametrize("name", ["half-dome", "mountain-lake", "hazy-city", "kodim13"])
def test_shadows_and_highlights_on_a_landscape(name, figure):
    before, lifted, lowered = (
        lightness(corpus_photo(name).render(edit_of(light=one), size=900))
        for one in ({}, {"shadows": 1}, {"highlights": -1})
    )
    dark, light = before <= np.percentile(before, 20), before >= np.percentile(before, 80)
    moves = [(one - before)[part].mean() for one in (lifted, lowered) for part in (dark, light)]
    kept = [
        fine_detail(one)[part].mean() / fine_detail(before)[part].mean()
        for one, part in ((lifted, dark), (lowered, light))
    ]
    figure(f"L* {np.round(moves, 1)}, detail {np.round(kept, 2)}")
    assert moves[0] >= 12 and moves[1] < 2 and moves[2] > -1 and moves[3] <= -8 and min(kept) >= 0.9


def test_auto_comes_near_the_experts(figure):
    scores = []
    for expert in (CORPUS / "retouch").glob("*.expert.png"):
        photo = Photo.open(str(expert).replace(".expert", ""))
        errors = (photo.render(one) / 255 - pixels_of(expert) / 255 for one in (photo.auto(), None))
        scores.append([-10 * np.log10(np.mean(one**2)) for one in errors])
    auto, nothing = np.mean(scores, axis=0)
    figure(f"{auto:.1f} dB, and {nothing:.1f} for doing nothing")
    assert auto >= 21


@pytest.mark.parametrize("name", ["boats", "backlit", "half-dome", "kodim23", "white-dog"])
def test_auto_leaves_a_sunset_a_night_and_a_good_photo_nearly_alone(name):
    photo = corpus_photo(name)
    assert color_difference(photo.render(photo.auto(), size=300), photo.render(size=300)) < 2.5
