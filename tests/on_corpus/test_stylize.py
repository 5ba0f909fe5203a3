import numpy as np
import pytest
from corpus import corpus_photo, needs_corpus, thorough
from measures import fine_detail, lightness, steepness

from darkroom import Edit

pytestmark = needs_corpus


@pytest.mark.parametrize("name", ["kodim13", "white-dog", "half-dome", "tower-bridge", "boats"])
@thorough
def test_each_slider_does_what_it_says(name, figure):
    photo = corpus_photo(name)

    def stylised(**settings):
        edit = Edit.from_dict({"stylize": {"amount": 1, "brighten": 0, "detail": 0, **settings}})
        return lightness(photo.render(edit, size=1024))

    source, plain = lightness(photo.render(size=1024)), stylised()
    flat, drawn, sparse = (
        fine_detail(result).mean() / fine_detail(source).mean()
        for result in (plain, stylised(detail=3), stylised(detail=3, abstraction=0.9))
    )
    strong = steepness(source) > np.percentile(steepness(source), 98)
    edges = steepness(plain)[strong].mean() / steepness(source)[strong].mean()
    lift = (stylised(brighten=2) - plain).mean()
    figure(
        f"texture {flat:.2f}x, edges {edges:.2f}x, brighten +{lift:.1f} L*, "
        f"detail {drawn:.2f}x, more abstract {sparse:.2f}x"
    )
    assert flat <= 0.85
    assert edges >= 0.6
    assert lift >= 2
    assert drawn >= 1.1
    assert sparse < drawn
