"""A kill, a cancel or a full disk leaves the earlier file and no part of the new one."""

import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from darkroom.errors import Cancelled, DarkroomError
from darkroom.files.atomic import write_whole

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="relies on Linux")


@pytest.fixture(params=["unnamed", "portable"])
def either_way(request, monkeypatch):
    if request.param == "portable":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "photo.jpg").write_bytes(b"earlier")
    return tmp_path / "photo.jpg"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_file_is_replaced_only_when_asked(earlier, either_way):
    with pytest.raises(DarkroomError, match=r"^photo\.jpg: already exists$") as refusal:
        write_whole(earlier, b"new", overwrite=False)
    assert refusal.value.__cause__.errno == errno.EEXIST
    assert contents(earlier.parent) == {"photo.jpg": b"earlier"}
    write_whole(earlier, memoryview(b"new"), overwrite=True)
    assert contents(earlier.parent) == {"photo.jpg": b"new"}


def test_of_many_writers_to_one_name_exactly_one_wins(tmp_path, either_way):
    with ThreadPoolExecutor(8) as pool:
        attempts = [
            pool.submit(write_whole, tmp_path / "one", bytes([n]) * 99_999, overwrite=False)
            for n in range(8)
        ]
    (winner,) = (n for n, attempt in enumerate(attempts) if not attempt.exception())
    assert contents(tmp_path) == {"one": bytes([winner]) * 99_999}


@on_linux
def test_permissions_are_those_of_any_file(earlier, either_way):
    write_whole(earlier.with_name("new"), b"new", overwrite=False)
    assert earlier.with_name("new").stat().st_mode == earlier.stat().st_mode
    earlier.chmod(0o600)
    write_whole(earlier, b"new", overwrite=True)
    assert earlier.stat().st_mode & 0o777 == 0o600


def test_a_cancel_at_the_last_moment_leaves_the_earlier_file(earlier, either_way):
    def cancel():
        raise Cancelled

    with pytest.raises(Cancelled):
        write_whole(earlier, b"new", overwrite=True, check=cancel)
    assert contents(earlier.parent) == {"photo.jpg": b"earlier"}


@on_linux
def test_a_kill_leaves_the_earlier_file(earlier):
    script = (
        "import pathlib, sys, darkroom.files.atomic as atomic\n"
        "wait = lambda: input('written\\n')\n"
        "atomic.write_whole(pathlib.Path(sys.argv[1]), bytes(10**6), overwrite=True, check=wait)"
    )
    command = [sys.executable, "-c", script, earlier]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline() == b"written\n"
        writer.kill()
    assert writer.returncode == -signal.SIGKILL
    assert contents(earlier.parent) == {"photo.jpg": b"earlier"}


@on_linux
def test_a_write_that_the_kernel_cuts_short_leaves_the_earlier_file(earlier, either_way):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, limits[1]))
    try:
        with pytest.raises(DarkroomError, match=r"^photo\.jpg: cannot be written") as failure:
            write_whole(earlier, bytes(100_000), overwrite=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert failure.value.__cause__.errno == errno.EFBIG
    assert contents(earlier.parent) == {"photo.jpg": b"earlier"}


@on_linux
def test_a_full_disk_leaves_the_earlier_file(tmp_path):
    def on_a_small_disk(*command):
        mount = 'mount -t tmpfs -o size=64k none "$0" && cd "$0" && exec "$@"'
        private = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, tmp_path]
        return subprocess.run([*private, *command], capture_output=True, text=True)

    if not Path("/usr/bin/unshare").exists() or on_a_small_disk("true").returncode:
        pytest.skip("cannot mount a small disk here")
    script = (
        "import os, pathlib, darkroom.files.atomic as atomic\n"
        "path = pathlib.Path('photo.jpg')\n"
        "path.write_text('earlier')\n"
        "try: atomic.write_whole(path, bytes(10**6), overwrite=True)\n"
        "finally: print(*os.listdir(), path.read_text())"
    )
    result = on_a_small_disk(sys.executable, "-c", script)
    assert result.stdout == "photo.jpg earlier\n"
    assert result.stderr.endswith("photo.jpg: cannot be written: no space left on device\n")


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(DarkroomError, match=r"there is no folder .*gone"):
        write_whole(tmp_path / "gone" / "photo.jpg", b"new", overwrite=False)
