import numpy as np
import pytest
from measures import levels_apart, lightness
from pictures import ON_SKY, edit_of, landscape, photo_of, region, skyline

from darkroom import DarkroomError

PHOTO = photo_of(landscape())
ACROSS = {"strokes": [{"brush": "linear", "points": [[0.2, 0.5], [0.8, 0.5]]}]}


def mask(selection, **view):
    return PHOTO.mask(edit_of(regions=[selection]), 0, **view)


@pytest.mark.parametrize("invert", [False, True])
def test_terms_join_the_finished_selection_in_order(invert):
    sky, across = mask(region(ON_SKY, invert=invert)), mask(ACROSS)
    for ops, expected in (
        (["add"], 1 - (1 - sky) * (1 - across)),
        (["subtract"], sky * (1 - across)),
        (["intersect"], sky * across),
        (["add", "subtract"], (1 - (1 - sky) * (1 - across)) * (1 - across)),
    ):
        terms = [{"op": op, **ACROSS} for op in ops]
        assert np.abs(mask(region(ON_SKY, invert=invert, combine=terms)) - expected).max() < 1e-5


def test_a_range_takes_the_tones_within_it():
    ramp = np.tile(np.arange(256, dtype=np.uint8), (8, 1))
    edit = edit_of(regions=[{"combine": [{"op": "add", "lightness": [0, 40]}]}])
    weights, tones = photo_of(ramp).mask(edit, 0), lightness(np.dstack([ramp] * 3))
    assert weights[tones < 37].min() > 0.999 and weights[tones > 43].max() < 0.001


@pytest.mark.parametrize("ends", [[40], [60, 20], [0, 50, 100], [0, 101]])
def test_a_bad_range_is_refused(ends):
    with pytest.raises(DarkroomError, match="lightness"):
        edit_of(regions=[{"combine": [{"lightness": ends}]}])


def test_an_edge_is_shifted_and_feathered_alike_at_every_size():
    def rows(size=None, **edge):
        return float(mask(region(ON_SKY, **edge), size=size).mean()) * len(skyline())

    assert rows(shift=1) - rows() == pytest.approx(rows() - rows(shift=-1), abs=0.7)
    assert 5 < rows(shift=1) - rows() < 8
    assert rows(240, shift=1) == pytest.approx(rows(shift=1), abs=0.3)
    assert rows(feather=0.7) == pytest.approx(rows(), abs=0.5)
    assert np.abs(np.diff(mask(region(ON_SKY, feather=0.7)), axis=0)).max() < 0.07


def test_a_window_of_a_combined_region_is_the_exports():
    terms = [{"op": "intersect", "lightness": [60, 100]}, {"op": "subtract", **ACROSS}]
    edit = edit_of(regions=[region(ON_SKY, combine=terms, feather=0.2, exposure=-1)])
    part = PHOTO.render(edit, window=(101, 120, 200, 90))
    assert levels_apart(part, PHOTO.render(edit)[120:210, 101:301]) <= 1
