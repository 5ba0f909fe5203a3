"""Namesakes, damaged caches, tight memory and other systems."""

import os
import subprocess
import sys

import numpy as np
import pytest
from pictures import landscape, saved

from darkroom.cli import commands


def run(*arguments, window=None):
    return commands.run([*map(str, arguments)], window)


@pytest.mark.parametrize("other", ["IMG.tif", "img.png", "second/IMG.jpg"])
def test_a_photo_has_one_name_whatever_the_batch(tmp_path, other):
    (tmp_path / "second").mkdir()
    first, second = (
        saved(tmp_path / "IMG.jpg", landscape(60)),
        saved(tmp_path / other, landscape(90)),
    )
    out = tmp_path / "out"
    assert run("export", first, second, "-o", out) == 0
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    for photos in ([second], [first], [second, first]):
        assert run("export", *photos, "-o", out, "--overwrite") == 0
        assert {path.name: path.read_bytes() for path in out.iterdir()} == before
    assert len(set(before.values())) == 2


def test_several_photos_open_the_window(tmp_path):
    opened = []
    run(tmp_path / "a.jpg", tmp_path / "b.jpg", window=opened.extend)
    assert opened == [tmp_path / "a.jpg", tmp_path / "b.jpg"]


def test_on_windows_wildcards_are_expanded(tmp_path, monkeypatch):
    monkeypatch.setattr(commands, "sys", type(sys)("sys"))
    commands.sys.platform = "win32"
    (folder := tmp_path / "[best]").mkdir()
    for name in ("room-1.png", "room-2.png", "hall.png"):
        saved(folder / name, landscape(30))
    assert run("export", folder / "room-*.png") == 0
    assert len(list(folder.glob("*-darkroom.jpg"))) == 2


KERNEL = "from darkroom.imaging.jit import kernel\n@kernel\ndef f(x):\n    return x + 1\n"
DAMAGE = """
import pathlib, importlib, numba.core.caching, adding
def works():
    assert importlib.reload(adding).f(1) == 2
    return sum(adding.f.stats.cache_hits.values())
works()
for pattern, content in [("*.nbi", b""), ("*.nbc", b""), ("*.nbi", bytes(99)), ("*.nbc", b"x")]:
    (path,) = pathlib.Path("cache").rglob(pattern)
    path.write_bytes(content)
    assert (works(), works()) == (0, 1), pattern
def full(*arguments):
    raise OSError(28, "No space left on device")
numba.core.caching.IndexDataCacheFile._open_for_write = full
path.write_bytes(b"")
works()
"""


def test_a_damaged_or_full_kernel_cache_is_mended_or_done_without(tmp_path):
    (tmp_path / "adding.py").write_text(KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    done = subprocess.run([sys.executable, "-c", DAMAGE], cwd=tmp_path, env=environment)
    assert done.returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize("megabytes", [500, 900, 1050])
def test_near_a_memory_cap_an_export_says_so(tmp_path, megabytes):
    photo = saved(tmp_path / "large.jpg", np.zeros((5800, 8700), np.uint8))
    command = (
        f'ulimit -v {megabytes << 10}; exec "$0" -m darkroom export "$1" --format tiff --depth 16'
    )
    done = subprocess.run(
        ["sh", "-c", command, sys.executable, photo], capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "large.jpg: not enough memory" in done.stderr and done.stderr.count("\n") == 1
