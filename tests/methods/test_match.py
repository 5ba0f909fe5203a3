"""The boxes here are model-labelled."""

import shutil
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from measures import chroma, color_difference, lab, levels_apart, lightness, part
from pictures import ASTRONAUT, CAMERA, CHELSEA, COFFEE, ROCKET, edit_of, photo_of, pixels_of, saved

from darkroom import DarkroomError, Edit, Photo
from darkroom.cli.commands import run
from darkroom.edit.codec import to_dict
from darkroom.engine.models.builtin import built_in
from darkroom.vision.weights import FOLDER_VARIABLE

opened = cache(Photo.open)
FACE = (0.4, 0.2, 0.48, 0.3)
FADED = edit_of(
    grade={"black": 0.45, "white": -0.3, "shadows": {"hue": 200, "strength": 0.5}}
    | {"red_curve": [[0, 0], [1, 1]], "blue_curve": [[0, 0.05], [1, 0.88]]}
)


def error_left(photo, other, tmp_path):
    model, wanted = saved(tmp_path / "model.png", other.render(FADED)), photo.render(FADED)
    result = photo.render(photo.match(model))
    return color_difference(result, wanted) / color_difference(photo.render(), wanted)


def test_the_grade_of_another_subject_is_taken_even_with_no_weights(no_weights, tmp_path):
    assert error_left(Photo.open(COFFEE), Photo.open(ASTRONAUT), tmp_path) < 0.75


def test_the_grade_of_the_same_shoot_is_taken_closely(vision, tmp_path):
    whole = pixels_of(ASTRONAUT)
    assert error_left(photo_of(whole[:400, :380]), photo_of(whole[80:, 130:]), tmp_path) < 0.3


def test_a_photo_matched_to_itself_stays_as_it_is(vision):
    photo = opened(CHELSEA)
    assert color_difference(photo.render(photo.match(CHELSEA)), photo.render()) < 1


@pytest.mark.parametrize(
    "model", [ROCKET, COFFEE, "deep-landscape", "teal-and-orange", "cyanotype"]
)
def test_a_face_keeps_its_key_and_its_hue(model):
    photo = opened(ASTRONAUT)
    edit = photo.match(model)
    before, after = (part(lab(photo.render(one)), FACE).mean(axis=(0, 1)) for one in (None, edit))
    assert abs(after[0] - before[0]) < 18
    if not (edit.look.measured and edit.look.measured.monochrome):
        assert abs(np.angle(complex(*after[1:]) / complex(*before[1:]), deg=True)) < 25


def test_restraint_keeps_a_white_wall_white():
    pixels = np.full((200, 300, 3), 235, np.uint8) + np.arange(300, dtype=np.uint8)[:, None] // 40
    pixels[80:, 100:200] = pixels_of(CHELSEA)[:120, :100]
    free, held = (
        lightness(
            photo_of(pixels).render(edit_of(look={"model": "deep-landscape", "restraint": one}))
        )
        for one in (0, 1)
    )
    assert free[:70].mean() < 70 < 85 < held[:70].mean()
    assert held[80:, 100:200].std() > lightness(pixels)[80:, 100:200].std()


@pytest.mark.parametrize(("gain", "model"), [(1, "deep-landscape"), (0.3, "pictorial-mist")])
def test_a_print_leaves_day_as_day_and_dusk_as_dusk(gain, model):
    photo = photo_of(np.uint8(gain * (pixels_of(CHELSEA)[:200, :200] // 3 + 110)))
    before, edit = np.median(lightness(photo.render())), photo.match(model)
    kept, free = (
        abs(np.median(lightness(photo.render(one))) - before)
        for one in (edit, edit.set("look.keep_key", False))
    )
    assert kept < 0.85 * free and kept < 21


def test_restraint_keeps_a_plain_walls_shading_from_becoming_a_glow():
    y, x = np.mgrid[-1:1:240j, -1:1:300j]
    pixels = np.uint8(185 - 20 * (x * x + y * y))[..., None].repeat(3, axis=2)
    pixels[90:150, 120:180] = pixels_of(CHELSEA)[100:160, 150:210]
    photo = photo_of(pixels)
    before, after = (lightness(photo.render(one)) for one in (None, photo.match("deep-landscape")))
    assert np.ptp(after[:80]) < 2 * np.ptp(before[:80])


def test_restraint_leaves_no_blot_in_a_sky_that_is_the_darkest_thing():
    y, x = np.mgrid[0:1:240j, -1:1:300j]
    pixels = np.uint8((1 + x * x / 2 + y)[..., None] * [10, 32, 70])
    pixels[150:] = pixels_of(CHELSEA)[100:190, 100:400] // 2 + 110
    photo = photo_of(pixels)
    before, after = (lightness(photo.render(one)) for one in (None, photo.match("sunlit-adobe")))
    assert np.ptp(after[:100]) < 1.5 * np.ptp(before[:100])


def test_the_strengths_go_ever_further_and_literal_is_the_papers_own():
    photo = opened(CHELSEA)
    edits = [photo.match(ROCKET, strength=one) for one in ("subtle", "match", "bold", "literal")]
    changes = [color_difference(photo.render(edit), photo.render()) for edit in edits]
    assert changes == sorted(changes)
    colors = {"model": ROCKET, "channels": "color", "amount": 0.7, "protect_skin": 0.7}
    assert edits[-1] == edit_of(look={"model": ROCKET}, palette=colors)


def test_it_replaces_the_last_treatment_and_keeps_the_rest():
    edit = edit_of(light={"exposure": 1}, palette={"model": "forest"}, grade={"black": 1})
    grey = opened(CHELSEA).match(CAMERA, edit)
    assert (grey.light, grey.palette, grey.grade) == (edit.light, Edit().palette, Edit().grade)
    assert chroma(opened(CHELSEA).render(grey)).mean() < 1
    assert opened(CHELSEA).match([COFFEE, ROCKET]).look.model == (COFFEE, ROCKET)


def test_a_saved_match_needs_neither_model_and_is_what_the_command_gives(tmp_path, monkeypatch):
    model, out = shutil.copy(COFFEE, tmp_path), tmp_path / "out.png"
    edit = opened(ASTRONAUT).match(model)
    edit.save(tmp_path / "edit.json")
    assert run(["export", ASTRONAUT, "--match", model, "-o", str(out)], None) == 0
    (tmp_path / "coffee.png").unlink()
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    again = Photo.open(ASTRONAUT).render(Edit.load(tmp_path / "edit.json"))
    assert levels_apart(again, pixels_of(out)) == 0


def test_a_shoot_agrees_whatever_its_framing(vision, tmp_path):
    whole, off = pixels_of(ASTRONAUT), {"exposure": -0.8, "temperature": -0.3, "tint": 0.15}
    first = saved(tmp_path / "first.png", whole[:400, :380])
    other = saved(tmp_path / "other.png", photo_of(whole[80:, 130:]).render(edit_of(light=off)))
    edit = Photo.open(first).match("instant", edit_of(light={"exposure": -0.2}))
    agreeing = Photo.open(other).match_shoot(Photo.open(first), edit)
    sliders = agreeing.light.exposure, agreeing.light.temperature, agreeing.light.tint
    assert sliders == pytest.approx((0.6, 0.3, -0.15), abs=0.05)
    edit.save(f"{first}.darkroom.json")
    assert (
        run(
            ["export", str(other), "--match-shoot", str(first), "-o", str(tmp_path / "a.png")], None
        )
        == 0
    )
    assert levels_apart(pixels_of(tmp_path / "a.png"), Photo.open(other).render(agreeing)) == 0


def test_no_grade_of_the_gallery_blots_out_or_recolours_dark_skin():
    skin = photo_of(np.array([[[70, 52, 43], [78, 46, 28], [110, 76, 58]]], np.uint8))
    before = lab(skin.render())[0]
    for name, look in built_in("gallery").items():
        after = lab(skin.render(Edit.from_dict({"grade": to_dict(look)["grade"]})))[0]
        assert (after[:, 0] > 0.68 * before[:, 0]).all(), name
        turn = np.angle((after[:, 1:] @ [1, 1j]) / (before[:, 1:] @ [1, 1j]), deg=True)
        assert look.grade.monochrome or np.abs(turn).max() < 22, name


def test_the_gallerys_looks_are_many_and_each_is_its_own():
    photo = photo_of(np.hstack([pixels_of(ASTRONAUT)[:427:4, ::4], pixels_of(ROCKET)[::4, ::4]]))
    pictures = [photo.render(), *(photo.render(photo.match(name)) for name in built_in("gallery"))]
    assert len(pictures) > 24
    colors = [lab(one) for one in pictures]
    assert min(np.linalg.norm(a - b, axis=-1).mean() for a, b in combinations(colors, 2)) > 2.5


@pytest.mark.parametrize("shape", [(1, 1, 3), (3, 500, 3)])
@pytest.mark.parametrize("level", [0, 255])
def test_blank_photos_and_models_match_without_fault(shape, level, tmp_path):
    blank = saved(tmp_path / "blank.png", np.full(shape, [level, 0, 0], np.uint8))
    for photo, model in ((Photo.open(blank), COFFEE), (opened(COFFEE), blank)):
        photo.match(model).save(tmp_path / "edit.json")
        assert Edit.load(tmp_path / "edit.json").look.measured


@pytest.mark.parametrize(
    ("model", "strength", "cause"),
    [
        ("gone.jpg", "match", "gone.jpg: no such file"),
        ("nope", "bold", "built-in ones are golden-hour"),
        ([], "match", "no model"),
        (COFFEE, "wild", "strength: expected"),
        (3, "match", "expected a path"),
    ],
)
def test_mistakes_are_named(model, strength, cause):
    with pytest.raises(DarkroomError, match=cause):
        opened(CHELSEA).match(model, strength=strength)


def test_with_no_vision_model_a_shoot_is_brought_half_way(no_weights):
    reference = Photo.open(COFFEE)
    darker = photo_of(reference.render(edit_of(light={"exposure": -0.6})))
    assert darker.match_shoot(reference).light.exposure == pytest.approx(0.3, abs=0.03)
