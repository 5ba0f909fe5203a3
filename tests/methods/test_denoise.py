"""Noise reduction, and a JPEG's blocks."""

import cv2
import numpy as np
import pytest
from files.dngs import dng_of, sensed
from measures import disagreement, fine_detail, lab, levels_apart, lightness, linear
from noises import as_levels, noise_reduction, noisy_raw, psnr, undeveloped
from pictures import ASTRONAUT, GRAVEL, ROCKET, edit_of, photo_of, pixels_of
from PIL import Image
from scipy.fft import dctn, idctn

from darkroom import Photo
from darkroom.methods.denoise.cosines import shrunk
from darkroom.methods.denoise.scales import Effort, filtered


def noisy(clean, spread=9, size=1.0):
    """Coarse and coloured, as a camera leaves it, and stronger in the shadows."""
    noise = cv2.GaussianBlur(np.random.default_rng(0).normal(0, 1, clean.shape), (0, 0), size)
    strength = spread * (1.3 - 0.7 * clean.mean(axis=2, keepdims=True) / 255)
    return (clean + strength * noise / noise.std()).round().clip(0, 255).astype(np.uint8)


@pytest.mark.parametrize(("shape", "step"), [((20, 30), 2), ((13, 150), 4), ((3, 2), 4)])
def test_the_filter_is_the_square_by_square_one(shape, step):
    chance = np.random.default_rng(0)
    plane, guide = chance.random((2, *shape), np.float32)
    noise, taper = 0.1 * chance.random((8, 8)), np.outer(np.kaiser(8, 2), np.kaiser(8, 2))
    noise[0, 0] = 0
    wide, led = (np.pad(one, (8, 16), "symmetric") for one in (plane, guide))
    total, shares = np.zeros((2, *wide.shape))
    for y in range(0, shape[0] + 8, step):
        for x in range(shape[1] + 8):
            at = np.s_[y : y + 8, x : x + 8]
            power = dctn(led[at], norm="ortho") ** 2
            gains = power / (power + noise)
            weight = taper / max((gains**2).sum(), 1)
            total[at] += weight * idctn(gains * dctn(wide[at], norm="ortho"), norm="ortho")
            shares[at] += weight
    wanted = total[8:-16, 8:-16] / shares[8:-16, 8:-16]
    assert shrunk(plane, guide, noise, np.ones_like(plane), step) == pytest.approx(wanted, abs=1e-4)


@pytest.mark.parametrize(("spread", "size"), [(6, 0.7), (12, 0.7), (9, 1.2), (15, 0.1)])
def test_the_middle_of_the_slider_suits_the_photo_and_beats_non_local_means(spread, size):
    clean = cv2.GaussianBlur(pixels_of(ASTRONAUT), (0, 0), 0.8)
    pixels = noisy(clean, spread, size)
    low, middle, high = (
        psnr(photo_of(pixels).render(noise_reduction(one)), clean) for one in (0.2, 0.5, 1)
    )
    theirs = psnr(cv2.fastNlMeansDenoisingColored(pixels, None, spread / 2, spread, 7, 11), clean)
    assert middle > max(low - 0.3, high - 0.3, theirs, psnr(pixels, clean) + 2.5)


def test_clean_gravel_is_not_taken_for_noise():
    gravel = pixels_of(GRAVEL)
    after = photo_of(gravel).render(noise_reduction(0.5))
    assert fine_detail(lightness(after)).mean() > 0.9 * fine_detail(lightness(gravel)).mean()


def test_colour_does_not_bleed_and_shadows_keep_their_light():
    clean = np.full((200, 200, 3), (25, 22, 20), np.uint8)
    clean[:, 100:] = 200, 30, 30
    pixels = noisy(clean, 7)
    after = photo_of(pixels).render(noise_reduction(1))
    assert np.abs(lab(after) - lab(clean))[:, [96, 103]].mean() < 1.5
    assert linear(after[:, :90]).mean() == pytest.approx(linear(pixels[:, :90]).mean(), rel=0.02)


def test_tiles_join_and_the_preview_is_the_shrunken_export():
    photo = photo_of(noisy(cv2.resize(pixels_of(ASTRONAUT), (1400, 1100))))
    whole = photo.render(edit := noise_reduction(0.7))
    assert (
        levels_apart(photo.render(edit, window=(333, 207, 301, 200)), whole[207:407, 333:634]) <= 1
    )
    for side in (350, 700, 1000):
        plain = disagreement(photo.render(size=side), whole)
        assert disagreement(photo.render(edit, size=side), whole) < plain / 2


def test_tiles_join_at_a_slight_setting_which_reads_less_round_them():
    photo, edit = photo_of(noisy(pixels_of(ASTRONAUT), 15)), edit_of(denoise={"luminance": 0.09})
    window = photo.render(edit, window=(133, 207, 201, 200))
    assert levels_apart(window, photo.render(edit)[207:407, 133:334]) <= 1


def test_lifted_shadows_do_not_bring_up_a_jpegs_blocks(tmp_path):
    Image.fromarray(cv2.resize(pixels_of(ROCKET), (960, 640))).save(tmp_path / "a.jpg", quality=60)
    photo, light = Photo.open(tmp_path / "a.jpg"), {"shadows": 1, "clarity": 0.6}

    def blockiness(process):
        sky = lab(photo.render(edit_of(process=process, light=light)))[:300, 160:400]
        steps = np.linalg.norm(np.diff(sky, axis=1), axis=-1).mean(axis=0)
        return steps[7::8].mean() / steps[3::8].mean()

    assert blockiness(3) < 1.2 and blockiness(2) > 1.5
    assert levels_apart(photo.render(), pixels_of(tmp_path / "a.jpg")) == 0


@pytest.mark.parametrize("black", [0, 2048], ids=["cut at black", "with room below"])
def test_noisy_shadows_keep_their_depth_and_do_not_go_magenta(black, tmp_path):
    light = np.repeat([0.001, 0.003, 0.01, 0.03, 0.1], 100) * np.ones((400, 1))
    clean = sensed(light)
    noise = np.random.default_rng(0).normal(0, 1, light.shape) * (0.002 * (clean + 0.005)) ** 0.5
    (path := tmp_path / "a.dng").write_bytes(dng_of(clean + noise, black=black))
    result = undeveloped(Photo.open(path), noise_reduction(0.5))
    for start in (20, 120):
        found = result[:, start : start + 60].mean(axis=(0, 1))
        assert np.abs(found - light[0, start]).max() < 0.0004


@pytest.mark.parametrize(("shot", "least"), [(2e-5, 0), (5e-4, 0.15), (4e-3, 0.15)])
def test_the_network_betters_the_filters_alone(shot, least, tmp_path, monkeypatch):
    pixels = pixels_of(ASTRONAUT)[:301, 100:402]
    path = noisy_raw(pixels, tmp_path / "a.dng", shot)

    def nearness():
        return psnr(as_levels(2 * undeveloped(Photo.open(path), noise_reduction(0.5))), pixels)

    polished = nearness()
    monkeypatch.setattr(
        "darkroom.methods.denoise.smoothing._of_a_mosaic",
        lambda planes, noise, strengths, _: filtered(planes, noise, strengths, 0, Effort.FULL),
    )
    assert polished > nearness() + least


def test_a_raws_tiles_join_and_its_slider_only_ever_smooths(tmp_path):
    pixels = cv2.resize(pixels_of(ASTRONAUT), (1300, 700))
    photo = Photo.open(noisy_raw(pixels, tmp_path / "a.dng", 0.003))
    window, part = (333, 207, 301, 200), np.s_[207:407, 333:634]
    results = [photo.render(noise_reduction(one), window=window) for one in (0.2, 0.4, 0.5, 1)]
    assert levels_apart(results[2], photo.render(noise_reduction(0.5))[part]) <= 1
    assert (np.diff([fine_detail(lightness(one)).mean() for one in results]) < 0).all()


def test_grain_does_not_mottle_a_yellow_at_the_top_of_its_range(tmp_path):
    clean = sensed(np.linspace(0.6, 1.05, 200)[:, None] * (1, 0.6, 0.002) * np.ones((200, 1, 1)))
    mosaic = np.random.default_rng(0).normal(clean, 0.006 * clean**0.5)
    (path := tmp_path / "a.dng").write_bytes(dng_of(mosaic))
    result = Photo.open(path).render()[8:-8, 8:-8]
    assert result[:, -1, 0].min() == 255
    assert lab(result)[..., 2].std(axis=0).max() < 2.6
    assert (
        Photo.open(path).render(edit_of(process=2))[:, -9, 2].mean() > 1.5 * result[:, -1, 2].mean()
    )
