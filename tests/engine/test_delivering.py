"""Names, recipes, paper, watermarks and profiles."""

import io
import re
from pathlib import Path

import numpy as np
import pytest
from measures import color_difference, fine_detail, levels_apart, lightness
from pictures import COFFEE, landscape, photo_of, pixels_of, saved
from PIL import Image, ImageCms

from darkroom import DarkroomError, Photo
from darkroom.cli.commands import run
from darkroom.engine.exporting.options import ExportOptions
from darkroom.engine.exporting.recipes import save_recipe
from darkroom.files.color.profiles import icc_profile
from darkroom.files.folders import data_folder

INKS = Path("/usr/share/color/icc/ghostscript/default_cmyk.icc")
needs_inks = pytest.mark.skipif(not INKS.exists(), reason="needs Ghostscript's CMYK profile")


def export(*arguments):
    return run(["export", *map(str, arguments)], None)


@pytest.fixture
def shoot(tmp_path):
    (folder := tmp_path / "shoot").mkdir()
    for name, rating in (("a", 3), ("b", -1), ("c", 5)):
        exif = Image.Exif()
        exif[34665] = {36867: "2026:07:14 10:00:00"}
        Image.fromarray(landscape(90)).save(folder / f"{name}.jpg", exif=exif)
        Photo.open(folder / f"{name}.jpg").rate(rating)
    return folder


@pytest.mark.parametrize(
    ("template", "names"),
    [
        ("best-{n:02}-{name}", ["best-01-a", "best-02-c"]),
        ("{date}", ["2026-07-14-2", "2026-07-14"]),
        ("{date:../%Y/}{name}", ["-2026-a", "-2026-c"]),
        ("{name:/>3}", ["--a", "--c"]),
    ],
)
def test_rated_photos_are_named_by_a_template_inside_the_folder(shoot, template, names):
    assert export(shoot, "--min-rating", 1, "--name", template, "-o", shoot / "out") == 0
    assert sorted(path.stem for path in (shoot / "out").iterdir()) == sorted(names)


@pytest.mark.parametrize(
    "template",
    [
        "../{name}",
        "a\\b",
        "{name.__class__}",
        "{name[0]}",
        "{}",
        "{",
        "{n:9999999}",
        "{n:{n}}",
        "..",
        "{name:d}",
    ],
)
def test_a_bad_template_is_bad_usage(shoot, template, capsys):
    assert export(shoot, "--name", template) == 2
    assert capsys.readouterr().err.startswith("darkroom: name: ")


def test_a_template_never_replaces_an_original_or_its_twin(shoot):
    before = (shoot / "a.jpg").read_bytes()
    for photo in (shoot / "a.jpg", saved(shoot / "a.tif", landscape(60))):
        assert export(photo, "--name", "{name}", "--overwrite") in (0, 1)
    assert (shoot / "a.jpg").read_bytes() == before


def test_several_recipes_run_at_once_under_the_options_given(shoot):
    save_recipe("Tiny", ExportOptions("png", 30, name="{name}-tiny"))
    recipes = ["--recipe", "web", "--recipe", "Archive", "--recipe", "tiny"]
    assert (
        export(
            shoot / "a.jpg",
            *recipes,
            "--artist",
            "Zoë",
            "--copyright",
            "© Zoë",
            "-o",
            shoot / "out",
        )
        == 0
    )
    assert {path.name for path in (shoot / "out").iterdir()} == {
        "a-web.jpg",
        "a-archive.tif",
        "a-tiny.png",
    }
    with Image.open(shoot / "out" / "a-tiny.png") as tiny:
        assert tiny.size == (30, 20) and "© Zoë" in tiny.info["XML:com.adobe.xmp"]
        assert tiny.getexif()[315].encode("latin-1").decode() == "Zoë"


@pytest.mark.parametrize(("dpi", "stated"), [(100, 100), (300, 187.5)])
def test_a_print_fills_its_paper_inside_a_border_and_is_never_enlarged(tmp_path, dpi, stated):
    photo_of(landscape(900)).export(
        None, out := tmp_path / "a.png", paper="4x6in", dpi=dpi, border=10
    )
    with Image.open(out) as image:
        assert image.info["dpi"][0] == pytest.approx(stated, rel=0.01)
        assert np.divide(image.size, image.info["dpi"]) == pytest.approx((6, 4), abs=0.01)
    inked = np.argwhere(pixels_of(out).min(axis=2) < 250)
    assert inked.min(axis=0)[0] == pytest.approx(0.1 * image.height, abs=1)
    assert np.ptp(inked, axis=0)[1] < 900


@pytest.mark.parametrize("name", ["a.jpg", "a.tif"])
def test_sharpening_and_a_watermark_are_the_same_in_strips_as_whole(tmp_path, name):
    photo, how = (
        photo_of(pixels_of(COFFEE)),
        {"sharpen": "matte", "watermark": "© Zoë", "watermark_at": "center", "border": 14},
    )
    photo.export(None, tmp_path / "whole.png", **how)
    photo.export(None, tmp_path / name, quality=100, **how)
    assert levels_apart(pixels_of(tmp_path / name), pixels_of(tmp_path / "whole.png")) <= 4
    photo.export(None, tmp_path / "sharp.png", sharpen="screen")
    sharp, plain = lightness(pixels_of(tmp_path / "sharp.png")), lightness(photo.render())
    assert (
        fine_detail(sharp).mean() > 1.05 * fine_detail(plain).mean()
        and abs(sharp - plain).max() < 8
    )


def test_a_watermark_lies_in_its_corner(tmp_path):
    photo, logo = photo_of(np.full((400, 600), 60, np.uint8)), np.zeros((50, 100, 4), np.uint8)
    logo[:, 50:] = 255, 0, 0, 255
    photo.export(None, tmp_path / "a.png", watermark="Mine")
    assert (np.argwhere(pixels_of(tmp_path / "a.png")[..., 0] > 120).min(axis=0) > (360, 520)).all()
    photo.export(
        None,
        tmp_path / "b.png",
        watermark_file=saved(tmp_path / "logo.png", logo),
        watermark_at="top-left",
    )
    assert pixels_of(tmp_path / "b.png")[30, [20, 70]].tolist() == [[60, 60, 60], [216, 12, 12]]


def through_its_profile(path):
    with Image.open(path) as image:
        own = ImageCms.ImageCmsProfile(io.BytesIO(image.info["icc_profile"]))
        flags = ImageCms.Flags.BLACKPOINTCOMPENSATION
        return np.array(
            ImageCms.profileToProfile(
                image, own, ImageCms.createProfile("sRGB"), 1, "RGB", flags=flags
            )
        )


@pytest.mark.parametrize("name", ["a.jpg", "a.tif"])
@pytest.mark.parametrize("inks", [False, pytest.param(True, marks=needs_inks)])
def test_an_export_in_any_profile_shows_the_same_colours(tmp_path, name, inks):
    icc = INKS.read_bytes() if inks else icc_profile("adobe-rgb")
    (tmp_path / "lab.icc").write_bytes(icc)
    photo_of(landscape()).export(
        None, tmp_path / name, profile=tmp_path / "lab.icc", intent="relative"
    )
    assert Image.open(tmp_path / name).info["icc_profile"] == icc
    assert color_difference(through_its_profile(tmp_path / name), landscape()) < 2


def test_a_bad_profile_or_paper_gets_one_line(tmp_path):
    (tmp_path / "lab.icc").write_text("no")
    for how, cause in (
        ({"profile": tmp_path / "lab.icc"}, "not an ICC profile"),
        ({"paper": "big"}, "13x18cm"),
    ):
        with pytest.raises(DarkroomError, match=cause):
            photo_of(landscape(60)).export(None, tmp_path / "a.jpg", **how)


def test_a_pdf_is_one_page_of_the_papers_size(tmp_path):
    photo_of(landscape(900)).export(None, tmp_path / "a.pdf", paper="a5", border=5, dpi=72)
    data = (tmp_path / "a.pdf").read_bytes()
    assert b"/MediaBox[0 0 595.00 420.00]" in data
    starts = [int(start) for start in re.findall(rb"(\d{10}) 00000 n", data)]
    assert all(data.startswith(b"%d 0 obj" % number, at) for number, at in enumerate(starts, 1))
    assert Image.open(io.BytesIO(data[data.index(b"\xff\xd8\xff") :])).size == (595, 420)


@pytest.mark.parametrize(
    "words", [("照片", "山水"), ("사진", "바다"), ("ภาพ", "นคร"), ("कमल", "नयन")]
)
def test_a_watermark_in_any_script_has_its_letters_and_no_boxes(tmp_path, words):
    photo, drawn = photo_of(np.zeros((900, 900), np.uint8)), []
    for word in words:
        try:
            photo.export(None, tmp_path / "out.png", watermark=f"© {word}", overwrite=True)
        except DarkroomError as error:
            pytest.skip(str(error))
        drawn.append(pixels_of(tmp_path / "out.png"))
    assert levels_apart(*drawn) > 150


def test_a_letter_that_no_font_has_is_an_error(tmp_path):
    with pytest.raises(DarkroomError, match=r"no font on this computer has .* \(u\+40000\)"):
        photo_of(landscape(90)).export(None, tmp_path / "out.png", watermark="a \U00040000")
    assert not (tmp_path / "out.png").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"qualty": 80}', "unknown key qualty; did you mean quality?"),
        ("[1, 2]", "must be a JSON object"),
        ('{"name": "{n:x.y}"}', "a field cannot be written that way"),
        ('{"name": "{name"}', "braces do not pair up"),
        ('{"hdr": "no"}', "hdr: expected true or false"),
    ],
)
def test_a_bad_recipe_names_its_fault(shoot, capsys, text, cause):
    (folder := data_folder() / "recipes").mkdir(parents=True)
    (folder / "mine.json").write_text(text)
    assert export(shoot, "--recipe", "mine") == 2
    assert cause in capsys.readouterr().err
