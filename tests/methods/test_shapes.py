import numpy as np
import pytest
from measures import levels_apart, part
from pictures import CAMERA, HILLS, ON_SKY, SKY, edit_of, landscape, photo_of, pixels_of, saved

from darkroom import DarkroomError
from darkroom.cli.commands import run

PHOTO = photo_of(landscape(900))
DOWN = {"brush": "linear", "points": [[0.5, 0], [0.5, 0.4]]}
OVAL = {"brush": "radial", "points": [[0.5, 0.5], [0.8, 0.5], [0.5, 0.7]]}
STROKE = {"points": ON_SKY}
WIPE = {"brush": "eraser", "points": [[0.2, 0.2], [0.6, 0.2]], "radius": 0.02, "feather": 0}


def mask(*strokes, **region):
    return PHOTO.mask(edit_of(regions=[{"strokes": list(strokes), **region}]), 0)


def test_a_linear_gradient_is_full_at_its_first_point_and_gone_at_its_second():
    weights = mask(DOWN)
    assert weights[[0, 120, 240, 599], 450] == pytest.approx([1, 0.5, 0, 0], abs=0.01)
    assert np.ptp(weights, axis=1).max() == 0 and (np.diff(weights, axis=0) <= 0).all()


def test_a_slanted_gradient_is_square_to_its_drag_on_a_photo_that_is_not_square():
    weights = mask({"brush": "linear", "points": [[0, 0], [1 / 3, 1 / 2]]})
    assert weights[50, 250] == pytest.approx(weights[250, 50], abs=1e-4)


def test_a_radial_gradient_ends_at_its_axes():
    weights = mask(OVAL)
    assert weights[[300, 300, 300, 421], [450, 560, 721, 450]] == pytest.approx([1, 1, 0, 0])
    assert weights[300, 652] == pytest.approx(weights[390, 450], abs=0.02)


@pytest.mark.parametrize("stroke", [DOWN, OVAL, STROKE], ids=["linear", "radial", "basic"])
def test_inverting_takes_all_the_rest(stroke):
    assert np.allclose(mask(stroke, invert=True), 1 - mask(stroke), atol=1e-6)


def test_a_gradient_intersects_a_selection_after_it_is_inverted():
    assert np.allclose(mask(STROKE, OVAL), mask(STROKE) * mask(OVAL), atol=1e-6)
    assert np.allclose(mask(STROKE, OVAL, invert=True), (1 - mask(STROKE)) * mask(OVAL), atol=1e-6)
    cut = OVAL | {"exclude": True}
    assert np.allclose(mask(DOWN, cut), mask(DOWN) * (1 - mask(OVAL)), atol=1e-6)


def test_the_eraser_takes_exactly_what_it_covers_and_paint_adds_it():
    rows, columns = np.indices((600, 900)) + 0.5
    away = np.hypot(columns - columns.clip(180, 540), rows - 120)
    erased, painted = mask(STROKE, WIPE), mask(WIPE | {"brush": "paint"})
    assert erased[away < 17].max() == 0
    assert np.array_equal(erased[away > 19], mask(STROKE)[away > 19])
    assert (painted[away < 17].min(), painted[away > 19].max()) == (1, 0)


def test_tiles_join_and_the_mask_is_framed_as_the_render_is():
    edit = edit_of(regions=[{"strokes": [STROKE, OVAL, WIPE], "exposure": -2}], crop={"turns": 1})
    whole = PHOTO.render(edit)
    assert levels_apart(PHOTO.render(edit, window=(99, 50, 400, 700)), whole[50:750, 99:499]) <= 1
    weights = PHOTO.mask(edit.set("crop.angle", 5), 0, size=300)
    assert weights.dtype == np.float32
    assert weights.shape == PHOTO.render(edit.set("crop.angle", 5), size=300).shape[:2]


def test_regions_that_overlap_do_not_overshoot_a_setting_that_they_replace():
    none_here = {"strokes": [{"brush": "linear", "points": [[0.5, 0.45], [0.5, 0.5]]}]}
    edit = edit_of(look={"model": CAMERA}, regions=[none_here | {"look_amount": 0}] * 2)
    assert levels_apart(part(PHOTO.render(edit), SKY), part(PHOTO.render(), SKY)) <= 1
    assert levels_apart(part(PHOTO.render(edit), HILLS), part(PHOTO.render(), HILLS)) > 10


def test_mistakes_are_named():
    with pytest.raises(DarkroomError, match=r"strokes\.0\.points: a radial gradient needs 3"):
        mask(DOWN | {"brush": "radial"})
    with pytest.raises(DarkroomError, match="region: expected"):
        PHOTO.mask(edit_of(regions=[{}]), 1)


def test_the_mask_command_writes_it_and_never_over_the_photo(tmp_path):
    photo, out = str(saved(tmp_path / "a.png", landscape(900))), str(tmp_path / "mask.png")
    edit_of(regions=[{}, {"strokes": [OVAL]}]).save(f"{photo}.darkroom.json")
    assert run(["mask", photo, "--region", "1", "-o", out], None) == 0
    assert np.abs(pixels_of(out)[..., 0] / 255 - mask(OVAL)).max() < 0.003
    assert run(["mask", photo, "-o", photo, "--overwrite"], None) == 1
