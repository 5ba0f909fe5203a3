"""A stack made from a known photo comes back to it."""

import tracemalloc

import cv2
import numpy as np
import pytest
from merges import decibels, light_of, shot, stack
from skimage import data

from darkroom import DarkroomError, Photo
from darkroom.engine.merging.merge import Merge
from darkroom.methods.merge.stack import Stack


def stacked(frames):
    made = Stack()
    for frame in frames:
        made.add(frame.astype(np.float32))
    return made.finish()


def test_it_is_framed_as_the_first_and_far_sharper_than_any(tmp_path):
    photo = cv2.resize(data.astronaut(), (400, 400), interpolation=cv2.INTER_AREA)
    still = max(
        decibels(Photo.open(one).render(), photo) for one in stack(photo, tmp_path, breathing=0)
    )
    paths = stack(photo, tmp_path)
    Photo.merge(paths, tmp_path / "out.tif", kind="focus")
    assert decibels(Photo.open(tmp_path / "out.tif").render(), photo) > still + 4
    assert Merge(paths).survey(lambda done: None).kind == "focus"


def test_an_outline_has_no_halo_and_a_smooth_area_no_more_noise():
    sharp, chance = np.full((200, 300, 3), 0.25), np.random.default_rng(1)
    sharp[60:140, 60:140] = 0.9
    blurred = [sharp, *(np.sqrt(cv2.GaussianBlur(sharp**2, (0, 0), one)) for one in (3, 6))]
    result = stacked([one + chance.normal(0, 0.005, one.shape) for one in blurred[::-1]])
    assert np.abs(cv2.blur(result - sharp, (5, 5)))[70:130, 143:170].max() < 0.012
    assert result[:, 230:].std() < 0.004


def test_its_memory_does_not_grow_with_the_frames():
    def peak(count):
        tracemalloc.start()
        stacked(np.sqrt(light_of(data.coffee()[:128, :128])) for _ in range(count))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(50) < 1.1 * peak(5)


def test_another_view_is_named(tmp_path):
    paths = stack(data.coffee()[:300, :450], tmp_path, 3)
    paths.insert(1, shot(tmp_path / "cat.png", light_of(data.chelsea()[:, :450])))
    with pytest.raises(DarkroomError, match=r"^cat\.png: not the same view"):
        Photo.merge(paths, tmp_path / "out.tif", kind="focus")
    assert set(tmp_path.iterdir()) == set(paths)
