"""How kernels are compiled for a first export, and loaded for later ones."""

import subprocess
import sys

import pytest
from pictures import COFFEE, ROCKET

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


@pytest.mark.long
def test_a_kernel_is_compiled_afresh_when_a_piece_from_another_file_changes(tmp_path):
    (tmp_path / "whole.py").write_text(
        "from darkroom.imaging.jit import kernel\nfrom pieces import OFFSET, scaled\n"
        "@kernel\ndef run(x):\n    return scaled(x) + OFFSET\n"
    )
    for factor, offset in ((2, 0), (3, 0), (3, 100)):
        (tmp_path / "pieces.py").write_text(
            f"from darkroom.imaging.jit import inline\nOFFSET = {offset}\n"
            f"@inline\ndef scaled(x):\n    return {factor} * x\n"
        )
        command = [sys.executable, "-B", "-c", "import whole; print(whole.run(5))"]
        assert int(subprocess.check_output(command, cwd=tmp_path)) == 5 * factor + offset


def test_a_plain_export_imports_no_tool_that_it_does_not_use(tmp_path):
    code = (
        "import sys, darkroom; darkroom.Photo.open(sys.argv[1]).export(None, sys.argv[2]);"
        "print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, ROCKET, tmp_path / "out.jpg"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    unused = (
        "portrait focus stylize matting panorama negative merge match heal.repair things.drawing"
        " earlier detail denoise.stage lens.defringe"
    )
    for name in ("onnxruntime", "pyamg", *(f"darkroom.methods.{one}" for one in unused.split())):
        assert name not in loaded.split()
