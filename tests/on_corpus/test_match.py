"""Match on real photos. Faces, whites and skies are found here without Match's own code."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from corpus import CORPUS, corpus_file, corpus_photo, needs_corpus, thorough
from measures import color_difference, distance, lab, lightness, part
from pictures import edit_of, photo_of, saved

from darkroom import Photo
from darkroom.engine.models.builtin import built_in
from darkroom.engine.photo import pipeline_of
from darkroom.methods.match import estimate
from darkroom.methods.skin import skin_at

pytestmark = [needs_corpus, pytest.mark.usefixtures("vision")]
ROOT = Path(__file__).parents[2]

# Model-labelled boxes.
FACES = {
    "fair-face": (0.42, 0.52, 0.58, 0.6),
    "portrait-studio": (0.3, 0.42, 0.5, 0.5),
    "classroom": (0.585, 0.15, 0.615, 0.21),
    "footballer": (0.4, 0.16, 0.46, 0.2),
    "child-low-key": (0.3, 0.35, 0.6, 0.55),
}
SKIES = {"half-dome": (0, 0, 1, 0.25), "desert": (0, 0.1, 1, 0.4), "tower-b": (0.75, 0, 1, 0.5)}
SKIN = [(0.035, 0.44), (0.285, 0.42), (0.41, 0.51), (0.61, 0.15), (0.96, 0.6), (0.62, 0.47)]
PHOTOS = [*FACES, *SKIES, "white-dog", "hazy-city"]


def mean_distance(first, second):
    return float(np.linalg.norm(lab(first) - lab(second), axis=-1).mean())


def faults(name, before, after, in_color):
    def polar(pixels):
        light, a, b = lab(pixels).reshape(-1, 3).mean(axis=0)
        return light, np.hypot(a, b), np.degrees(np.arctan2(b, a))

    def moves(old, new):
        (light, chroma, hue), (new_light, new_chroma, new_hue) = polar(old), polar(new)
        turn = abs((new_hue - hue + 180) % 360 - 180) * (in_color and chroma > 5)
        return new_light - light, new_chroma - chroma, turn

    found = []
    if name in FACES:
        light, _, turn = moves(part(before, FACES[name]), part(after, FACES[name]))
        found += [f"face {light:+.0f} L*, {turn:.0f}°"] * bool(abs(light) >= 18 or turn >= 25)
    if name in SKIES:
        turn = moves(part(before, SKIES[name]), part(after, SKIES[name]))[2]
        found += [f"sky {turn:.0f}°"] * bool(turn >= 40)
    colors = lab(before)
    white = (colors[..., 0] > 85) & (np.hypot(colors[..., 1], colors[..., 2]) < 10)
    if white.mean() > 0.01:
        light, chroma, _ = moves(before[white][None], after[white][None])
        found += [f"white {light:+.0f} L*, {chroma:+.0f} C*"] * bool(light <= -25 or chroma >= 14)
    return found


def results(names, models):
    for name in names:
        photo = corpus_photo(name)
        before = photo.render(size=400)
        for model in models:
            edit = photo.match(model)
            after, is_print = photo.render(edit, size=400), edit.look.measured and edit.look.tone
            in_color = not (edit.grade.monochrome or is_print)
            spoilt = [
                f"{name}, {Path(model).stem}: {one}"
                for one in faults(name, before, after, in_color)
            ]
            yield spoilt, mean_distance(before, after), in_color


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("white-dog", "autumn"),
        ("half-dome", "teal-orange"),
        ("fair-face", "adams-tetons"),
        ("fair-face", "dark-ferns"),
    ],
)
@thorough
def test_the_pairs_that_histograms_spoil_are_safe(name, model):
    assert next(results([name], [corpus_file(model)]))[0] == []


@thorough
@pytest.mark.parametrize("kind", ["models", "gallery"])
def test_no_face_white_or_sky_is_spoilt_and_yet_it_is_not_timid(kind, figure):
    models = sorted((CORPUS / "models").iterdir()) if kind == "models" else built_in("gallery")
    spoilt, changes, in_color = zip(*results(PHOTOS, models), strict=True)
    figure(
        f"{sum(map(bool, spoilt))} of {len(spoilt)} spoilt, median change {np.median(changes):.1f} "
        f"ΔE, and {np.median(np.compress(in_color, changes)):.1f} for those in colour"
    )
    assert [one for pair in spoilt for one in pair] == []
    assert np.median(changes) >= 8


@pytest.mark.parametrize("name", ["half-dome", "mountain-lake"])
def test_a_landscape_under_the_tetons_is_as_dramatic_as_the_papers(name):
    photo, model = corpus_photo(name), corpus_file("adams-tetons")
    safe, literal = (
        lightness(photo.render(photo.match(model, strength=one), size=600))
        for one in ("match", "literal")
    )
    assert distance(safe, literal) < 2.5
    assert safe.std() > 0.95 * literal.std()


def test_all_five_faces_and_an_arm_are_found_in_the_classroom():
    photo = corpus_photo("classroom")
    scene = pipeline_of(photo).original()
    skin = skin_at(scene, scene.image(512), photo.match("deep-landscape").look.skin)
    for x, y in SKIN:
        assert part(skin, (x - 0.005, y - 0.005, x + 0.005, y + 0.005)).mean() > 0.7, (x, y)
    assert skin.mean() < 0.1


@cache
def unseen_estimators():
    """For each grade, an estimator that was fitted without its family."""
    folder = Path(os.environ.get("DARKROOM_UNSEEN", ROOT / "build" / "unseen"))
    if not (folder / "unseen.json").exists():
        subprocess.run([sys.executable, ROOT / "fitting" / "grades.py", folder], check=True)
    return {
        name: folder / one
        for name, one in json.loads((folder / "unseen.json").read_bytes()).items()
    }


def errors_left(pictures_for, step, tmp_path, monkeypatch):
    """The CIEDE2000 from the photo under the model's grade: the result's, and doing nothing's."""
    found = []
    for number, (name, estimator) in enumerate(sorted(unseen_estimators().items())[::step]):
        monkeypatch.setattr(estimate, "ESTIMATOR", estimator)
        wearing = edit_of(lut={"file": CORPUS / "grades" / name})
        photo, other = map(photo_of, pictures_for(number))
        model = saved(tmp_path / f"{number}.png", other.render(wearing))
        wanted, result = photo.render(wearing), photo.render(photo.match(model))
        found.append([color_difference(one, wanted) for one in (result, photo.render())])
    return np.array(found).T


def unfitted_photos():
    """The estimate is fitted on corpus/everyday, and constants on the other half of these."""
    paths = sorted((CORPUS / "select").glob("*/*.jpg"))[1::2]
    return [Photo.open(path).render(size=512) for path in paths]


@thorough
def test_a_model_of_another_subject_gives_its_grade(tmp_path, monkeypatch, figure):
    photos, chance = unfitted_photos(), np.random.default_rng(0)

    def two(_):
        return [photos[index] for index in chance.choice(len(photos), 2, replace=False)]

    after, before = np.hstack([errors_left(two, 1, tmp_path, monkeypatch) for _ in range(2)])
    left = after / before
    figure(f"{after.sum() / before.sum():.3f} of all the error together")
    figure(f"{left.mean():.3f} of the error left, {np.mean(left > 1):.0%} worse than doing nothing")
    assert left.mean() <= 0.75 and np.mean(left > 1) <= 0.25


@thorough
def test_a_model_from_the_same_shoot_gives_its_grade(tmp_path, monkeypatch, figure):
    photos = unfitted_photos()

    def two_crops(number):
        whole = photos[number % len(photos)]
        return part(whole, (0, 0, 0.7, 0.85)), part(whole, (0.3, 0.15, 1, 1))

    left = np.divide(*errors_left(two_crops, 2, tmp_path, monkeypatch))
    figure(f"{left.mean():.3f} of the error left")
    assert left.mean() <= 0.35
