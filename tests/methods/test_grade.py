import numpy as np
import pytest
from any_edit import any_of, seeded
from hypothesis import given
from measures import chroma, color_difference, lab, levels_apart, lightness
from pictures import ASTRONAUT, edit_of, photo_of

from darkroom import Photo
from darkroom.edit.grade import HUES, Grade
from darkroom.engine.exporting.lut import write_lut
from darkroom.methods.grade.colors import Controls, graded

RAMP = np.arange(256, dtype=np.uint8)[None].repeat(4, axis=0)
SWATCHES = dict(zip(HUES, [
    (200, 60, 55), (205, 125, 60), (190, 170, 50), (80, 160, 65),
    (50, 170, 170), (65, 125, 200), (135, 90, 200), (195, 75, 160),
], strict=True))  # fmt: skip
CHART = np.array([list(SWATCHES.values())], np.uint8)


def through(pixels, **grade):
    return photo_of(pixels).render(edit_of(grade=grade))


def test_the_points_fade_the_blacks_and_dim_the_whites():
    faded = through(RAMP, black=0.5, white=-0.5)[0, :, 0]
    assert faded[[0, 128, 255]] == pytest.approx([38, 128, 217], abs=1)
    assert through(RAMP, black=-0.5, white=0.5)[0, [0, 60, 255], 0] == pytest.approx(
        [0, 40, 255], abs=2
    )


def test_a_curve_passes_through_its_points_on_its_own_channel():
    assert through(RAMP, curve=[[0.4, 0.6]])[0, 102] == pytest.approx([153] * 3, abs=1)
    assert through(RAMP, blue_curve=[[0.4, 0.6]])[0, 102] == pytest.approx([102, 102, 153], abs=1)


@pytest.mark.parametrize(("wheel", "at"), [("shadows", 55), ("midtones", 128), ("highlights", 195)])
def test_a_wheel_tints_its_own_tones_and_leaves_black_and_white(wheel, at):
    result = through(RAMP, **{wheel: {"hue": 240, "strength": 0.6}})
    assert abs(int(chroma(result)[0].argmax()) - at) < 25
    assert lab(result)[0, at, 2] < -8
    assert result[0, [0, 255]].tolist() == [[0] * 3, [255] * 3]
    assert np.abs(lightness(result) - lightness(through(RAMP))).max() < 1.5


@pytest.mark.parametrize("band", HUES)
def test_a_band_of_the_mixer_changes_its_own_hue_most_and_no_grey(band):
    place = list(HUES).index(band)
    lost = 1 - chroma(through(CHART, mixer={band: {"saturation": -1}}))[0] / chroma(CHART)[0]
    assert lost[place] > 0.7 and np.delete(lost, place).max() < 0.3
    darker = lightness(through(CHART, mixer={band: {"lightness": -1}})) - lightness(CHART)
    assert darker[0, place] < -10
    moves = dict.fromkeys(("hue", "saturation", "lightness"), 1)
    assert levels_apart(through(RAMP, mixer={band: moves}), through(RAMP)) <= 1


def test_black_and_white_has_a_mix_of_its_own():
    plain, filtered = (
        through(CHART, monochrome=True, mixer={"blue": {"grey": x}}) for x in (0, -1)
    )
    assert chroma(filtered).max() < 1
    assert (lightness(filtered) - lightness(plain))[0, [1, 5]] == pytest.approx([0, -18], abs=5)
    assert levels_apart(through(CHART, mixer={"blue": {"grey": -1}}), CHART) <= 1


@seeded(60)
@given(data=any_of(Grade))
def test_no_grade_folds_tones_or_hues(data):
    grade = edit_of(grade=data).grade
    greys = graded(np.linspace(0, 1, 256)[None].repeat(3, axis=0), Controls.of(grade))
    assert np.isfinite(greys).all() and greys.min() >= -1e-5 and greys.max() <= 1 + 1e-5
    assert np.diff([0.2126, 0.7152, 0.0722] @ greys).min() > -1e-5
    turns = {hue: {"hue": vars(grade.mixer)[hue].hue} for hue in HUES}
    circle = 0.5 + 0.1 * np.cos(np.radians(np.arange(360) - np.array([[0], [120], [240]])))
    r, g, b = graded(circle, Controls.of(edit_of(grade={"mixer": turns, "amount": 1.5}).grade))
    assert np.diff(np.unwrap(np.arctan2(3**0.5 * (g - b), 2 * r - g - b))).min() > 0


def test_the_table_is_true_to_the_controls_and_exports_as_a_lut(tmp_path):
    photo = Photo.open(ASTRONAUT)
    edit, pixels = photo.match("cross-process"), photo.render()
    direct = graded(pixels.reshape(-1, 3).T / 255, Controls.of(edit.grade)).T.reshape(pixels.shape)
    assert color_difference(photo.render(edit), 255 * direct) < 0.4
    assert write_lut(photo, edit, tmp_path / "grade.cube") == ()
    again = photo.render(edit_of(lut={"file": tmp_path / "grade.cube"}))
    assert color_difference(again, photo.render(edit)) < 0.1
    assert levels_apart(again, photo.render(edit)) <= 5
