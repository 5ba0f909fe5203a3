"""Clarity, texture and sharpening, and what else a region can have of the photo's."""

import cv2
import numpy as np
import pytest
from measures import chroma, disagreement, levels_apart, lightness, part
from pictures import (
    CHELSEA,
    HILLS,
    ON_HILLS,
    ON_SKY,
    SKY,
    edit_of,
    landscape,
    photo_of,
    pixels_of,
    region,
    skyline,
)


def band(pixels, finer, coarser):
    tones = lightness(pixels)
    return (cv2.GaussianBlur(tones, (0, 0), finer) if finer else tones) - cv2.GaussianBlur(
        tones, (0, 0), coarser
    )


def spread(pixels, box, finer=0, coarser=2):
    return part(band(pixels, finer, coarser), box).std()


@pytest.mark.parametrize("clarity", [-1, 1])
@pytest.mark.parametrize("lighter", [0, 40, 70])
def test_clarity_moves_relief_and_leaves_no_halo_at_a_skyline(clarity, lighter):
    sky = skyline(1200)
    before = landscape(1200, noise=1) + np.uint8(lighter) * ~sky[..., None]
    after = photo_of(before).render(edit_of(light={"clarity": clarity}))
    change = cv2.blur(lightness(after) - lightness(before), (3, 3))
    assert np.abs(change[cv2.erode(sky.astype(np.uint8), np.ones((7, 7))) > 0]).max() < 1.5
    gain = spread(after, HILLS, 3, 20) / spread(before, HILLS, 3, 20)
    assert gain > 1.5 if clarity > 0 else gain < 0.7


@pytest.mark.parametrize("noise", [0, 2, 6])
@pytest.mark.parametrize("radius", [0.5, 1, 3])
def test_sharpening_steepens_an_edge_and_leaves_a_skys_noise(noise, radius):
    soft = cv2.GaussianBlur(landscape(900), (0, 0), 1)
    grain = np.random.default_rng(0).normal(0, noise, (*soft.shape[:2], 1))
    before = np.round(soft + grain).clip(0, 255).astype(np.uint8)
    after = photo_of(before).render(edit_of(sharpen={"amount": 1, "radius": radius}))
    assert spread(after, SKY) < 1.03 * spread(before, SKY)
    slopes = [np.abs(np.diff(lightness(one), axis=0)).max(axis=0).mean() for one in (before, after)]
    assert slopes[1] > (1.3 if radius >= 1 else 1) * slopes[0]


def test_negative_texture_softens_pores_and_keeps_edges():
    pores = cv2.GaussianBlur(np.random.default_rng(0).normal(0, 14, (1200, 1800)), (0, 0), 1)
    before = np.uint8(np.where(np.arange(1800) < 900, 170, 70) + pores)
    photo, box = photo_of(before), (0.1, 0.1, 0.4, 0.9)
    plain, softer, rougher = (photo.render(edit_of(light={"texture": one})) for one in (0, -1, 1))
    assert spread(softer, box) < 0.5 * spread(plain, box) < 0.4 * spread(rougher, box)
    profiles = [lightness(one).mean(axis=0) for one in (plain, softer)]
    assert np.abs(profiles[0] - profiles[1]).max() < 0.7


@pytest.mark.parametrize(
    "own",
    [
        {"clarity": 1},
        {"texture": -1},
        {"sharpen": 1},
        {"denoise": {"luminance": 1}},
        {"grade": {"monochrome": True}},
    ],
    ids=str,
)
def test_a_region_gets_what_the_whole_photo_would_and_the_rest_is_left(own):
    photo = photo_of(landscape(noise=1))
    ((name, value),) = own.items()
    whole = {"sharpen": {"amount": value}} if name == "sharpen" else own
    whole = photo.render(edit_of(**({"light": own} if name in ("clarity", "texture") else whole)))
    local = photo.render(edit_of(regions=[region(ON_HILLS, **own)]))
    assert levels_apart(part(local, HILLS), part(whole, HILLS)) <= 1
    assert levels_apart(part(local, SKY), part(photo.render(), SKY)) <= 1
    assert name == "sharpen" or levels_apart(local, photo.render()) > 2


def test_a_regions_grade_follows_the_photos():
    tinted = {"midtones": {"hue": 30, "strength": 0.8}}
    edit = edit_of(grade=tinted, regions=[region(ON_SKY, grade={"monochrome": True})])
    colorful = chroma(photo_of(landscape()).render(edit))
    assert part(colorful, SKY).max() < 1 and part(colorful, HILLS).min() > 15


def test_a_window_and_the_preview_agree_with_the_export():
    photo = photo_of(
        cv2.resize(pixels_of(CHELSEA), None, fx=4, fy=4, interpolation=cv2.INTER_CUBIC)
    )
    edit = edit_of(light={"clarity": 1, "texture": 0.7}, sharpen={"amount": 0.7, "radius": 2})
    whole = photo.render(edit)
    assert (
        levels_apart(photo.render(edit, window=(701, 403, 300, 200)), whole[403:603, 701:1001]) <= 1
    )
    assert disagreement(photo.render(edit, size=900), whole) < 0.7
