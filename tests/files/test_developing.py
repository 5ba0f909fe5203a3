"""A mosaic's demosaic, noise and highlights, and its maker's lens corrections."""

import struct

import cv2
import numpy as np
import pytest
from files.dngs import RGGB, dng_of, sensed
from measures import chroma, lab, levels_apart, lightness, linear
from noises import ahead_of_ahd, as_levels, noise_reduction, undeveloped
from pictures import ASTRONAUT, CHELSEA, COFFEE, edit_of, photo_of, pixels_of

from darkroom import Photo
from darkroom.engine.photo import pipeline_of
from darkroom.files.metadata.exiv.embedded import numbers_in
from darkroom.files.sensor import makers
from darkroom.files.sensor.demosaic import demosaicked
from darkroom.files.sensor.facts import WHOLE

BAYERS = RGGB, [[2, 1], [1, 0]], [[1, 0], [2, 1]], [[1, 2], [0, 1]]
DARKENED = edit_of(light={"exposure": -1.5}, raw={"rendering": "standard"})


@pytest.fixture
def opened(tmp_path):
    def opened(*arguments, **named):
        (tmp_path / "a.dng").write_bytes(dng_of(*arguments, **named))
        return Photo.open(tmp_path / "a.dng")

    return opened


@pytest.mark.parametrize("photo", [CHELSEA, COFFEE])
def test_the_demosaic_is_ahead_of_ahd(photo, tmp_path):
    assert ahead_of_ahd(pixels_of(photo), tmp_path / "a.dng") > 2


@pytest.mark.parametrize("pattern", BAYERS)
@pytest.mark.parametrize("how", [{}, {"white": None}])
def test_a_fence_has_no_false_colour_and_tiles_leave_no_seam(opened, pattern, how):
    y, x = np.indices((341, 981))
    fence = cv2.GaussianBlur(np.where((x + y / 40) % 5 < 2, 0.4, 0.05), (0, 0), 0.6)
    ours = undeveloped(opened(sensed(fence, pattern), pattern, **how), noise_reduction(0))
    assert chroma(as_levels(ours))[4:-4, 4:-4].mean() < 1
    whole = np.moveaxis(demosaicked(fence.astype(np.float32), np.array(pattern)), 0, -1)
    assert np.abs(ours - whole).max() < 0.002


@pytest.mark.parametrize(("shot", "read"), [(0.002, 2e-5), (0.0002, 1e-6)])
def test_noise_is_measured_on_the_mosaic(opened, shot, read):
    clean = 0.02 + sensed(linear(cv2.resize(pixels_of(ASTRONAUT), None, fx=2, fy=2)) / 2)
    noisy = np.random.default_rng(0).normal(clean, np.sqrt(shot * clean + read))
    found = pipeline_of(opened(noisy)).picture.sensor.noise
    assert found.shot * 0.1 + found.read == pytest.approx(shot * 0.1 + read, rel=0.2)


def test_a_dngs_own_noise_profile_is_believed(opened):
    photo = opened(sensed(np.full((60, 60), 0.2)), tags=[(51041, "d", 2, (0.001, 0.00002))])
    noise = pipeline_of(photo).picture.sensor.noise
    assert (noise.shot, noise.read) == (0.001, 0.00002)


def glow(color, peak):
    away = np.hypot(*(np.indices((240, 240)) - 120))
    return np.multiply.outer(0.3 + peak * np.exp(-((away / 45) ** 2)), color)


@pytest.mark.parametrize("skin", [(1, 0.72, 0.6), (1, 0.55, 0.35)])
def test_a_blown_forehead_keeps_its_colour(opened, skin):
    shown = lab(opened(sensed(glow(skin, 2.4))).render(DARKENED))
    (_, *middle), (_, *side) = shown[120, 120], shown[120, 50]
    assert np.hypot(*middle) > 8 and np.arctan2(*middle) == pytest.approx(
        np.arctan2(*side), abs=0.35
    )


def test_a_blown_edge_has_no_row_of_dots(opened):
    y, x = np.indices((200, 200))
    # A lens puts each colour's edge in a place of its own.
    light = np.dstack([0.15 + 4 / (1 + np.exp(2 * (y - 0.2 * x - 80 + s))) for s in (-0.7, 0, 0.7)])
    result = lightness(opened(sensed(light)).render(DARKENED)).astype(np.float32)
    dots = cv2.filter2D(result, -1, np.outer([1, -2, 1], [1, -2, 1]) / 16)
    assert np.abs(dots[8:-8, 8:-8]).max(axis=0).mean() < 1.5


def test_the_sun_has_no_ring(opened):
    inward = lightness(opened(sensed(glow((1, 0.6, 0.25), 30))).render(DARKENED))[120, 5:120]
    assert (np.maximum.accumulate(inward) - inward).max() < 1


@pytest.mark.parametrize("white", [1.3, 1.8, 9])
def test_a_blown_wall_does_not_take_the_colour_of_a_coat(opened, white):
    scene = np.full((240, 240, 3), white, float)
    scene[120:, 80:160] = 1.6, 0.5, 0.15
    assert chroma(opened(sensed(scene)).render(DARKENED))[:110].max() < 3


def test_defringe_takes_purple_from_an_edge_and_leaves_a_purple_thing():
    pixels = np.full((100, 200, 3), 50, np.uint8)
    pixels[:, :50], pixels[:, 50:53], pixels[:, 120:170] = 255, (130, 60, 190), (130, 60, 190)
    pixels[:, 170:] = 255
    after = photo_of(pixels).render(edit_of(lens={"defringe": 1}))
    assert chroma(after)[:, 50:53].max() < 0.35 * chroma(pixels)[0, 51]
    assert levels_apart(after[:, 60:165], pixels[:, 60:165]) <= 1


SONY = [f"Exif.SubImage1.0x{one}" for one in ("7037", "7035", "7032")]
FUJIFILM = [f"Exif.Fujifilm.0x{one}" for one in ("f00b", "f00f", "f010")]
OLYMPUS = ["Exif.OlympusIp.0x150a", "Exif.OlympusIp.0x150c"]
KNOTS = np.linspace(0.2, 1, 9).tolist()


def panasonic(term):
    return list(struct.pack("<16h", *[0] * 7, 1, term, *[0] * 7))


BARRELS = {
    "Sony": (SONY, [3, *[-1638] * 3], [6, *[2097] * 3, 0, 0, 0], [3, *[8192] * 3]),
    "Fujifilm": (
        FUJIFILM,
        [1, *KNOTS, *[-10] * 9],
        [1, *KNOTS, *[0.001] * 9, *[0] * 10],
        [1, *KNOTS, *[50] * 9],
    ),
    "Olympus": (OLYMPUS, [-0.1, 0, 0, 1], [0.001, 0, 0, 0, 0, 0]),
    "Panasonic": (["Exif.PanasonicRaw.0x0119"], panasonic(4495)),
}
"""Each brings a corner in by a tenth."""


@pytest.mark.parametrize(
    ("maker", "stops", "red"),
    [("Sony", 0.5, 0.001), ("Fujifilm", 1, 0.001), ("Olympus", 0, 0.001), ("Panasonic", 0, 0)],
)
def test_each_makers_numbers_move_and_brighten_a_corner(maker, stops, red):
    keys, *values = BARRELS[maker]
    optics = makers.optics_of(dict(zip(keys, values, strict=True)), (600, 400), WHOLE)
    assert 1 + 2 * optics.shift[:, -1, -1] == pytest.approx([0.9, 0.9], abs=0.001)
    assert (optics.shading[1, 0, 0] if stops else 0) == pytest.approx(stops, abs=0.01)
    assert (2 * optics.fringes[0, 0, -1, -1] if red else 0) == pytest.approx(red, abs=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_nonsense_gives_no_correction_or_a_mild_one(seed):
    chance = np.random.default_rng(seed)
    counts = chance.choice([0, 1, 4, 6, 17, 19, 29, 32], len(makers.TAGS))
    tags = {
        key: chance.normal(0, 99, n).tolist() for key, n in zip(makers.TAGS, counts, strict=True)
    }
    optics = makers.optics_of(tags, (600, 400), WHOLE)
    assert optics is None or np.abs(optics.shift).max() < 0.5


def test_sonys_tags_are_read_from_a_file(tmp_path):
    tags, preview = [(0x7037, "h", 4, (3, -5, -20, -40))], np.zeros((16, 16, 3), np.uint8)
    (tmp_path / "a.arw").write_bytes(dng_of(np.zeros((60, 60)), tags=tags, preview=preview))
    assert numbers_in(tmp_path / "a.arw", makers.TAGS) == {SONY[0]: [3, -5, -20, -40]}
