"""A bad file gets one line that names it, and nothing else is printed."""

import os
import struct
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
from files.samples import EVERY_FORMAT, SCENE_8, by_pillow, png_chunk

from darkroom.errors import DarkroomError
from darkroom.files.decode import read_picture, read_size, read_small
from darkroom.files.readers.hush import hushed

SIDE = 20_000


def patched(format, landmark, offset, replacement):
    data = bytearray(EVERY_FORMAT[format]())
    at = data.index(landmark) + offset
    data[at : at + len(replacement)] = replacement
    return bytes(data)


def enlarged_tiff(format):
    data = EVERY_FORMAT[format]()
    for tag, side in ((256, 96), (257, 64), (278, 64)):
        data = data.replace(*(struct.pack("<HHII", tag, 4, 1, value) for value in (side, SIDE)))
    return data


HUGE_IHDR = png_chunk(b"IHDR", struct.pack(">II5B", SIDE, SIDE, 8, 2, 0, 0, 0))
TOO_LARGE = {
    "jpeg": lambda: patched("jpeg", b"\xff\xc0", 5, struct.pack(">HH", SIDE, SIDE)),
    "png": lambda: patched("png", b"IHDR", -4, HUGE_IHDR),
    "tiff": lambda: enlarged_tiff("plain tiff"),
    "dng": lambda: enlarged_tiff("dng"),
    "webp": lambda: patched("webp", b"VP8L", 9, b"\xff\xff\xff\x0f"),
    "avif": lambda: patched("avif", b"ispe", 8, struct.pack(">II", SIDE, SIDE)),
    "jxl": lambda: b"\xff\x0a" + (2 << 1 | SIDE - 1 << 3 | 1 << 21).to_bytes(30, "little"),
    "bmp": lambda: patched("bmp", b"BM", 18, struct.pack("<ii", SIDE, SIDE)),
    "exr": lambda: patched("exr", b"displayWindow", 32, struct.pack("<ii", SIDE, SIDE)),
    "radiance": lambda: b"#?RADIANCE\n\n-Y 20000 +X 20000\n",
    "pfm": lambda: b"PF\n20000 20000\n-1\n",
}


@pytest.mark.parametrize("format", TOO_LARGE)
def test_a_huge_picture_is_refused_from_its_header(format, saved):
    path = saved(TOO_LARGE[format](), "huge")
    os.truncate(path, 300_000_000)
    tracemalloc.start()
    try:
        for read in (read_picture, read_size):
            with pytest.raises(DarkroomError, match=r"^huge: too large.*250$"):
                read(path)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("share", [0.02, 0.3, 0.6, 0.9])
@pytest.mark.parametrize("format", EVERY_FORMAT)
def test_a_truncated_file_is_never_a_silent_half_picture(format, share, saved, capfd):
    data = EVERY_FORMAT[format]()
    path = saved(data[: int(len(data) * share)], "cut.dat")
    for read in (read_picture, lambda path: read_small(path, 12)):
        try:
            assert read(path).warnings
        except DarkroomError as error:
            assert str(error).startswith("cut.dat: ") and "\n" not in str(error)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("share", [0.5, 0.7, 0.9])
def test_a_cut_jpeg_is_caught_even_with_its_end_marker_put_back(share, opened):
    data = EVERY_FORMAT["jpeg"]()
    with pytest.raises(DarkroomError, match="truncated"):
        opened(data[: int(len(data) * share)] + b"\xff\xd9")


def test_whole_jpegs_are_not_taken_for_cut_ones(opened):
    assert not opened(by_pillow(np.full_like(SCENE_8, 128), "JPEG")).warnings
    assert not opened(EVERY_FORMAT["jpeg"]() + b"a clip or a maker's trailer").warnings
    assert opened(EVERY_FORMAT["jpeg"]()[:-2]).size == (96, 64)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", EVERY_FORMAT)
def test_random_damage_gives_a_picture_or_one_line(format, saved, capfd):
    random = np.random.default_rng(3)
    whole = np.frombuffer(EVERY_FORMAT[format](), np.uint8)
    for _ in range(8):
        data = whole.copy()
        data[random.integers(len(data) // 4, len(data), 12)] = random.integers(0, 256, 12)
        try:
            assert np.isfinite(read_picture(saved(data.tobytes(), "bad.dat")).samples).all()
        except DarkroomError as error:
            assert str(error).startswith("bad.dat: ") and "\n" not in str(error)
            assert not isinstance(error.__cause__, Warning)
    assert capfd.readouterr() == ("", "")


def test_what_is_no_photo_is_named_with_the_cause(tmp_path, saved):
    for path, cause in (
        (tmp_path / "gone.jpg", "no such file"),
        (tmp_path, "a folder"),
        (saved(b"", "empty.jpg"), "empty"),
        (saved(b"Dear diary, " * 99, "text.jpg"), "not an image"),
    ):
        with pytest.raises(DarkroomError, match=f"^{path.name}: .*{cause}"):
            read_picture(path)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
def test_running_out_of_memory_is_one_line(saved):
    path = saved(patched("jpeg", b"\xff\xc0", 5, struct.pack(">HH", 15_000, 15_000)), "big.jpg")
    script = (
        "import pathlib, psutil, resource, sys, darkroom.files.decode as decode\n"
        "limit = psutil.Process().memory_info().vms + 200_000_000\n"
        "resource.setrlimit(resource.RLIMIT_AS, (limit, limit))\n"
        "decode.read_picture(pathlib.Path(sys.argv[1]))"
    )
    errors = subprocess.run([sys.executable, "-c", script, path], capture_output=True).stderr
    assert errors.rstrip().endswith(b"DarkroomError: big.jpg: not enough memory to open it")


def test_a_jpeg_loads_no_library_that_it_does_not_need(saved):
    script = (
        "import pathlib, sys, darkroom.files.decode as decode\n"
        "decode.read_picture(pathlib.Path(sys.argv[1]))\n"
        "print(*sys.modules)"
    )
    command = [sys.executable, "-c", script, saved(EVERY_FORMAT["jpeg"]())]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert not loaded & {"cv2", "PIL", "exiv2", "rawpy", "tifffile", "OpenEXR", "numba", "scipy"}


def test_hushing_a_decoder_does_not_silence_other_threads(capfd):
    def speak():
        print("done")
        os.write(2, b"other.jpg: already exists\n")

    with hushed():
        thread = threading.Thread(target=speak)
        thread.start()
        thread.join()
    assert capfd.readouterr() == ("done\n", "other.jpg: already exists\n")
