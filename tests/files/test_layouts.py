"""The same picture opens the same, however it is stored."""

import csv
import io
import struct

import cv2
import imagecodecs
import numpy as np
import OpenEXR
import pytest
import tifffile
from corpus import CORPUS, needs_corpus, thorough
from files.samples import (
    EVERY_FORMAT,
    LIGHT,
    SCENE,
    SCENE_8,
    SCENE_16,
    by_openexr,
    by_pillow,
    by_tifffile,
    difference,
    dng,
    exif_block,
    light,
    pfm,
    quantized,
    scene,
    shown,
)
from PIL import Image, ImageOps
from skimage.color import rgb2lab

from darkroom.errors import DarkroomError
from darkroom.files.decode import read_camera_jpeg, read_picture, read_size, read_small
from darkroom.files.listing import photos_in

GREY = SCENE[..., 1]
ALPHA = np.linspace(0.3, 1, 96) * np.ones((64, 1))
PLANES = dict(zip("RGB", np.moveaxis(LIGHT, 2, 0), strict=True))
INKS = np.dstack([255 - SCENE_8, np.zeros((64, 96), np.uint8)])


def radiance(resolution, pixels, rle):
    body = imagecodecs.rgbe_encode(np.ascontiguousarray(pixels), header=False, rle=rle)
    return b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n" + resolution + b"\n" + body


def after_a_thumbnail():
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as tiff:
        tiff.write(SCENE_8[::8, ::8], subfiletype=1)
        tiff.write(SCENE_8)
    return file.getvalue()


def limited_range_grey_avif():
    levels = np.rint(64 + 876 * GREY).astype(np.uint16)
    data = bytearray(imagecodecs.avif_encode(levels, bitspersample=10, speed=10))
    data[data.index(b"nclx") + 10] = 0
    return data


COLOR = EVERY_FORMAT | {
    "mpo": lambda: by_pillow(
        SCENE_8, "MPO", quality=98, save_all=True, append_images=[Image.new("RGB", (8, 8))]
    ),
    "rgb jpeg": lambda: by_pillow(SCENE_8, "JPEG", quality=98, keep_rgb=True),
    "cmyk jpeg": lambda: by_pillow(SCENE_8, "JPEG", "CMYK", quality=98),
    "12-bit jpeg": lambda: imagecodecs.jpeg_encode(SCENE_16 >> 4, 98, bitspersample=12),
    "16-bit png": lambda: imagecodecs.png_encode(SCENE_16),
    "planar tiff": lambda: by_tifffile(
        np.moveaxis(SCENE_16, 2, 0), photometric="rgb", planarconfig="separate"
    ),
    "tiled tiff": lambda: by_tifffile(SCENE_8, tile=(48, 64), compression="lzw", bigtiff=True),
    "big-endian tiff": lambda: by_tifffile(SCENE_16, byteorder=">"),
    "32-bit tiff": lambda: by_tifffile(quantized(SCENE, np.uint32), photometric="rgb"),
    "signed tiff": lambda: by_tifffile(quantized(SCENE, np.int16), photometric="rgb"),
    "half tiff": lambda: by_tifffile(LIGHT.astype(np.float16), photometric="rgb"),
    "double tiff": lambda: by_tifffile(LIGHT.astype(float), photometric="rgb"),
    "cmyk tiff": lambda: by_tifffile(INKS, photometric="separated"),
    "jpeg tiff": lambda: by_tifffile(SCENE_8, compression="jpeg", compressionargs={"level": 99}),
    "ycbcr tiff": lambda: by_pillow(SCENE_8, "TIFF", "YCbCr"),
    "tiff after a thumbnail": after_a_thumbnail,
    "tiff that names a camera": lambda: by_tifffile(SCENE_16, extratags=[(271, "s", 0, "Kodak")]),
    "tiff with a spare channel": lambda: by_tifffile(
        np.dstack([SCENE_8, INKS[..., 3]]), photometric="rgb", extrasamples=["unspecified"]
    ),
    "animated webp": lambda: by_pillow(
        SCENE_8, "WEBP", lossless=True, save_all=True, append_images=[Image.new("RGB", (96, 64))]
    ),
    "animated avif": lambda: by_pillow(
        SCENE_8, "AVIF", quality=100, save_all=True, append_images=[Image.new("RGB", (96, 64))]
    ),
    "12-bit avif": lambda: imagecodecs.avif_encode(SCENE_16 >> 4, bitspersample=12, speed=10),
    "16-bit linear jxl": lambda: imagecodecs.jpegxl_encode(
        quantized(LIGHT, np.uint16), effort=1, usecontainer=True
    ),
    "float jxl": lambda: imagecodecs.jpegxl_encode(LIGHT, effort=1),
    "layered exr": lambda: by_openexr(
        {f"View.Combined.{name}": plane for name, plane in PLANES.items()}
        | {f"View.Albedo.{name}": plane * 0 for name, plane in PLANES.items()}
    ),
    "exr with empty alpha": lambda: by_openexr(PLANES | {"A": PLANES["R"] * 0, "Z": PLANES["R"]}),
    "flat radiance": lambda: radiance(b"-Y 64 +X 96", LIGHT, rle=False),
    "bottom-up radiance": lambda: radiance(b"+Y 64 +X 96", LIGHT[::-1], rle=True),
    "big-endian pfm": lambda: pfm(LIGHT, ">"),
}
MONOCHROME = {
    "jpeg": lambda: by_pillow(quantized(GREY), "JPEG", quality=98),
    "png": lambda: imagecodecs.png_encode(quantized(GREY, np.uint16)),
    "avif": lambda: by_pillow(quantized(GREY), "AVIF", quality=100, speed=10),
    "limited avif": lambda: by_pillow(quantized(GREY), "AVIF", quality=100, range="limited"),
    "limited 10-bit avif": limited_range_grey_avif,
    "jxl": lambda: imagecodecs.jpegxl_encode(quantized(GREY), effort=1),
    "palette bmp": lambda: by_pillow(quantized(GREY), "BMP", "P"),
    "palette tiff": lambda: by_pillow(quantized(GREY), "TIFF", "P"),
    "white is zero": lambda: by_tifffile(~quantized(GREY, np.uint16), photometric="miniswhite"),
    "tiff that names a camera": lambda: by_tifffile(
        quantized(GREY, np.uint16), extratags=[(271, "s", 0, "Canon"), (272, "s", 0, "EOS 5D")]
    ),
    "exr": lambda: by_openexr({"Y": PLANES["G"]}),
}
TRANSLUCENT = {
    "png": lambda: imagecodecs.png_encode(quantized(np.dstack([SCENE, ALPHA]), np.uint16)),
    "webp": lambda: by_pillow(quantized(np.dstack([SCENE, ALPHA])), "WEBP", lossless=True),
    "premultiplied avif": lambda: by_pillow(
        quantized(np.dstack([SCENE, ALPHA])), "AVIF", quality=100, alpha_premultiplied=True
    ),
    "premultiplied tiff": lambda: by_tifffile(
        quantized(np.dstack([SCENE * ALPHA[..., None], ALPHA]), np.uint16),
        extrasamples=["assocalpha"],
    ),
    "exr": lambda: by_openexr({"RGBA": np.dstack([LIGHT * ALPHA[..., None], ALPHA]).astype("f")}),
}


@pytest.mark.parametrize("layout", COLOR)
def test_every_layout_opens_as_the_same_picture(layout, saved):
    path = saved(COLOR[layout]())
    picture = read_picture(path)
    assert difference(shown(picture), SCENE) < 1
    assert read_size(path) == (96, 64)
    assert picture.samples.flags.c_contiguous and picture.samples.flags.writeable
    assert picture.alpha is None and not picture.warnings


@pytest.mark.parametrize("layout", MONOCHROME)
def test_grey_becomes_three_equal_channels(layout, opened):
    assert difference(shown(opened(MONOCHROME[layout]())), np.dstack([GREY] * 3)) < 0.5


@pytest.mark.parametrize("layout", TRANSLUCENT)
def test_alpha_comes_out_straight(layout, opened):
    picture = opened(TRANSLUCENT[layout]())
    assert difference(shown(picture), SCENE) < 1
    assert np.abs(picture.alpha / 65535 - ALPHA).max() < 0.01


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_lab_tiff_has_its_colours(dtype, opened):
    top = np.iinfo(dtype).max
    lab = rgb2lab(SCENE * 0.5 + 0.25, illuminant="D65") * [top / 100, *[(top + 1) / 256] * 2]
    stored = np.rint(lab).astype(int).astype(dtype)
    picture = opened(by_tifffile(stored, photometric="cielab"))
    assert difference(shown(picture), SCENE * 0.5 + 0.25) < 1.5  # Its white is D50, not D65.


def test_a_bilevel_tiff_is_black_and_white(opened):
    picture = opened(by_tifffile(GREY > 0.5, photometric="miniswhite"))
    assert np.allclose(light(picture)[..., 0], GREY <= 0.5)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("format", ["JPEG", "PNG", "TIFF", "WEBP", "AVIF"])
def test_orientation_is_applied_once(format, orientation, opened):
    data = by_pillow(SCENE_8, format, exif=exif_block(orientation))
    expected = np.array(ImageOps.exif_transpose(Image.open(io.BytesIO(data)))) / 255
    assert difference(shown(opened(data)), expected) < 0.5


def test_luminance_and_subsampled_chroma_exr_has_its_colours(opened):
    luminance = LIGHT @ np.float32([0.2126, 0.7152, 0.0722])
    planes = {f"{name}Y": PLANES[name] / luminance - 1 for name in "BR"} | {"Y": luminance}
    # The binding cannot write subsampled channels, so its header is patched and given new rows.
    whole = by_openexr(planes, compression=OpenEXR.NO_COMPRESSION)
    header = whole[: -64 * (8 + 8 + 3 * 96 * 4)]
    header = header.replace(*(b"Y\0" + struct.pack("<4i", 2, 0, n, n) for n in (1, 2)), 2)
    rows, starts = b"", b""
    for y in range(64):
        chroma = [] if y % 2 else [planes["BY"][y, ::2], planes["RY"][y, ::2]]
        row = np.concatenate([*chroma, luminance[y]]).tobytes()
        starts += struct.pack("<Q", len(header) + 64 * 8 + len(rows))
        rows += struct.pack("<ii", y, len(row)) + row
    assert difference(shown(opened(header + starts + rows)), SCENE) < 0.3


def test_an_exr_is_cut_and_padded_to_its_display_window(opened):
    data, display = (np.int32([0, 0]), np.int32([95, 63])), (np.int32([10, -4]), np.int32([99, 49]))
    picture = opened(by_openexr(PLANES, dataWindow=data, displayWindow=display))
    assert picture.size == (90, 54)
    assert np.array_equal(picture.samples[4:, :86], LIGHT[:50, 10:])
    assert not picture.samples[:4].any()


def test_nan_and_infinity_take_their_neighbours_values(opened):
    holed = LIGHT.copy()
    holed[10, 10], holed[0, 0, 1], holed[30, 40, 2] = np.nan, np.inf, -np.inf
    picture = opened(pfm(holed))
    assert np.abs(picture.samples - LIGHT).max() < 0.02
    assert picture.kind == "hdr" and picture.warnings
    assert not opened(pfm(LIGHT * np.nan)).samples.any()


def test_a_raw_is_linear_with_one_at_clipping_and_neutral_highlights(opened):
    steps = np.repeat([0.1, 0.5, 0.95, 4], 32)[None, :, None] * np.ones((64, 1, 3))
    picture = opened(dng(steps))
    *unclipped, clipped = light(picture)[32, 16::32]
    assert picture.kind == "raw"
    assert np.allclose(unclipped, [[0.1] * 3, [0.5] * 3, [0.95] * 3], rtol=0.01)
    assert clipped.min() > 1 and np.ptp(clipped) < 0.02


def test_a_raw_is_upright_and_may_lack_a_preview(saved):
    path = saved(dng(LIGHT, orientation=6), "plain.dng")
    assert difference(shown(read_picture(path)), np.rot90(SCENE, -1)) < 1
    with pytest.raises(DarkroomError, match=r"plain\.dng: .*no preview"):
        read_camera_jpeg(path)


@pytest.mark.parametrize(("side", "expected"), [(100, 100), (101, 200), (400, 400), (900, 800)])
@pytest.mark.parametrize("mode", ["RGB", "CMYK"])
def test_a_small_read_is_upright_and_never_too_small(mode, side, expected, saved):
    large = scene(800, 520)
    data = by_pillow(quantized(large), "JPEG", mode, quality=95, exif=exif_block(8))
    picture = read_small(saved(data), side)
    assert picture.size[1] == expected
    assert difference(shown(picture), cv2.resize(np.rot90(large), picture.size)) < 1.5


def test_a_folder_lists_its_photos_in_natural_order(tmp_path):
    for name in ("b10.JPG", "B2.nef", "a.png", ".hidden.jpg", "a.png.darkroom.json", "c².jpg"):
        (tmp_path / name).touch()
    (tmp_path / "folder.jpg").mkdir()
    assert [path.name for path in photos_in(tmp_path)] == ["a.png", "B2.nef", "b10.JPG", "c².jpg"]


@needs_corpus
@thorough
def test_every_corpus_file_opens_at_its_size():
    with (CORPUS / "MANIFEST.tsv").open(encoding="utf-8") as manifest:
        for row in csv.DictReader(manifest, delimiter="\t"):
            size = int(row["width"]), int(row["height"])
            assert read_picture(CORPUS / row["path"]).size_with_margins == size, row["path"]
            assert sorted(read_size(CORPUS / row["path"])) == sorted(size), row["path"]


@needs_corpus
def test_a_raws_camera_jpeg_is_found():
    assert read_camera_jpeg(CORPUS / "raw/canon-d30-lighter.crw").size == (1440, 960)
