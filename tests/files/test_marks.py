"""Stars, flags and labels, as other programs write and read them."""

import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from files.samples import exiftool, needs_exiftool
from files.test_carrying import packet
from pictures import landscape, saved

from darkroom import DarkroomError, Photo
from darkroom.cli.commands import run
from darkroom.files.metadata.marks import Marks, change_marks, read_marks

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


@pytest.mark.parametrize("stated", ["", 'photoshop:SidecarForExtension="NEF"'])
def test_a_sidecar_belongs_to_one_photo(tmp_path, stated):
    for name in ("a.NEF", "a.tif", "a.NEF.png"):
        (tmp_path / name).touch()
    (tmp_path / "a.xmp").write_bytes(theirs := packet(f'xmp:Rating="5" {stated}'))
    assert run(["rate", str(tmp_path / "a.tif"), "--flag", "reject"], None) == 0
    assert [read_marks(tmp_path / name).rating for name in ("a.NEF", "a.tif")] == [5, -1]
    assert (tmp_path / "a.xmp").read_bytes() == theirs
    (tmp_path / "a.xmp").rename(tmp_path / "a.NEF.xmp")
    assert read_marks(tmp_path / "a.NEF.png") == Marks()


def test_two_raws_of_one_name_keep_their_own_stars(tmp_path):
    for stars, name in enumerate(names := ("a.nef", "a.CR2", "a.dng"), 1):
        (tmp_path / name).touch()
        assert run(["rate", str(tmp_path / name), "--stars", str(stars)], None) == 0
    assert [read_marks(tmp_path / name).stars for name in names] == [1, 2, 3]


DM = 'xmlns:xmpDM="http://ns.adobe.com/xmp/1.0/DynamicMedia/"'
AS_VERSION_2_REJECTED = (
    f'xmp:Rating="-1" {DM} xmpDM:pick="-1" xmlns:k="http://www.digikam.org/ns/1.0/" k:PickLabel="1"'
)


@pytest.mark.parametrize("earlier", [False, True])
def test_another_programs_stars_undo_a_reject_and_outlast_a_label(photo, earlier):
    sidecar = photo.with_name("a.jpg.xmp")
    sidecar.write_bytes(packet(AS_VERSION_2_REJECTED if earlier else ""))
    if not earlier:
        Photo.open(photo).rate(-1)
    assert read_marks(photo).flag == "reject"
    sidecar.write_text(sidecar.read_text().replace('Rating="-1"', 'Rating="5"'))
    assert read_marks(photo) == Marks(5)
    assert run(["rate", str(photo), "--label", "red"], None) == 0
    assert read_marks(photo) == Marks(5, "", "red")
    assert 'Rating="5"' in sidecar.read_text() and '"-1"' not in sidecar.read_text()


@pytest.mark.parametrize(
    ("theirs", "marks"),
    [
        (f'{DM} xmpDM:good="True"', Marks(0, "pick")),
        (f'{DM} xmpDM:good="false" xmp:Rating="3"', Marks(3, "reject")),
        (f'{DM} xmpDM:good="False" xmpDM:pick="-1" xmp:Rating="3"', Marks(3, "reject")),
        ('xmp:Label="To print" photoshop:LabelColor="blue"', Marks(label="blue")),
        ('xmp:Label="Rot"', Marks(label="red")),
        ('xmp:Label="グリーン"', Marks(label="green")),
    ],
)
def test_lightrooms_flags_and_labels_are_read_and_replaced(photo, theirs, marks):
    (sidecar := photo.with_suffix(".xmp")).write_bytes(packet(theirs))
    assert read_marks(photo) == marks
    change_marks(photo, lambda old: replace(old, label="yellow"))
    assert read_marks(photo) == replace(marks, label="yellow")
    written = sidecar.read_text("utf-8")
    assert f'Rating="{marks.stars}"' in written and ("Gelb" in written) == ("Rot" in theirs)
    change_marks(photo, lambda _: Marks())
    assert read_marks(photo) == Marks() and "good" not in sidecar.read_text("utf-8")


def test_a_flag_that_lightroom_changes_after_us_counts(photo):
    change_marks(photo, lambda _: Marks(2, "pick"))
    sidecar = photo.with_name("a.jpg.xmp")
    sidecar.write_text(sidecar.read_text().replace('good="True"', 'good="False"'))
    assert read_marks(photo) == Marks(2, "reject")


@pytest.mark.parametrize(("encoding", "city"), [("ISO-8859-1", "Århus"), ("Shift_JIS", "東京")])
def test_a_sidecar_is_read_in_the_encoding_that_it_declares(photo, encoding, city):
    text = packet(f'xmp:Rating="4" photoshop:City="{city}"').decode()
    sidecar = photo.with_suffix(".xmp")
    sidecar.write_bytes(f'<?xml version="1.0" encoding="{encoding}"?>{text}'.encode(encoding))
    assert run(["export", str(photo), "--min-rating", "4"], None) == 0
    assert city.encode() in photo.with_name("a-darkroom.jpg").read_bytes()
    Photo.open(photo).rate(2)
    assert city in sidecar.read_text("utf-8")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"<x:xmp", "cut short"), (b"<a>\xe9</a>", "not UTF-8"), (b"<a/>", "not XMP")],
)
def test_a_photo_whose_rating_cannot_be_read_is_named(photo, capsys, content, cause):
    photo.with_suffix(".xmp").write_bytes(content)
    Photo.open(saved(photo.with_name("b.jpg"), landscape(60))).rate(5)
    assert run(["export", str(photo.parent), "--min-rating", "3"], None) == 1
    assert re.search(rf"a\.jpg was left out.*a\.xmp: .*{cause}", capsys.readouterr().err)
    assert [path.name for path in photo.parent.glob("*-darkroom.*")] == ["b-darkroom.jpg"]


@pytest.mark.parametrize("kind", ["webp", "tif", "png", "avif", "jxl"])
def test_stars_are_found_wherever_they_lie_in_a_large_file(tmp_path, kind):
    noise = np.random.default_rng(0).integers(0, 256, (400, 400, 3), np.uint8)
    (source := Photo.open(saved(tmp_path / "noise.png", noise))).rate(4)
    source.export(None, out := tmp_path / f"out.{kind}", quality=100)
    assert read_marks(out).stars == 4


def test_a_folder_is_rated_without_its_exports(photo):
    assert run(["export", str(photo)], None) == 0
    assert run(["rate", str(photo.parent), "--stars", "3"], None) == 0
    assert [path.name for path in photo.parent.glob("*.xmp")] == ["a.jpg.xmp"]
