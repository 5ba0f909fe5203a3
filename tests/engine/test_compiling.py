"""The second process that helps a first export."""

import subprocess

import pytest

from darkroom.engine.exporting import compiling
from darkroom.imaging import parallel, upsample
from darkroom.imaging.kernel_cache import is_yet_to_compile


@pytest.fixture
def started(monkeypatch):
    helpers, start = [], subprocess.Popen

    def watched(*arguments, **named):
        helpers.append(start(*arguments, **named))
        return helpers[-1]

    monkeypatch.setattr(parallel, "CORES", 2)
    monkeypatch.setattr(subprocess, "Popen", watched)
    return helpers


def test_no_helper_starts_once_its_kernels_are_compiled(started):
    compiling._compile_the_last()
    with compiling.compiling_beside():
        assert not is_yet_to_compile(upsample) and not started


def test_the_helper_does_not_outlive_the_export(started, monkeypatch):
    monkeypatch.setattr(compiling, "is_yet_to_compile", lambda _: True)
    with compiling.compiling_beside():
        assert len(started) == 1
    assert started[0].returncode is not None
