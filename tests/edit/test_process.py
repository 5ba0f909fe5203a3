"""One number chooses the generation of the methods, and one table the starting values."""

import json
import re
import zlib
from pathlib import Path

import pytest
from measures import levels_apart
from pictures import CHELSEA, COFFEE, ON_SKY, edit_of, pixels_of

import darkroom
from darkroom import DarkroomError, Edit, Photo
from darkroom.cli.commands import run
from darkroom.edit.history import History
from darkroom.edit.parts import slow_settings
from darkroom.edit.process import NEWEST, TODAYS, choices
from darkroom.files.sidecars import histories


@pytest.mark.parametrize(
    ("data", "process"),
    [
        ({}, NEWEST),
        ({"version": 1}, 1),
        ({"version": 2}, 2),
        ({"version": 3}, 3),
        ({"process": 2}, 2),
    ],
)
def test_a_file_and_its_snapshots_get_their_process_and_keep_it_when_saved(data, process):
    edit = Edit.from_dict(data | {"snapshots": [{"edit": {}}]})
    assert edit.process == edit.snapshots[0].edit.process == process
    assert Edit.from_dict(edit.to_dict()) == edit and edit.to_dict()["version"] == 3


def test_either_key_brings_an_edit_of_version_1_forward():
    first = Edit.from_dict({"version": 1})
    assert choices(first.set("process", NEWEST)) == TODAYS
    assert choices(first.set("development", 2)) == choices(Edit.from_dict({"version": 2}))
    assert Edit().set("process", 1) == first == Edit.from_dict({"process": 1})
    with pytest.raises(DarkroomError, match="process: expected a number from 1 to"):
        Edit.from_dict({"process": NEWEST + 1})


def test_one_photo_renders_two_processes_in_turn_without_mixing_them():
    edits = [edit_of(version=version, light={"vibrance": 1}) for version in (2, 3)]
    photo, alone = Photo.open(COFFEE), [Photo.open(COFFEE).render(edit) for edit in edits]
    assert [levels_apart(photo.render(edits[n]), alone[n]) for n in (0, 1, 0)] == [0, 0, 0]
    assert levels_apart(*alone) > 3


def test_an_earlier_days_undo_steps_keep_their_process(tmp_path):
    steps = [["Open", {}], ["Exposure", {"light": {"exposure": 1}}]]
    (path := histories._path(tmp_path / "a.jpg")).parent.mkdir(parents=True)
    path.write_bytes(
        zlib.compress(json.dumps({"version": 2, "position": 1, "steps": steps}).encode())
    )
    assert [step.edit.process for step in histories.read_history(tmp_path / "a.jpg").steps] == [
        2,
        2,
    ]


def test_only_one_module_asks_which_process_an_edit_is_in():
    asking = re.compile(r"\.(process|development)\s*(==|!=|<|>|in\b)")
    modules = Path(darkroom.__file__).parent.rglob("*.py")
    assert [one.name for one in modules if asking.search(one.read_text("utf-8"))] == ["process.py"]


def test_the_command_line_and_a_script_start_a_look_a_palette_and_a_region_alike(
    tmp_path, no_weights
):
    region = {"exposure": -1, "strokes": [{"points": ON_SKY}]}
    models = ["--look", COFFEE, "--palette", COFFEE, "--set", f"regions.0={json.dumps(region)}"]
    assert (
        run(["export", CHELSEA, *models, "--starting-values", "-o", str(tmp_path / "a.png")], None)
        == 0
    )
    edit = edit_of(
        regions=[Edit.starting_values("region") | region],
        **{part: Edit.starting_values(part) | {"model": COFFEE} for part in ("look", "palette")},
    )
    assert levels_apart(pixels_of(tmp_path / "a.png"), Photo.open(CHELSEA).render(edit)) == 0
    assert (edit.regions[0].protect_whites, edit.look.restraint, edit.palette.amount) == (
        1,
        1,
        0.35,
    )
    with pytest.raises(DarkroomError, match="one of region, stroke, look, palette"):
        Edit.starting_values("sky")


def test_only_what_is_declared_to_refit_calls_for_a_draft():
    edit = edit_of(regions=[{"select": "sky"}])
    quick = {"light.exposure": 1, "regions.0.exposure": 1, "grade.black": 1, "dodge_burn.amount": 2}
    slow = {"look.tone": 0.5, "regions.0.select": "people", "raw.kelvin": 3000, "process": 2}
    for key, value in (quick | slow).items():
        assert (slow_settings(edit.set(key, value)) != slow_settings(edit)) == (key in slow), key


def test_a_history_keeps_a_process_that_is_newer_than_its_format(tmp_path, monkeypatch):
    monkeypatch.setattr("darkroom.edit.codec.VERSION", 2)
    histories.write_history(tmp_path / "a.jpg", History(Edit()).steps, 0)
    assert histories.read_history(tmp_path / "a.jpg").steps[0].edit.process == NEWEST
