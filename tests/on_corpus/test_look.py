from itertools import product

import numpy as np
import pytest
from corpus import corpus_file, corpus_photo, needs_corpus, thorough
from measures import (
    disagreement,
    distance,
    fine_detail,
    lab,
    levels_apart,
    lightness,
    local_texture,
    part,
)
from skimage.exposure import match_histograms

from darkroom import Edit
from darkroom.engine.photo import pipeline_of
from darkroom.methods.look.measure import inside_border
from darkroom.methods.skin import skin_by_faces as skin

pytestmark = needs_corpus

MODELS = ["adams-tetons", "adams-church", "lange", "sepia-renoir", "stieglitz"]
PHOTOS = ["pier-sunset", "half-dome", "flat-snowy", "hazy-city", "white-dog", "portrait-studio"]


def look_of(model, **settings):
    return Edit.from_dict({"look": {"model": str(corpus_file(model)), **settings}})


def print_of(model):
    """The model without its border."""
    photo = corpus_photo(model)
    box = inside_border(pipeline_of(photo).plan(Edit()).scene)
    return part(photo.render(size=1024), (box.left, box.top, box.right, box.bottom))


@thorough
def test_photos_take_the_tones_toning_and_texture_of_a_print(figure):
    prints = {model: print_of(model) for model in MODELS}
    tones, tints, ours, plain = [], [], [], []
    for name, model in product(PHOTOS, MODELS):
        photo, wanted = corpus_photo(name), prints[model]
        result, texture = photo.render(look_of(model), size=1024), local_texture(lightness(wanted))
        tones.append(distance(lightness(result), lightness(wanted)))
        tint = lab(result[::4, ::4]).mean((0, 1)) - lab(wanted[::4, ::4]).mean((0, 1))
        tints.append(np.hypot(*tint[1:]))
        matched = match_histograms(lightness(photo.render(size=1024)), lightness(wanted))
        ours.append(distance(local_texture(lightness(result)), texture))
        plain.append(distance(local_texture(matched), texture))
    ratio = np.mean(ours) / np.mean(plain)
    figure(f"tones {max(tones):.2f} L*, toning {max(tints):.2f}, texture {ratio:.2f}x")
    assert max(tones) <= 2.5
    assert max(tints) <= 2
    assert ratio <= 0.8


@pytest.mark.parametrize(
    ("name", "sky"),
    [("compressed-sky", (0.0, 0.02)), ("half-dome", (0.1, 0.1)), ("backlit", (0.1, 0.1))],
)
@thorough
def test_the_noise_of_a_sky_does_not_grow(name, sky, figure):
    photo = corpus_photo(name)
    window = (*(int(side * start) for side, start in zip(photo.size, sky, strict=True)), 400, 200)
    before = fine_detail(lightness(photo.render(window=window)), 1).mean()
    growth = max(
        fine_detail(lightness(photo.render(edit, window=window)), 1).mean() / before
        for edit in (look_of(model, grain=0, sharpness=0) for model in MODELS[:3])
    )
    figure(f"{growth:.2f}x")
    assert growth <= 1.5


@pytest.mark.parametrize(
    ("name", "cheek"), [("portrait-studio", (0.42, 0.48)), ("portrait-astronaut", (0.44, 0.25))]
)
def test_skin_is_found_whatever_its_tone(name, cheek):
    found = skin(pipeline_of(corpus_photo(name)).plan(Edit()).scene)
    assert found[int(cheek[1] * found.shape[0]), int(cheek[0] * found.shape[1])] > 0.9
    assert found[:, -20:].max() < 0.1


@pytest.mark.parametrize(
    "settings",
    [
        {"look": {"model": "adams-tetons"}},
        {"look": {"model": "grainy-film"}},
        {"palette": {"model": "autumn-leaves"}},
        {"stylize": {"amount": 1}},
    ],
    ids=["look", "grainy look", "palette", "stylize"],
)
@pytest.mark.parametrize("name", ["white-dog", "tower-bridge"])
@thorough
def test_preview_and_export_agree(name, settings, figure):
    regions = [{"exposure": -1, "strokes": [{"points": [(0.8, 0.1), (0.9, 0.15)]}]}]
    ((stage, values),) = settings.items()
    values = {"model": str(corpus_file(values["model"]))} if "model" in values else values
    photo, edit = corpus_photo(name), Edit.from_dict({stage: values, "regions": regions})
    full = photo.render(edit)
    worst = max(disagreement(photo.render(edit, size=size), full) for size in (800, 1600))
    figure(f"CIEDE2000 {worst:.2f}")
    assert worst <= 1
    assert levels_apart(photo.render(edit, window=(301, 203, 99, 77)), full[203:280, 301:400]) <= 1
