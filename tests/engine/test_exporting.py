import io
import shutil
import subprocess

import numpy as np
import pytest
import tifffile
from measures import color_difference, levels_apart, linear
from pictures import CHELSEA, COFFEE, ROCKET, edit_of, landscape, photo_of, pixels_of, saved
from PIL import Image

from darkroom import DarkroomError, Photo
from darkroom.engine.exporting.lut import write_lut
from darkroom.files.decode import read_picture

WARM = edit_of(light={"exposure": 0.4, "temperature": 0.3})


@pytest.mark.parametrize("space", ["srgb", "display-p3", "adobe-rgb", "prophoto"])
@pytest.mark.parametrize("extension", ["jpg", "png", "tif", "webp", "avif", "jxl"])
def test_every_format_and_colour_space_shows_what_the_preview_did(tmp_path, extension, space):
    photo, path = photo_of(landscape(96)), tmp_path / f"out.{extension}"
    photo.export(WARM, path, color_space=space, quality=100)
    assert color_difference(Photo.open(path).render(), photo.render(WARM)) < 1.5


@pytest.mark.parametrize(("quality", "subsampling"), [(92, "4:4:4"), (80, "4:2:0")])
def test_a_jpeg_joined_from_strips_decodes_as_one_encoded_whole(tmp_path, quality, subsampling):
    pixels, whole = np.tile(pixels_of(CHELSEA)[:, :101], (9, 1, 1)), io.BytesIO()
    photo_of(pixels).export(None, tmp_path / "out.jpg", quality=quality)
    Image.fromarray(pixels).save(whole, "JPEG", quality=quality, subsampling=subsampling)
    assert levels_apart(pixels_of(tmp_path / "out.jpg"), pixels_of(whole)) == 0


def test_sixteen_bits_come_back_as_they_went_in(tmp_path):
    ramp = np.arange(65536, dtype=np.uint16).reshape(256, 256, 1).repeat(3, axis=2)
    tifffile.imwrite(tmp_path / "ramp.tif", ramp, photometric="rgb")
    Photo.open(tmp_path / "ramp.tif").export(None, tmp_path / "out.tif", depth=16)
    assert levels_apart(tifffile.imread(tmp_path / "out.tif"), ramp) <= 1


def test_dither_keeps_a_tone_between_two_levels():
    results = [
        photo_of(np.full((64, 64), 100, np.uint8)).render(edit_of(light={"exposure": stops})).mean()
        for stops in (0, 0.008, 0.016, 0.024)
    ]
    assert np.diff(results) == pytest.approx([0.26] * 3, abs=0.06)


def test_an_exr_holds_linear_light_past_white(tmp_path):
    Photo.open(COFFEE).export(edit_of(light={"exposure": 3}), tmp_path / "out.exr")
    light = read_picture(tmp_path / "out.exr").samples
    assert np.abs(light - 8 * linear(pixels_of(COFFEE))).max() < 0.01


def test_transparency_is_kept_or_put_over_white(tmp_path):
    pixels = np.dstack([landscape(96), np.repeat([[0, 128, 255]] * 64, 32, axis=1)])
    photo = Photo.open(saved(tmp_path / "in.png", pixels.astype(np.uint8)))
    for name in ("out.png", "out.jpg"):
        photo.export(WARM, tmp_path / name)
    assert (np.array(Image.open(tmp_path / "out.png"))[..., 3] == pixels[..., 3]).all()
    assert pixels_of(tmp_path / "out.jpg")[:, :24].min() >= 254


def test_a_cancelled_export_leaves_the_earlier_file_and_nothing_else(tmp_path):
    def stop_halfway(done):
        if done > 0.4:
            raise KeyboardInterrupt

    (path := tmp_path / "out.jpg").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        photo_of(landscape(1200)).export(WARM, path, overwrite=True, progress=stop_halfway)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_neither_a_photo_nor_its_model_is_overwritten_by_any_name(tmp_path):
    source, model = (shutil.copy(path, tmp_path) for path in (CHELSEA, COFFEE))
    (tmp_path / "link.png").symlink_to(source)
    for path in (source, model, tmp_path / "link.png"):
        with pytest.raises(DarkroomError, match="never overwritten"):
            Photo.open(source).export(edit_of(look={"model": model}), path, overwrite=True)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_ffmpeg_reproduces_a_palette_and_exposure_from_the_lut(tmp_path):
    photo = Photo.open(CHELSEA)
    edit = edit_of(palette={"model": ROCKET, "amount": 0.7}, light={"exposure": 0.5})
    assert write_lut(photo, edit, tmp_path / "grade.cube") == ()
    command = ["ffmpeg", "-v", "error", "-i", CHELSEA, "-vf", "lut3d=grade.cube", "graded.png"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert color_difference(pixels_of(tmp_path / "graded.png"), photo.render(edit)) < 2
