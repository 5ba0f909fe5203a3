"""The first guess at a hole, and the shade and glow that it helps to find."""

import cv2
import numpy as np
import pytest
from measures import lab
from pictures import GRAVEL, SAMPLES, photo_of, pixels_of
from skimage.restoration import inpaint_biharmonic

from darkroom.engine.photo import pipeline_of
from darkroom.imaging.filters import distance_to, resized, size_of
from darkroom.imaging.geometry import View
from darkroom.methods.remove.bridging import guesses_at, line_ends
from darkroom.methods.remove.holes import Hole
from darkroom.methods.remove.levels import texture_of
from darkroom.methods.remove.shade import with_glow, with_shade


def guessed(colors, hole):
    """Softly and crisply, from CIELab colours in which the hole is blotted out."""
    planes = np.float32(np.moveaxis(colors, -1, 0) * ~hole)
    features = np.concatenate([planes, texture_of(planes[0], hole)])
    guesses = guesses_at(features, hole, distance_to(~hole).max())
    return [np.moveaxis(resized(one[:3], size_of(hole)), 0, -1) for one in guesses]


def disc(shape, x, y, radius):
    return cv2.circle(np.zeros(shape, np.uint8), (int(x), int(y)), radius, 1, -1) > 0


def test_it_is_nearer_the_truth_than_a_smooth_interpolation():
    chance, hole, errors = np.random.default_rng(0), disc((128, 128), 64, 64, 24), []
    for name in ("astronaut.png", "coffee.png", "rocket.jpg", "chelsea.png") * 4:
        colors = lab(pixels_of(SAMPLES / name))
        y, x = chance.integers(np.subtract(colors.shape[:2], 128))
        part = colors[y : y + 128, x : x + 128]
        theirs = inpaint_biharmonic(part * ~hole[..., None], hole, channel_axis=-1)
        results = guessed(part, hole)[0], theirs
        errors.append([np.linalg.norm((one - part)[hole], axis=1).mean() for one in results])
    ours, theirs = np.mean(errors, axis=0)
    assert ours < 0.85 * theirs


@pytest.mark.parametrize("degrees", range(0, 180, 25))
def test_a_straight_edge_carries_on_at_any_angle(degrees):
    y, x = np.indices((160, 160)) - 80
    aside = x * np.sin(np.radians(degrees)) - y * np.cos(np.radians(degrees)) - 8
    colors, hole = (
        np.where(aside[..., None] > 0, (70, -5, -20), (35, 10, 20)),
        disc(x.shape, 80, 80, 36),
    )
    _, crisp = guessed(colors, hole)
    assert np.abs(crisp - colors)[hole & (np.abs(aside) > 6)].max() < 6


@pytest.mark.parametrize("seed", range(8))
def test_any_hole_in_one_colour_gets_that_colour(seed):
    chance = np.random.default_rng(seed)
    shape, color = chance.integers(12, 90, 2), chance.uniform((5, -40, -40), (95, 40, 40))
    hole = resized(chance.random((5, 5), np.float32), tuple(shape)) > chance.uniform(0.3, 0.7)
    for one in guessed(np.broadcast_to(color, (*hole.shape, 3)), hole):
        assert np.abs(one - color)[hole].max() < 2


def test_a_line_ends_at_the_first_cell_that_is_known_or_nowhere():
    hole = np.zeros((9, 9), bool)
    hole[:6, 2:7] = True
    turns = np.float32([[0, np.pi / 2]])
    ends, far = line_ends(hole, np.ones_like(hole), np.array([3 * 9 + 3]), turns)
    assert far.tolist() == [[[2, 4], [0, 3]]]
    assert ends[far > 0].tolist() == [3 * 9 + 1, 3 * 9 + 7, 6 * 9 + 3]


def added(grow, pixels, inside):
    whole, scene = View.whole(size_of(inside)), pipeline_of(photo_of(pixels)).original()
    return grow(scene, Hole.within(whole, inside)).over(whole) & (distance_to(inside) > 2)


def with_post(ground):
    """A red post on grey ground, and its hole."""
    inside = np.zeros(ground.shape, bool)
    inside[170:290, 230:280] = True
    return np.where(inside[..., None], np.uint8([200, 40, 40]), np.uint8(ground)[..., None]), inside


def test_soft_shade_goes_with_a_thing_but_not_a_drain_beside_it():
    y, x = np.indices((512, 512))
    shade = 0.4 * np.exp(-(((x - 255) / 42) ** 2) - ((y - 290) / 9) ** 2)
    ground = np.random.default_rng(0).normal(150, 4, x.shape) * (1 - shade)
    ground[296:304, 305:325] = 40
    pixels, inside = with_post(ground)
    taken = added(with_shade, pixels, inside)
    assert taken[(shade > 0.12) & (distance_to(inside) > 2)].all()
    assert not taken[296:304, 305:325].any() and not taken[:250].any()


@pytest.mark.parametrize("grow", [with_shade, with_glow])
def test_nothing_is_added_on_rough_ground_or_under_a_fading_light(grow):
    for ground in (pixels_of(GRAVEL)[..., 1], np.indices((512, 512))[0] * -0.3 + 220):
        pixels, inside = with_post(ground)
        assert added(grow, pixels, inside).sum() < 0.05 * inside.sum()


def test_the_blur_of_a_thing_out_of_focus_goes_with_it():
    inside = disc((512, 512), 250, 250, 50)
    blurred = cv2.GaussianBlur(np.float32(inside), (0, 0), 9)
    taken = added(with_glow, np.uint8(180 - 130 * blurred)[..., None].repeat(3, 2), inside)
    assert taken[(blurred > 0.01) & (distance_to(inside) > 2)].all()
    assert not taken[distance_to(inside) > 32].any()
