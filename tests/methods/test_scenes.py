"""Match at the strength `scene`, and the regions that it leaves."""

import shutil

import cv2
import numpy as np
import pytest
from measures import disagreement, lab, levels_apart, lightness, part
from pictures import (
    ASTRONAUT,
    CAMERA,
    COFFEE,
    HILLS,
    ON_HILLS,
    ON_SKY,
    ROCKET,
    edit_of,
    landscape,
    photo_of,
    pixels_of,
    region,
    skyline,
)

from darkroom import Edit, Photo
from darkroom.cli.commands import run
from darkroom.edit.matched import MATCHED, with_amount
from darkroom.edit.parts import with_parts
from darkroom.engine.models.builtin import built_in

BLUE, ORANGE = (45, 5, -35), (75, 25, 50)
DUSK = {"lightness": [0, 100], "a": [0, 0], "b": [0, 0], "run": [*BLUE * 3, *ORANGE * 3]}
HIGH, LOW = (0, 0, 1, 0.04), (0.1, 0.5, 0.2, 0.53)
SKY_OF_CAMERA, COAT = (0.7, 0.02, 0.98, 0.2), (0.05, 0.45, 0.22, 0.8)


def dusk(amount=1, **rest):
    return edit_of(regions=[region(ON_SKY, palette={"measured": DUSK, "amount": amount}, **rest)])


def cloudy():
    clouds = cv2.resize(np.random.default_rng(0).normal(0, 9, (40, 40)), (480, 320), None, 0, 0, 2)
    return np.uint8(landscape() + (clouds * skyline())[..., None])


def test_a_sky_takes_its_colours_by_height_and_keeps_its_clouds():
    before = cloudy()
    after = photo_of(before).render(dusk())
    assert (
        lab(part(after, HIGH)).mean(axis=(0, 1))[2]
        < -15
        < 25
        < lab(part(after, LOW))[..., 2].mean()
    )
    clouds = [part(lightness(one), (0, 0, 1, 0.4)).std(axis=1).mean() for one in (before, after)]
    assert clouds[1] > 0.8 * clouds[0]
    assert levels_apart(part(after, HILLS), part(before, HILLS)) <= 1


@pytest.mark.parametrize("amount", [0.25, 0.5, 0.75, 1])
def test_on_the_way_from_cyan_to_orange_there_is_no_green(amount):
    cyan = np.where(skyline()[..., None], np.uint8([150, 205, 220]), landscape())
    colors = lab(photo_of(cyan).render(dusk(amount)))[skyline()]
    assert np.mean((colors[:, 1] < -5) & (colors[:, 2] > 4)) < 0.001


def test_a_window_and_the_preview_of_a_run_agree_with_the_export():
    photo = photo_of(landscape(1200))
    whole = photo.render(dusk())
    assert (
        levels_apart(photo.render(dusk(), window=(501, 303, 300, 200)), whole[303:503, 501:801])
        <= 1
    )
    assert disagreement(photo.render(dusk(), size=600), whole) < 0.5


def test_a_region_can_be_spared_the_photos_grade():
    photo, grade = photo_of(landscape()), {"monochrome": True}
    spared = photo.render(edit_of(grade=grade, regions=[region(ON_HILLS, grade_share=0)]))
    assert levels_apart(part(spared, HILLS), part(photo.render(), HILLS)) <= 1
    assert levels_apart(spared[:99], photo.render(edit_of(grade=grade))[:99]) <= 1


@pytest.mark.long
def test_matching_again_replaces_its_own_regions_and_no_others(vision):
    photo, own = Photo.open(CAMERA), edit_of(regions=[region(ON_SKY, exposure=-1)])
    scene = photo.match(ROCKET, own, strength="scene")
    assert [one.name for one in scene.regions] == ["", "Sky", "Water", "People"]
    assert lab(part(photo.render(scene), SKY_OF_CAMERA))[..., 2].mean() < -10
    assert len(photo.match("sunset", scene).regions) == 4
    for strength in ("match", "literal"):
        assert photo.match(COFFEE, scene, strength=strength).regions == own.regions
    assert with_parts(own, scene, MATCHED).regions == scene.regions


@pytest.mark.long
def test_one_amount_covers_the_grade_and_the_regions(vision):
    photo = Photo.open(CAMERA)
    edit = photo.match("sunset")
    none, half, whole = (lab(photo.render(with_amount(edit, one))) for one in (0, 0.5, 1))
    assert np.abs(none - lab(photo.render())).max() < 0.5
    assert np.abs(half - none).mean() == pytest.approx(np.abs(whole - none).mean() / 2, rel=0.25)


@pytest.mark.parametrize("name", built_in("scenes"))
@pytest.mark.parametrize("darker", [1, 0.4])
@pytest.mark.long
def test_under_every_built_in_scene_skin_stays_believable(vision, name, darker):
    photo = photo_of(np.uint8(pixels_of(ASTRONAUT) * darker))
    results = photo.render(), photo.render(photo.match(name, strength="scene"))
    before, after = (lab(part(one, (0.39, 0.18, 0.49, 0.3))).mean(axis=(0, 1)) for one in results)
    turn = np.angle(complex(*after[1:]) / complex(*before[1:]), deg=True)
    assert abs(after[0] - before[0]) < 14 and abs(turn) < 18


def test_a_saved_scene_finds_each_photos_own_sky_and_says_nothing_of_what_is_not_there(
    vision, tmp_path, capsys
):
    Photo.open(ROCKET).match("sunset").save(tmp_path / "dusk.json")
    photo, out = shutil.copy(CAMERA, tmp_path), tmp_path / "out.png"
    assert run(["export", photo, "--edit", str(tmp_path / "dusk.json"), "-o", str(out)], None) == 0
    assert capsys.readouterr().err == "" and Edit.load(tmp_path / "dusk.json").regions[0].matched
    assert lab(part(pixels_of(out), SKY_OF_CAMERA))[..., 1].mean() > 10
    assert np.hypot(*lab(part(pixels_of(out), COAT)).mean(axis=(0, 1))[1:]) < 5
