import numpy as np
import pytest
from measures import (
    chroma,
    distance,
    fine_detail,
    lab,
    levels_apart,
    lightness,
    palette_distance,
    part,
)
from pictures import (
    ASTRONAUT,
    CAMERA,
    CHELSEA,
    COFFEE,
    HILLS,
    ON_HILLS,
    ON_SKY,
    ROCKET,
    SKY,
    edit_of,
    landscape,
    photo_of,
    pixels_of,
    region,
    room,
    saved,
)

from darkroom import Photo
from darkroom.files.decode import read_picture
from darkroom.methods.palette.reshape import curves_by_scale, progression


@pytest.fixture(scope="module")
def cat():
    return Photo.open(CHELSEA)


def palette(model, **settings):
    return edit_of(palette={"model": model, **settings})


@pytest.mark.parametrize("model", [ROCKET, COFFEE])
def test_the_slider_goes_evenly_to_the_models_colours(cat, model):
    results = [cat.render(palette(model, amount=amount)) for amount in (0, 0.25, 0.5, 0.75, 1)]
    left = np.array([palette_distance(result, pixels_of(model)) for result in results])
    assert np.array_equal(results[0], cat.render())
    assert left[-1] <= 0.25 * left[0]
    assert np.diff(left) / (left[-1] - left[0]) == pytest.approx([0.25] * 4, abs=0.15)


def test_the_slider_is_continuous(cat):
    steps = [lab(cat.render(palette(ROCKET, amount=a), size=60)) for a in np.linspace(0, 1, 41)]
    assert np.abs(np.diff(steps, axis=0)).mean(axis=(1, 2, 3)).max() < 1.5


def test_reshaping_is_no_cross_fade():
    """Early scales move mass between the peaks. A cross-fade would slide both peaks along."""
    source, target = np.linspace(10, 30, 257), np.linspace(70, 90, 257)
    stages = progression(source, target)
    assert stages[-1] == pytest.approx(target, abs=1)
    assert (stages[1] < 35).mean() > 0.3
    assert (stages[1] > 60).mean() > 0.1


def test_it_takes_only_the_channels_asked_for(cat):
    before = lab(cat.render())
    color, light = (lab(cat.render(palette(ROCKET, channels=c))) for c in ("color", "lightness"))
    assert np.abs(color - before)[..., 0].mean() < 0.3
    assert np.median(np.abs(light - before)[..., 1:]) < 1
    assert distance(light[..., 0], lightness(pixels_of(ROCKET))) < 2.5


def test_a_grey_model_gives_a_grey_result(cat):
    assert chroma(cat.render(palette(CAMERA))).mean() <= 1.5


def test_a_white_thing_can_stay_white():
    pixels = landscape()
    pixels[40:100, 300:400] = 225
    tinted, kept = (
        chroma(photo_of(pixels).render(palette(COFFEE, keep_neutrals=keep)))[50:90, 310:390].mean()
        for keep in (False, True)
    )
    assert kept < 1 < 8 < tinted


def test_keeping_detail_keeps_colour_noise_down():
    speckles = np.random.default_rng(0).integers(-2, 3, landscape().shape)
    photo = photo_of((landscape() + speckles).astype(np.uint8))
    before, kept, plain = (
        part(fine_detail(lab(photo.render(edit))[..., 2]), SKY).mean()
        for edit in (None, palette(COFFEE), palette(COFFEE, detail=0))
    )
    assert kept < 1.2 * before < plain


def test_this_sky_from_that_sky(tmp_path):
    sunset = np.ascontiguousarray(landscape()[..., ::-1])
    own = {"model": saved(tmp_path / "sunset.png", sunset), "model_strokes": [{"points": ON_SKY}]}
    photo = photo_of(landscape())
    result = photo.render(edit_of(regions=[region(ON_SKY, palette=own)]))
    assert (
        np.abs(lab(part(result, SKY)).mean((0, 1)) - lab(part(sunset, SKY)).mean((0, 1))).max() < 4
    )
    assert levels_apart(part(result, HILLS), part(landscape(), HILLS)) <= 1


def test_a_regions_palette_replaces_the_photos():
    edit = palette(COFFEE).set("regions", [region(ON_HILLS, palette={"model": CAMERA})])
    result = chroma(photo_of(landscape()).render(edit))
    assert part(result, HILLS).mean() < 2 < 10 < part(result, SKY).mean()


def test_skin_can_keep_its_colour():
    photo, cheek = Photo.open(ASTRONAUT), np.s_[115:135, 200:250]
    bare, held = (
        np.abs(lab(photo.render(palette(ROCKET, protect_skin=p))) - lab(photo.render()))[
            cheek
        ].mean()
        for p in (0, 1)
    )
    assert held < 0.2 * bare


def test_hdr_takes_an_ordinary_models_range_or_an_hdr_models(tmp_path):
    photo, unmapped = photo_of(room()), {"enabled": False}
    result = photo.render(edit_of(palette={"model": COFFEE}, zones=unmapped))
    assert distance(lightness(result), lightness(pixels_of(COFFEE))) < 8
    model = saved(tmp_path / "model.exr", room() * 4)
    photo.export(edit_of(palette={"model": model}, zones=unmapped), tmp_path / "out.exr")
    light = read_picture(tmp_path / "out.exr").samples
    wanted = np.cbrt(room() * 4)
    assert distance(np.cbrt(light), wanted) < 0.25 * distance(np.cbrt(room()), wanted)
    assert np.percentile(light, 95) == pytest.approx(np.percentile(room() * 4, 95), 0.05)


@pytest.mark.parametrize("stage", ["look", "palette"])
def test_transparent_pixels_count_in_neither_photo_nor_model(stage, tmp_path):
    def half_hidden(name, path, color):
        pixels = np.dstack([pixels_of(path), np.full(pixels_of(path).shape[:2], 255, np.uint8)])
        pixels[:, 250:] = (*color, 0)
        return saved(tmp_path / name, pixels)

    photo = Photo.open(half_hidden("photo.png", CHELSEA, (255, 255, 0)))
    result = photo.render(
        edit_of(**{stage: {"model": half_hidden("model.png", COFFEE, (0, 0, 99))}})
    )
    assert distance(lightness(result[:, :250]), lightness(pixels_of(COFFEE)[:, :250])) < 2.5


def test_the_coarse_scales_have_no_corner_to_draw_a_band():
    shares, levels = np.linspace(0, 1, 257), np.linspace(5, 75, 141)
    dusk = np.interp(shares, [0, 0.5, 0.98, 1], [5, 18, 50, 75])
    for curve in curves_by_scale(dusk, 15 + 75 * shares, levels, 5)[1:4]:
        assert np.abs(np.diff(curve, 2)).max() < 0.15
