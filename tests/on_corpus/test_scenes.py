"""Scenes on real photos. The skies are ADE20K's, so their masks are not Match's own."""

import cv2
import numpy as np
import pytest
from corpus import corpus_file, corpus_photo, needs_corpus, thorough
from measures import lab, part
from on_corpus.test_match import FACES, faults
from outline_scores import cases
from pictures import CHELSEA, edit_of

from darkroom import Photo

pytestmark = [needs_corpus, pytest.mark.usefixtures("outlines")]
# Model-labelled boxes of sky.
MODELS = {
    "grainy-film": (0, 0, 1, 0.48), "red-sunset": (0, 0, 1, 0.8), "boats": (0, 0, 1, 0.25),
    "pier": (0, 0, 1, 0.39), "half-dome": (0, 0, 1, 0.26), "backlit": (0, 0, 1, 0.4),
}  # fmt: skip


@thorough
def test_a_sky_goes_most_of_the_way_and_keeps_its_clouds(figure):
    gaps, kept = [], []
    for path, truth, _ in cases("skies")[1::2][:10]:
        photo, sky = Photo.open(path), cv2.erode(truth, np.ones((15, 15))) > 127
        before = lab(photo.render())
        for name, box in MODELS.items():
            theirs = lab(part(corpus_photo(name).render(size=400), box)).mean(axis=(0, 1))
            after = lab(photo.render(photo.match(corpus_file(name), strength="scene")))
            pair = before, after
            gaps.append([np.linalg.norm(one[sky].mean(axis=0)[1:] - theirs[1:]) for one in pair])
            bands = (
                cv2.GaussianBlur(one[..., 0], (0, 0), 1) - cv2.GaussianBlur(one[..., 0], (0, 0), 4)
                for one in pair
            )
            was, now = (one[sky].std() for one in bands)
            kept.append(now / was)
    closed = 1 - np.divide(*np.sum(gaps, axis=0)[::-1])
    figure(
        f"{closed:.0%} of the gap closed; clouds keep {np.mean(kept):.2f}, {min(kept):.2f} least"
    )
    assert closed >= 0.6 and min(kept) >= 0.8


@thorough
def test_no_face_is_spoilt():
    for name in FACES:
        photo = corpus_photo(name)
        for model in (*MODELS, "autumn", "teal-orange", "orange-purple"):
            after = photo.render(photo.match(corpus_file(model), strength="scene"), size=400)
            found = faults(name, photo.render(size=400), after, in_color=True)
            assert not [one for one in found if one.startswith("face")], (name, model)


@pytest.mark.parametrize("strength", ["match", "bold"])
@thorough
def test_warm_light_turns_no_cyan_sky_green(strength):
    photo = corpus_photo("tower-bridge")
    after = photo.render(photo.match(corpus_file("grainy-film"), strength=strength), size=400)
    _, a, b = np.moveaxis(lab(part(after, (0.75, 0, 1, 0.7))), -1, 0)
    assert np.mean((a < -3) & (b > 3)) < 0.01


def test_a_plain_wall_stays_one_colour():
    photo = corpus_photo("classroom")
    edits = edit_of(), photo.match(corpus_file("teal-orange"))
    walls = [lab(part(photo.render(one, size=400), (0.02, 0.02, 0.5, 0.28))) for one in edits]
    assert np.ptp(np.percentile((walls[1] - walls[0])[..., 1], [2, 98])) < 3


def test_at_bold_a_cat_is_tinted_and_not_dyed():
    photo = Photo.open(CHELSEA)
    edits = edit_of(), photo.match(corpus_file("orange-purple"), strength="bold")
    before, after = (complex(*lab(photo.render(one)).mean(axis=(0, 1))[1:]) for one in edits)
    assert abs(np.angle(after / before, deg=True)) < 18 and abs(after) < abs(before) + 9
