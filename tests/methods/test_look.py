import cv2
import numpy as np
import pytest
from measures import chroma, distance, fine_detail, lab, levels_apart, lightness, part
from pictures import (
    ASTRONAUT,
    CAMERA,
    CHELSEA,
    COFFEE,
    GRAVEL,
    HILLS,
    ON_HILLS,
    ROCKET,
    SKY,
    edit_of,
    landscape,
    photo_of,
    pixels_of,
    region,
    room,
    saved,
    skyline,
)
from scipy import ndimage

from darkroom import Edit, Photo
from darkroom.engine.models.builtin import built_in
from darkroom.engine.readings import overlays


@pytest.fixture(scope="module")
def cat():
    return Photo.open(CHELSEA)


def look(model=None, **settings):
    return edit_of(look={"model": model, **settings})


def texture(pixels, sigma=1.5):
    return fine_detail(lightness(pixels), sigma).mean()


@pytest.mark.parametrize("model", [CAMERA, COFFEE, GRAVEL])
def test_the_photo_takes_the_models_tones(cat, model):
    assert distance(lightness(cat.render(look(model))), lightness(pixels_of(model))) < 2.5


def test_hdr_goes_straight_to_a_look():
    result = photo_of(room()).render(look(GRAVEL).set("zones.enabled", False))
    assert distance(lightness(result), lightness(pixels_of(GRAVEL))) < 2.5


def test_the_amount_blends_and_extrapolates(cat):
    none, half, full, more = (
        lightness(cat.render(look(CAMERA, amount=amount))) for amount in (0, 0.5, 1, 1.5)
    )
    assert np.array_equal(none, lightness(cat.render()))
    assert np.abs(half - (none + full) / 2).mean() < 0.5
    assert np.abs(more - none).mean() > 1.2 * np.abs(full - none).mean()


def test_tone_and_texture_are_separate(cat):
    plain = look(GRAVEL, tone=0, texture=0, sharpness=0, grain=0, color="keep")
    assert np.abs(lightness(cat.render(plain)) - lightness(cat.render())).mean() < 0.3
    toned = plain.set("look.tone", 1)
    assert texture(cat.render(toned.set("look.texture", 1))) > 1.15 * texture(cat.render(toned))


def test_a_soft_model_lends_its_soft_focus(cat, tmp_path):
    model = saved(tmp_path / "soft.png", cv2.GaussianBlur(pixels_of(COFFEE), (0, 0), 4))
    soft, sharp = (texture(cat.render(look(model, texture=0, sharpness=s))) for s in (1, 0))
    assert soft < 0.8 * sharp


def test_colour_is_toned_for_a_toned_print_and_kept_for_a_colour_one(cat, tmp_path):
    sepia = (pixels_of(CAMERA) * (1, 0.9, 0.75)).astype(np.uint8)
    toned = cat.render(look(saved(tmp_path / "sepia.png", sepia)))
    assert np.abs(lab(toned).mean((0, 1)) - lab(sepia).mean((0, 1)))[1:].max() < 2
    kept = cat.render(look(COFFEE))
    assert np.median(np.abs(chroma(kept) - chroma(cat.render()))) < 2
    dark = {"curve": [(0.5, 0.35)]}
    scaled, kept = (chroma(cat.render(look(color=way, **dark))).mean() for way in ("scale", "keep"))
    assert scaled < 0.9 * kept


def test_a_skyline_has_no_halo_and_a_noisy_sky_stays_smooth():
    sky = skyline(2100)
    pixels = landscape(2100, noise=1.5).astype(int)
    pixels[sky] += (landscape(2100)[0, 0] - landscape(2100).astype(int))[sky]
    photo = photo_of(pixels.astype(np.uint8))
    before, after = (lightness(photo.render(e)) for e in (None, look(CAMERA, grain=0, sharpness=0)))
    away = ndimage.distance_transform_edt(sky)
    rings = [after[(away > near) & (away <= 3 * near)].mean() for near in (2, 6, 18, 54, 162)]
    assert np.ptp(rings) <= 2
    assert part(fine_detail(after), SKY).mean() <= 1.5 * part(fine_detail(before), SKY).mean()


def test_grain_has_the_models_strength_and_does_not_repeat(tmp_path):
    grains = np.random.default_rng(0).normal(0, 6, (600, 800))
    film = (np.linspace(90, 170, 800) + grains).astype(np.uint8)
    edit = look(saved(tmp_path / "film.png", film), tone=0, texture=0, sharpness=0)
    result = photo_of(np.full((600, 800), 128, np.uint8)).render(edit)
    assert texture(result) == pytest.approx(texture(np.dstack([film] * 3)), rel=0.25)
    spectrum = np.fft.rfft2(lightness(result) - lightness(result).mean())
    likeness = np.fft.irfft2(np.abs(spectrum) ** 2)
    assert np.sort(likeness, axis=None)[-10] < 0.1 * likeness[0, 0]


@pytest.mark.parametrize(
    "slider",
    ["detail", "textureness", "sharpen_fine", "sharpen_medium", "sharpen_coarse", "grain_amount"],
)
@pytest.mark.parametrize("model", [None, COFFEE])
def test_direct_sliders_work_with_or_without_a_model(cat, model, slider):
    edit = look(model, protect_skin=0)
    assert texture(cat.render(edit.set(f"look.{slider}", 1))) > 1.05 * texture(cat.render(edit))


def test_the_curve_moves_the_base_and_keeps_the_detail():
    photo = photo_of(landscape(noise=8))
    hills = part(lightness(photo.render()), HILLS)
    point = round(float(hills.mean()) / 100, 2)
    flat = [(point - 0.1, 0.5), (point + 0.1, 0.5)]
    result = part(lightness(photo.render(look(curve=flat))), HILLS)
    assert result.mean() == pytest.approx(50, abs=1.5)
    assert result.std() > 0.3 * hills.std()  # A flat curve on the whole picture leaves none.


def test_skin_is_spared_the_texture():
    photo, face = Photo.open(ASTRONAUT), np.s_[80:150, 195:255]
    bare, spared = (
        texture(photo.render(look(GRAVEL, grain=0, detail=0.5, protect_skin=amount))[face])
        for amount in (0, 1)
    )
    assert spared < 0.8 * bare


def test_a_region_has_its_own_amount_and_texture():
    photo = photo_of(landscape())
    full = photo.render(look(GRAVEL))

    def hills_with(**own):
        result = photo.render(look(GRAVEL).set("regions", [region(ON_HILLS, **own)]))
        assert np.abs(part(lightness(result) - lightness(full), SKY)).mean() < 0.5
        return part(result, HILLS)

    assert levels_apart(hills_with(look_amount=0), part(photo.render(), HILLS)) <= 1
    untextured = part(photo.render(look(GRAVEL, texture=0)), HILLS)
    assert levels_apart(hills_with(look_texture=0), untextured) <= 2
    assert levels_apart(part(full, HILLS), untextured) > 10


def test_models_average_and_looks_blend(cat):
    first, second = (lightness(pixels_of(model)).mean() for model in (CAMERA, ROCKET))
    averaged = lightness(cat.render(look([CAMERA, ROCKET]))).mean()
    blended = lightness(cat.render(look(CAMERA, blend_model=ROCKET, blend=0.25))).mean()
    assert averaged == pytest.approx((first + second) / 2, abs=2)
    assert blended == pytest.approx(0.75 * first + 0.25 * second, abs=2)


@pytest.mark.parametrize("mount", [0, 245])
def test_a_scans_mount_is_not_measured(mount, tmp_path):
    scan = np.pad(pixels_of(GRAVEL), [(60, 90), (60, 60), (0, 0)], constant_values=mount)
    tones = look(saved(tmp_path / "scan.png", scan)).look.measured.tones
    assert distance(np.array(tones), lightness(pixels_of(GRAVEL))) < 1


def test_only_the_marked_part_of_a_model_is_measured(tmp_path):
    edit = look(saved(tmp_path / "model.png", landscape())).set("look.area", {"bottom": 0.3})
    assert min(edit.look.measured.tones) > 60


def test_the_layers_can_be_seen():
    photo = photo_of(landscape())
    base, detail, busy = (
        overlays.layer(photo, Edit(), n) for n in ("base", "detail", "textureness")
    )
    assert part(base, SKY).min() > part(base, HILLS).max()
    assert part(detail, HILLS).std() > 3 * part(detail, SKY).std()
    assert part(busy, HILLS).mean() > 2 * part(busy, SKY).mean()


def test_there_are_eight_distinct_built_in_looks(cat):
    results = [cat.render(look(name), size=64) for name in built_in("looks")]
    assert len({result.tobytes() for result in [*results, cat.render(size=64)]}) > 8


def test_a_bright_colour_that_is_kept_does_not_burn_out_to_white():
    sunset = np.linspace((120, 60, 40), (255, 190, 150), 200)[:, None].repeat(300, axis=1)
    result = photo_of(sunset.astype(np.uint8)).render(look("sunlit-adobe", color="keep"))
    assert chroma(result[-5:]).mean() > 8


def test_a_curve_gives_the_same_picture_whichever_came_before_it():
    edits = [edit_of(look={"curve": [[0.5, level]]}) for level in (0.3, 0.7)]
    dragged, fresh = (photo_of(landscape(1100)) for _ in range(2))
    dragged.render(edits[0])
    assert np.array_equal(dragged.render(edits[1]), fresh.render(edits[1]))
