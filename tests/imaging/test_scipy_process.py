"""The second process that does SciPy's work for an export."""

import os
import sys

import numpy as np
import psutil
import pytest
from skimage.data import astronaut

from darkroom.imaging import parallel, scipy_process
from darkroom.imaging.coarsening import coarsened
from darkroom.methods.faces import faces_in

LOADED = "[name for name in ('numba', 'cv2') if name in __import__('sys').modules]"


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(parallel, "CORES", 2)


def test_it_gives_the_same_answers_and_needs_none_of_the_engine():
    ties = np.random.default_rng(0).random((2, 90, 120)) ** 4 + 1e-3
    works = (coarsened, ties[0, :, 1:], ties[1, 1:]), (faces_in, astronaut()[:256, :, 1] / 2.55)
    with scipy_process.started(["pyamg"]):
        answers = [scipy_process.call(*work) for work in works]
        assert scipy_process.call(eval, LOADED) == []
    assert all(answers)
    np.testing.assert_equal(answers, [scipy_process.call(*work) for work in works])


def test_it_does_not_outlive_its_use():
    with scipy_process.started([]):
        other = scipy_process.call(os.getpid)
    assert other != os.getpid() == scipy_process.call(os.getpid)
    assert not psutil.pid_exists(other)


def test_an_error_in_it_is_raised_here_and_the_work_goes_on():
    with scipy_process.started([]):
        with pytest.raises(ValueError, match="five"):
            scipy_process.call(int, "five")
        assert scipy_process.call(os.getpid) == os.getpid()


@pytest.mark.parametrize("fault", ["no library", "no program", "a bundle", "one core"])
def test_without_it_the_work_is_done_here(fault, monkeypatch, tmp_path):
    if fault == "no program":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    monkeypatch.setattr(sys, "frozen", fault == "a bundle", raising=False)
    monkeypatch.setattr(parallel, "CORES", 1 if fault == "one core" else 2)
    with scipy_process.started(["no_such_library"] if fault == "no library" else []):
        assert scipy_process.call(len, bytes(3_000_000)) == 3_000_000
        assert scipy_process.call(os.getpid) == os.getpid()
