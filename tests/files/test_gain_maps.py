"""Gain maps in and out, against libultrahdr."""

import imagecodecs
import numpy as np
import pytest
from corpus import corpus_photo, needs_corpus
from files.dngs import dng_of, sensed
from measures import levels_apart, lightness
from pictures import edit_of, landscape, pixels_of, region, room, saved

from darkroom import DarkroomError, Photo
from darkroom.engine.photo import pipeline_of
from darkroom.files.writers import ultra_hdr
from darkroom.imaging.spaces import SRGB

CLOUDS = np.float32(1 + np.sin(np.arange(480) / 15)) * (np.arange(320) < 100)[:, None]


def stops_by_libultrahdr(path):
    light = imagecodecs.ultrahdr_decode(path.read_bytes(), dtype=np.float16)[..., 1].astype(float)
    return np.log2((light + 1e-3) / (SRGB.transfer.to_linear(pixels_of(path)[..., 1] / 255) + 1e-3))


@pytest.fixture
def phone(tmp_path):
    """Its sky is blown, and only the map knows of the clouds."""
    from darkroom.files.writers.jpeg import APP1, XMP, segment

    pixels, second = landscape(), ultra_hdr.map_picture(CLOUDS)
    pixels[:100] = 255
    plain = imagecodecs.jpeg_encode(pixels, 95)
    first = plain[:2] + segment(APP1, XMP + ultra_hdr.announcing(b"", second)) + plain[2:]
    (path := tmp_path / "phone.jpg").write_bytes(ultra_hdr.joined(first, second))
    return Photo.open(path)


@pytest.mark.parametrize(
    "darker",
    [{"light": {"exposure": -1.5}}, {"regions": [region([[0.1, 0.1], [0.9, 0.1]], exposure=-1.5)]}],
)
def test_darkening_a_sky_brings_back_what_the_map_holds(phone, darker):
    assert levels_apart(phone.render(), pixels_of(phone.path)) <= 2
    sky = lightness(phone.render(edit_of(**darker)))[40]
    assert np.ptp(sky) > 12 and sky.max() < 92
    assert np.corrcoef(sky, CLOUDS[40])[0, 1] > 0.95
    assert np.ptp(lightness(phone.render(edit_of(version=1, **darker)))[40]) < 1


def test_a_file_that_libultrahdr_wrote_is_read(tmp_path):
    light = np.dstack([0.3 * 4**CLOUDS] * 3 + [np.ones_like(CLOUDS)]).astype(np.float16)
    (path := tmp_path / "theirs.jpg").write_bytes(imagecodecs.ultrahdr_encode(light, scale=1))
    assert (
        abs(pipeline_of(Photo.open(path)).picture.gain_map - stops_by_libultrahdr(path)).mean()
        < 0.1
    )


def test_an_exported_map_follows_the_crop_and_the_picture_is_the_canvas(phone, tmp_path):
    edit = edit_of(crop={"left": 0.5, "flip": True})
    phone.export(edit, tmp_path / "plain.jpg")
    assert not phone.export(edit, out := tmp_path / "hdr.jpg", hdr=True)
    assert levels_apart(pixels_of(out), pixels_of(tmp_path / "plain.jpg")) == 0
    assert abs(stops_by_libultrahdr(out) - CLOUDS[:, :239:-1]).mean() < 0.06


@pytest.mark.parametrize("kind", ["exr", "dng"])
def test_scene_light_gets_a_map_of_its_highlights(tmp_path, kind):
    if kind == "exr":
        saved(tmp_path / "room.exr", room())
    else:
        (tmp_path / "room.dng").write_bytes(dng_of(sensed(room()), white=None))
    Photo.open(tmp_path / f"room.{kind}").export(None, tmp_path / "out.jpg", hdr=True)
    stops = stops_by_libultrahdr(tmp_path / "out.jpg")
    assert stops[50:130, 180:260].mean() > 1 and abs(stops[:, :150]).mean() < 0.15


def test_hdr_needs_a_jpeg_and_something_brighter_than_white(tmp_path):
    photo = Photo.open(saved(tmp_path / "plain.png", landscape(60)))
    assert "no gain map" in photo.export(None, tmp_path / "out.jpg", hdr=True)[0]
    with pytest.raises(DarkroomError, match="only a JPEG"):
        photo.export(None, tmp_path / "out.png", hdr=True)


@needs_corpus
@pytest.mark.parametrize(("name", "most"), [("iphone-15", 1.95), ("pixel-ultra", 2.66)])
def test_real_phones_maps_are_found(name, most):
    picture = pipeline_of(corpus_photo(name)).picture
    height, width = picture.gain_map.shape
    assert width / height == pytest.approx(picture.size[0] / picture.size[1], abs=0.01)
    assert 0.8 < picture.gain_map.max() <= most


def test_an_export_can_be_read_by_its_iso_block_alone(phone, tmp_path):
    phone.export(None, out := tmp_path / "hdr.jpg", hdr=True)
    with_xmp = stops_by_libultrahdr(out)
    out.write_bytes(
        out.read_bytes()
        .replace(b"ns.adobe.com/xap/1.0/\0", b"ns.adobe.com/xxx/1.0/\0")
        .replace(b"hdrgm:", b"xxxxx:")
    )
    assert out.read_bytes().count(b"urn:iso:std:iso:ts:21496:-1") == 2
    assert abs(stops_by_libultrahdr(out) - with_xmp).max() < 0.02
    assert abs(pipeline_of(Photo.open(out)).picture.gain_map - with_xmp).mean() < 0.06
