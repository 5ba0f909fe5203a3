import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from measures import chroma, levels_apart, stops_between
from pictures import CAMERA, COFFEE, edit_of, landscape, pixels_of, saved

from darkroom import Edit, Photo
from darkroom.cli import demo
from darkroom.cli.commands import run


@pytest.fixture
def darkroom(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that holds `a.png`, and gives its status and its errors."""
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "a.png", landscape(120))

    def darkroom(*arguments):
        status = run([str(argument) for argument in arguments], lambda path: 0)
        printed = capsys.readouterr()
        darkroom.output = printed.out
        return status, printed.err

    return darkroom


def stops_in(name):
    return round(float(stops_between(landscape(120), pixels_of(name)).mean()), 1)


def test_the_sidecar_applies_unless_an_edit_is_given_and_set_comes_last(darkroom):
    edit_of(light={"exposure": -1}).save("a.png.darkroom.json")
    edit_of(light={"exposure": -2}).save("other.json")
    assert darkroom("export", "a.png") == (0, "")
    darkroom("export", "a.png", "--edit", "other.json", "-o", "b.png")
    darkroom("export", "a.png", "--set", "light.exposure=-0.5", "-o", "c.png")
    assert [stops_in(name) for name in ("a-darkroom.jpg", "b.png", "c.png")] == [-1, -2, -0.5]


@pytest.mark.parametrize("kind", ["look", "palette"])
def test_a_saved_look_gives_what_its_model_does(darkroom, kind):
    assert darkroom("look", shutil.copy(COFFEE, "model.png"), "-o", "saved.json") == (0, "")
    darkroom("export", "a.png", f"--{kind}", "model.png", "-o", "direct.png")
    Path("model.png").unlink()
    darkroom("export", "a.png", f"--{kind}", "saved.json", "-o", "saved.png")
    assert levels_apart(pixels_of("saved.png"), pixels_of("direct.png")) == 0
    assert levels_apart(pixels_of("saved.png"), landscape(120)) > 20


@pytest.mark.parametrize("option", [("--look", "documentary"), ("--match", CAMERA)])
def test_a_monochrome_model_gives_a_monochrome_print(darkroom, option):
    assert darkroom("export", "a.png", *option, "-o", "out.png") == (0, "")
    assert chroma(pixels_of("out.png")).mean() < 1


def test_a_folder_is_exported_past_a_bad_file_and_a_clash_of_names(darkroom):
    saved(Path("a.jpg"), landscape(60))
    saved(Path("фото 写真.png"), landscape(60))
    Path("bad.jpg").write_text("no photo")
    status, errors = darkroom("export", ".", "-o", "out", "--format", "tiff", "--depth", 16)
    assert (status, errors.count("\n")) == (1, 1)
    assert "bad.jpg" in errors
    names = {path.name for path in Path("out").iterdir()}
    assert names == {"a-darkroom.tif", "a-darkroom-2.tif", "фото 写真-darkroom.tif"}


def test_nothing_is_overwritten_unasked_and_a_source_never(darkroom):
    Path("out.png").write_text("earlier")
    status, errors = darkroom("export", "a.png", "-o", "out.png")
    assert (status, Path("out.png").read_text()) == (1, "earlier")
    assert "out.png: already exists" in errors
    assert darkroom("export", "a.png", "-o", "out.png", "--overwrite") == (0, "")
    source = shutil.copy("a.png", "a-darkroom.png")
    status, errors = darkroom("export", "a.png", source, "--format", "png", "--overwrite")
    assert (status, Path(source).read_bytes()) == (1, Path("a.png").read_bytes())


@pytest.mark.parametrize("text", ["{", '{"version": 7}', '{"look": {"model": "gone.jpg"}}'])
def test_a_photo_whose_sidecar_cannot_be_used_is_refused(darkroom, text):
    Path("a.png.darkroom.json").write_text(text)
    status, errors = darkroom("export", "a.png")
    assert (status, errors.count("\n")) == (1, 1)
    assert "a.png.darkroom.json" in errors
    assert not Path("a-darkroom.jpg").exists()


@pytest.mark.parametrize(
    ("line", "status", "named"),
    [
        ("export gone.jpg", 1, "gone.jpg"),
        ("info empty.jpg", 1, "empty.jpg"),
        ("export a.png --look empty.jpg", 1, "empty.jpg"),
        ("export a.png --palette nonesuch", 1, "golden-hour"),
        ("export a.png --edit gone.json", 1, "gone.json"),
        ("merge a.png -o out.exr", 1, "two"),
        ("export a.png --set light.exposur=1", 2, "light.exposure?"),
        ("export a.png --set light.contrast=9", 2, "light.contrast"),
        ("export a.png --set light.tint", 2, "KEY=VALUE"),
        ("export a.png -o out.xyz", 2, "out.xyz"),
        ("export a.png -o out.jpg --depth 16", 2, "depth"),
        ("export a.png --quality 0", 2, "quality"),
        ("export a.png empty.jpg -o out.jpg", 2, "folder"),
        ("export", 2, "PHOTO"),
        ("exprot a.png", 2, "exprot"),
    ],
)
def test_an_error_is_one_line_that_names_its_cause(darkroom, line, status, named):
    Path("empty.jpg").touch()
    found, errors = darkroom(*line.split())
    assert (found, errors.count("\n")) == (status, 1)
    assert named in errors


def test_info_gives_the_size_depth_and_range(darkroom):
    assert darkroom("info", "a.png") == (0, "")
    for fact in ("120 x 80", "8-bit", "sRGB", "stops"):
        assert fact in darkroom.output


def test_lut_says_what_it_cannot_carry(darkroom):
    Edit().set("stylize.amount", 1).save("a.png.darkroom.json")
    status, errors = darkroom("lut", "a.png", "-o", "a.cube")
    assert (status, len(Path("a.cube").read_text().splitlines())) == (0, 2 + 33**3)
    assert "stylisation" in errors


def test_the_demo_writes_a_before_and_after(tmp_path):
    demo.main(tmp_path / "pair.jpg")
    assert Photo.open(tmp_path / "pair.jpg").size == (1280, 427)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.long
def test_fifty_photos_take_no_more_memory_than_five(tmp_path):
    """A peak depends on how threads happen to overlap. What is held between photos does not."""
    photo, edit = saved(tmp_path / "a.jpg", landscape(1500)), tmp_path / "edit.json"
    edit.write_text(json.dumps({"light": {"exposure": 1}, "look": {"grain_amount": 1}}))
    (shoot := tmp_path / "shoot").mkdir()
    for number in range(50):
        os.link(photo, shoot / f"{number}.jpg")
    program = """import sys
from darkroom.cli.commands import run
from darkroom.engine.exporting import batch
tidy = batch.give_back_freed_blocks
def report():
    tidy()
    print(open("/proc/self/status").read().split("RssAnon:")[1].split()[0], file=sys.stderr)
batch.give_back_freed_blocks = report
assert run(sys.argv[1:], None) == 0"""
    command = [sys.executable, "-c", program, "export", shoot, "--edit", edit, "--jobs", "1"]
    held = [
        int(kib) for kib in subprocess.run(command, capture_output=True, check=True).stderr.split()
    ]
    assert len(held) == 49
    growth = (min(held[-10:]) - min(held[5:15])) / 35
    assert growth < 1500 * 1000 * 3 / 1024 / 4  # A quarter of the least that a photo could leave.
