"""A RAW opens as its maker means it."""

import os

import cv2
import numpy as np
import pytest
from corpus import corpus_file, needs_corpus
from files.dngs import (
    GBRG,
    RGGB,
    X_TRANS,
    camera_crop,
    dng_of,
    gain_map,
    opcodes,
    radial_vignette,
    rationals,
    sensed,
    warp,
)
from files.samples import light
from measures import color_difference, fine_detail, lab, levels_apart, lightness
from pictures import COFFEE, ON_SKY, SAMPLES, edit_of, landscape, pixels_of, region
from PIL import Image

from darkroom import DarkroomError, Edit, Photo
from darkroom.cli.commands import run
from darkroom.edit.updating import updated
from darkroom.engine.photo import pipeline_of
from darkroom.engine.readings.tools import balance_as_shot
from darkroom.files.decode import read_picture
from darkroom.files.sensor.mosaic import mend_stuck_pixels
from darkroom.imaging.spaces import SRGB

SHAPE = 120, 180
GREY = np.full(SHAPE, 0.18)
Y, X = (np.indices(SHAPE) + 0.5) / np.reshape(SHAPE, (2, 1, 1))
PLAIN = edit_of(raw={"sharpen": 0, "noise": 0})


def linear(pixels):
    return SRGB.transfer.to_linear(pixels / 255)


def chroma(pixels):
    return np.hypot(*np.moveaxis(lab(pixels)[..., 1:], -1, 0))


@pytest.fixture
def opened(tmp_path):
    def opened(*arguments, **named):
        (path := tmp_path / f"{len(list(tmp_path.iterdir()))}.dng").write_bytes(
            dng_of(*arguments, **named)
        )
        return Photo.open(path)

    return opened


def radius_squared(centre):
    squared = ((X - centre[0]) * SHAPE[1]) ** 2 + ((Y - centre[1]) * SHAPE[0]) ** 2
    return squared / squared.max()


@pytest.mark.parametrize(
    "how", [{}, {"compression": "jpegxl", "compressionargs": {"lossless": True}}]
)
@pytest.mark.parametrize(
    ("clip", "pattern"), [(0.83, RGGB), (0.65, GBRG), (1, RGGB), (0.9, X_TRANS)]
)
def test_blown_highlights_are_neutral_and_fade_in_smoothly(opened, clip, pattern, how):
    ramp = cv2.resize(X * 4, (780, 540)) if pattern is X_TRANS else X * 4  # LibRaw's least.
    photo = opened(sensed(ramp, pattern), pattern, black=2048, white=15490, clip=clip, **how)
    for settings in ({"light": {"exposure": -2}}, {"raw": {"rendering": "standard"}}):
        shown = photo.render(edit_of(**settings))[10:-10, 20:-10]
        assert chroma(shown).max() < 3
        assert np.diff(lightness(shown).mean(axis=0)).min() > -0.5
    cooled = photo.render(edit_of(raw={"kelvin": 3000}, light={"exposure": -2}))
    assert chroma(cooled[10:-10, -30:-10]).max() < 3


def test_a_bracket_from_a_sensor_that_clips_early_merges_true(opened, tmp_path):
    scene = 2 ** (X * 9 - 7)
    frames = [
        opened(sensed(scene * 2.0**stops), clip=0.7, tags=[rationals(33434, 2.0**stops, "2I")]).path
        for stops in (-3, 0, 2)
    ]
    Photo.merge(frames, tmp_path / "hdr.exr")
    ratio = light(read_picture(tmp_path / "hdr.exr"))[10:-10, 10:-10, 1] / scene[10:-10, 10:-10]
    assert ratio == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("how", [{}, {"white": None}, {"compression": "jpegxl"}])
@pytest.mark.parametrize("kind", ["monochrome", "linear", "mosaic"])
def test_every_layout_gives_the_same_ramp(opened, kind, how):
    ramp = X * 0.9
    samples, pattern = {
        "monochrome": (ramp, None), "linear": (sensed(ramp, None), None),
        "mosaic": (sensed(ramp), RGGB),
    }[kind]  # fmt: skip
    picture = pipeline_of(opened(samples, pattern, turn=8, **how)).picture
    assert abs(light(picture) - np.rot90(ramp)[..., None])[5:-5, 5:-5].max() < 0.02


def test_a_float_dng_keeps_its_whole_range(opened):
    scene = 2 ** (X * 26 - 18)
    found = light(pipeline_of(opened(sensed(scene, None), None, white=None)).picture)
    assert found[..., 1] == pytest.approx(scene, rel=0.01)


@pytest.mark.parametrize("stops", [5, 2, -1])
def test_the_makers_exposure_is_given(opened, stops):
    shown = opened(sensed(GREY / 2**stops), tags=[rationals(50730, stops)]).render()
    assert shown.mean() == pytest.approx(120, abs=5)


@pytest.mark.parametrize("turn", range(1, 9))
def test_the_crop_shading_and_distortion_are_mended_whichever_way_up(opened, turn):
    truth = cv2.GaussianBlur(linear(cv2.resize(pixels_of(COFFEE), SHAPE[::-1])), (0, 0), 1.5) * 0.5
    centre, crop = (0.4, 0.55), camera_crop(8, 4, 150, 100)
    # A few rounds invert the specification's formula.
    x, y = X, Y
    for _ in range(6):
        squared = ((x - 0.4) * 180) ** 2 + ((y - 0.55) * 120) ** 2
        scale = 1 - 0.08 * squared / (108**2 + 66**2)
        x, y = 0.4 + (X - 0.4) / scale, 0.55 + (Y - 0.55) / scale
    bent = cv2.remap(
        truth,
        np.float32(x * 180 - 0.5),
        np.float32(y * 120 - 0.5),
        cv2.INTER_CUBIC,
        None,
        cv2.BORDER_REPLICATE,
    )
    shaded = bent / (1 + radius_squared(centre))[..., None]
    faults = opcodes(3, radial_vignette(1, centre), warp((1, -0.08), centre=centre))
    mended = opened(sensed(shaded, None), None, turn=turn, tags=[*crop, faults]).render(PLAIN)
    upright = np.array(Image.fromarray(opened(sensed(truth, None), None, tags=crop).render(PLAIN)))
    upright = upright.swapaxes(0, 1) if turn > 4 else upright
    across, down = ((1, 1), (-1, 1), (-1, -1), (1, -1))[(turn - 1) % 4]
    assert color_difference(mended, upright[::down, ::across]) < 1


@pytest.mark.parametrize("pattern", [RGGB, GBRG])
def test_a_phones_four_gain_maps_even_out_light_and_colour(opened, pattern):
    samples, maps, ramp = sensed(GREY, pattern), [], np.tile(np.linspace(0, 1, 5), (3, 1))
    for top, left in np.ndindex(2, 2):
        strength = 1 + pattern[top][left] / 2
        samples[top::2, left::2] /= (1 + strength * X)[top::2, left::2]
        maps.append(gain_map(1 + strength * ramp, SHAPE, top, left, 2))
    photo = opened(samples, pattern, tags=[opcodes(2, *maps)])
    assert np.ptp(photo.render()[3:-3, 3:-3]) <= 3
    assert np.ptp(photo.render(edit_of(lens={"enabled": False}))) > 30


def test_colour_fringes_are_mended_by_the_file_or_by_hand(opened):
    shape = 600, 900
    y, x = np.indices(shape) + 0.5 - np.reshape(shape, (2, 1, 1)) / 2
    rings = np.dstack(
        [0.2 + 0.15 * np.sin(np.hypot(x, y) / size / 2) for size in (1.002, 1, 0.999)]
    )
    stated = opcodes(3, warp((1.002, 0), (1, 0), (0.999, 0)))
    bare = opened(sensed(rings, None), None)
    assert chroma(bare.render(PLAIN)).mean() > 2
    assert chroma(opened(sensed(rings, None), None, tags=[stated]).render(PLAIN)).mean() < 0.6
    assert chroma(bare.render(PLAIN.set("lens", {"red": 1, "blue": -0.5}))).mean() < 0.6


def test_damaged_corrections_are_a_warning(opened):
    photo = opened(sensed(GREY), tags=[opcodes(3, (1, b"short"))])
    assert "lens corrections" in photo.warnings[0]
    assert np.ptp(photo.render()) <= 2


@pytest.mark.parametrize("pattern", [RGGB, X_TRANS])
def test_stuck_pixels_go_and_stars_stay(opened, pattern):
    chance, star = np.random.default_rng(0), np.zeros((540, 540))
    star[30, 41] = star[31, 100] = 1
    night = 0.05 + 2 * cv2.GaussianBlur(star, (0, 0), 0.6)
    samples = sensed(night, pattern) + chance.normal(0, 0.001, star.shape)
    clean = opened(samples, pattern).render(PLAIN)
    samples[[60, 71, 80, 539], [20, 51, 91, 0]] = 1, 0.4, 0.2, 1
    samples[100, 120] = 0
    assert levels_apart(opened(samples, pattern).render(PLAIN), clean) <= 8
    assert clean[30, 41].max() > 200 and clean[31, 100].max() > 200


def test_only_a_noisy_raw_is_smoothed(opened):
    noise = np.random.default_rng(0).normal(0, 0.012, SHAPE)
    noisy, untouched = opened(sensed(GREY) + noise), edit_of(raw={"noise": 0})
    assert chroma(noisy.render()).mean() < 0.5 * chroma(noisy.render(untouched)).mean()
    clean = opened(sensed(GREY + X / 5) + noise / 20)
    assert levels_apart(clean.render(), clean.render(untouched)) == 0


def test_sharpening_steepens_an_edge_and_draws_no_halo(opened):
    photo = opened(sensed(cv2.GaussianBlur(np.where(X > 0.5, 0.4, 0.05), (0, 0), 0.8)))
    soft, sharp = (lightness(photo.render(edit))[60, 80:100] for edit in (PLAIN, None))
    assert np.diff(sharp).max() > 1.1 * np.diff(soft).max()
    assert sharp.max() < soft.max() + 2.5 and sharp.min() > soft.min() - 2.5


def test_it_is_rendered_like_its_cameras_jpeg_unless_that_is_of_something_else(opened):
    jpeg = cv2.GaussianBlur(pixels_of(COFFEE), (0, 0), 2)
    samples = sensed(linear(jpeg) ** 0.6 * 0.15)
    plain = opened(samples).render()
    assert (
        color_difference(opened(samples, preview=jpeg).render(), jpeg)
        < 3
        < color_difference(plain, jpeg) / 2
    )
    assert levels_apart(opened(samples, preview=landscape(300)).render(), plain) == 0


def test_kelvin_neutralises_a_black_bodys_light(opened):
    tungsten = np.array([1.845, 0.826, 0.233]) * 0.2  # CIE's illuminant A, in Rec.709.
    photo = opened(sensed(np.ones((*SHAPE, 3)) * tungsten))
    assert balance_as_shot(photo) == pytest.approx((6504, 10), abs=15)
    assert chroma(photo.render(edit_of(raw={"kelvin": 2856, "tint": 0}))).mean() < 1.5


@pytest.fixture
def hills(opened):
    faults = opcodes(
        3, warp((1.001, -0.1), (1, -0.1), (0.999, -0.1)), radial_vignette(0.5, (0.5, 0.5))
    )
    return opened(
        sensed(linear(landscape(1200, noise=3)) / 2),
        tags=[*camera_crop(40, 120, 1100, 660), faults],
    )


def test_a_stroke_stays_on_its_subject_and_every_view_agrees(hills, tmp_path):
    for enabled in (False, True):
        edit = edit_of(regions=[region(ON_SKY, exposure=-1)], lens={"enabled": enabled})
        is_sky = lab(hills.render(edit))[..., 2] < 0
        assert np.mean((hills.mask(edit, 0) > 0.5) == is_sky) > 0.995
    hills.export(edit, tmp_path / "out.png")
    whole = pixels_of(tmp_path / "out.png")
    assert levels_apart(hills.render(edit, window=(777, 3, 300, 401)), whole[3:404, 777:1077]) <= 1
    shrunk = cv2.resize(whole, (550, 330), interpolation=cv2.INTER_AREA)
    assert color_difference(hills.render(edit, size=550), shrunk) < 0.8


def test_an_edit_of_version_1_keeps_its_frame_until_it_is_updated(hills):
    dab = {"strokes": [{"brush": "paint", "points": [[0.3, 0.3]], "radius": 0.02}], "exposure": 1}
    old = Edit.from_dict({"version": 1, "regions": [dab], "snapshots": [{"edit": {}}]})
    assert hills.size == (1100, 660) and hills.render(old).shape == (800, 1200, 3)
    assert Edit.from_dict(old.to_dict()).development == old.snapshots[0].edit.development == 1
    new = updated(old, pipeline_of(hills).picture.sensor.box).set("lens.enabled", False)
    assert np.argwhere(hills.mask(new, 0) > 0.5).mean(axis=0) == pytest.approx((120, 320), abs=1)


def test_lensfun_corrects_a_raw_by_its_exif_and_a_jpeg_only_when_asked(tmp_path):
    exif = Image.Exif()
    exif[271], exif[272] = "Canon", "Canon EOS 6D"
    for name, lens in (("known", "EF24-105mm f/4L IS USM"), ("unknown", "Acme 23-101mm")):
        exif[34665] = {42036: lens, 37386: 24.0, 33437: 4.0}
        Image.new("RGB", (300, 200), (99,) * 3).save(tmp_path / f"{name}.jpg", exif=exif)
    known, asked = Photo.open(tmp_path / "known.jpg"), edit_of(lens={"enabled": True})
    assert np.ptp(known.render()) == 0
    assert known.render(asked)[0, 0, 0] > 130 > 102 > known.render(asked)[100, 150, 0]
    assert pipeline_of(Photo.open(tmp_path / "unknown.jpg")).picture.optics is None


@pytest.mark.parametrize("name", ["Ångström 写真.dng", os.fsdecode(b"\xff.dng")])
def test_a_raw_is_opened_by_name_whatever_the_name(tmp_path, name, monkeypatch):
    import rawpy

    class ByNameOnly(rawpy.RawPy):
        open_buffer = None

    monkeypatch.setattr(rawpy, "RawPy", ByNameOnly)
    (tmp_path / name).write_bytes(dng_of(sensed(GREY)))
    assert Photo.open(tmp_path / name).size == (180, 120)


@pytest.mark.parametrize(("compression", "kind"), [(9, "GoPro"), (34713, "High Efficiency")])
def test_a_raw_that_cannot_be_read_says_what_it_is(tmp_path, compression, kind):
    samples = np.zeros(SHAPE)
    samples[0, :2] = 0x10FF / 65535, 0x50FF / 65535
    plain = b"\x03\x01\x03\x00\x01\x00\x00\x00"
    data = dng_of(samples, white=65535).replace(
        plain + b"\x01\x00", plain + compression.to_bytes(2, "little")
    )
    (tmp_path / "new.raw").write_bytes(data)
    with pytest.raises(DarkroomError, match=rf"new\.raw: .*{kind}.*DNG Converter"):
        Photo.open(tmp_path / "new.raw")


def test_a_stuck_pixel_is_mended_in_every_row_of_a_large_sensor():
    mosaic = np.random.default_rng(0).integers(990, 1010, (1100, 2000), np.uint16)
    rows = np.arange(len(mosaic))
    mosaic[rows, 37 * rows % 1990 + 5] = 16000
    mend_stuck_pixels(mosaic, 2, 0, 16383)
    assert mosaic.max() < 1010


def detail_kept(photo):
    default, untouched = (
        fine_detail(lightness(photo.render(edit))).mean()
        for edit in (None, edit_of(raw={"noise": 0}))
    )
    return default / untouched


@pytest.mark.parametrize("texture", ["grass.png", "gravel.png"])
def test_texture_is_not_taken_for_noise_where_nothing_is_flat(opened, texture):
    assert detail_kept(opened(sensed(linear(pixels_of(SAMPLES / texture)) / 2))) > 0.9


def test_a_noisy_raw_of_a_real_scene_is_still_cleaned(opened):
    clean = sensed(linear(cv2.resize(pixels_of(COFFEE), None, fx=2, fy=2)) / 2)
    noisy = clean + np.random.default_rng(0).normal(0, 0.05, clean.shape) * np.sqrt(clean)
    truth, photo = opened(clean).render(PLAIN), opened(noisy)
    untouched = photo.render(edit_of(raw={"noise": 0}))
    assert color_difference(photo.render(), truth) < 0.65 * color_difference(untouched, truth)


@needs_corpus
def test_a_city_of_trees_keeps_its_detail_and_reads_as_daylight():
    photo = Photo.open(corpus_file("nikon-d1"))
    assert detail_kept(photo) > 0.9
    kelvin, tint = balance_as_shot(photo)
    assert 4500 < kelvin < 7000 and abs(tint) < 20


@pytest.mark.parametrize("shading", ["radial", "coloured", "by hand"])
def test_a_blown_sky_stays_even_under_a_shading_gain(opened, shading):
    gains = [1 + strength * np.outer(np.ones(5), np.linspace(0, 1, 5)) for strength in (2, 1, 1, 1)]
    maps = (gain_map(one, SHAPE, *divmod(n, 2), 2) for n, one in enumerate(gains))
    tags = {"radial": [opcodes(3, radial_vignette(2, (0.5, 0.5)))], "coloured": [opcodes(2, *maps)]}
    photo = opened(sensed(np.where(Y < 0.5, 9, 0.05)), tags=tags.get(shading, ()))
    edit = edit_of(light={"exposure": -2}, lens={"vignetting": 0.8 * (shading == "by hand")})
    result = photo.render(edit)
    assert np.ptp(result[2:55, 2:-2]) <= 2
    assert np.ptp(lightness(result[70:-2, 2:-2])) > 3


@pytest.mark.parametrize("own", [{}, {"kelvin": 9000}])
def test_two_copies_of_a_raw_agree_whatever_the_references_balance(
    opened, tmp_path, own, no_weights
):
    first, second = (opened(sensed(linear(pixels_of(COFFEE)) / 3)) for _ in range(2))
    edit = edit_of(raw={"kelvin": 3400, "tint": 30}, light={"exposure": 0.3})
    assert levels_apart(second.render(second.match_shoot(first, edit)), first.render(edit)) <= 1
    edit.save(f"{first.path}.darkroom.json")
    edit_of(raw=own).save(f"{second.path}.darkroom.json")
    out = tmp_path / "out.png"
    assert (
        run(["export", str(second.path), "--match-shoot", str(first.path), "-o", str(out)], None)
        == 0
    )
    assert levels_apart(pixels_of(out), first.render(edit)) <= 1
