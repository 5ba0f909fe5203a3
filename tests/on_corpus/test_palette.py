import numpy as np
import pytest
from corpus import corpus_file, corpus_photo, needs_corpus
from measures import chroma, palette_distance

from darkroom import Edit

pytestmark = needs_corpus

MODELS = ["autumn-leaves", "orange-purple", "teal-orange", "grainy-film"]
PHOTOS = ["pier-sunset", "half-dome", "hazy-city", "white-dog", "red-sunset", "compressed-sky"]


def palette_of(model):
    return Edit.from_dict({"palette": {"model": str(corpus_file(model))}})


@pytest.mark.parametrize("model", MODELS)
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
