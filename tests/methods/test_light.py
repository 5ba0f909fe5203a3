import numpy as np
import pytest
from measures import chroma, fine_detail, lab, levels_apart, lightness, linear, part, stops_between
from pictures import COFFEE, SKY, edit_of, landscape, photo_of, pixels_of, skyline
from skimage.color import rgb2hsv

from darkroom import Edit
from darkroom.engine.readings import tools


def test_the_neutral_edit_returns_every_srgb_colour():
    pixels = np.random.default_rng(0).integers(0, 256, (300, 300, 3), np.uint8)
    pixels[:8, 0] = 255 * np.indices((2, 2, 2)).reshape(3, -1).T
    assert levels_apart(photo_of(pixels).render(Edit()), pixels) == 0


@pytest.mark.parametrize("exposure", [-2, 0.5, 1])
def test_exposure_is_in_stops(exposure):
    photo = photo_of(np.full((20, 20), 100, np.uint8))
    result = photo.render(edit_of(light={"exposure": exposure}))
    assert stops_between(photo.render(), result).mean() == pytest.approx(exposure, abs=0.02)


def test_each_slider_moves_the_way_that_it_says():
    photo = photo_of(pixels_of(COFFEE))
    before = photo.render()

    def moved(slider, value=0.5):
        return photo.render(edit_of(light={slider: value}))

    assert lightness(moved("contrast")).std() > 1.1 * lightness(before).std()
    assert chroma(moved("saturation")).mean() > 1.1 * chroma(before).mean()
    assert chroma(moved("saturation", -1)).mean() < 0.01
    assert lab(moved("temperature"))[..., 2].mean() > lab(before)[..., 2].mean() + 2
    assert lab(moved("tint"))[..., 1].mean() > lab(before)[..., 1].mean() + 2


@pytest.mark.parametrize("color", [(1, 0.6, 0.2), (0.4, 0.6, 1), (1, 1, 1)])
def test_brightened_highlights_roll_off_and_keep_their_hue(color):
    ramp = (np.linspace(100, 255, 32)[:, None, None] * np.tile(color, (64, 1))).astype(np.uint8)
    photo = photo_of(ramp)
    before, after = (photo.render(edit_of(light={"exposure": stops})) for stops in (0, 2))
    assert (np.diff(lightness(after).mean(axis=1)) > 0).all()
    old, new = (rgb2hsv(linear(pixels).mean(axis=1)) for pixels in (before, after))
    assert (360 * np.abs(new - old)[new[:, 1] > 0.1, 0] < 2).all()


def protected(pixels, photo=0, region=None, share=1):
    """`region` is the exposure of one that covers the whole picture."""
    whole = {"strokes": [{"brush": "radial", "points": [[0.5, 0.5], [9, 0.5], [0.5, 9]]}]}
    regions = [whole | {"exposure": region, "protect_whites": share}] if region else []
    light = {"exposure": photo, "protect_whites": 0 if region else share}
    return photo_of(np.uint8(pixels)).render(edit_of(light=light, regions=regions))


@pytest.mark.parametrize("part", ["photo", "region"])
def test_protected_whites_stay_light_while_a_blue_sky_takes_the_whole_stop(part):
    cloud_and_sky = np.uint8([[(250, 250, 250), (70, 120, 200)]]).repeat(8, axis=1)
    plain, kept = (protected(cloud_and_sky, **{part: -1}, share=one) for one in (0, 1))
    assert lightness(plain)[0, 0] < 76 and 87 < lightness(kept)[0, 0] < 95
    assert stops_between(cloud_and_sky, kept)[0, -1] == pytest.approx(-1, abs=0.05)


def test_a_protected_face_keeps_its_colour_as_it_is_brightened():
    skin = np.uint8([[(240, 175, 125), (225, 150, 100), (90, 55, 35)]])
    plain, kept = (protected(skin, region=0.7, share=one) for one in (0, 1))
    assert chroma(plain)[0, 0] < 0.6 * chroma(skin)[0, 0]
    assert (chroma(kept) > 0.75 * chroma(skin)).all()
    assert (lightness(kept) > lightness(skin) + 5).all()


def test_protection_makes_no_glow_of_a_sharpened_skylines_fringe():
    pixels = np.full((900, 900, 3), 236)
    pixels[449], pixels[450:] = 255, 50
    plain, kept = (lightness(protected(pixels, -1.5, share=one)).mean(axis=1) for one in (0, 1))
    assert kept[449] / kept[400] == pytest.approx(plain[449] / plain[400], abs=0.01)
    assert np.ptp(kept[:449]) < 0.3


@pytest.mark.parametrize("stops", [-4, -1, 0.5, 3])
def test_protected_tones_keep_their_order(stops):
    ramp = np.arange(0, 256, 8)[:, None, None] * np.ones((32, 3))
    assert (np.diff(protected(ramp, stops).mean(axis=(1, 2))) > 0).all()


@pytest.mark.parametrize("stops", [-1, 1])
def test_a_protected_region_can_still_undo_the_photos_exposure(stops):
    pixels = pixels_of(COFFEE)[:60, :90]
    assert levels_apart(protected(pixels, stops, -stops), pixels) <= 1


def test_the_eyedropper_makes_a_spot_neutral():
    photo = photo_of(np.full((20, 20, 3), (140, 125, 105), np.uint8))
    assert chroma(photo.render(tools.with_white_balance(photo, Edit(), 0.5, 0.5, None))).max() < 1


def test_each_noise_slider_smooths_its_own_noise_and_keeps_edges():
    speckles = np.random.default_rng(0).normal(0, 4, (*skyline().shape, 3))
    photo = photo_of((landscape() + speckles).clip(0, 255).astype(np.uint8))
    before, even, plain = (
        lab(photo.render(edit_of(denoise=sliders)))
        for sliders in ({}, {"luminance": 0.7}, {"color": 0.7})
    )

    def left(result, channel):
        new, old = (part(fine_detail(one[..., channel]), SKY).mean() for one in (result, before))
        return new / old

    assert left(even, 0) < 0.4 < 0.9 < left(even, 1)
    assert left(plain, 1) < 0.4 < 0.8 < left(plain, 0)
    assert np.abs(even[..., 0] - lightness(landscape()))[skyline()].max() < 6
