"""A bracket merges to the scene's own light."""

import cv2
import numpy as np
import pytest
from corpus import CORPUS, needs_corpus
from files.samples import by_pillow, dng, exif_block, quantized
from merges import shot
from PIL import Image
from PIL.TiffImagePlugin import IFDRational

from darkroom import Photo
from darkroom.errors import Cancelled, DarkroomError
from darkroom.files.decode import read_picture
from darkroom.imaging.spaces import SRGB

STOPS = (2, -4, 0, 4, -2)
INNER = np.s_[20:-20, 20:-20]


def true_light():
    """Ten stops from left to right, with a stop or two of texture."""
    texture = cv2.resize(np.random.default_rng(5).normal(0, 0.5, (30, 45)), (360, 240))
    grey = 2 ** (np.linspace(-7.5, 2.5, 360) + cv2.GaussianBlur(texture, (0, 0), 1.5))
    return (grey[..., None] * [1, 0.9, 0.7]).astype(np.float32)


TRUTH = true_light()


def contrasty(light):
    level = SRGB.transfer.from_linear(np.clip(light, 0, 1))
    return level - 0.08 * np.sin(2 * np.pi * level)


def shoot(folder, curve=contrasty, exif=True, shake=0):
    paths = []
    for stops in STOPS:
        motion = cv2.getRotationMatrix2D((180, 120), shake * stops / 8, 1)
        motion[:, 2] += shake * stops * np.array([1.7, -1.2])
        light = cv2.warpAffine(TRUTH, motion, (360, 240), borderMode=cv2.BORDER_REFLECT) * 2**stops
        tags = exif_block(photo={33434: IFDRational(2 ** (stops + 4), 1600)} if exif else None)
        paths.append(folder / f"frame{len(paths)}.jpg")
        pixels = quantized(curve(light))
        paths[-1].write_bytes(by_pillow(pixels, "JPEG", quality=98, subsampling=0, exif=tags))
    return paths


def error_in_stops(paths, folder):
    Photo.merge(paths, folder / "merged.exr", edges="keep")
    error = np.log2(read_picture(folder / "merged.exr").samples / TRUTH)[INNER]
    return np.percentile(np.abs(error - np.median(error)), 99)


def test_the_cameras_curve_is_undone(tmp_path):
    assert error_in_stops(shoot(tmp_path), tmp_path) < 0.1


def test_a_handheld_bracket_is_aligned(tmp_path):
    assert error_in_stops(shoot(tmp_path, shake=1), tmp_path) < 0.15


def test_exposures_are_estimated_when_exif_has_none(tmp_path):
    paths = shoot(tmp_path, lambda light: SRGB.transfer.from_linear(light.clip(0, 1)), exif=False)
    assert error_in_stops(paths, tmp_path) < 0.1


def test_a_raw_bracket_merges(tmp_path):
    paths = [tmp_path / f"{stops}.dng" for stops in STOPS]
    for path, stops in zip(paths, STOPS, strict=True):
        path.write_bytes(
            dng(TRUTH * 2**stops, extratags=[(33434, "2I", 1, (2 ** (stops + 4), 99))])
        )
    assert error_in_stops(paths, tmp_path) < 0.1


def test_black_and_white_frames_merge_to_finite_light(tmp_path):
    paths = [tmp_path / "black.jpg", tmp_path / "white.jpg"]
    for path, level in zip(paths, (0, 255), strict=True):
        tags = exif_block(photo={33434: IFDRational(level + 1, 100)})
        path.write_bytes(by_pillow(np.full((50, 50, 3), level, np.uint8), "JPEG", exif=tags))
    Photo.merge(paths, tmp_path / "merged.exr")
    assert not read_picture(tmp_path / "merged.exr").warnings


def test_what_is_no_bracket_is_refused(tmp_path):
    first, second, *_ = shoot(tmp_path)
    (tmp_path / "small.png").write_bytes(by_pillow(np.zeros((9, 9, 3), np.uint8), "PNG"))
    for paths, output, cause in (
        ([first, first], tmp_path / "out.exr", "at least two"),
        ([first, tmp_path / "small.png"], tmp_path / "out.exr", "small.png: not the same size"),
        ([first, second], second, "never overwritten"),
    ):
        with pytest.raises(DarkroomError, match=cause):
            Photo.merge(paths, output, overwrite=True)


def test_a_cancelled_merge_writes_nothing(tmp_path):
    def cancel_late(done):
        if done > 0.85:
            raise Cancelled

    paths = shoot(tmp_path)
    with pytest.raises(Cancelled):
        Photo.merge(paths, tmp_path / "merged.exr", progress=cancel_late)
    assert set(tmp_path.iterdir()) == set(paths)


@needs_corpus
def test_the_real_bracket_spans_more_than_ten_stops(tmp_path):
    Photo.merge(sorted((CORPUS / "hdr/bracket").iterdir()), tmp_path / "room.exr")
    darkest, brightest = np.percentile(read_picture(tmp_path / "room.exr").samples, [0.5, 99.5])
    assert np.log2(brightest / darkest) > 10


def retagged(paths, tags):
    for path, own in zip(paths, tags, strict=True):
        pixels = np.array(Image.open(path))
        path.write_bytes(by_pillow(pixels, "JPEG", quality=98, subsampling=0, exif=own))
    return paths


def timed(stops, orientation=1):
    return exif_block(orientation, photo={33434: IFDRational(2 ** (stops + 4), 1600)})


@pytest.mark.parametrize("orientation", [2, 3, 6, 8])
@pytest.mark.parametrize("odd", [0, 1])
def test_a_frame_that_is_tagged_another_way_up_is_merged_as_the_others_lie(
    tmp_path, odd, orientation
):
    tags = [timed(stops, orientation if n == odd else 1) for n, stops in enumerate(STOPS)]
    assert error_in_stops(retagged(shoot(tmp_path), tags), tmp_path) < 0.12


@pytest.mark.parametrize("stated", [(1, -2, 0, 2, -1), (2, -4, 0, 3, -2)])
def test_the_pixels_are_believed_where_an_unstated_aperture_changed_too(tmp_path, stated):
    paths = shoot(tmp_path, lambda light: SRGB.transfer.from_linear(light.clip(0, 1)))
    assert error_in_stops(retagged(paths, map(timed, stated)), tmp_path) < 0.15


def test_the_edge_that_some_frames_missed_is_cropped(tmp_path):
    Photo.merge(shoot(tmp_path, shake=1), tmp_path / "merged.tif")
    width, height = Photo.open(tmp_path / "merged.tif").size
    assert 335 < width < 348 and 218 < height < 232


def test_what_moved_comes_from_one_frame(tmp_path):
    scene, paths = TRUTH.clip(0.02, 0.6), []
    places = [np.s_[90:140, left : left + 40] for left in (150, 200, 250)]
    for stops, place in zip((-2, 0, 2), places, strict=True):
        light = scene.copy()
        light[place] = 0.2, 0.02, 0.02
        paths.append(shot(tmp_path / f"{stops}.png", light * 2**stops))
    Photo.merge(paths, tmp_path / "merged.exr")
    off = np.abs(np.log2(read_picture(tmp_path / "merged.exr").samples / scene)).max(axis=2)
    first, middle, last = (off[place].mean() for place in places)
    assert max(first, last) < 0.1 and middle > 1
