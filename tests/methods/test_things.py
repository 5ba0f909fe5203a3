"""The boxes here are model-labelled."""

import json
import shutil
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from any_edit import seeded
from hypothesis import given
from hypothesis import strategies as st
from measures import disagreement, levels_apart, part
from pictures import ASTRONAUT, CAMERA, COFFEE, GRAVEL, ROCKET, edit_of, photo_of, pixels_of, thing

from darkroom import Edit, Photo
from darkroom.vision.weights import FOLDER_VARIABLE

pytestmark = pytest.mark.usefixtures("vision")
opened = cache(Photo.open)

FACE, SUIT, FLAG = (0.39, 0.18, 0.49, 0.3), (0.15, 0.6, 0.45, 0.85), (0.02, 0.02, 0.15, 0.25)
COAT, SKY = (0.05, 0.45, 0.22, 0.8), (0.7, 0.02, 0.98, 0.2)
ON_COAT, ON_FACE, ON_SUIT = thing([0.2, 0.4], [0.12, 0.7]), thing([0.44, 0.25]), thing([0.3, 0.7])


def mask(path, *strokes, **region):
    return opened(path).mask(edit_of(regions=[{"strokes": list(strokes), **region}]), 0)


def shares(weights, *boxes):
    return [round(float(part(weights, box).mean()), 1) for box in boxes]


@pytest.mark.parametrize("stroke", [ON_COAT, thing([0.15, 0.55])], ids=["stroke", "click"])
def test_a_stroke_or_a_click_selects_the_thing_and_leaves_the_rest(stroke):
    assert shares(mask(CAMERA, stroke), COAT, SKY, (0.82, 0.7, 0.98, 0.98)) == [1, 0, 0]


@pytest.mark.long
def test_extent_runs_from_a_part_to_the_whole():
    masks = [mask(ASTRONAUT, ON_FACE | {"extent": extent}) for extent in (-1, -0.5, 0, 0.5, 1)]
    areas = [float(one.mean()) for one in masks]
    # Readings come in steps, and -0.5 still means the face.
    assert areas[0] > 0.001 and 2 * areas[0] < areas[1] < areas[2] + 1e-4
    assert 2 * areas[2] < areas[3] <= areas[4] + 0.01
    assert shares(masks[2], FACE, SUIT) == [1, 0]
    assert shares(masks[3], FACE, SUIT, FLAG) == [1, 1, 0]


@pytest.mark.long
def test_at_its_widest_it_takes_all_such_things():
    twins = photo_of(np.hstack([pixels_of(COFFEE)[::2, ::2]] * 2))
    cups = (0.2, 0.25, 0.28, 0.4), (0.7, 0.25, 0.78, 0.4)
    for extent, expected in ((0, [1, 0]), (1, [1, 1])):
        edit = edit_of(regions=[{"strokes": [thing([0.2, 0.33], [0.28, 0.33], extent=extent)]}])
        assert shares(twins.mask(edit, 0), *cups) == expected


spots = st.lists(st.lists(st.floats(-0.1, 1.1), min_size=2, max_size=2), min_size=1, max_size=2)


@pytest.mark.long
@seeded(8)
@given(points=spots, exclude=st.booleans(), extent=st.sampled_from([0, 0, -1, 1]))
def test_a_further_stroke_only_adds_and_not_this_only_removes(points, exclude, extent):
    before = mask(ASTRONAUT, ON_SUIT)
    after = mask(ASTRONAUT, ON_SUIT, thing(*points, exclude=exclude, extent=extent))
    assert np.isfinite(after).all()
    assert np.mean((after - before if exclude else before - after) > 0.5) < 0.001


@pytest.mark.parametrize("brush", ["thing", "basic"])
def test_not_this_takes_away_only_what_it_touches(brush):
    weights = mask(ASTRONAUT, ON_FACE | {"exclude": True, "brush": brush}, select="people")
    assert shares(weights, (0.43, 0.24, 0.45, 0.26), SUIT) == [0, 1]


def test_the_thing_brush_can_take_from_what_basic_selected():
    basic = [{"points": [[0.8, 0.1], [0.9, 0.1]]}, ON_COAT | {"brush": "basic"}]
    assert shares(mask(CAMERA, *basic, ON_COAT | {"exclude": True}), COAT, SKY) == [0, 1]


def test_sky_subject_people_and_background_need_no_stroke():
    assert shares(mask(CAMERA, select="sky"), SKY, COAT) == [1, 0]
    assert shares(mask(CAMERA, select="subject"), SKY, COAT) == [0, 1]
    assert shares(mask(CAMERA, select="subject", invert=True), SKY, COAT) == [1, 0]
    assert shares(mask(ASTRONAUT, select="people"), FACE, SUIT, FLAG) == [1, 1, 0]


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("kind", ["sky", "subject", "people"])
def test_with_none_there_it_says_so_and_selects_nothing(kind, invert, tmp_path):
    assert not mask(GRAVEL, select=kind, invert=invert).any()
    edit = edit_of(regions=[{"select": kind, "invert": invert, "exposure": 1}])
    (warning,) = opened(GRAVEL).export(edit, tmp_path / "out.jpg")
    assert warning.startswith(f"gravel.png: no {kind} w")


@pytest.mark.long
def test_a_saved_edit_renders_the_same_with_no_weights_and_is_found_afresh_elsewhere(tmp_path):
    edit = edit_of(regions=[{"select": "sky", "exposure": -1}, {"strokes": [ON_COAT], "tint": 1}])
    photo, sidecar = shutil.copy(CAMERA, tmp_path), tmp_path / "camera.png.darkroom.json"
    expected = opened(CAMERA).render(edit)
    edit.save(sidecar)
    assert all(
        len(json.dumps(one["found"])) < 5000 for one in Edit.load(sidecar).to_dict()["regions"]
    )
    program = f"""import os, sys
os.environ["{FOLDER_VARIABLE}"] = "nowhere"
from darkroom.cli.commands import run
assert run(sys.argv[1:], None) == 0
assert not {{"safetensors", "huggingface_hub", "onnxruntime"}} & sys.modules.keys()"""
    out = tmp_path / "out.png"
    subprocess.run([sys.executable, "-c", program, "export", photo, "-o", out], check=True)
    assert levels_apart(pixels_of(out), expected) == 0
    assert levels_apart(opened(ROCKET).render(Edit.load(sidecar)), opened(ROCKET).render(edit)) == 0


@pytest.mark.parametrize("damage", ["", "é", "AAAA", "iVBORw0KGgoAAAANSUhEUgAA//8AAP//"])
def test_a_damaged_answer_is_worked_out_again(damage, tmp_path):
    edit = edit_of(regions=[{"select": "sky"}])
    expected = opened(CAMERA).mask(edit, 0)
    edit.save(tmp_path / "edit.json")
    for key in ("photo", "answers.0.map"):
        damaged = Edit.load(tmp_path / "edit.json").set(f"regions.0.found.{key}", damage)
        assert np.array_equal(opened(CAMERA).mask(damaged, 0), expected)


def test_the_preview_a_window_and_the_export_agree():
    photo = photo_of(pixels_of(CAMERA).repeat(3, 0).repeat(3, 1))
    edit = edit_of(regions=[{"select": "sky", "exposure": -1.5}])
    whole = photo.render(edit)
    assert (
        levels_apart(photo.render(edit, window=(501, 203, 300, 200)), whole[203:403, 501:801]) <= 1
    )
    assert disagreement(photo.render(edit, size=700), whole) < 0.5


@pytest.mark.parametrize("shape", [(1, 1), (2, 900), (40, 30)])
@pytest.mark.long
def test_odd_and_empty_photos_give_finite_masks(shape):
    edit = edit_of(regions=[{"select": "subject", "strokes": [thing([0.5, 0.5]), thing([9, 9])]}])
    weights = photo_of(np.zeros(shape, np.uint8)).mask(edit, 0)
    assert weights.shape == shape and np.isfinite(weights).all()


def test_a_click_on_a_face_takes_the_face_and_then_the_head(outlines):
    hair = (0.4, 0.06, 0.5, 0.1)
    assert shares(mask(ASTRONAUT, ON_FACE), FACE, hair) == [1, 0]
    assert shares(mask(ASTRONAUT, ON_FACE | {"extent": 0.25}), FACE, hair, SUIT) == [1, 1, 0]


@pytest.mark.long
def test_one_person_of_a_group_can_be_had_alone(outlines):
    her = pixels_of(ASTRONAUT)[:, 40:360]
    pair = photo_of(np.hstack([her, her[:, ::-1]]))
    left, right = (0.08, 0.6, 0.3, 0.85), (0.7, 0.6, 0.92, 0.85)
    for selection, expected in (
        ({"select": "people"}, [1, 1]),
        ({"select": "people", "person": 1}, [1, 0]),
        ({"select": "people", "person": 2}, [0, 1]),
        ({"select": "people", "person": 3}, [0, 0]),
        ({"strokes": [thing([0.85, 0.6])]}, [0, 1]),
    ):
        assert shares(pair.mask(edit_of(regions=[selection]), 0), left, right) == expected


@pytest.mark.long
def test_without_the_outline_model_a_selection_is_what_it_was(no_outlines):
    photo, region = Photo.open(CAMERA), {"strokes": [ON_COAT]}
    now, before = (photo.mask(edit_of(process=one, regions=[region]), 0) for one in (3, 2))
    assert np.array_equal(now, before)
