import gc
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import cv2
import imagecodecs
import numpy as np
import OpenEXR
import pytest
from any_edit import any_edit, seeded
from hypothesis import example, given
from measures import disagreement, levels_apart
from pictures import (
    CAMERA,
    CHELSEA,
    COFFEE,
    ON_HILLS,
    ON_SKY,
    edit_of,
    landscape,
    photo_of,
    pixels_of,
    region,
    saved,
)

from darkroom import DarkroomError, Edit, Photo
from darkroom.engine.photo import pipeline_of
from darkroom.files.decode import read_picture
from darkroom.imaging.spaces import COLOR_SPACES, SRGB
from darkroom.methods.regions import propagate

EVERYTHING = {
    "light": {"exposure": 0.3, "contrast": 0.2, "tint": 0.1, "shadows": 0.5, "dehaze": 0.3}
    | {"clarity": 0.3, "texture": 0.3},
    "vignette": {"amount": -0.3},
    "sharpen": {"amount": 0.4},
    "heal": {"strokes": [{"points": [[0.2, 0.4], [0.4, 0.45]]}]},
    "remove": {"dust": True},
    "denoise": {"luminance": 0.3},
    "zones": {"enabled": True},
    "look": {"model": CAMERA, "color": "keep", "grain_amount": 0.3, "curve": [[0.4, 0.5]]},
    "palette": {"model": COFFEE, "amount": 0.5},
    "grade": {"black": 0.2, "midtones": {"hue": 40, "strength": 0.3}},
    "stylize": {"amount": 0.4, "mask_size": 20},
    "regions": [region(ON_SKY, exposure=-1, blur=0.1), region(ON_HILLS, sharpen=0.5)],
    "dodge_burn": {"strokes": [{"points": ON_HILLS}]},
}
ODD_PICTURES = {
    "black": np.zeros((40, 60, 3), np.uint8),
    "white": np.full((40, 60, 3), 255, np.uint8),
    "one-pixel": np.full((1, 1, 3), (200, 90, 30), np.uint8),
    "500x3": landscape(500)[:3],
    "3x500": landscape(750)[:, :3],
    "two-colour": np.repeat(np.uint8([[(200, 0, 0), (0, 0, 200)]] * 30), 20, axis=1),
    "nan": np.full((20, 30, 3), np.nan, np.float32),
    "wild": np.resize(np.float32([np.nan, np.inf, -np.inf, -5, 1e38, 0.2, 1e-40]), (30, 40, 3)),
}


def linear_result(photo, edit, folder):
    """Through OpenEXR itself, since Darkroom's reader would mend what is not finite."""
    photo.export(edit, folder / "result.exr", overwrite=True)
    return OpenEXR.File(str(folder / "result.exr")).channels()["RGB"].pixels


@pytest.fixture(scope="module")
def large():
    return photo_of(landscape(1800, noise=2))


@pytest.mark.parametrize(
    "crop", [{}, {"left": 0.1, "bottom": 0.9, "angle": 4, "turns": 1}, {"vertical": 0.3}]
)
def test_a_window_and_the_preview_agree_with_the_export(large, crop, tmp_path):
    edit = edit_of(**EVERYTHING, crop=crop)
    large.export(edit, tmp_path / "out.png")
    exported = pixels_of(tmp_path / "out.png")
    window = large.render(edit, window=(301, 417, 555, 333))
    assert levels_apart(window, exported[417:750, 301:856]) <= 1
    assert disagreement(large.render(edit, size=900), exported) < 1


@pytest.mark.long
def test_the_picture_depends_on_the_edit_and_not_on_the_way_there():
    edit, worked_on = edit_of(**EVERYTHING), photo_of(landscape(700))
    for key, value in (("look.amount", 0.3), ("regions.0.strokes.0.radius", 0.1)):
        worked_on.render(edit.set(key, value), draft=True)
        worked_on.render(edit.set(key, value), size=200)
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(worked_on.render, [edit] * 2))
    fresh = photo_of(landscape(700)).render(edit)
    assert [levels_apart(result, fresh) for result in results] == [0, 0]


def test_a_slider_never_solves_the_strokes_again(monkeypatch):
    photo, edit = photo_of(landscape()), edit_of(regions=[region(ON_SKY, exposure=1)])
    photo.render(edit)
    monkeypatch.delattr(propagate, "constraints")
    for key in ("regions.0.exposure", "light.exposure", "look.detail"):
        assert levels_apart(photo.render(edit.set(key, -1)), photo.render(edit)) > 0


@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize("turns", range(4))
def test_a_crop_copies_its_pixels_through_any_turn_and_flip(turns, flip):
    pixels = pixels_of(COFFEE)
    crop = {"left": 0.1, "top": 0.25, "right": 0.6, "turns": turns, "flip": flip}
    expected = np.rot90(pixels[100:, 60:360], -turns)[:, :: -1 if flip else 1]
    assert levels_apart(photo_of(pixels).render(edit_of(crop=crop)), expected) == 0


def test_straightening_levels_a_horizon_and_shows_no_corner():
    y, x = np.indices((300, 450))
    tilted = cv2.blur(np.where(y - 150 > -(x - 225) * np.tan(np.radians(5)), 50.0, 200), (3, 3))
    result = photo_of(tilted.astype(np.uint8)).render(edit_of(crop={"angle": 5}))[..., 1]
    assert np.ptp((result > 140).sum(axis=0)) <= 1
    assert result.min() >= 49


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ODD_PICTURES)
@pytest.mark.long
def test_an_odd_picture_passes_through_every_method_as_photo_and_as_model(name, tmp_path):
    pixels = ODD_PICTURES[name]
    path = saved(tmp_path / f"odd.{'png' if pixels.dtype == np.uint8 else 'exr'}", pixels)
    as_photo = linear_result(Photo.open(path), edit_of(**EVERYTHING), tmp_path)
    models = edit_of(look={"model": path}, palette={"model": path})
    as_model = linear_result(photo_of(landscape(90)), models, tmp_path)
    assert as_photo.shape == pixels.shape
    assert np.isfinite(as_photo).all()
    assert np.isfinite(as_model).all()
    assert Edit.from_dict(models.to_dict()) == models


@pytest.mark.long
@pytest.mark.filterwarnings("error")
@seeded(80)
@given(data=any_edit)
@example(data={"denoise": {"color": 1e-60}})
@example(data={"crop": {"vertical": 1e-200}})
def test_any_valid_edit_renders_finite_pixels(tmp_path, data):
    photo = photo_of(pixels_of(CHELSEA)[::7, ::7])
    assert np.isfinite(linear_result(photo, Edit.from_dict(data), tmp_path)).all()


@pytest.mark.parametrize("space", COLOR_SPACES)
def test_every_grey_is_encoded_within_a_level_of_sixteen_bits(space, tmp_path):
    greys = np.arange(2**16, dtype=np.uint16).reshape(256, 256)
    (source := tmp_path / "greys.png").write_bytes(imagecodecs.png_encode(greys))
    Photo.open(source).export(Edit(), path := tmp_path / "out.png", depth=16, color_space=space)
    wanted = COLOR_SPACES[space].transfer.from_linear(SRGB.transfer.to_linear(greys / 65535))
    found = imagecodecs.png_decode(path.read_bytes())
    assert np.abs(found - 65535 * wanted[..., None]).max() < 0.6


def test_size_never_enlarges(tmp_path):
    photo = Photo.open(COFFEE)
    assert photo.render(size=300).shape == (200, 300, 3)
    assert photo.render(size=3000).shape == (400, 600, 3)
    photo.export(None, tmp_path / "small.tif", size=150, depth=16)
    assert read_picture(tmp_path / "small.tif").size == (150, 100)


@pytest.mark.parametrize(
    "arguments",
    [{"size": 0}, {"size": 1.5}, {"window": (0, 0, 601, 1)}, {"window": (1, 2)}, {"edit": {}}],
)
def test_bad_arguments_raise_darkrooms_own_error(arguments):
    with pytest.raises(DarkroomError, match=next(iter(arguments))):
        Photo.open(COFFEE).render(**arguments)


def test_the_api_imports_no_qt():
    program = f"""import sys, darkroom
darkroom.Photo.open({COFFEE!r}).render(darkroom.Edit())
print(*darkroom.__all__, "PySide6" in sys.modules)"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["DarkroomError", "Edit", "Photo", "False"]


def test_a_photo_is_freed_as_soon_as_it_is_dropped():
    photo, spot = Photo.open(COFFEE), {"points": [[0.5, 0.5]]}
    edit = {"regions": [{"blur": 0.5, "strokes": [spot]}], "heal": {"strokes": [spot]}}
    photo.render(Edit.from_dict(edit), size=100)
    samples = weakref.ref(pipeline_of(photo).picture.samples)
    gc.disable()
    try:
        del photo
        assert samples() is None
    finally:
        gc.enable()
