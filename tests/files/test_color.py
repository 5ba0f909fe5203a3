"""Colour follows whatever the file declares."""

import io
import struct

import imagecodecs
import numpy as np
import pytest
from corpus import CORPUS, needs_corpus
from files.samples import (
    LIGHT,
    SCENE,
    SCENE_8,
    SCENE_16,
    by_openexr,
    by_pillow,
    by_tifffile,
    difference,
    exif_block,
    light,
    png_with,
    quantized,
    shown,
)
from PIL import Image, ImageCms

from darkroom.errors import DarkroomError
from darkroom.files.color.profiles import icc_profile, monitor_transform
from darkroom.files.decode import read_picture
from darkroom.imaging.spaces import COLOR_SPACES, SRGB

LCMS_SRGB = imagecodecs.cms_profile("srgb")
LCMS_GREY = imagecodecs.cms_profile("gray", gamma=1.8)
REC709_TO_REC2020 = np.array(
    [[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]]
)


def encoded_in(name):
    space = COLOR_SPACES[name]
    return space.transfer.from_linear(LIGHT @ (space.from_working @ SRGB.to_working).T)


def by_little_cms(pixels, icc, model="rgb"):
    converted = imagecodecs.cms_transform(
        pixels, icc, LCMS_SRGB, colorspace=model, outcolorspace="rgb", outdtype="float32", intent=1
    )
    return np.clip(converted, 0, 1)


def table_profile(model, channels):
    """A profile of look-up tables, from random but smooth colours."""
    corners = np.random.default_rng(2).uniform(
        [0.3, 0.42, 0.42], [0.9, 0.58, 0.58], (2**channels, 3)
    )
    corners[0], corners[-1] = (0, 0.5, 0.5), (0.996, 0.5, 0.5)
    corners = corners[::-1] if model == b"CMYK" else corners
    identity = (np.eye(3) * 65536).astype(">i4").tobytes()
    table = struct.pack(">4s4x3Bx36sHH", b"mft2", channels, 3, 2, identity, 2, 2)
    table += b"\0\0\xff\xff" * channels + (corners * 65535).astype(">u2").tobytes()
    table += b"\0\0\xff\xff" * 3
    header = struct.pack(
        ">I4xI4s4s4s12x4s88x", 144 + len(table), 0x02100000, b"scnr", model, b"Lab ", b"acsp"
    )
    return header + struct.pack(">I4sII", 1, b"A2B0", 144, len(table)) + table


@pytest.mark.parametrize("space", COLOR_SPACES)
def test_little_cms_reads_our_profiles_as_we_mean_them(space):
    pixels = quantized(encoded_in(space), np.uint16)
    assert difference(by_little_cms(pixels, icc_profile(space)), SCENE) < 0.03


@pytest.mark.parametrize("space", COLOR_SPACES)
@pytest.mark.parametrize("format", ["JPEG", "PNG", "TIFF", "WEBP", "AVIF"])
def test_a_picture_agrees_with_itself_in_every_profile(format, space, opened):
    options = {"JPEG": {"quality": 100, "subsampling": 0}, "AVIF": {"quality": 100}}
    data = by_pillow(
        quantized(encoded_in(space)),
        format,
        icc_profile=icc_profile(space),
        **options.get(format, {"lossless": True}),
    )
    assert difference(shown(opened(data)), SCENE) < 1


@pytest.mark.parametrize("icc", [None, LCMS_SRGB, icc_profile("srgb")], ids=["none", "lcms", "own"])
def test_srgb_is_exactly_srgb(icc, opened):
    picture = opened(by_pillow(SCENE_8, "PNG", icc_profile=icc))
    exact = SRGB.transfer.to_linear(np.arange(256) / 255).astype(np.float32)
    assert (picture.curves == exact).all() and (picture.matrix == SRGB.to_working).all()


def test_a_profile_with_sampled_curves_matches_little_cms(opened):
    icc = imagecodecs.cms_profile(
        "rgb",
        whitepoint=(0.32, 0.34, 1),
        primaries=(0.6, 0.35, 1, 0.25, 0.65, 1, 0.16, 0.1, 1),
        transferfunction=quantized(np.linspace(0, 1, 256) ** 1.5, np.uint16),
    )
    picture = opened(by_tifffile(SCENE_16, iccprofile=icc))
    assert difference(shown(picture), by_little_cms(SCENE_16, icc)) < 0.05


def test_a_grey_profile_matches_little_cms(opened):
    grey = SCENE_8[..., 1].copy()
    picture = opened(by_pillow(grey, "PNG", icc_profile=LCMS_GREY))
    assert difference(shown(picture), by_little_cms(grey, LCMS_GREY, "gray")) < 0.1


@pytest.mark.parametrize(("mode", "model"), [("RGB", b"RGB "), ("CMYK", b"CMYK")])
@pytest.mark.parametrize("format", ["TIFF", "JPEG"])
def test_a_profile_of_tables_matches_pillow(format, mode, model, opened):
    icc = table_profile(model, len(mode))
    data = by_pillow(SCENE_8, format, mode, icc_profile=icc)
    expected = ImageCms.profileToProfile(
        Image.open(io.BytesIO(data)),
        io.BytesIO(icc),
        io.BytesIO(LCMS_SRGB),
        ImageCms.Intent.RELATIVE_COLORIMETRIC,
        "RGB",
        flags=ImageCms.Flags.BLACKPOINTCOMPENSATION,
    )
    picture = opened(data)
    assert not picture.warnings
    assert difference(shown(picture), np.array(expected) / 255) < 0.5


@pytest.mark.parametrize(
    "icc",
    [b"junk" * 50, LCMS_SRGB[:300], table_profile(b"RGB ", 3)[:200], table_profile(b"CMYK", 4)],
    ids=["junk", "cut", "cut tables", "wrong model"],
)
def test_a_damaged_profile_gives_a_warning_and_srgb(icc, opened, capfd):
    picture = opened(by_pillow(SCENE_8, "PNG", icc_profile=icc))
    assert "profile" in picture.warnings[0]
    assert difference(shown(picture), SCENE) < 0.3
    assert capfd.readouterr() == ("", "")


def test_adobe_rgb_may_be_declared_in_exif_alone(opened):
    exif = exif_block(photo={40961: 0xFFFF}, interop={1: "R03"})
    data = by_pillow(quantized(encoded_in("adobe-rgb")), "JPEG", quality=100, exif=exif)
    assert difference(shown(opened(data)), SCENE) < 1


def test_png_gamma_and_chromaticities_are_followed(opened):
    points = (31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600)
    pixels = quantized((LIGHT @ REC709_TO_REC2020.T) ** 0.8, np.uint16)
    data = png_with(pixels, gAMA=struct.pack(">I", 80000), cHRM=struct.pack(">8I", *points))
    assert difference(shown(opened(data)), SCENE) < 0.05


@pytest.mark.parametrize(("transfer", "white"), [(16, 0.5807), (18, 0.75)], ids=["PQ", "HLG"])
@pytest.mark.parametrize("format", ["png", "avif"])
def test_hdr_reference_white_is_one(format, transfer, white, opened):
    signal = np.full((16, 16, 3), white)
    if format == "png":
        data = png_with(quantized(signal, np.uint16), cICP=bytes([9, transfer, 0, 1]))
    else:
        levels = np.rint(signal * 1023).astype(np.uint16)
        data = imagecodecs.avif_encode(
            levels, 99, bitspersample=10, primaries=9, transfer=transfer, matrix=9, speed=10
        )
    picture = opened(data)
    assert picture.kind == "hdr"
    assert np.allclose(light(picture), 1, atol=0.015)


def test_exr_chromaticities_are_followed(opened):
    points = (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, 0.3127, 0.329)
    data = by_openexr({"RGB": (LIGHT @ REC709_TO_REC2020.T).astype("f")}, chromaticities=points)
    assert difference(shown(opened(data)), SCENE) < 0.05


def test_a_float_tiff_with_a_curve_is_a_finished_picture(opened):
    picture = opened(by_tifffile(SCENE.astype("f"), photometric="rgb", iccprofile=LCMS_SRGB))
    assert picture.kind == "display" and difference(shown(picture), SCENE) < 0.01


def test_the_monitor_gets_the_same_colours_in_its_own_numbers():
    on_monitor = monitor_transform(icc_profile("adobe-rgb"))(SCENE_8)
    assert np.abs(on_monitor - encoded_in("adobe-rgb") * 255).max() < 1.5


@pytest.mark.parametrize("icc", [b"", LCMS_SRGB[:200], LCMS_GREY], ids=["empty", "cut", "grey"])
def test_a_useless_monitor_profile_is_refused(icc):
    with pytest.raises(DarkroomError, match="monitor profile"):
        monitor_transform(icc)


@needs_corpus
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("formats/icc-pizza-srgb.jpg", "formats/icc-pizza-prophoto.jpg"),
        ("formats/icc-pizza-srgb.jpg", "formats/icc-pizza-display-p3.webp"),
        ("hdr/chromaticities-rec709.exr", "hdr/chromaticities-xyz.exr"),
    ],
)
def test_real_files_of_one_picture_agree(first, second):
    pair = [shown(read_picture(CORPUS / name))[::4, ::4] for name in (first, second)]
    assert difference(*pair) < 1
