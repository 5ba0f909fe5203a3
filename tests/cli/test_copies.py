import json

import pytest
from measures import chroma
from pictures import COFFEE, edit_of, landscape, pixels_of, saved

from darkroom import DarkroomError, Edit, Photo
from darkroom.cli.commands import run
from darkroom.edit.merging import merged
from darkroom.files.sidecars.sidecar import beside

MONO = {"name": "mono", "edit": {"grade": {"monochrome": True}}}


@pytest.fixture
def photo(tmp_path):
    path = saved(tmp_path / "a.png", landscape(90))
    copies = [MONO, {"name": "x/{y}", "edit": {"look": {"model": COFFEE}}}]
    beside(path).write_text(json.dumps({"light": {"exposure": 1}, "copies": copies}))
    return path


def export(photo, *options):
    code = run(["export", str(photo), "-o", f"{photo.parent}/out/", *options], None)
    return code, sorted(one.stem for one in (photo.parent / "out").glob("*"))


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ([], ["a-darkroom"]),
        (["--copy", "mono"], ["a-mono-darkroom"]),
        (["--all-copies"], ["a-darkroom", "a-mono-darkroom", "a-x-{y}-darkroom"]),
        (["--all-copies", "--name", "{copy}_{name}"], ["a", "mono_a", "x-{y}_a"]),
        (["--all-copies", "--name", "{n:02}"], ["01", "01-mono", "01-x-{y}"]),
    ],
)
def test_each_is_exported_under_its_own_name(photo, options, names):
    assert export(photo, *options) == (0, names)


def test_a_copy_is_a_whole_edit_that_other_options_change(photo):
    export(photo, "--copy", "MONO", "--format", "png", "--set", "crop.left=0.5")
    (result,) = map(pixels_of, (photo.parent / "out").iterdir())
    copy = Edit.load(beside(photo)).copy_named("mono")
    assert copy == edit_of(**MONO["edit"]) and chroma(result).max() < 1
    assert (result == Photo.open(photo).render(copy.set("crop.left", 0.5))).all()


def test_a_missing_copy_names_the_photo_and_those_that_it_has(photo, capsys):
    assert export(photo, "--copy", "sepia") == (1, [])
    assert "a.png: its edit has no copy called 'sepia'; it has mono" in capsys.readouterr().err


def test_a_saved_copy_needs_no_model(photo):
    assert Edit.load(beside(photo)).to_dict()["copies"][1]["edit"]["look"]["measured"]


@pytest.mark.parametrize("names", [["a", "A"], [" "]])
def test_copies_need_names_of_their_own(names):
    with pytest.raises(DarkroomError, match="name"):
        edit_of(copies=[{"name": one} for one in names])


def test_copies_that_were_changed_in_two_places_lose_nothing():
    base = edit_of(copies=[MONO])
    ours, theirs = (
        base.set("copies.0.edit.light.exposure", stops).set(
            "copies.1", {"name": "new", "edit": {"light": {"tint": stops / 4}}}
        )
        for stops in (1, 2)
    )
    edit = merged(base, ours, theirs).edit
    assert [one.name for one in edit.copies] == ["mono", "new", "new 2"]
    assert {one.edit.light.exposure for one in (*edit.copies, *edit.snapshots)} == {0, 1, 2}
