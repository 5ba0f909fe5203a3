"""No command replaces an original, and the bin takes only what was itself rejected."""

import random
import shutil

import pytest
from files.dngs import dng_of, sensed
from files.test_carrying import packet
from measures import linear
from pictures import edit_of, landscape, saved

from darkroom import DarkroomError, Photo
from darkroom.cli.commands import run
from darkroom.files.atomic import write_whole
from darkroom.files.listing import photos_in
from darkroom.files.originals import sparing
from darkroom.files.sidecars.binning import move_to_bin, rejects_among
from darkroom.files.sidecars.notes import frames_of

pytestmark = pytest.mark.usefixtures("no_weights")


def darkroom(*arguments):
    return run([*map(str, arguments)], None)


def made(path, shade=0):
    if path.suffix.lower() in (".dng", ".nef"):
        path.write_bytes(dng_of(sensed(linear(landscape(48) + shade) / 2)))
        return path
    return saved(path, landscape(48) + shade)


def contents(folder):
    return {path: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def shoot(tmp_path):
    (folder := tmp_path / "shoot").mkdir()
    for number in range(1, 6):
        made(folder / f"IMG_{number:04}.jpg", number)
    return folder


def test_a_photo_that_was_filtered_out_is_still_an_original(shoot, capsys):
    darkroom("rate", shoot / "IMG_0004.jpg", shoot / "IMG_0005.jpg", "--stars", 5)
    before = contents(shoot)
    assert darkroom("export", shoot, "--min-rating", 5, "--name", "IMG_{n:04}", "--overwrite") == 1
    assert contents(shoot) == before
    assert capsys.readouterr().err.count("never overwritten") == 2


@pytest.mark.parametrize(
    "flag", ["--match", "--look", "--palette", "--match-shoot", "--watermark-file"]
)
def test_a_model_or_a_watermark_is_an_original_by_any_name(shoot, flag):
    photo, model, link = shoot / "IMG_0001.jpg", shoot / "IMG_0002.jpg", shoot / "link.jpg"
    link.symlink_to(model)
    before = contents(shoot)
    for output in (model, link):
        assert darkroom("export", photo, flag, model, "-o", output, "--overwrite") == 1
    assert contents(shoot) == before


def test_one_photos_model_is_not_replaced_by_anothers_export(shoot, tmp_path):
    model = made(tmp_path / "1.jpg")
    edit_of(palette={"model": str(model)}).save(shoot / "IMG_0002.jpg.darkroom.json")
    before = model.read_bytes()
    assert darkroom("export", shoot, "-o", tmp_path, "--name", "{n}", "--overwrite") == 1
    assert model.read_bytes() == before and (tmp_path / "2.jpg").exists()


def test_a_mask_replaces_no_model(shoot):
    model, painted = made(shoot / "model.png"), {"strokes": [{"points": [[0.5, 0.5]]}]}
    edit_of(look={"model": str(model)}, regions=[painted]).save(edit := shoot / "edit.json")
    assert darkroom("mask", shoot / "IMG_0001.jpg", "--edit", edit, "-o", model, "--overwrite") == 1


def test_the_one_place_that_writes_refuses(shoot):
    with sparing([photo := shoot / "IMG_0001.jpg"]), pytest.raises(DarkroomError, match="never"):
        write_whole(photo, b"", overwrite=True)
    assert Photo.open(photo).size == (48, 32)


@pytest.mark.parametrize("name", ["{name}-darkroom", "{name}-web", "best-{n}"])
def test_an_earlier_export_is_replaced_and_is_not_exported_in_turn(shoot, name):
    for size in (40, 30):
        assert darkroom("export", shoot, "--name", name, "--size", size, "--overwrite") == 0
    assert sorted(Photo.open(path).size[0] for path in photos_in(shoot)) == [30] * 5 + [48] * 5


def test_an_export_that_was_since_replaced_by_a_photo_is_an_original(shoot):
    assert darkroom("export", shoot, "--name", "best-{n}") == 0
    before = made(shoot / "best-1.jpg", 30).read_bytes()
    assert darkroom("export", shoot, "--name", "best-{n}", "--overwrite") == 1
    assert (shoot / "best-1.jpg").read_bytes() == before


def test_any_other_file_can_be_replaced_when_it_is_named(shoot):
    photo, other = shoot / "IMG_0001.jpg", shoot / "IMG_0002.jpg"
    assert darkroom("export", photo, "-o", other, "--size", 9, "--overwrite") == 0
    assert Photo.open(other).size == (9, 6)


def test_a_folder_is_merged_again_over_its_own_merge_which_is_then_a_photo(shoot):
    for _ in range(2):
        assert darkroom("merge", shoot, "-o", shoot / "hdr.exr", "--overwrite") == 0
    assert darkroom("export", shoot) == 0 and (shoot / "hdr-darkroom.jpg").exists()


@pytest.mark.parametrize(
    ("pairs", "names"),
    [(None, "a a-2 b"), ("both", "a a-2 b"), ("jpeg", "a b"), ("raw", "a b")],
)
def test_a_folders_pairs_can_be_chosen_from(tmp_path, capsys, pairs, names):
    made(tmp_path / "a.nef"), saved(tmp_path / "a.jpg", landscape(90)), made(tmp_path / "b.jpg")
    darkroom("rate", tmp_path / "a.nef", tmp_path / "b.jpg", "--stars", 3)
    chosen = ["--pairs", pairs] if pairs else []
    out = ["-o", tmp_path / "out", "--name", "{name}", "--min-rating", 3]
    assert darkroom("export", tmp_path, *out, *chosen) == 0
    assert sorted(path.stem for path in (tmp_path / "out").iterdir()) == names.split()
    assert Photo.open(tmp_path / "out" / "a.jpg").size[0] == (48 if pairs == "raw" else 90)
    assert ("1 RAW and JPEG pair" in capsys.readouterr().err) == (pairs is None)


@pytest.fixture
def binned(tmp_path, monkeypatch):
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setattr("send2trash.send2trash", lambda name: shutil.move(name, folder))
    return folder


def test_a_reject_takes_its_own_files_and_no_keeper(tmp_path, binned):
    for name in ("a.nef", "a.JPG", "b.NEF", "b.tif", "c.nef", "c.jpg", "d.nef", "d.jpg"):
        made(tmp_path / name)
    edit_of().save(tmp_path / "a.nef.darkroom.json")
    for name, rating in (("a", -1), ("b", 5), ("c", -1), ("c.jpg", 4), ("d.jpg", -1)):
        (tmp_path / f"{name}.xmp").write_bytes(packet(f'xmp:Rating="{rating}"'))
    darkroom("rate", tmp_path / "b.tif", "--stars", 2, "--flag", "reject")
    rejects = rejects_among(frames_of(photos_in(tmp_path)))
    listed = [line for reject in rejects for line in reject.lines()]
    assert listed == [
        "b.tif (2 stars)", "b.tif.xmp", "a.nef", "a.JPG", "a.xmp", "a.nef.darkroom.json",
        "c.nef", "c.xmp",
    ]  # fmt: skip
    darkroom("rate", tmp_path / "c.nef", "--flag", "pick")
    assert move_to_bin(rejects)[1] == ["c.nef was rated again meanwhile, and stays."]
    assert sorted(path.name for path in binned.iterdir()) == sorted(
        line.split()[0] for line in listed[:6]
    )


@pytest.mark.long
@pytest.mark.parametrize("seed", range(24))
def test_whatever_is_asked_every_original_is_as_it_was_or_was_itself_rejected(
    tmp_path, binned, seed
):
    chance = random.Random(seed)
    (folder := tmp_path / "shoot").mkdir()
    stems, kinds = (
        ("1", "2", "IMG_01", "IMG_02", "1-web"),
        ("jpg", "JPG", "png", "tif", "nef", "dng"),
    )
    names = {f"{chance.choice(stems)}.{chance.choice(kinds)}" for _ in range(chance.randint(3, 8))}
    photos = [made(folder / name, 4 * shade) for shade, name in enumerate(sorted(names))]
    saved(folder / "hdr.exr", linear(landscape(48))) if seed % 3 == 0 else None
    originals, ratings = contents(folder), {}
    for photo in chance.choices(photos, k=len(photos) + 2):
        ratings[photo] = chance.choice([-1, -1, 1, 3, 5])
        Photo.open(photo).rate(ratings[photo])
    templates = "{name}", "{n}", "IMG_{n:02}", "{name}-web", "hdr", "{name}-darkroom"
    for _ in range(3):
        flags = [
            ["--min-rating", chance.randint(-1, 5)],
            ["--pairs", chance.choice(["raw", "jpeg", "both"])],
            ["--format", chance.choice(["jpeg", "png", "tiff", "exr"])],
            ["-o", chance.choice([folder, folder / ".." / "shoot", chance.choice(photos)])],
            ["--jobs", 2],
        ]
        chosen = [word for flag in chance.sample(flags, chance.randint(0, 4)) for word in flag]
        given = chance.choice([[folder], sorted(originals), [photos[0], folder]])
        darkroom("export", *given, "--name", chance.choice(templates), "--overwrite", *chosen)
    darkroom("merge", folder, "-o", folder / "hdr.exr", "--overwrite")
    frames = frames_of(photos_in(folder))
    move_to_bin(rejects_among(frames))
    raws = {twin: raw for raw, twins in frames.items() for twin in twins}
    for photo, content in originals.items():
        # A camera's JPEG that was never rated is one photo with its RAW.
        is_rejected = ratings.get(photo, ratings.get(raws.get(photo))) == -1
        assert photo.exists() or is_rejected, photo.name
        assert (photo if photo.exists() else binned / photo.name).read_bytes() == content
