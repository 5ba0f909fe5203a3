"""A negative made from a known photo prints as that photo."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
import tifffile
from files.samples import dng
from merges import difference, shot
from negatives import ORANGE, negative_of
from skimage import data
from skimage.color import rgb2lab

from darkroom import Edit, Photo
from darkroom.engine.photo import pipeline_of
from darkroom.engine.readings import film, tools

ON = Edit().set("negative.enabled", True)
PHOTO, BORDER = data.astronaut()[::2, ::2], 30
INSIDE = np.s_[BORDER:-BORDER, BORDER:-BORDER]


def scanned(folder, photo=PHOTO, name="scan.png", **options):
    return Photo.open(shot(folder / name, negative_of(photo, border=BORDER, **options)))


@pytest.mark.parametrize("gammas", [(0.55, 0.62, 0.72), (0.7, 0.6, 0.5)])
def test_holes_holder_and_unequal_layers_need_no_setting(tmp_path, gammas):
    assert difference(scanned(tmp_path, gammas=gammas).render(ON)[INSIDE], PHOTO) < 5


@pytest.mark.parametrize("name", ["scan.tif", "scan.dng"])
def test_a_linear_scan_with_no_border_prints_too(tmp_path, name):
    soft = cv2.resize(PHOTO, None, fx=4, fy=4)  # As a lens would leave it for the mosaic.
    light, path = negative_of(soft), tmp_path / name
    tifffile.imwrite(path, light) if name == "scan.tif" else path.write_bytes(dng(light))
    assert difference(Photo.open(path).render(ON), soft) < 8


def test_greys_are_neutral_from_shadow_to_highlight(tmp_path):
    photo = PHOTO.copy()
    photo[-40:] = np.arange(256)[:, None]
    result = scanned(tmp_path, photo, toes=(0.01, 0.012, 0.015)).render(ON)[INSIDE]
    assert np.hypot(*rgb2lab(result[-20, 8:-8])[:, 1:].T).max() < 5


def test_black_and_white_film_has_no_colour(tmp_path):
    grey = np.dstack([data.camera()[::2, ::2]] * 3)
    result = scanned(tmp_path, grey, base=(0.6, 0.57, 0.65), gammas=(0.6,) * 3).render(ON)[INSIDE]
    assert np.ptp(result, axis=2).max() <= 1
    assert difference(result, grey) < 8


def test_other_tools_see_the_positive(tmp_path):
    photo = scanned(tmp_path)
    plain = photo.render(ON)[INSIDE].astype(int)
    assert photo.render(ON.set("light.exposure", 1))[INSIDE].mean() > plain.mean() + 15
    warm = photo.render(ON.set("light.temperature", 0.5))[INSIDE] - plain
    assert warm[..., 0].mean() > 0 > warm[..., 2].mean()
    assert np.array_equal(
        photo.render(ON, window=(40, 50, 60, 70)), photo.render(ON)[50:120, 40:100]
    )
    assert difference(tools.thumbnail(photo.path, ON, 100, ""), photo.render(ON, 100)) < 3


def test_the_base_can_be_picked_and_the_frame_cropped_to(tmp_path):
    photo = scanned(tmp_path)
    picked = film.with_base_at(pipeline_of(photo), ON, 0.5, 0.96)
    assert picked.negative.base == pytest.approx(-np.log10(ORANGE), abs=0.01)
    cropped = photo.render(film.cropped_to_frame(pipeline_of(photo), ON))
    assert all(244 <= side <= 256 for side in cropped.shape[:2])


def test_one_frame_calibrates_a_frame_that_has_no_grey(tmp_path):
    found = film.calibration(pipeline_of(scanned(tmp_path)), ON)
    orange = np.uint8(data.coffee()[::2, ::2] * (1, 0.85, 0.55))
    other = scanned(tmp_path, orange, "other.png")
    alone, shared = (
        difference(other.render(edit)[INSIDE], orange) for edit in (ON, replace(ON, negative=found))
    )
    assert shared < min(alone, 8)


@pytest.mark.parametrize("level", [0, 0.3, 1])
@pytest.mark.parametrize("size", [1, 40])
def test_a_blank_scan_prints_evenly(tmp_path, level, size):
    photo = Photo.open(shot(tmp_path / "blank.png", np.full((size, size, 3), level)))
    assert np.ptp(photo.render(ON)) <= 1
