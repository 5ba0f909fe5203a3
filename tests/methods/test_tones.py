"""Highlights, shadows and their kin, Auto, and the vignette."""

import cv2
import numpy as np
import pytest
from measures import (
    chroma,
    color_difference,
    encoded,
    fine_detail,
    levels_apart,
    lightness,
    linear,
)
from pictures import (
    ASTRONAUT,
    COFFEE,
    ON_HILLS,
    edit_of,
    landscape,
    photo_of,
    pixels_of,
    region,
    skyline,
)

from darkroom.engine.photo import pipeline_of
from darkroom.methods.light.stage import light


def lit(photo, **sliders):
    return photo.render(edit_of(light=sliders))


@pytest.mark.parametrize("pixels", [landscape(noise=2), pixels_of(COFFEE)], ids=["hills", "coffee"])
def test_shadows_and_highlights_each_move_their_own_end_and_keep_its_detail(pixels):
    photo, before = photo_of(pixels), lightness(pixels)
    dark, light = before <= np.percentile(before, 20), before >= np.percentile(before, 80)
    lifted, lowered = lightness(lit(photo, shadows=1)), lightness(lit(photo, highlights=-1))
    assert (lifted - before)[dark].mean() >= 12 and abs(lifted - before)[light].mean() < 2
    assert (lowered - before)[light].mean() <= -8 and abs(lowered - before)[dark].mean() < 1
    for after, part in ((lifted, dark), (lowered, light)):
        assert np.median(fine_detail(after)[part] / (fine_detail(before)[part] + 1e-6)) >= 0.9


@pytest.mark.parametrize(("dark", "light"), [(25, 220), (90, 150), (110, 140)])
def test_a_step_gets_no_halo(dark, light):
    step = np.repeat(np.uint8([[dark, light]] * 400), 350, axis=1)
    across = lightness(lit(photo_of(step), shadows=1, highlights=-1)).mean(axis=0)
    assert max(np.ptp(across[:350]), np.ptp(across[350:])) < 1.5


@pytest.mark.parametrize("sign", [-1, 1])
def test_no_slider_reverses_a_ramp(sign):
    ramp = photo_of(np.tile(np.arange(256, dtype=np.uint8).repeat(3), (60, 1)))
    everything = {"shadows": sign, "highlights": -sign, "whites": -sign, "blacks": sign}
    for sliders in (*({name: value} for name, value in everything.items()), everything):
        across = lightness(lit(ramp, **sliders)).mean(axis=0)[::6]
        assert np.diff(across).min() > -0.2, sliders
        assert abs(across - lightness(ramp.render()).mean(axis=0)[::6]).max() > 3, sliders


def test_vibrance_favours_pale_colours_and_spares_skin():
    swatches = np.uint8([[(150, 170, 200), (20, 60, 220), (200, 160, 135)]])
    pale, vivid, skin = (chroma(lit(photo_of(swatches), vibrance=1)) / chroma(swatches))[0]
    assert pale > 1.5 and vivid < 1.15 and skin < 1.3


def test_dehaze_undoes_much_of_a_haze():
    clear = pixels_of(COFFEE)
    depth = np.linspace(0.8, 0.1, len(clear))[:, None, None]
    hazy = np.uint8(255 * encoded(linear(clear) * (1 - depth) + 0.7 * depth))
    assert color_difference(lit(photo_of(hazy), dehaze=1), clear) < 0.7 * color_difference(
        hazy, clear
    )


def test_a_regions_sliders_stay_in_it():
    photo, sky = photo_of(landscape()), cv2.erode(np.uint8(skyline()), np.ones((9, 9))) > 0
    after = photo.render(
        edit_of(regions=[region(ON_HILLS, shadows=1, vibrance=1, dehaze=0.2, whites=1)])
    )
    assert levels_apart(after[sky], photo.render()[sky]) <= 1
    assert lightness(after)[-50:].mean() > lightness(photo.render())[-50:].mean() + 10


def test_auto_mends_a_dim_blue_photo_and_leaves_a_good_one():
    good = pixels_of(ASTRONAUT)
    dim = photo_of(np.uint8(255 * encoded(linear(good) * (0.15, 0.2, 0.32))))
    edit = dim.auto(edit_of(vignette={"enabled": False}))
    assert edit.light.exposure > 0.7 and not edit.vignette.enabled
    assert color_difference(dim.render(edit), good) < 0.7 * color_difference(dim.render(), good)
    assert color_difference(photo_of(good).render(photo_of(good).auto()), good) < 2.5


@pytest.mark.parametrize("level", [0, 128, 255])
def test_auto_and_level_bear_a_blank(level):
    blank = photo_of(np.full((3, 40), level, np.uint8))
    assert blank.render(blank.level(blank.auto())).shape == (3, 40, 3)


def test_the_vignette_follows_the_crop():
    grey = photo_of(np.full((200, 300), 150, np.uint8))
    shown = grey.render(
        edit_of(vignette={"amount": -0.5}, crop={"left": 0.6, "top": 0.3, "angle": 5})
    )
    assert levels_apart(shown, shown[::-1, ::-1]) <= 1
    assert shown[0, 0, 0] < 110 and shown[len(shown) // 2, shown.shape[1] // 2, 0] == 150


def test_vibrance_leaves_a_very_bright_grey_finite():
    planes = np.full((3, 1, 64), 300, np.float32)
    scene = pipeline_of(photo_of(np.moveaxis(planes, 0, -1))).original(linear=True)
    assert light(edit_of(light={"vibrance": 1}), scene).on_colors(planes).max() < np.inf
