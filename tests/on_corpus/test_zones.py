import numpy as np
import pytest
from corpus import corpus_photo, needs_corpus
from measures import encoded, fine_detail, lightness

from darkroom import Edit
from darkroom.engine.photo import pipeline_of
from darkroom.imaging.color import luminance

pytestmark = needs_corpus


@pytest.mark.parametrize("name", ["desk", "mt-tam", "garden", "memorial", "bottles"])
def test_an_hdr_photo_opens_well_exposed(name, figure):
    photo = corpus_photo(name)
    result = photo.render()
    light = np.maximum(luminance(pipeline_of(photo).plan(Edit()).scene.original.image(9999)), 1e-6)
    scaled = 0.18 * light / np.exp(np.log(light).mean())
    reinhard = np.round(255 * encoded(scaled / (1 + scaled))).astype(np.uint8)
    brightest = light > np.percentile(light, 85)
    ours, global_curve = (
        fine_detail(lightness(picture), 3)[brightest].mean()
        for picture in (result, np.dstack([reinhard] * 3))
    )
    median, white = np.median(lightness(result)), (result.min(axis=2) >= 250).mean()
    figure(f"median L* {median:.0f}, {white:.2%} white, highlights {ours / global_curve:.2f}x")
    assert 25 <= median <= 65
    assert white < 0.02
    assert ours >= 1.1 * global_curve
