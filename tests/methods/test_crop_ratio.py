"""A crop's ratio is exact at every size, and on every photo."""

import numpy as np
import pytest
from pictures import edit_of, photo_of

from darkroom.edit.sections import Crop
from darkroom.methods.crop.framing import framing


@pytest.mark.parametrize("ratio", [1, 16 / 9, 3 / 2])
def test_edges_that_enclose_a_ratio_give_it_at_every_size(ratio):
    photo, chance = photo_of(np.zeros((601, 903), np.uint8)), np.random.default_rng(0)
    for left, top, height in chance.uniform((0, 0, 0.3), (0.2, 0.3, 0.65), (12, 3)):
        right = left + height * 601 * ratio / 903
        crop = {"left": left, "top": top, "right": right, "bottom": top + height}
        for size in (None, 144):
            high, wide, _ = photo.render(edit_of(crop=crop), size).shape
            assert high == round(wide / ratio)


@pytest.mark.parametrize("photo", [(6000, 4000), (4000, 6000), (4033, 3025), (3000, 3000)])
@pytest.mark.parametrize("angle", [0, 3.3])
def test_a_chosen_ratio_survives_another_shape_of_photo(photo, angle):
    for aspect, (long, short) in {1: (1920, 1920), 16 / 9: (1920, 1080)}.items():
        crop = Crop(0.1, 0.013, 0.77, 0.95, angle=angle, aspect=aspect)
        assert sorted(framing(photo, crop, 1920).size) == [short, long]
        full = framing(photo, crop)
        assert max(full.size) * short == min(full.size) * long
        corners = [full.to_photo(x, y) for x in (0, 1) for y in (0, 1)]
        assert np.abs(np.subtract(corners, 0.5)).max() < 0.5002
        assert np.prod(full.size) > (0.35 if angle else 0.4) * np.prod(photo)
