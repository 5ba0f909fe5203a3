"""How kernels are compiled for a first export, and loaded for later ones."""

import subprocess
import sys

import pytest
from pictures import COFFEE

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


def test_compiled_kernels_load_without_scipy():
    program = (
        "import sys, darkroom; edit = darkroom.Edit().set('light.exposure', 1);"
        f"darkroom.Photo.open({COFFEE!r}).render(edit); sys.exit('scipy.linalg' in sys.modules)"
    )
    statuses = (subprocess.run([sys.executable, "-c", program]).returncode for _ in range(2))
    assert 0 in statuses  # The first run may have to compile them.
