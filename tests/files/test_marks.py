"""Stars, flags and labels, as other programs write and read them."""

import shutil
import subprocess
from dataclasses import replace

import pytest
from files.samples import exiftool, needs_exiftool
from files.test_carrying import packet
from pictures import landscape, saved

from darkroom import DarkroomError, Photo
from darkroom.cli.commands import run
from darkroom.files.metadata.marks import Marks, change_marks, read_marks
from darkroom.files.sidecars.notes import frames_of, move_to_bin

DARKTABLES = '<darktable:colorlabels xmlns:darktable="http://darktable.sf.net/"><rdf:Seq><rdf:li>2</rdf:li></rdf:Seq></darktable:colorlabels>'


@pytest.fixture
def photo(tmp_path):
    return saved(tmp_path / "a.jpg", landscape(60))


@pytest.mark.parametrize(
    ("theirs", "marks"),
    [
        (packet('xmp:Rating="3" xmp:Label="Blue"'), Marks(3, "", "blue")),
        (packet("", "<xmp:Rating>-1</xmp:Rating>" + DARKTABLES), Marks(0, "reject", "green")),
        (
            packet('xmlns:k="http://www.digikam.org/ns/1.0/" k:PickLabel="3" k:ColorLabel="3"'),
            Marks(0, "pick", "yellow"),
        ),
        (
            packet('xmp:Rating="4.0"').replace(b"xmp:", b"xap:").replace(b":xmp=", b":xap="),
            Marks(4),
        ),
    ],
)
@pytest.mark.parametrize("name", ["a.xmp", "a.jpg.xmp"])
def test_theirs_are_read_and_ours_replace_them_in_the_same_file(photo, name, theirs, marks):
    photo.with_name(name).write_bytes(theirs)
    assert read_marks(photo) == marks
    for ours in (Marks(2, "reject", "red"), Marks(5, "pick"), Marks()):
        change_marks(photo, lambda _, ours=ours: ours)
        assert read_marks(photo) == ours
    assert [path.name for path in photo.parent.glob("*.xmp")] == [name]


@needs_exiftool
def test_exiftool_reads_ours_and_all_else_is_kept(photo):
    original, sidecar = photo.read_bytes(), photo.with_suffix(".xmp")
    sidecar.write_bytes(packet('crs:Exposure2012="+1.5" photoshop:City="Århus"'))
    assert run(["rate", str(photo), "--stars", "4", "--label", "red"], None) == 0
    tags = exiftool(sidecar)[0]
    names = "XMP-xmp:Rating", "XMP-xmp:Label", "XMP-crs:Exposure2012", "XMP-photoshop:City"
    assert [str(tags[name]) for name in names] == ["4", "Red", "+1.5", "Århus"]
    assert photo.read_bytes() == original


@needs_exiftool
def test_a_cameras_own_stars_count_until_they_are_changed(photo):
    subprocess.run(["exiftool", "-q", "-XMP:Rating=3", photo], check=True)
    assert Photo.open(photo).rating == 3
    Photo.open(photo).rate(0)
    assert Photo.open(photo).rating == 0


@needs_exiftool
@pytest.mark.skipif(not shutil.which("darktable-cli"), reason="needs darktable")
def test_darktable_reads_our_stars_and_we_read_its_own(photo, tmp_path):
    change_marks(photo, lambda marks: replace(marks, stars=4, label="blue"))
    folders = ["--configdir", tmp_path / "dt", "--cachedir", tmp_path / "dt"]
    subprocess.run(
        ["darktable-cli", photo, tmp_path / "b.jpg", "--core", *folders],
        capture_output=True,
        check=True,
    )
    assert read_marks(tmp_path / "b.jpg") == Marks(4, "", "blue")


def test_a_damaged_sidecar_is_left_alone(photo):
    photo.with_suffix(".xmp").write_text("<x:xmp")
    with pytest.raises(DarkroomError, match=r"a\.xmp: .*left as it is"):
        Photo.open(photo).rate(1)
    assert photo.with_suffix(".xmp").read_text() == "<x:xmp"


def test_a_reject_takes_its_twin_and_sidecars_but_not_one_that_it_shares(tmp_path, monkeypatch):
    names = [
        "a.nef",
        "a.JPG",
        "a.xmp",
        "a.nef.darkroom.json",
        "b.png",
        "b.png.xmp",
        "b.tif",
        "b.xmp",
    ]
    paths = [tmp_path / name for name in names]
    for path in paths:
        path.touch()
    binned = []
    monkeypatch.setattr("send2trash.send2trash", binned.append)
    frames = frames_of([paths[0], paths[1], paths[4]])
    assert move_to_bin(frames) == ([paths[0], paths[4]], [])
    assert sorted(binned) == sorted(map(str, paths[:6]))
