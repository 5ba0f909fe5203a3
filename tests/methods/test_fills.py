"""What makes a fill right at 1:1, and the text that it is kept in."""

import base64
import struct
import zlib
from dataclasses import replace
from itertools import product

import cv2
import numpy as np
import pytest
from measures import lightness, linear
from pictures import edit_of, photo_of

from darkroom.engine.photo import pipeline_of
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import blur
from darkroom.imaging.geometry import View
from darkroom.methods.heal.patches import Patches
from darkroom.methods.remove import fills
from darkroom.methods.remove.bridging import Guesses
from darkroom.methods.remove.closer import Closer
from darkroom.methods.remove.evening import evened
from darkroom.methods.remove.fills import Fill
from darkroom.methods.remove.laying import patches_of
from darkroom.methods.remove.levels import Level
from darkroom.methods.remove.nudging import nudged
from darkroom.methods.remove.specks import without_twins
from darkroom.methods.remove.tinting import tinted

pytestmark = pytest.mark.usefixtures("no_weights")
CELLS = View.whole((100, 100))


def grey(plane):
    return np.dstack([np.uint8(np.clip(plane, 0, 255))] * 3)


def square_from(across, down):
    moves = np.zeros((100, 100, 2), int)
    moves[35:65, 35:65] = across, down
    return Fill.of(CELLS, moves)


def laid(fill, pixels):
    scene = pipeline_of(photo_of(pixels)).original()
    whole, patches = View.whole(scene.size), patches_of(fill, scene.read_original, scene.size)
    return 255 * Patches(patches).added_to(scene.read_original(whole), whole)[1] ** (1 / 2.2)


def closer_of(pixels):
    return Closer(CELLS, View.whole(pixels.shape[1::-1]), lightness(pixels))


@pytest.mark.parametrize(
    ("tilt", "turn"), [((0, 0.0016), 0.5), ((0.001, 0), 0)], ids=["a floor", "a wall"]
)
def test_tiles_in_perspective_carry_on_through_a_hole(tilt, turn):
    y, x = (np.indices((1200, 1600)) - np.array([600, 800])[:, None, None]) / 2
    places = (x + 1j * y) / (1 + tilt[0] * x + tilt[1] * y) * np.exp(1j * turn)
    joints = (places.real % 31 < 3) | (places.imag % 23 < 3)
    clean = cv2.resize(170 - 110.0 * joints, (800, 600), interpolation=cv2.INTER_AREA)
    hole = np.hypot(x[::2, ::2], y[::2, ::2]) < 80
    stroke = {"brush": "paint", "points": [[0.5, 0.5]], "radius": 0.105}
    after = photo_of(grey(clean * ~hole)).render(edit_of(remove={"strokes": [stroke]}))
    assert np.corrcoef(after[hole][:, 1], clean[hole])[0, 1] > 0.9


def test_a_sloping_horizon_has_no_step_where_a_piece_meets_the_rim():
    y, x = np.indices((600, 600))
    pixels = grey(70 + 120 * np.clip(300 + (x - 300) / 14 - y, 0, 1))
    fill, truth = square_from(33, 2), laid(square_from(28, 2), pixels)  # That is 2 in 28.
    before, after = (
        np.abs(laid(one, pixels) - truth).mean() for one in (fill, nudged(fill, closer_of(pixels)))
    )
    assert after < before / 3


def test_a_grainy_piece_is_calmed_where_it_meets_a_smooth_rim():
    noise = np.random.default_rng(0).normal(0, 1, (300, 300))
    pixels, fill = grey(128 + noise * np.where(np.arange(300) > 200, 8, 4)), square_from(34, 0)
    cells = cv2.resize(lightness(pixels), (100, 100), interpolation=cv2.INTER_AREA)
    result = laid(evened(fill, closer_of(pixels), cells, fill.hole.over(CELLS)), pixels)
    assert result[107:116, 130:170].std() == pytest.approx(result[:, :90].std(), rel=0.25)


def test_its_text_holds_all_of_a_fill():
    fill, chance = square_from(-20, 3), np.random.default_rng(0)
    maps = fill.maps + np.array([0, 2.0**-10])[:, None, None]
    gains = chance.integers(-9, 9, (2, *fill.pieces.shape), np.int8)
    tints = chance.integers(-9, 9, (3, *fills.tint_grid(fill.place)[::-1]), np.int8)
    fill = replace(fill, maps=maps, gains=gains, grain=0.25, tints=tints)
    np.testing.assert_equal(vars(fills.decoded(fills.encoded(fill))), vars(fill))


def test_a_text_may_hold_only_offsets_and_pieces():
    data = struct.pack("<7I4h4H", 9, 9, 3, 3, 2, 2, 2, 0, 0, -3, 1, 0, 1, 1, 0)
    fill = fills.decoded(base64.b64encode(zlib.compress(data)).decode())
    assert fill.sources_in(View.whole((9, 9)))[1].tolist() == [[3, 1], [0, 4]]


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e20])
def test_a_text_with_a_senseless_map_is_damaged(value):
    fill = square_from(-20, 3)
    fill.maps[1, 2, 0] = value
    assert fills.decoded(fills.encoded(fill)) is None


@pytest.mark.parametrize("seed", range(4))
def test_a_wild_map_is_laid_without_a_fault(seed):
    fill = square_from(-20, 3)
    fill.maps[1] += np.random.default_rng(seed).normal(0, 10.0**seed, (3, 3))
    assert np.isfinite(laid(fill, grey(np.full((200, 200), 90)))).all()


def two_pieces():
    """The left half of the square is from the left, and the right half from the right."""
    moves = np.zeros((100, 100, 2), int)
    moves[35:65, 35:50, 0], moves[35:65, 50:65, 0] = -30, 30
    return Fill.of(CELLS, moves)


def rough(plane):
    return grey(plane + np.random.default_rng(0).normal(0, 7, plane.shape))


def test_a_seam_in_one_unevenly_lit_lawn_is_blended():
    across = laid(two_pieces(), rough(np.tile(np.linspace(160, 110, 100), (100, 1))))[40:60].mean(0)
    assert abs(across[47:50].mean() - across[50:53].mean()) < 12


def test_a_seam_between_a_rock_and_a_cloud_leaves_no_haze():
    pixels = rough(np.tile(np.where(np.arange(100) < 50, 90, 190), (100, 1)))
    across = laid(two_pieces(), pixels)[40:60].mean(axis=0)
    assert across[45:49].mean() == pytest.approx(across[:30].mean(), abs=4)


def test_a_guess_that_smears_the_horizon_does_not_stain_a_clear_sky():
    fill, rgb = square_from(30, 0), np.full((3, 34, 34), 0.3, np.float32)
    rgb[:, 24:] = np.reshape([0.2, 0.24, 0.1], (3, 1, 1))
    smeared = blur(to_lab(rgb), 6)
    tints = tinted(fill, rgb, Guesses(smeared, smeared), 15).tints
    assert np.abs(tints[:, :6]).max() <= 1


def darkest_copy_of(columns, rows):
    pixels = grey(150 + np.random.default_rng(0).normal(0, 2, (100, 100)))
    for x, y in product(columns, rows):
        pixels[y : y + 3, x : x + 3] = 90
    fill, lab = square_from(-32, 0), to_lab(np.float32(linear(pixels).transpose(2, 0, 1).copy()))
    level = Level(lab, hole := fill.hole.over(CELLS), ~hole, 0 * lab[0], 100)
    return laid(without_twins(fill, closer_of(pixels), level), pixels)[35:65, 35:65].min()


def test_a_speck_beside_a_hole_is_not_seen_again_in_it():
    assert darkest_copy_of([16], [48]) > 135


def test_rows_of_rivets_go_on_through_a_hole():
    assert darkest_copy_of([16, 48, 80], [12, 48]) < 100
