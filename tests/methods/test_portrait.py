"""Parts of people, Portrait and lens blur."""

from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest
from measures import fine_detail, lab, levels_apart, lightness
from pictures import ASTRONAUT, COFFEE, GRAVEL, edit_of, photo_of, pixels_of, saved

from darkroom import DarkroomError, Edit, Photo
from darkroom.engine.photo import pipeline_of
from darkroom.engine.readings.tools import blemishes
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.methods.focus.depth import nearness
from darkroom.methods.focus.discs import defocused, with_lights

pytestmark = pytest.mark.usefixtures("outlines")
HEAD = cv2.resize(pixels_of(ASTRONAUT)[:256, 96:352], (768, 768), interpolation=cv2.INTER_CUBIC)
# Model-labelled places in it, as (y, x).
PLACES = {
    "face": (375, 300), "hair": (130, 400), "eyes": (303, 326), "lips": (457, 388),
    "teeth": (437, 385), "clothes": (740, 30),
}  # fmt: skip
EVERY_SLIDER = dict.fromkeys(("skin", "blemishes", "shine", "eyes", "teeth"), 1)


@cache
def head():
    return photo_of(HEAD)


@pytest.mark.long
@pytest.mark.parametrize("part", PLACES)
def test_each_part_is_found_and_no_other(part):
    mask = head().mask(edit_of(regions=[{"select": part}]), 0)
    assert [name for name, place in PLACES.items() if mask[place] > 0.5] == [part]


@pytest.mark.long
def test_one_persons_lips_can_be_had_alone():
    pair = photo_of(cv2.resize(np.hstack([HEAD, HEAD[:, ::-1]]), (768, 384)))
    both, second = (
        pair.mask(edit_of(regions=[{"select": "lips", "person": one}]), 0) for one in (None, 2)
    )
    assert both[:, :384].max() > 0.9 and second[:, :384].max() == 0 and second[:, 384:].max() > 0.9


def test_with_nobody_there_nothing_changes():
    cup = pixels_of(COFFEE)
    assert levels_apart(photo_of(cup).render(edit_of(portrait=EVERY_SLIDER)), cup) == 0


@pytest.mark.parametrize("tone", [(1, 1, 1), (0.5, 0.42, 0.36)], ids=["fair", "dark"])
@pytest.mark.long
def test_skin_loses_its_blotches_and_keeps_its_pores_and_colour(tone):
    chance, cheek = np.random.default_rng(0), np.s_[345:395, 285:335]
    blotches = 60 * cv2.GaussianBlur(chance.normal(0, 1, (768, 768)), (0, 0), 3)[..., None]
    flaws = blotches * (0.3, 1, 0.8) + chance.normal(0, 3, (768, 768, 1))
    before = ((HEAD + flaws) * tone).clip(0, 255).astype(np.uint8)
    after = photo_of(before).render(edit_of(portrait={"skin": 0.7}))
    clean = (HEAD * tone).astype(np.uint8)
    pairs = (before, clean), (after, photo_of(clean).render(edit_of(portrait={"skin": 0.7})))
    old, new = (cv2.GaussianBlur(lab(one) - lab(other), (0, 0), 2) for one, other in pairs)
    assert new[cheek].std() < 0.7 * old[cheek].std()
    pores = [fine_detail(lightness(one), 0.8)[cheek].mean() for one in (before, after)]
    assert pores[1] > 0.85 * pores[0]
    assert np.linalg.norm((lab(after) - lab(before))[270:500, 280:490].mean(axis=(0, 1))) < 1
    assert all(
        levels_apart(after[PLACES[one]], before[PLACES[one]]) <= 1
        for one in ("hair", "lips", "eyes")
    )


@pytest.mark.long
def test_a_red_spot_goes_unless_it_is_kept_and_a_mole_stays():
    marked = HEAD.astype(np.float32)
    for place, color in (((370, 305), (0.97, 0.75, 0.77)), ((375, 465), (0.68, 0.6, 0.52))):
        away = np.hypot(*(np.indices((768, 768)) - np.reshape(place, (2, 1, 1))))
        marked *= 1 + np.exp(-((away / 4) ** 2))[..., None] * np.subtract(color, 1)
    photo, edit = photo_of(marked := marked.astype(np.uint8)), edit_of(portrait={"blemishes": 0.5})
    after = photo.render(edit)
    left, added = (lab(one)[370, 305, 1] - lab(HEAD)[370, 305, 1] for one in (after, marked))
    assert added > 15 and left < added / 3
    assert levels_apart(after[375, 465], marked[375, 465]) == 0
    keep = [spot[:2] for spot in blemishes(pipeline_of(photo), edit)]
    assert levels_apart(photo.render(edit.set("portrait.keep", keep)), marked) == 0


@pytest.mark.parametrize("blue", [0.87, 1.15])
@pytest.mark.long
def test_teeth_lose_yellow_and_never_turn_blue(blue):
    stained, teeth = HEAD.copy(), np.s_[432:442, 365:405]
    stained[425:450, 340:430, 2] = (stained[425:450, 340:430, 2] * blue).clip(0, 255)
    old, new = (
        lab(one)[teeth][..., 2].mean()
        for one in (stained, photo_of(stained).render(edit_of(portrait={"teeth": 1})))
    )
    assert min(old, 0) - 0.5 < new < max(0.6 * old, 3)


@pytest.mark.long
def test_shine_is_calmed_and_eyes_are_cleared():
    away = np.hypot(*(np.indices((768, 768)) - np.reshape((370, 310), (2, 1, 1))))
    shiny = (
        (0.75 * HEAD + 90 * np.exp(-((away / 16) ** 2))[..., None]).clip(0, 255).astype(np.uint8)
    )
    change = lightness(
        photo_of(shiny).render(edit_of(portrait={"shine": 1, "eyes": 1}))
    ) - lightness(shiny)
    assert change[370, 310] < -5 and change[297:310, 300:350].mean() > 1.5


@pytest.mark.long
def test_a_saved_portrait_needs_no_weights_and_every_view_agrees(tmp_path, request):
    path, edit = (
        saved(tmp_path / "a.png", HEAD),
        edit_of(portrait=EVERY_SLIDER, lens_blur={"amount": 0.7}),
    )
    whole = Photo.open(path).render(edit)
    edit.save(tmp_path / "a.json")
    request.getfixturevalue("no_weights")
    part = Photo.open(path).render(Edit.load(tmp_path / "a.json"), window=(101, 203, 400, 300))
    assert levels_apart(part, whole[203:503, 101:501]) <= 1
    with pytest.raises(DarkroomError, match="darkroom setup"):
        Photo.open(path).render(edit_of(portrait={"skin": 1}))


def test_a_light_becomes_a_disc():
    night = np.full((3, 301, 301), 0.01, np.float32)
    night[:, 149:152, 149:152] = 1
    row = defocused(with_lights(night), np.ones((301, 301), "f4"), np.full((301, 301), 20, "f4"))[
        1, 150
    ]
    assert row[135:166] == pytest.approx(row[150], rel=0.15) and row[150] > 3 * row[176]


def test_the_ground_is_as_near_as_the_feet_on_it_unless_a_phone_knows_better():
    subject, sky = np.zeros((2, 100, 100), np.float32)
    subject[20:80, 45:55], sky[:30] = 1, 1
    near = nearness(subject, sky, None)[:, 10]
    assert near[10] == 0 and near[79] == pytest.approx(1, abs=0.03) and (np.diff(near) >= 0).all()
    across = np.tile(np.linspace(0, 200, 50, dtype=np.float32), (50, 1))
    assert nearness(subject, sky, across)[90, [1, 50]] == pytest.approx([0, 1], abs=0.05)


class TestLensBlur:
    @pytest.fixture
    def pixels(self):
        """A red disc that stands on grainy gravel."""
        ground = cv2.resize(pixels_of(GRAVEL), (768, 768)) // 2 + 40
        scene = cv2.circle(ground, (384, 420), 170, (220, 30, 30), -1, cv2.LINE_AA)
        return (
            (scene + np.random.default_rng(0).normal(0, 3, (768, 768, 1))).clip(0, 255).astype("u1")
        )

    @staticmethod
    def kept(before, after, rows):
        old, new = (
            fine_detail(cv2.GaussianBlur(lightness(one), (0, 0), 1.5), 4) for one in (before, after)
        )
        return new[rows, :150].mean() / old[rows, :150].mean()

    @pytest.mark.long
    def test_it_grows_with_distance_and_smears_nothing(self, pixels):
        after = photo_of(pixels).render(edit_of(lens_blur={"amount": 1}))
        far, middle, feet = (self.kept(pixels, after, np.s_[y : y + 20]) for y in (100, 480, 580))
        assert far < middle < 0.8 and far < 0.3 and feet > 0.95
        outside = np.hypot(*(np.indices((768, 768)) - np.reshape((420, 384), (2, 1, 1)))) > 174
        assert np.percentile(lab(after)[outside, 1], 99.9) < 3
        assert levels_apart(after[300:540, 290:480], pixels[300:540, 290:480]) == 0
        assert fine_detail(lightness(after), 1)[50:150].mean() > 0.3  # Its grain.

    @pytest.mark.long
    def test_the_focus_and_a_region_move_what_is_sharp(self, pixels):
        photo, top = photo_of(pixels), np.s_[100:120]
        far = photo.render(edit_of(lens_blur={"amount": 1, "focus": [0.1, 0.1]}))
        assert self.kept(pixels, far, top) > 0.95 > 0.3 > self.kept(pixels, far, np.s_[580:600])
        assert far[420, 384 - 175, 0] - int(far[420, 384 - 175, 1]) > 60
        painted = {
            "strokes": [{"brush": "paint", "points": [[0.1, 0.14]], "radius": 0.25}],
            "lens_blur": -1,
        }
        assert (
            self.kept(
                pixels, photo.render(edit_of(lens_blur={"amount": 1}, regions=[painted])), top
            )
            > 0.9
        )

    def test_a_phones_depth_map_is_used(self, pixels):
        rising = np.tile(np.linspace(200, 0, 64, dtype=np.float32)[:, None], (1, 64))
        picture = replace(pipeline_of(photo_of(pixels)).picture, depth_map=rising)
        after = Photo(photo_of(pixels).path, Pipeline(picture)).render(
            edit_of(lens_blur={"amount": 1})
        )
        assert (
            self.kept(pixels, after, np.s_[410:430])
            > 0.95
            > 0.3
            > self.kept(pixels, after, np.s_[730:750])
        )
