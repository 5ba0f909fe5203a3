"""Soft edges, on made-up photos whose true shares are known. No network is needed."""

import cv2
import numpy as np
import pytest
import scipy.sparse.linalg
from measures import chroma, lightness
from pictures import COFFEE, edit_of, photo_of, pixels_of, thing

from darkroom.engine.photo import pipeline_of
from darkroom.methods.matting.band import front_share
from darkroom.methods.matting.closed_form import FLAT, solved
from darkroom.methods.things import answers, outlines, readings
from darkroom.methods.things.outlines import Outline
from darkroom.methods.things.questions import questions


def test_the_solver_agrees_with_a_direct_solve_of_levins_matrix():
    pixels = pixels_of(COFFEE)[100:120, 200:224].astype(np.float32) / 255
    numbers, size = np.arange(20 * 24).reshape(20, 24), 20 * 24
    matrix = np.zeros((size, size))
    for y, x in np.ndindex(18, 22):
        window, colors = numbers[y : y + 3, x : x + 3].ravel(), pixels[y : y + 3, x : x + 3]
        centred = colors.reshape(9, 3).astype(float) - colors.reshape(9, 3).mean(axis=0)
        inverse = np.linalg.inv(centred.T @ centred / 9 + FLAT * np.eye(3))
        matrix[np.ix_(window, window)] += np.eye(9) - (1 + centred @ inverse @ centred.T) / 9
    wanted = (numbers % 24 > 11).astype(np.float32)
    unknown = (np.abs(numbers % 24 - 11.5) < 6).ravel()
    system = matrix[np.ix_(unknown, unknown)] + 0.01 * np.eye(unknown.sum())
    pull = (
        0.01 * wanted.ravel()[unknown]
        - matrix[np.ix_(unknown, ~unknown)] @ wanted.ravel()[~unknown]
    )
    exact = scipy.sparse.linalg.spsolve(scipy.sparse.csr_array(system), pull).clip(0, 1)
    found = solved(pixels, unknown.reshape(20, 24), wanted, np.full_like(wanted, 0.01), 500)
    assert np.abs(found.ravel()[unknown] - exact).max() < 0.002


def mane(side=512):
    """The true share of a round head with loose hairs, and the plain disc that outlines it."""
    fine, chance = np.zeros((4 * side, 4 * side), np.uint8), np.random.default_rng(0)
    cv2.circle(fine, (2 * side, 2 * side), side, 255, -1)
    for turn in chance.uniform(0, 2 * np.pi, 120):
        tip = 2 * side + 1.09 * side * np.array([np.cos(turn), np.sin(turn)])
        cv2.line(fine, (2 * side, 2 * side), tip.astype(int).tolist(), 255, 5)
    y, x = np.mgrid[:side, :side] - side / 2 + 0.5
    odds = np.float32((side / 4 - np.hypot(x, y)) * 2).clip(-4, 4)
    return cv2.resize(fine, (side, side), interpolation=cv2.INTER_AREA) / np.float32(255), odds


def mixed(share, front, back):
    return np.float32(share[..., None] * front + (1 - share[..., None]) * back)


def test_hairs_outside_the_outline_are_found_by_their_share():
    truth, odds = mane()
    found = front_share(mixed(truth, (0.2, 0.1, 0.05), (0.8, 0.85, 0.9)), odds, odds * 0 + 1, 2)
    soft = (truth > 0) & (truth < 1)
    assert np.abs(found - truth)[soft].mean() < 0.3 * np.abs((odds > 0) - truth)[soft].mean()


def test_a_highlight_of_the_walls_colour_opens_no_hole_in_a_solid_thing():
    truth, odds = mane()
    pixels = mixed(truth, (0.2, 0.1, 0.05), (0.9, 0.9, 0.9))
    pixels[236:276, 236:276], odds[216:296, 216:296] = 0.9, 0.45
    assert front_share(pixels, odds, odds * 0, 2)[216:296, 216:296].min() > 0.99


def outlined(photo, odds, is_hair=True, **region):
    """An edit that holds this outline as its answer."""
    edit = edit_of(regions=[{"strokes": [thing([0.5, 0.5])], **region}])
    scene = pipeline_of(photo).original()
    (name,) = answers._names(questions(edit.regions[0]), scene)
    small = cv2.resize(odds, (256, 256), interpolation=cv2.INTER_AREA)
    answer = {
        "question": name,
        "map": outlines.encoded(Outline(small, np.full(small.shape, is_hair))),
    }
    return edit.set("regions.0.found", {"photo": answers._sketch(scene), "answers": [answer]})


@pytest.mark.parametrize("hair", [(50, 30, 20), (190, 150, 90)], ids=["dark", "fair"])
def test_hair_against_a_darkened_wall_is_as_if_the_wall_had_been_dark(hair):
    truth, odds = mane()
    photo = photo_of(np.round(mixed(truth, hair, (225, 225, 230))).astype(np.uint8))
    result = photo.render(outlined(photo, odds, invert=True, exposure=-2))
    expected = np.round(mixed(truth, hair, result[2, 2].astype(float))).astype(np.uint8)
    assert result[2, 2].max() < 130
    assert np.percentile(np.abs(lightness(result) - lightness(expected))[truth % 1 > 0], 95) < 3


def test_a_darkened_wall_shows_no_more_of_a_jpegs_coloured_blocks():
    tints = np.random.default_rng(0).integers(-2, 3, (64, 64, 3)).repeat(16, 0).repeat(16, 1)
    wall = np.uint8(238 + tints)
    darker = {"exposure": -1.5, "protect_whites": 1}
    now, before = (photo_of(wall).render(edit_of(process=one, light=darker)) for one in (3, 2))
    assert chroma(now).mean() < 0.6 * chroma(wall).mean() < 0.5 * chroma(before).mean()


def test_an_antenna_belongs_to_its_owner_and_a_wire_behind_does_not():
    _, odds = mane()
    pixels = np.full((512, 512, 3), (60, 90, 50), np.uint8)
    cv2.line(pixels, (0, 300), (511, 300), (200, 200, 200), 2)
    cv2.line(pixels, (256, 256), (330, 40), (230, 200, 90), 2)
    pixels[odds > 0] = 220, 170, 80
    photo = photo_of(pixels)
    mask = photo.mask(outlined(photo, odds, is_hair=False), 0)
    assert mask[40:100][pixels[40:100, :, 0] > 200].mean() > 0.9
    assert mask[40:100][pixels[40:100, :, 0] < 100].max() < 0.1
    assert mask[300, np.r_[:90, 420:512]].max() == 0


def test_a_row_of_dim_dots_is_no_antenna():
    _, odds = mane()
    pixels = np.full((512, 512, 3), (60, 90, 50), np.uint8)
    for centre in np.linspace((256, 256), (330, 40), 30).astype(int).tolist():
        cv2.circle(pixels, centre, 2, (95, 125, 80), -1)
    pixels[odds > 0] = 220, 170, 80
    photo = photo_of(pixels)
    assert photo.mask(outlined(photo, odds, is_hair=False), 0)[40:90].max() == 0


def test_a_striped_shirt_of_the_walls_colour_has_a_crisp_edge_and_no_glow():
    _, odds = mane()
    stripes = 0.8 + 0.06 * np.sin(np.arange(512) * 1.3)[:, None] * (1, 1, 0.8)
    pixels = np.float32(np.where((odds > 0)[..., None], stripes, 0.78))
    found = front_share(pixels, odds, odds * 0, 2)
    y, x = np.mgrid[:512, :512] - 255.5
    assert found[np.hypot(x, y) < 125].min() > 0.95
    assert found[np.hypot(x, y) > 131].max() < 0.05


def test_the_wall_beside_a_loose_lock_of_hair_darkens_with_the_rest():
    _, odds = mane()
    odds[60:130, 253:260] = 3  # The outline is wider than the lock, and lies beside it.
    pixels = np.full((512, 512, 3), 0.93, np.float32)
    pixels[60:256, 258:260] = pixels[mane()[1] > 0] = 0.15
    found = front_share(pixels, odds, odds * 0, 2)
    assert found[70:115, 258:260].min() > 0.5 and found[70:115, 250:256].max() < 0.1


def test_joining_closes_the_crack_between_two_things_and_not_the_gap_in_one():
    person, bag = np.full((2, 40, 60), -4, np.float32)
    person[5:35, 5:30], bag[5:35, 32:50] = 4, 4
    person[10:30, 15:18] = -4
    both = readings.joined([person, bag, person])
    assert both[20, 16] < 0 < both[20, 31]


def test_white_stripes_along_a_sleeve_are_no_gaps_against_a_white_sky():
    _, odds = mane()
    inward = 128 - np.hypot(*np.mgrid[:512, :512] - 255.5)
    is_dark = (inward > 0) & ((inward % 6 < 2) | (inward > 30))
    found = front_share(mixed(is_dark * 1.0, (0.1,) * 3, (0.9, 0.88, 0.9)), odds, odds * 0, 3)
    assert found[inward > 2].min() > 0.9 and found[inward < -3].max() < 0.1
