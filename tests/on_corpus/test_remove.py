"""Remove on real photos. Its constants were chosen on the other half of each set."""

import shutil
import subprocess

import cv2
import numpy as np
import pytest
from corpus import CORPUS, corpus_file, needs_corpus, thorough
from measures import part
from outline_scores import cases, one_stroke
from pictures import edit_of, photo_of, pixels_of, saved, thing
from PIL import Image
from removals import dust_scores, dusted, painted_over, pasted, photos, scores, smooth_in

from darkroom import Photo
from darkroom.engine.photo import pipeline_of
from darkroom.methods.remove.dust import dust_in

pytestmark = [needs_corpus, thorough, pytest.mark.usefixtures("outlines")]
LARGE_SKIES = "desert", "half-dome", "yellow-petals", "boats", "footballer", "flat-snowy"


def by_gmic(spoilt, hole, folder):
    files = saved(folder / "in.png", spoilt), saved(folder / "hole.png", 255 * hole)
    command = ["gmic", *files, "inpaint_matchpatch[0]", "[1]", "output[0]", folder / "out.png"]
    subprocess.run(command, check=True, capture_output=True)
    return pixels_of(folder / "out.png")


def test_a_pasted_thing_goes(figure, tmp_path):
    found = {}
    for number, path in enumerate(photos(1)):
        clean, spoilt, hole = pasted(path, number)
        wide, stroke = cv2.dilate(hole.astype(np.uint8), np.ones((7, 7))), painted_over(hole)
        (x, y), radius = cv2.minEnclosingCircle(cv2.findNonZero(wide))
        spot = {"points": [[x / hole.shape[1], y / len(hole)]], "radius": radius / max(hole.shape)}
        results = {
            "Remove": photo_of(spoilt).render(edit_of(remove={"strokes": [stroke]})),
            "Heal": photo_of(spoilt).render(edit_of(heal={"strokes": [spot]})),
            "OpenCV": cv2.inpaint(spoilt, wide, 3, cv2.INPAINT_TELEA),
        } | ({"G'MIC": by_gmic(spoilt, wide, tmp_path)} if shutil.which("gmic") else {})
        for name, result in results.items():
            found.setdefault(name, []).append(scores(result, clean, hole))
    for name, both in found.items():
        (apart, _), (usual, texture) = np.mean(both, axis=0), np.median(both, axis=0)
        figure(f"{name}: {apart:.1f} ΔE (median {usual:.1f}), texture {texture:.2f}")
    apart, texture = np.transpose(found["Remove"])
    assert apart.mean() < np.mean(found["Heal"], axis=0)[0] and 0.75 <= np.median(texture) <= 1.33
    assert apart.mean() <= 5


def skies():
    for name in LARGE_SKIES:
        photo = Photo.open(corpus_file(name))
        pixels = photo.render(size=min(max(photo.size), 2400))
        sky = photo.mask(edit_of(regions=[{"select": "sky"}]), 0, size=max(pixels.shape))
        yield pixels, sky > 0.8
    large = [(path, truth) for path, truth, _ in cases("skies") if truth.shape[1] >= 600]
    yield from ((pixels_of(path), truth > 200) for path, truth in large[1::2])


def test_dust_is_found_in_skies(figure):
    counts = []
    for seed, (pixels, sky) in enumerate(skies()):
        spoilt, spots = dusted(pixels, smooth_in(pixels, sky), seed)
        counts.append((len(spots), *dust_scores(photo_of(spoilt), spots)))
    made, found, false = np.sum(counts, axis=0)
    figure(f"{found} of {made} found, with {false} false finds in {len(counts)} photos")
    assert found >= 0.9 * made and false < len(counts)


def test_faces_keep_their_freckles_and_moles(figure):
    faces, taken = sorted((CORPUS / "faces").glob("*.jpg"))[1::2], 0
    for path in faces:
        parts = np.array(Image.open(path.with_suffix(".parts.png")))
        spots = dust_in(pipeline_of(Photo.open(path)).original())
        taken += sum(parts[int(y * len(parts)), int(x * parts.shape[1])] > 0 for x, y, _ in spots)
    figure(f"{taken} finds on {len(faces)} people")
    assert taken == 0


def removed_in(name):
    """Which pixels its own stroke changes, and its true mask."""
    ((path, truth, case),) = (one for one in cases("objects") if one[0].stem == name)
    photo = Photo.open(path)
    changed = (photo.render(edit_of(remove=one_stroke(case))) != photo.render()).any(axis=2)
    return changed, truth


@pytest.mark.parametrize(
    ("name", "spared"),
    [
        ("boat_2008_001135", (0.75, 0.6, 1, 0.66)),
        ("person_2007_004722", (0.56, 0.4, 0.64, 0.5)),
        ("sheep_2007_003593", (0.44, 0.27, 0.56, 0.34)),
    ],
    ids=["dark rocks", "a friend", "one of many stones"],
)
def test_what_stands_beside_a_thing_is_not_taken_with_it(name, spared):
    changed, truth = removed_in(name)
    assert changed[truth > 200].mean() > 0.9 and part(changed, spared).mean() < 0.05


def test_a_boat_takes_its_mast_and_stays_with_it():
    photo = Photo.open(corpus_file("a4742.png"))
    result = photo.render(edit_of(remove={"strokes": [thing([0.77, 0.665])]}))
    changed = (result != photo.render()).any(axis=2)
    assert part(changed, (0.75, 0.17, 0.755, 0.53)).mean() > 0.9
    assert not part(changed, (0, 0, 0.55, 1)).any()


def test_a_mast_is_told_from_the_waves_and_the_wood_behind_it():
    assert part(removed_in("boat_2007_000837")[0], (0.58, 0.25, 0.586, 0.38)).mean() > 0.9


def test_a_car_does_not_take_the_road_that_it_stands_on():
    assert not part(removed_in("car_2008_000595")[0], (0.8, 0.95, 1, 1)).any()


@pytest.mark.parametrize(
    ("name", "stroke", "gone", "spared"),
    [
        ("hazy-city", thing([0.667, 0.2]), (0.66, 0.12, 0.68, 0.28), (0, 0, 0.58, 1)),
        ("footballer", thing([0.74, 0.597]), (0.72, 0.593, 0.76, 0.6), (0, 0, 1, 0.56)),
        ("boats-sunset", thing([0.305, 0.72]), (0.3, 0.66, 0.31, 0.74), (0.4, 0, 1, 1)),
        (
            "laptop-tablet",
            thing([0.57, 0.61], [0.7, 0.66], radius=0.02),
            (0.6, 0.62, 0.7, 0.64),
            (0, 0, 1, 0.5),
        ),
    ],
    ids=[
        "a tower in a skyline",
        "a bag before trees",
        "a plank among boats",
        "a phone on a laptop",
    ],
)
def test_a_small_thing_does_not_take_its_surroundings(name, stroke, gone, spared):
    photo = Photo.open(corpus_file(name))
    edit = edit_of(remove={"strokes": [stroke]})
    changed = (photo.render(edit, size=1024) != photo.render(size=1024)).any(axis=2)
    assert part(changed, gone).mean() > 0.9 and not part(changed, spared).any()


def test_a_click_at_a_walkers_edge_takes_her_feet_and_her_shadow():
    photo = Photo.open(corpus_file("0745.jpg"))
    result = photo.render(edit_of(remove={"strokes": [thing([0.38, 0.42])]}))
    changed = (result != photo.render()).any(axis=2)
    assert part(changed, (0.13, 0.9, 0.18, 0.95)).mean() > 0.9
    assert part(changed, (0.62, 0.92, 0.78, 0.96)).mean() > 0.9


@pytest.mark.parametrize(
    ("name", "click", "neighbour"),
    [
        ("hazy-city", (0.667, 0.2), (0.627, 0.18, 0.632, 0.27)),
        ("a4582.png", (0.62, 0.35), (0.48, 0.48, 0.505, 0.52)),
    ],
    ids=["the next tower", "a stump"],
)
def test_a_hole_does_not_bite_into_the_thing_beside_it(name, click, neighbour):
    photo = Photo.open(corpus_file(name))
    changed = (photo.render(edit_of(remove={"strokes": [thing(click)]})) != photo.render()).any(2)
    assert changed.any() and part(changed, neighbour).mean() < 0.02


def test_a_stroke_along_a_pole_takes_its_lamps_too():
    photo = Photo.open(corpus_file("ADE_val_00000073.jpg"))
    result = photo.render(edit_of(remove={"strokes": [thing([0.835, 0.15], [0.835, 0.42])]}))
    assert part(photo.render(), (0.8, 0.1, 0.87, 0.19)).min() < 80
    assert part(result, (0.8, 0.1, 0.87, 0.19)).min() > 180


@pytest.mark.parametrize(
    ("name", "click", "spared"),
    [
        ("271008", (0.43, 0.22), (0.39, 0.44, 0.44, 0.54)),
        ("car_2008_002834", (0.44, 0.54), (0.7, 0.76, 1, 0.85)),
        ("person_2007_000392", (0.4, 0.36), (0, 0.8, 0.3, 1)),
        ("sofa_2007_001149", (0.55, 0.58), (0.86, 0.7, 1, 1)),
        ("0005", (0.56, 0.47), (0.32, 0.43, 0.36, 0.48)),
    ],
    ids=["a face under a jar", "a dashboard", "a dark bank", "a table's legs", "a foal's head"],
)
def test_what_only_looks_like_a_shadow_or_a_reflection_stays(name, click, spared):
    photo = Photo.open(corpus_file(name + ".jpg"))
    changed = (photo.render(edit_of(remove={"strokes": [thing(click)]})) != photo.render()).any(2)
    assert part(changed, (*np.subtract(click, 0.01), *np.add(click, 0.01))).mean() > 0.9
    assert part(changed, spared).mean() < 0.02


def test_a_long_shadow_on_unevenly_lit_tiles_goes_to_its_end():
    photo = Photo.open(CORPUS / "remove" / "4.png")
    result = photo.render(edit_of(remove={"strokes": [thing([0.19, 0.08])]}))
    head = 0.41, 0.68, 0.44, 0.76
    assert part(result, head).mean() > 1.25 * part(photo.render(), head).mean()


@pytest.mark.parametrize(
    ("name", "click", "gone", "spared"),
    [
        ("3952034", (0.748, 0.118), (0.71, 0.09, 0.78, 0.17), (0, 0.25, 1, 1)),
        ("2123337", (0.756, 0.411), (0.68, 0.31, 0.83, 0.33), (0, 0, 0.63, 1)),
        ("1661950", (0.351, 0.39), (0.33, 0.34, 0.4, 0.44), (0, 0, 0.2, 1)),
        ("car_2008_000595", (0.17, 0.88), (0.4, 0.78, 0.7, 0.88), (0, 0, 1, 0.6)),
        ("pexels-photo-6096399", (0.493, 0.621), (0.49, 0.618, 0.496, 0.624), (0, 0, 1, 0.55)),
        ("pexels-photo-1933873", (0.5, 0.78), (0.497, 0.777, 0.503, 0.783), (0, 0, 0.35, 1)),
        ("ADE_val_00000031", (0.883, 0.953), (0.83, 0.96, 0.94, 0.99), (0, 0, 1, 0.85)),
        ("ADE_val_00000572", (0.214, 0.137), (0.208, 0.4, 0.211, 0.55), (0.3, 0, 1, 1)),
        ("ADE_val_00000572", (0.544, 0.559), (0.535, 0.52, 0.55, 0.66), (0.71, 0.5, 0.74, 0.685)),
        ("ADE_val_00001332", (0.513, 0.924), (0.48, 0.88, 0.55, 0.97), (0.3, 0.7, 0.42, 0.85)),
        ("ADE_val_00001986", (0.558, 0.688), (0.545, 0.65, 0.57, 0.8), (0.65, 0, 1, 1)),
    ],
    ids=[
        "a picture",
        "its frame",
        "a ball by a glove",
        "a car by its lamp",
        "a spot on a face",
        "a spot on a neck",
        "a van at the edge",
        "a lamp and its post",
        "a walker but no other feet",
        "a pot before a car",
        "a boy but not his path",
    ],
)
def test_a_click_takes_one_whole_thing(name, click, gone, spared):
    photo = Photo.open(corpus_file(name + ".jpg"))
    changed = (photo.render(edit_of(remove={"strokes": [thing(click)]})) != photo.render()).any(2)
    assert part(changed, gone).mean() > 0.7 and not part(changed, spared).any()


def test_a_plain_wall_is_not_taken_for_a_pattern():
    photo = Photo.open(corpus_file("3952034.jpg"))
    result = photo.render(edit_of(remove={"strokes": [thing([0.748, 0.118])]}))
    wall = part(result, (0.69, 0.08, 0.8, 0.18))[..., 1].astype(np.float32)
    assert np.abs(wall - cv2.GaussianBlur(wall, (0, 0), 4)).max() < 4
