import heapq
from itertools import combinations, starmap

import numpy as np
import pytest
from measures import color_difference, fine_detail, levels_apart, lightness, part, steepness
from pictures import (
    ASTRONAUT,
    CHELSEA,
    COFFEE,
    HILLS,
    ON_HILLS,
    SKY,
    edit_of,
    landscape,
    photo_of,
    pixels_of,
    region,
    skyline,
)

from darkroom import Photo
from darkroom.engine.models.builtin import built_in
from darkroom.methods.stylize.details import sticks
from darkroom.methods.stylize.geodesic import STEP_COST, geodesic_filter
from darkroom.methods.stylize.laplace import solve_laplace
from darkroom.methods.stylize.stage import STRIDE


def stylised(**settings):
    return edit_of(stylize={"amount": 1, **settings})


def planes(pixels):
    return np.ascontiguousarray(np.moveaxis(pixels, -1, 0), np.float32)


def mask_mean(pixels, start, size):
    waiting, taken = [(0, start)], set()
    while len(taken) < size:
        cost, (y, x) = heapq.heappop(waiting)
        if (y, x) not in taken:
            taken.add((y, x))
            for near in ((y - 1, x), (y + 1, x), (y, x - 1), (y, x + 1)):
                if 0 <= near[0] < pixels.shape[0] and 0 <= near[1] < pixels.shape[1]:
                    apart = np.linalg.norm(pixels[near] - [pixels[start], pixels[y, x]], axis=1)
                    heapq.heappush(waiting, (cost + apart.sum() + STEP_COST, near))
    return np.mean([pixels[place] for place in taken], axis=0)


def test_the_filter_at_every_pixel_equals_plain_dijkstra():
    pixels = pixels_of(COFFEE)[200:214, 160:178] + np.random.default_rng(0).random((14, 18, 3))
    exact = [[mask_mean(pixels, (y, x), 30) for x in range(18)] for y in range(14)]
    found = geodesic_filter(planes(pixels), 30, 1, lambda done: None)
    assert np.abs(found - planes(np.array(exact))).max() < 0.01


@pytest.mark.parametrize("path", [CHELSEA, COFFEE, ASTRONAUT])
def test_the_fast_filter_is_within_two_levels_of_the_exact_one(path):
    image = planes(pixels_of(path)[100:250, 100:300])
    exact, fast = (geodesic_filter(image, 200, step, lambda done: None) for step in (1, STRIDE))
    assert np.abs(fast - exact).mean() < 2


def test_sticks_find_lines_and_not_specks():
    residual = np.zeros((40, 40), np.float32)
    residual[10, 5:35] = residual[30, 20] = 5
    assert sticks(residual)[10, 20] > 3 * sticks(residual)[30, 20]


def test_the_laplace_map_runs_evenly_from_edge_to_ridge():
    fixed, values = np.zeros((20, 21), bool), np.zeros((20, 21), np.float32)
    fixed[:, [0, -1]], values[:, -1] = True, 1
    assert np.abs(solve_laplace(fixed, values) - np.linspace(0, 1, 21)).max() < 0.02


@pytest.mark.parametrize("path", [CHELSEA, COFFEE])
def test_each_slider_does_what_it_says(path):
    photo = Photo.open(path)
    source, plain, bright, drawn, sparse = (
        lightness(photo.render(edit))
        for edit in (
            None,
            stylised(brighten=0, detail=0),
            stylised(brighten=2, detail=0),
            stylised(brighten=0),
            stylised(brighten=0, abstraction=0.9),
        )
    )
    strong, texture = (
        steepness(source) > np.percentile(steepness(source), 98),
        fine_detail(source).mean(),
    )
    assert fine_detail(plain).mean() <= 0.85 * texture
    assert steepness(plain)[strong].mean() >= 0.6 * steepness(source)[strong].mean()
    assert bright.mean() >= plain.mean() + 2
    assert fine_detail(drawn).mean() >= 1.1 * texture
    assert fine_detail(sparse).mean() < fine_detail(drawn).mean()


@pytest.mark.long
def test_a_sky_is_not_smudged_and_its_edge_is_crisp_at_full_size():
    result = lightness(photo_of(landscape(2400)).render(stylised()))
    assert part(result, SKY).std(axis=1).max() < 0.5
    edge = np.diff(skyline(2400), axis=0)
    assert np.percentile(-np.diff(result, axis=0)[edge], 5) > 25


def test_a_region_can_stay_a_photograph():
    edit = stylised().set("regions", [region(ON_HILLS, stylize_amount=0)])
    result = photo_of(landscape()).render(edit)
    assert levels_apart(part(result, HILLS), part(landscape(), HILLS)) <= 1
    assert levels_apart(part(result, SKY), part(landscape(), SKY)) > 5


def test_a_flat_photo_stays_flat():
    assert np.ptp(photo_of(np.full((60, 90), 120, np.uint8)).render(stylised())) <= 1


@pytest.mark.long
def test_the_four_styles_differ_plainly_from_the_photo_and_each_other():
    photo = Photo.open(ASTRONAUT)
    pictures = [photo.render(edit, size=256) for edit in (None, *built_in("styles").values())]
    assert min(starmap(color_difference, combinations(pictures, 2))) > 4
