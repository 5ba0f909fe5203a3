"""Views of a known photo stitch back into it."""

import cv2
import numpy as np
import pytest
from files.samples import by_pillow, dng, exif_block
from merges import difference, lens, light_of, registered, shot, turn, views
from skimage import data

from darkroom import DarkroomError, Photo
from darkroom.engine.merging import panorama
from darkroom.engine.merging.merge import Merge
from darkroom.errors import Cancelled
from darkroom.files.decode import read_picture
from darkroom.files.metadata.exiv.camera import read_camera
from darkroom.methods.merge.filled import largest_inside

PHOTO = data.coffee()


def stitched(paths, name="out.tif", **options):
    Photo.merge(paths, output := paths[0].with_name(name), kind="panorama", **options)
    return Photo.open(output).render()


@pytest.mark.parametrize(("rows", "vignetting", "name"), [(1, 0, "a.exr"), (2, 0.6, "a.tif")])
def test_turned_views_in_any_order_come_back_level_and_even(tmp_path, rows, vignetting, name):
    paths = views(PHOTO, tmp_path, rows, vignetting)
    result = stitched([*paths[1::2], *paths[::2]], name)
    truth, motion = registered(result, PHOTO)
    assert result.shape[1] > 0.88 * PHOTO.shape[1]
    assert difference(result, truth) < 3
    assert abs(np.degrees(motion[1, 0])) < 0.5


def test_a_seam_goes_round_what_only_one_frame_shows(tmp_path):
    paths = views(PHOTO, tmp_path)
    marked = cv2.circle(cv2.imread(str(paths[1])), (45, 160), 24, (255, 0, 0), -1)
    cv2.imwrite(str(paths[1]), marked)
    result = stitched(paths).astype(int)
    share = (result[..., 2] - result[..., 0] > 30).sum() / (np.pi * 24**2)
    assert share < 0.02 or share > 0.9


@pytest.mark.long
def test_a_full_circle_closes(tmp_path):
    photos = data.coffee(), data.astronaut(), data.chelsea(), data.immunohistochemistry()
    band = light_of(np.hstack([cv2.resize(one, (300, 260)) for one in photos]))
    band = np.roll(band, 150, axis=1)
    radius, paths = 1200 / (2 * np.pi), []
    rays = np.dstack([*np.indices((180, 260))[::-1], np.ones((180, 260))])
    for yaw in range(0, 360, 40):
        x, y, z = np.moveaxis(rays @ (turn(yaw) @ np.linalg.inv(lens(radius, (260, 180)))).T, 2, 0)
        maps = np.float32([radius * np.arctan2(x, z) % 1200, 130 + radius * y / np.hypot(x, z)])
        view = cv2.remap(band, *maps, cv2.INTER_LINEAR, None, cv2.BORDER_WRAP)
        paths.append(shot(tmp_path / f"{yaw}.png", view))
    result = stitched(paths).astype(int)
    assert result.shape[1] == pytest.approx(1200, rel=0.02)
    steps = np.abs(np.diff(result[:, np.r_[-4:4]], axis=1)).mean(axis=(0, 2))
    assert steps[3] < 1.3 * np.delete(steps, 3).mean()
    assert read_picture(tmp_path / "out.tif").wraps
    with pytest.raises(DarkroomError, match="too wide for the perspective"):
        stitched(paths, "flat.tif", projection="perspective")


@pytest.mark.long
def test_corners_are_kept_clear_or_filled(tmp_path):
    paths = views(PHOTO, tmp_path)
    ragged = stitched(paths, "kept.tif", edges="keep")
    filled, kept = stitched(paths, "filled.tif", edges="fill"), read_picture(tmp_path / "kept.tif")
    assert filled.shape[1::-1] == kept.size
    assert 0.01 < (clear := kept.alpha == 0).mean() < 0.2
    assert np.mean(np.abs(filled.astype(int) - ragged).max(axis=2)[~clear] > 2) < 0.05
    assert difference(filled[clear], registered(filled, PHOTO)[0][clear]) < 10


def test_a_stray_is_named_and_nothing_is_left(tmp_path):
    paths = [*views(PHOTO, tmp_path), shot(tmp_path / "cat.png", light_of(data.chelsea()))]
    with pytest.raises(DarkroomError, match=r"^cat\.png: no overlap"):
        stitched(paths)
    assert set(tmp_path.iterdir()) == set(paths)
    warnings = Photo.merge(paths, tmp_path / "out.tif", kind="panorama", skip_strays=True)
    assert warnings == ("cat.png: left out of the merge",)


def test_too_large_a_result_is_refused_with_the_size_that_fits(tmp_path, monkeypatch):
    monkeypatch.setattr(panorama, "MAX_PIXELS", 100_000)
    paths = views(PHOTO, tmp_path)
    with pytest.raises(DarkroomError, match="size of 400 would fit"):
        stitched(paths)
    assert stitched(paths, size=400).shape[1] in range(396, 401)


def test_a_cancelled_panorama_leaves_nothing(tmp_path):
    def cancel(done):
        if done > 0.6:
            raise Cancelled

    paths = views(PHOTO, tmp_path)
    with pytest.raises(Cancelled):
        stitched(paths, progress=cancel)
    assert set(tmp_path.iterdir()) == set(paths)


@pytest.mark.parametrize("name", ["out.exr", "out.tif"])
def test_it_has_its_frames_camera_and_date(tmp_path, name):
    tags = exif_block(photo={36867: "2020:05:06 07:08:09"})
    paths = views(PHOTO, tmp_path)
    for path in paths:
        path.write_bytes(by_pillow(Photo.open(path).render(), "JPEG", quality=95, exif=tags))
    stitched(paths, name)
    ours, theirs = read_camera(tmp_path / name), read_camera(paths[0])
    assert (ours.name, ours.taken.year) == (theirs.name, 2020)


@pytest.mark.parametrize("name", ["out.exr", "out.tif"])
@pytest.mark.long
def test_raws_look_as_they_open(tmp_path, name):
    paths = [tmp_path / f"{left}.dng" for left in (0, 120)]
    for path in paths:
        path.write_bytes(dng(0.4 * light_of(PHOTO)[:, int(path.stem) :][:, :480]))
    result, source = stitched(paths, name), Photo.open(paths[0]).render()
    assert difference(registered(source, result)[0][20:-20, 20:-20], source[20:-20, 20:-20]) < 2.5


def test_it_is_told_from_the_other_kinds(tmp_path):
    assert Merge(views(PHOTO, tmp_path)).survey(lambda done: None).kind == "panorama"


@pytest.mark.parametrize("seed", range(5))
def test_the_crop_is_the_largest_that_brute_force_finds(seed):
    filled = np.random.default_rng(seed).random((7, 9)) > 0.2
    spans = [[slice(a, b) for b in range(n + 1) for a in range(b)] for n in filled.shape]
    best = max(filled[y, x].size for y in spans[0] for x in spans[1] if filled[y, x].all())
    found = filled[largest_inside(filled).slices]
    assert found.all() and found.size == best
