import numpy as np
import pytest
from corpus import corpus_file, corpus_photo, needs_corpus, thorough
from measures import chroma, color_difference, palette_distance
from pictures import edit_of, photo_of

from darkroom import Edit
from darkroom.engine.exporting.lut import write_lut

pytestmark = needs_corpus

MODELS = ["autumn-leaves", "orange-purple", "teal-orange", "grainy-film"]
PHOTOS = ["pier-sunset", "half-dome", "hazy-city", "white-dog", "red-sunset", "compressed-sky"]


def palette_of(model):
    return Edit.from_dict({"palette": {"model": str(corpus_file(model))}})


@pytest.mark.parametrize("model", MODELS)
@thorough
def test_the_slider_goes_evenly_to_the_models_colours(model, figure):
    wanted, edit = corpus_photo(model).render(size=400), palette_of(model)
    left, quarters = [], []
    for name in PHOTOS:
        results = (
            corpus_photo(name).render(edit.set("palette.amount", amount), size=400)
            for amount in (0, 0.25, 0.5, 0.75, 1)
        )
        distances = np.array([palette_distance(result, wanted) for result in results])
        left.append(distances[-1] / distances[0])
        quarters.extend(np.diff(distances) / (distances[-1] - distances[0]))
    figure(
        f"{max(left):.2f} of the distance left, quarters {min(quarters):.2f} to {max(quarters):.2f}"
    )
    assert max(left) <= 0.25
    assert quarters == pytest.approx([0.25] * len(quarters), abs=0.15)


@pytest.mark.parametrize("name", ["pier-sunset", "kodim23"])
def test_a_grey_model_gives_a_grey_result(name, figure):
    left = chroma(corpus_photo(name).render(palette_of("adams-tetons"), size=1024)).mean()
    figure(f"mean chroma {left:.2f}")
    assert left <= 1.5


@thorough
def test_a_lut_holds_a_palette_about_as_well_as_any_table_could(tmp_path, figure):
    errors = []
    for number, name in enumerate([*PHOTOS, "tower-b", "fair-face"]):
        photo, edit = corpus_photo(name), palette_of(MODELS[number % len(MODELS)])
        write_lut(photo, edit, cube := tmp_path / f"{name}.cube")
        before, wanted = (photo.render(one, size=1024) for one in (None, edit))
        by_lut = photo_of(before).render(edit_of(lut={"file": cube}))
        alike = np.unique(before.reshape(-1, 3) // 2 @ [1, 2**8, 2**16], return_inverse=True)[1]
        means = [np.bincount(alike, one) / np.bincount(alike) for one in wanted.reshape(-1, 3).T]
        best = np.transpose(means)[alike].round().astype(np.uint8).reshape(wanted.shape)
        errors.append([color_difference(one, wanted) for one in (by_lut, best)])
    ours, least = np.transpose(errors)
    figure(f"{ours.round(1)}, mean {ours.mean():.2f}; with 128 points a side {least.round(1)}")
    assert ours.mean() < 2 and (ours - least).max() < 0.6
