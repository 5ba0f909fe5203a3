"""Constants were chosen on the even photos of each set. These figures are from the odd."""

import numpy as np
import pytest
from corpus import CORPUS, corpus_photo, needs_corpus, thorough
from measures import lightness, part, stops_between
from outline_scores import (
    alpha_error,
    cases,
    one_click,
    one_stroke,
    outline_f,
    overlap,
    with_not_this,
)
from pictures import edit_of, thing

from darkroom import Photo

pytestmark = [needs_corpus, pytest.mark.usefixtures("outlines")]
FACES = "271008", "person1", "person_2007_000170"
"""Their clicks land on a face, which is meant to take less than the mask's whole person."""


def mask_of(name, kind, size=None):
    return corpus_photo(name).mask(edit_of(regions=[{"select": kind}]), 0, size=size)


def masks(folder, *ways):
    """For each case, its truth and the mask that each way makes."""
    for path, truth, case in cases(folder)[1::2]:
        photo = Photo.open(path)
        yield truth, *(photo.mask(edit_of(regions=[way(case)]), 0) for way in ways)


@thorough
def test_objects(figure):
    found = [
        [*(overlap(one, truth) for one in ours), outline_f(ours[0], truth)]
        for truth, *ours in masks("objects", one_stroke, one_click, with_not_this)
    ]
    stroke, _, corrected, outline = np.mean(found, axis=0)
    names = (path.stem for path, _, _ in cases("objects")[1::2])
    click = np.mean([one[1] for one, name in zip(found, names, strict=True) if name not in FACES])
    figure(f"stroke {stroke:.3f}, click {click:.3f}, not this {corrected:.3f}, F {outline:.3f}")
    assert stroke >= 0.88 and click >= 0.85 and corrected >= 0.9 and outline >= 0.78


@thorough
def test_subjects(figure):
    found = masks("subjects", lambda _: {"select": "subject"})
    figure(f"{(mean := np.mean([overlap(ours, truth) for truth, ours in found])):.3f}")
    assert mean >= 0.85


@thorough
def test_hair_and_fur(figure):
    found = masks("mattes", lambda _: {"select": "subject"})
    figure(f"{(mean := np.mean([alpha_error(ours, truth) for truth, ours in found])):.3f}")
    assert mean <= 0.09


@thorough
def test_skies(figure):
    found = masks("skies", one_stroke, lambda _: {"select": "sky"})
    stroke, button = np.mean([[overlap(one, truth) for one in ours] for truth, *ours in found], 0)
    figure(f"stroke {stroke:.3f}, Sky {button:.3f}")
    assert min(stroke, button) >= 0.95


def darkened(name, *points):
    photo, edit = (
        corpus_photo(name),
        edit_of(regions=[{"strokes": [thing(*points)], "exposure": -2}]),
    )
    return photo.render(size=2000), photo.render(edit, size=2000)


@pytest.mark.parametrize(
    ("name", "stroke", "taken", "left"),
    [
        ("hazy-city", [(0.1, 0.05), (0.6, 0.04)], (0, 0, 1, 0.05), (0.652, 0.11, 0.68, 0.28)),
        ("tower-bridge", [(0.8, 0.1), (0.88, 0.4)], (0.75, 0, 1, 0.5), (0.39, 0.11, 0.5, 0.2)),
        ("fair-face", [(0.1, 0.2), (0.12, 0.5)], (0, 0, 0.25, 0.7), (0.2, 0.88, 0.8, 1)),
    ],
)
@thorough
def test_what_stands_against_a_backdrop_keeps_its_light(name, stroke, taken, left, figure):
    stops = stops_between(*darkened(name, *stroke))
    figure(f"{part(stops, taken).mean():.2f} stops, and {part(stops, left).mean():.2f} in front")
    assert part(stops, taken).mean() < -1.9
    assert part(stops, left).mean() > -0.15


@thorough
def test_the_sky_inside_trees_darkens_with_the_rest(figure):
    before, after = (
        part(one, (0.12, 0.53, 0.3, 0.72))
        for one in darkened("pixel-ultra", (0.3, 0.2), (0.7, 0.2))
    )
    stops, tone = stops_between(before, after), lightness(before)
    figure(f"gaps {stops[tone > 55].mean():.2f} stops, leaves {stops[tone < 15].mean():.2f}")
    assert stops[tone > 55].mean() < -1.7
    assert stops[tone < 15].mean() > -0.3


@thorough
@pytest.mark.parametrize(
    ("name", "limb"),
    [("footballer", (0.84, 0.705, 0.92, 0.72)), ("butterfly", (0.5625, 0.126, 0.5645, 0.13))],
    ids=["a raised boot", "an antenna's tip"],
)
def test_a_subject_keeps_its_ends(name, limb):
    mask = corpus_photo(name).mask(edit_of(regions=[{"select": "subject"}]), 0)
    assert part(mask, limb).mean() > 0.8


@thorough
def test_a_click_on_a_small_face_takes_the_face_alone():
    mask = corpus_photo("footballer").mask(edit_of(regions=[{"strokes": [thing([0.44, 0.25])]}]), 0)
    assert part(mask, (0.42, 0.23, 0.48, 0.28)).mean() > 0.95 and mask.mean() < 0.015


def test_the_glow_of_a_sunset_is_sky_down_to_the_trees():
    photo, above_the_trees = corpus_photo("pier"), (0, 0.38, 1, 0.448)
    mask = part(photo.mask(edit_of(regions=[{"select": "sky"}]), 0, size=2000), above_the_trees)
    is_bright = lightness(part(photo.render(size=2000), above_the_trees)) > 55
    assert np.mean(mask[is_bright] < 0.5) < 0.001


@thorough
def test_the_bright_rim_of_a_rock_behind_somebody_is_no_antenna():
    mask = corpus_photo("pexels-photo-3193731").mask(edit_of(regions=[{"select": "subject"}]), 0)
    assert part(mask, (0.15, 0.3, 0.25, 0.39)).max() < 0.1


@thorough
def test_two_people_whose_hands_touch_are_two():
    photo = Photo.open(CORPUS / "select" / "objects" / "271008.jpg")
    mask = photo.mask(edit_of(regions=[{"select": "people", "person": 2}]), 0)
    assert part(mask, (0.33, 0.6, 0.38, 0.8)).mean() > 0.9 > 0.1 > part(mask, (0.62, 0, 1, 1)).max()


@thorough
def test_the_road_inside_an_elbow_is_no_part_of_the_subject():
    mask = corpus_photo("hair-autumn").mask(edit_of(regions=[{"select": "subject"}]), 0)
    assert mask[1060:1090, 660:665].mean() < 0.2 and mask[1060:1090, 690:720].min() == 1


@thorough
def test_a_white_cloud_that_shows_through_a_tree_is_sky():
    mask = corpus_photo("53435").mask(edit_of(regions=[{"select": "sky"}]), 0)
    assert min(mask[264:269, 285:293].mean(), mask[242:247, 181:188].mean()) > 0.6


@thorough
@pytest.mark.parametrize(
    ("name", "water", "land"),
    [
        ("5146462", (0, 0.66, 1, 1), (0, 0, 1, 0.58)),
        ("ADE_val_00000114", (0.8, 0.47, 1, 0.55), (0, 0.75, 0.8, 1)),
        ("boats", (0.66, 0.445, 0.72, 0.46), (0, 0.8, 1, 1)),
        ("boat_2007_000837.jpg", (0.6, 0.45, 0.72, 0.49), (0, 0, 1, 0.35)),
        ("adams-tetons", (0.675, 0.55, 0.695, 0.56), (0, 0, 1, 0.5)),
    ],
    ids=["mirrored houses", "a beach", "the sun's glitter", "behind a boat", "a narrow river"],
)
def test_water_ends_at_its_shore(name, water, land):
    mask = mask_of(name, "water", 500)
    assert part(mask, water).mean() > 0.85 and part(mask, land).mean() < 0.01


@thorough
@pytest.mark.parametrize(
    ("name", "box", "is_sky"),
    [
        ("desert-dunes", (0.7, 0.605, 1, 0.8), False),
        ("desert-dunes", (0.33, 0.668, 0.37, 0.68), True),
        ("60003", (0.41, 0.1, 0.43, 0.13), False),
        ("aero_2007_006232.jpg", (0.2, 0.19, 0.6, 0.24), True),
        ("2184504", (0.54, 0.41, 0.59, 0.47), True),
    ],
    ids=[
        "a dune",
        "a cloud behind it",
        "a crown's spike",
        "white under branches",
        "white in a gate",
    ],
)
def test_sky_is_told_from_what_stands_against_it(name, box, is_sky):
    assert abs(part(mask_of(name, "sky", 800), box).mean() - is_sky) < 0.02


@thorough
@pytest.mark.parametrize(
    ("name", "box", "is_subject"),
    [
        ("7394483", (0.68, 0.14, 0.77, 0.22), False),
        ("3214023", (0.715, 0.6, 0.745, 0.68), False),
        ("pexels-photo-3214683", (0.22, 0.08, 0.34, 0.2), True),
    ],
    ids=["raised arms", "crossed legs", "a tattoo"],
)
def test_the_backdrop_shows_between_limbs(name, box, is_subject):
    assert abs(part(mask_of(name, "subject"), box).mean() - is_subject) < 0.05


@thorough
def test_a_butterfly_keeps_both_antennae():
    mask = mask_of("butterfly", "subject", 1500)
    tips = (0.41, 0.16, 0.43, 0.19), (0.555, 0.115, 0.57, 0.15)
    assert min(part(mask, one).max() for one in tips) > 0.8


@thorough
@pytest.mark.parametrize("kind", ["subject", "foliage"])
def test_the_sky_that_shows_through_a_tree_is_no_part_of_it(kind):
    photo = corpus_photo("53435")
    mask, crown = photo.mask(edit_of(regions=[{"select": kind}]), 0), np.s_[200:275, 170:350]
    assert mask[crown][photo.render()[crown].min(axis=2) > 215].mean() < 0.25
    assert mask[100:180, 200:320].mean() > 0.95


@pytest.mark.long
def test_rocks_in_a_lake_are_not_water():
    water = mask_of("mountain-lake", "water", 500)
    rocks = water[[234, 246, 282], [294, 424, 258]]
    assert rocks.max() < 0.1 and part(water, (0, 0.85, 0.4, 1)).min() > 0.9


@pytest.mark.long
def test_a_mirrored_dome_is_water():
    assert part(mask_of("5146462", "water"), (0.1, 0.7, 0.9, 0.98)).min() > 0.9


@pytest.mark.long
def test_clouds_that_touch_a_wave_are_not_water():
    water = mask_of("4666751", "water")
    assert (
        part(water, (0.25, 0.03, 0.45, 0.15)).max()
        < 0.1
        < 0.9
        < part(water, (0, 0.5, 0.2, 0.7)).min()
    )


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "click"),
    [("footballer", (0.74, 0.597)), ("boats-sunset", (0.305, 0.72))],
    ids=["a bag before trees", "a plank among boats"],
)
def test_a_click_on_a_small_thing_selects_that_alone(name, click):
    mask = corpus_photo(name).mask(edit_of(regions=[{"strokes": [thing(click)]}]), 0, size=800)
    assert mask[int(click[1] * len(mask)), int(click[0] * mask.shape[1])] > 0.9
    assert mask.mean() < 0.006
