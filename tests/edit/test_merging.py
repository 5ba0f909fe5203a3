"""Two edits of one photo, made apart, lose nothing when they meet."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from any_edit import any_edit, seeded
from hypothesis import given
from pictures import ON_HILLS, ON_SKY, region

from darkroom import DarkroomError, Edit
from darkroom.edit import codec
from darkroom.edit.merging import merged
from darkroom.edit.plain import PlainEdit
from darkroom.files import atomic
from darkroom.files.sidecars import sidecar
from darkroom.files.sidecars.sidecar import Reading, beside, read_sidecar, save_sidecar

SKY, HILLS = region(ON_SKY, name="sky"), region(ON_HILLS, name="hills")


def edit(**sections):
    return codec.from_dict(PlainEdit, sections)


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "joined"),
    [
        ([], [HILLS], [SKY], [SKY, HILLS]),
        ([SKY, HILLS], [HILLS, SKY], [SKY, HILLS, {}], [SKY, HILLS, {}]),
        ([], [SKY], [SKY], [SKY]),
        ([SKY, HILLS], [HILLS], [SKY, HILLS | {"tint": 1}], [HILLS | {"tint": 1}]),
        (
            [SKY, HILLS],
            [HILLS | {"blur": 1}],
            [SKY, HILLS | {"tint": 1}],
            [HILLS | {"blur": 1, "tint": 1}],
        ),
        ([SKY], [], [SKY | {"tint": 1}], [SKY | {"tint": 1}]),
        ([SKY], [SKY | {"tint": 1}], [], [SKY | {"tint": 1}]),
    ],
)
def test_regions_are_joined_one_by_one(base, ours, theirs, joined):
    result = merged(*(edit(regions=one) for one in (base, ours, theirs)))
    assert result == (edit(regions=joined), False)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({"light": {"tint": 1}}, {"light": {"tint": -1}}),
        ({"crop": {"left": 0.6}}, {"crop": {"right": 0.4}}),
    ],
)
def test_what_cannot_be_joined_is_kept_as_a_snapshot(ours, theirs):
    joined, clashed = merged(PlainEdit(), edit(**ours), edit(**theirs))
    assert clashed
    assert joined == edit(**ours, snapshots=[{"name": "From elsewhere", "edit": theirs}])


@seeded(5)
@given(any_edit, any_edit, any_edit)
def test_any_two_edits_join_into_one_that_can_be_saved(base, ours, theirs):
    base, ours, theirs = (codec.from_dict(PlainEdit, one) for one in (base, ours, theirs))
    joined = merged(base, ours, theirs).edit
    assert codec.from_dict(type(joined), codec.to_dict(joined)) == joined
    assert merged(base, base, theirs).edit == theirs


def test_a_write_that_lands_during_ours_is_read_first(tmp_path, monkeypatch):
    photo, flush = tmp_path / "a.jpg", os.fsync

    def slow(descriptor):
        monkeypatch.setattr(os, "fsync", flush)
        beside(photo).write_text('{"light": {"tint": 1}}')

    monkeypatch.setattr(os, "fsync", slow)
    save_sidecar(photo, edit(regions=[SKY]), Reading())
    assert read_sidecar(photo).edit == edit(regions=[SKY], light={"tint": 1})


def test_a_clash_with_no_room_for_a_snapshot_is_kept_in_a_file(tmp_path):
    photo, full = tmp_path / "a.jpg", [{"name": str(number)} for number in range(100)]
    read = save_sidecar(photo, edit(snapshots=full), Reading()).reading
    for tint in (1, -1):
        save_sidecar(photo, edit(snapshots=full, light={"tint": tint}), read)
    assert read_sidecar(photo).edit.light.tint == -1
    assert [Edit.load(path).light.tint for path in tmp_path.glob("*.kept-*")] == [1]


def test_a_write_protected_file_is_never_replaced(tmp_path):
    Edit().save(path := tmp_path / "kept.json")
    path.chmod(0o444)
    with pytest.raises(DarkroomError, match=r"kept\.json.*write-protected"):
        Edit().set("light.tint", 1).save(path)
    assert Edit.load(path) == Edit()


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_sidecar_that_windows_holds_open_is_tried_again(tmp_path, monkeypatch, refusals):
    photo, replace, left = tmp_path / "a.jpg", Path.replace, [refusals]
    read = save_sidecar(photo, PlainEdit(), Reading()).reading

    def held(*paths):
        left[0] -= 1
        if left[0] >= 0:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(*paths)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(atomic, "PAUSES", (0,) * 5)
    if refusals == 2:
        assert save_sidecar(photo, edit(regions=[SKY]), read).reading.path == beside(photo)
    else:
        with pytest.raises(DarkroomError, match="another program is using it"):
            save_sidecar(photo, edit(regions=[SKY]), read)
    assert not sidecar.elsewhere(photo).exists()
    assert list(tmp_path.iterdir()) == [beside(photo)]


WRITER = """
import itertools, sys
from dataclasses import replace
from pathlib import Path
from darkroom.edit.sections import Region
from darkroom.files.sidecars.sidecar import Reading, save_sidecar
read = Reading()
for number in range(20):
    name = f"{sys.argv[2]}{number}"
    edit = replace(read.edit, regions=(*read.edit.regions, Region(name=name)))
    read = save_sidecar(Path(sys.argv[1]), edit, read).reading
    print(name, flush=True)
"""


def test_writers_that_race_and_are_killed_lose_nothing_that_they_saved(tmp_path):
    photo, saved = tmp_path / "a.jpg", set()
    writers = [
        subprocess.Popen([sys.executable, "-c", WRITER, photo, name], stdout=-1, text=True)
        for name in "abcd"
    ]
    for lines, writer in zip((2, 5, 11, 20), writers, strict=True):
        saved |= {writer.stdout.readline().strip() for _ in range(lines)}
        writer.send_signal(signal.SIGKILL)
        saved |= set(writer.communicate()[0].split())
    names = [one.name for one in read_sidecar(photo).edit.regions]
    assert saved <= set(names) and len(names) == len(set(names)) >= 38
