import numpy as np
import pytest
from measures import LUMINANCE, fine_detail, levels_apart, lightness, linear, part, stops_between
from pictures import (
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
    skyline,
)
from PIL import Image
from scipy import sparse
from scipy.sparse.linalg import spsolve

from darkroom.engine.photo import pipeline_of
from darkroom.engine.readings import overlays, tools
from darkroom.methods.selection.expression import Selected


@pytest.fixture(scope="module")
def photo():
    return photo_of(landscape())


def stops(photo, edit):
    return stops_between(photo.render(), photo.render(edit))


def share(photo, strokes, **propagation):
    edit = edit_of(regions=[{"strokes": strokes}], propagation=propagation)
    return overlays.influence(photo, edit, 0) / 255


def test_darkening_the_sky_leaves_the_hills_alone(photo):
    change = stops(photo, edit_of(regions=[region(ON_SKY, exposure=-1)]))
    assert np.abs(part(change, SKY) + 1).max() < 0.05
    assert np.abs(part(change, HILLS)).max() < 0.05


def test_without_holding_the_rest_one_stroke_changes_everything(photo):
    assert share(photo, [{"points": ON_SKY}], hold_rest=False).min() > 0.99


@pytest.mark.parametrize(("path", "end"), [(ROCKET, 0.95), (COFFEE, 0.1)], ids=["long", "short"])
@pytest.mark.parametrize("alpha", [1, 2])
def test_the_exposure_map_is_the_direct_solution_of_equation_3(alpha, path, end):
    pixels = np.array(Image.open(path).resize((384, 256), Image.BOX))
    lines = {-1: ((0.05, 0.1), (end, 0.1)), 1: ((0.05, 0.93), (end, 0.93))}
    edit = edit_of(
        regions=[region(points, exposure=target) for target, points in lines.items()],
        propagation={"alpha": alpha, "hold_rest": False},
    )
    functions = Selected.of(edit, pipeline_of(photo_of(pixels)).plan(edit).scene).maps

    log = np.log(np.maximum(linear(pixels) @ LUMINANCE, 1e-4)).ravel()
    index = np.arange(log.size).reshape(256, 384)
    first = np.r_[index[:, :-1].ravel(), index[:-1].ravel()]
    second = np.r_[index[:, 1:].ravel(), index[1:].ravel()]
    ties = 0.2 / (np.abs(log[first] - log[second]) ** alpha + 1e-4)
    links = sparse.csr_array((ties.astype(float), (first, second)), shape=(log.size,) * 2)
    links += links.T
    y, x = np.indices(index.shape).reshape(2, -1) + 0.5
    targets = sum(
        target * (np.hypot(x - x.clip(left * 384, right * 384), y - row * 256) <= 3.84)
        for target, ((left, row), (right, _)) in lines.items()
    )
    exact = spsolve(sparse.diags_array(links.sum(axis=1) + np.abs(targets)) - links, targets)
    assert np.abs((functions[1] - functions[0]).ravel() - exact).mean() < 0.01
    assert np.abs(functions.sum(axis=0) - 1).max() < 1e-4


def test_a_regions_edge_has_no_rim_at_full_size():
    change = stops(photo_of(landscape(2400)), edit_of(regions=[region(ON_SKY, exposure=-1)]))
    assert np.percentile(np.abs(change + skyline(2400)), 99.99) < 0.15


def patches():
    """Red, an equally light green, the same red again, and white, on black."""
    pixels = np.zeros((100, 400, 3), np.uint8)
    for place, color in enumerate([(200, 70, 70), (40, 130, 60), (200, 70, 70), (250, 250, 250)]):
        pixels[20:80, 100 * place + 20 : 100 * place + 80] = color
    return photo_of(pixels)


@pytest.mark.parametrize("falloff", ["gaussian", "hard"])
@pytest.mark.parametrize(
    ("brush", "taken"), [("luminance", [1, 1, 1, 0]), ("lumachrome", [1, 0, 1, 0])]
)
def test_a_similarity_brush_picks_the_like_of_it_everywhere(brush, taken, falloff):
    found = share(patches(), [{"brush": brush, "falloff": falloff, "points": [(0.125, 0.5)]}])
    assert found[50, 50::100] == pytest.approx(taken, abs=0.1)


def test_similarity_widens_the_pick():
    stroke = {"brush": "lumachrome", "falloff": "hard", "points": [(0.5, 0.5)]}
    ramp = photo_of(np.tile(np.arange(256, dtype=np.uint8), (40, 1)))
    for similarity in (5, 20):
        edit = edit_of(regions=[{"strokes": [stroke | {"similarity": similarity}]}])
        tones = lightness(ramp.render())[
            overlays.picked(ramp, edit, edit.regions[0].strokes[0]) > 0
        ]
        assert np.ptp(tones) == pytest.approx(2 * similarity, abs=1)


@pytest.mark.parametrize(
    ("brush", "taken"), [("overexposure", [0, 1, 0]), ("underexposure", [0, 0, 1])]
)
def test_a_loop_picks_the_extreme_tones_inside_it(brush, taken):
    loop = [(0.52, 0.05), (0.98, 0.05), (0.98, 0.95), (0.52, 0.95)]
    found = share(patches(), [{"brush": brush, "points": loop}])
    assert found[50, [250, 350, 300]] == pytest.approx(taken, abs=0.1)


def test_a_loop_is_frozen_on_what_looked_too_bright(photo):
    loop = {"brush": "overexposure", "points": [(0, 0), (1, 0), (1, 1), (0, 1)]}
    edit = edit_of(light={"exposure": 2}, regions=[{"strokes": [loop]}])
    level = tools.frozen(photo, edit, edit.regions[0].strokes[0]).level
    assert 50 < level < 75


def test_not_this_takes_a_thing_out_of_the_region():
    strokes = [
        {"brush": "lumachrome", "points": [(0.125, 0.5)]},
        {"exclude": True, "points": [(0.6, 0.5), (0.65, 0.5)]},
    ]
    assert share(patches(), strokes)[30, [50, 250]] == pytest.approx([1, 0], abs=0.1)


@pytest.mark.parametrize("hold_rest", [True, False])
@pytest.mark.parametrize("points", [[], [(-0.5, -0.5), (-0.2, 3)]], ids=["empty", "off the canvas"])
@pytest.mark.parametrize("brush", ["basic", "lumachrome", "overexposure"])
def test_a_stroke_that_touches_nothing_changes_nothing(photo, brush, points, hold_rest):
    regions = [{"exposure": 2, "strokes": [{"brush": brush, "points": points}]}]
    edit = edit_of(regions=regions, propagation={"hold_rest": hold_rest})
    assert levels_apart(photo.render(edit), photo.render()) == 0


def test_a_single_click_selects(photo):
    assert part(share(photo, [{"points": [(0.5, 0.2)], "radius": 0}]), SKY).min() > 0.75


def test_regions_on_one_thing_share_it(photo):
    edit = edit_of(regions=[region(ON_SKY, exposure=-2), region(ON_SKY)])
    assert part(stops(photo, edit), SKY).mean() == pytest.approx(-1, abs=0.1)


@pytest.mark.parametrize("key", ["regions.0.visible", "regions.0.strokes.0.visible"])
def test_what_is_hidden_changes_nothing(photo, key):
    edit = edit_of(regions=[region(ON_SKY, exposure=-1)]).set(key, False)
    assert levels_apart(photo.render(edit), photo.render()) == 0


def test_a_region_can_be_picked_on_the_photo(photo):
    edit = edit_of(regions=[region(ON_HILLS)])
    assert [tools.region_at(photo, edit, 0.8, y) for y in (0.1, 0.9)] == [None, 0]


def test_each_of_twenty_regions_shows_within_a_small_cache():
    photo = photo_of(landscape(300), cache_bytes=40 * 2**20)
    spots = [(0.1 + 0.2 * column, y) for column in range(5) for y in (0.08, 0.3, 0.7, 0.92)]
    edit = edit_of(regions=[region([(x - 0.03, y), (x + 0.03, y)]) for x, y in spots])
    for index, (x, y) in enumerate(spots):
        change = stops(photo, edit.set(f"regions.{index}.exposure", -1))
        assert change[int(y * 200), int(x * 300)] < -0.3
        assert pipeline_of(photo).cache.used <= 40 * 2**20


@pytest.mark.parametrize("blur", [0.15, 0.8])
def test_blur_does_not_bleed_the_sky_into_the_hills(photo, blur):
    result = lightness(photo.render(edit_of(regions=[region(ON_HILLS, blur=blur)])))
    before = lightness(photo.render())
    assert result[~skyline()].max() <= before[~skyline()].max() + 1
    assert np.percentile(np.abs(result - before)[skyline()], 99.9) < 1
    assert part(fine_detail(result), HILLS).mean() < part(fine_detail(before), HILLS).mean()


def test_sharpening_stays_in_its_region():
    photo = photo_of(landscape(noise=2))
    before = fine_detail(lightness(photo.render()))
    after = fine_detail(lightness(photo.render(edit_of(regions=[region(ON_HILLS, sharpen=1)]))))
    assert part(after, HILLS).mean() > 1.3 * part(before, HILLS).mean()
    assert part(after, SKY).mean() == pytest.approx(part(before, SKY).mean(), rel=0.02)


def test_burning_builds_up_near_the_brush_and_stops_at_an_edge(photo):
    touch = {"brush": "burn", "radius": 0.08, "points": [(0.3, 0.42), (0.4, 0.42)]}
    once, twice = (stops(photo, edit_of(dodge_burn={"strokes": [touch] * n})) for n in (1, 2))
    assert (once[134, 168], twice[134, 168]) == pytest.approx((-0.25, -0.5), abs=0.03)
    assert np.abs(twice[:, 300:]).max() < 0.02
    assert np.abs(twice[~skyline()]).max() < 0.1


def test_pen_pressure_scales_a_pass(photo):
    touch = {"strength": 1, "brush": "burn", "points": ON_SKY, "pressures": [0.2, 1]}
    change = stops(photo, edit_of(dodge_burn={"strokes": [touch]}))
    assert change[48, [48, 192]] == pytest.approx([-0.2, -1], abs=0.1)


@pytest.mark.parametrize("size", [512, None])
@pytest.mark.long
def test_leaving_out_the_regions_far_from_a_tile_changes_nothing(size, monkeypatch):
    pixels = np.tile(pixels_of(COFFEE), (2, 2, 1))
    spots = np.random.default_rng(0).uniform(0.05, 0.45, (12, 2)).tolist()
    regions = [
        {"exposure": x * 8 - 2, "shadows": y, "strokes": [{"points": [[x, y], [x + 0.02, y]]}]}
        for x, y in spots
    ]
    edit = edit_of(regions=regions, dodge_burn={"strokes": [{"points": [[0.7, 0.7]]}]})
    sifted = photo_of(pixels).render(edit, size=size)
    monkeypatch.setattr("darkroom.methods.selection.expression._FEW", len(regions))
    assert levels_apart(sifted, photo_of(pixels).render(edit, size=size)) <= 1
