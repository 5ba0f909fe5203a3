"""An export holds the pixels that it was given, and says what they mean."""

import imagecodecs
import numpy as np
import pytest
import tifffile
from files.samples import LIGHT, SCENE, SCENE_8, SCENE_16, difference, quantized, shown
from PIL import Image

from darkroom.errors import Cancelled, DarkroomError
from darkroom.files import libjxl
from darkroom.files.color.profiles import icc_profile
from darkroom.files.decode import read_picture
from darkroom.files.encode import write_image
from darkroom.files.formats import FORMATS, format_named
from darkroom.files.origin import Origin
from darkroom.imaging.spaces import COLOR_SPACES, SRGB

INTEGER_FORMATS = [name for name in FORMATS if name != "exr"]
NOISE = np.random.default_rng(4).integers(0, 65536, (700, 501, 4), np.uint16)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "вид 写真"


@pytest.mark.parametrize("name", COLOR_SPACES)
@pytest.mark.parametrize("format", INTEGER_FORMATS)
def test_an_export_opens_with_the_same_colours(format, name, path):
    space = COLOR_SPACES[name]
    pixels = space.transfer.from_linear(LIGHT @ (space.from_working @ SRGB.to_working).T)
    write_image(path, quantized(pixels), FORMATS[format], color_space=name, quality=98)
    picture = read_picture(path)
    assert difference(shown(picture), SCENE) < (1.5 if format == "webp" else 1)
    assert (picture.matrix == space.to_working).all()
    if format != "jxl":
        with Image.open(path) as image:
            assert image.info["icc_profile"] == icc_profile(name)
            assert np.abs(np.array(image) / 255 - pixels).mean() < 0.01


@pytest.mark.parametrize(
    ("format", "decode"),
    [
        ("png", imagecodecs.png_decode),
        ("tiff", imagecodecs.tiff_decode),
        ("jxl", imagecodecs.jpegxl_decode),
    ],
)
def test_sixteen_bits_are_true_sixteen_bits(format, decode, path):
    write_image(path, NOISE, FORMATS[format])
    assert np.array_equal(decode(path.read_bytes()), NOISE)


@pytest.mark.parametrize("format", ["webp", "jxl"])
def test_quality_100_is_lossless(format, path):
    write_image(path, SCENE_8, FORMATS[format], quality=100)
    assert np.array_equal(read_picture(path).samples, SCENE_8)


@pytest.mark.parametrize("format", FORMATS)
def test_alpha_is_carried_or_put_over_white(format, path):
    pixels = np.dstack([LIGHT if format == "exr" else SCENE, np.full((64, 96), 0.4)])
    pixels = pixels.astype(np.float32) if format == "exr" else quantized(pixels)
    write_image(path, pixels, FORMATS[format], quality=100)
    picture = read_picture(path)
    if FORMATS[format].has_alpha:
        assert np.allclose(picture.alpha / 65535, 0.4, atol=0.005)
    assert difference(shown(picture), SCENE if format != "jpeg" else SCENE * 0.4 + 0.6) < 1


def test_an_exr_is_not_clipped(path):
    pixels = (LIGHT - 0.2) * 1e6
    write_image(path, pixels, FORMATS["exr"])
    assert np.array_equal(read_picture(path).samples, pixels)


@pytest.mark.parametrize("shape", [(1, 1), (3, 500), (500, 3), (3, 3), (4, 4)])
@pytest.mark.parametrize("format", FORMATS)
def test_any_shape_can_be_written(format, shape, path):
    write_image(path, np.ones((*shape, 3), "f4" if format == "exr" else "u1"), FORMATS[format])
    assert read_picture(path).size == shape[::-1]


def test_a_tiff_has_one_page_that_tifffile_reads(path):
    write_image(path, SCENE_16, FORMATS["tiff"])
    assert np.array_equal(tifffile.imread(path), SCENE_16)


def test_a_picture_too_wide_for_the_format_is_refused(path):
    with pytest.raises(DarkroomError, match="WebP allows at most 16383"):
        write_image(path, np.zeros((1, 16384, 3), np.uint8), FORMATS["webp"])


def test_a_cancel_at_any_step_leaves_the_earlier_file(path):
    calls = []
    write_image(path, SCENE_8, FORMATS["png"], check=lambda: calls.append(1))
    earlier = path.read_bytes()
    for step in range(len(calls)):

        def check(remaining=iter(range(step))):  # noqa: B008
            if next(remaining, None) is None:
                raise Cancelled

        with pytest.raises(Cancelled):
            write_image(path, SCENE_16, FORMATS["png"], overwrite=True, check=check)
        assert [file.read_bytes() for file in path.parent.iterdir()] == [earlier]


def test_the_source_of_the_metadata_is_never_overwritten(path):
    write_image(path, SCENE_8, FORMATS["png"])
    with pytest.raises(DarkroomError, match="never overwritten"):
        write_image(path, SCENE_8, FORMATS["png"], metadata_from=Origin.of(path), overwrite=True)


def test_jpeg_xl_is_honest_where_libjxl_cannot_be_reached(path, monkeypatch):
    monkeypatch.setattr(libjxl, "is_available", lambda: False)
    with pytest.raises(DarkroomError, match="sRGB"):
        write_image(path, SCENE_8, FORMATS["jxl"], color_space="prophoto")
    write_image(path, SCENE_8, FORMATS["jxl"], quality=98)
    picture = read_picture(path)
    assert picture.warnings and difference(shown(picture), SCENE) < 1


def test_formats_go_by_name_or_extension():
    assert {format_named(text).name for text in ("JPEG", ".jpg", "Jpg", ".JPEG")} == {"jpeg"}
    with pytest.raises(DarkroomError, match=r"\.gif: .*jpeg, png"):
        format_named(".gif")
