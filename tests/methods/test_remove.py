"""Removing things, wires and dust."""

import base64
import json
import zlib

import cv2
import numpy as np
import pytest
from measures import disagreement, levels_apart, lightness
from pictures import (
    GRAVEL,
    SAMPLES,
    edit_of,
    landscape,
    photo_of,
    pixels_of,
    saved,
    skyline,
    thing,
)  # fmt: skip
from PIL import Image
from removals import dust_scores, dusted, scores

from darkroom import DarkroomError, Edit, Photo
from darkroom.edit.strokes import Removal
from darkroom.engine.photo import pipeline_of
from darkroom.engine.readings.tools import thumbnail
from darkroom.imaging.geometry import View
from darkroom.methods.remove.filling import Site
from darkroom.methods.remove.holes import Hole, painted
from darkroom.methods.remove.judging import flaw, with_fill
from darkroom.methods.remove.levels import Level
from darkroom.methods.remove.manners import CAREFUL
from darkroom.methods.remove.margins import without_slivers
from darkroom.methods.remove.masts import with_masts
from darkroom.methods.remove.preparing import Task
from darkroom.methods.remove.remnants import with_remnants
from darkroom.methods.remove.shifts import likest_shifts

RED = (230, 20, 30)


def paint(*points, radius=0.05, **settings):
    return {"brush": "paint", "points": list(points), "radius": radius, **settings}


def removing(*strokes, **sections):
    return edit_of(remove={"strokes": list(strokes)}, **sections)


def with_ball(clean, x, y, radius=0.04):
    """The picture with a red ball on it, and where that lies."""
    (height, width), hole = clean.shape[:2], np.zeros(clean.shape[:2], np.uint8)
    cv2.circle(hole, (round(x * width), round(y * height)), round(radius * width), 1, -1)
    return np.where(hole[..., None], np.uint8(RED), clean), hole > 0


def redness(pixels):
    return int((pixels[..., 0].astype(int) - pixels[..., 1] > 70).sum())


@pytest.mark.usefixtures("no_weights")
class TestPainting:
    @pytest.mark.parametrize(
        ("clean", "most"),
        [
            (landscape(512, noise=3), 1),
            (pixels_of(GRAVEL), 10),
            (pixels_of(SAMPLES / "brick.png"), 5),
        ],
        ids=["sky", "gravel", "brick"],
    )
    def test_the_hole_gets_the_tone_and_texture_of_what_was_there(self, clean, most):
        spoilt, hole = with_ball(clean, 0.5, 0.25)
        after = photo_of(spoilt).render(removing(paint([0.5, 0.25])))
        apart, texture = scores(after, clean, hole)
        assert apart < most and 0.75 < texture < 1.33
        far = cv2.dilate(hole.astype(np.uint8), np.ones((25, 25))) == 0
        assert levels_apart(after[far], clean[far]) == 0

    def test_a_sloping_horizon_carries_on_through_the_hole(self):
        y, x = np.indices((320, 480))
        clean = np.where(y < 120 + x / 6, 200, 70) + np.random.default_rng(0).normal(0, 3, y.shape)
        spoilt, _ = with_ball(np.dstack([clean.astype(np.uint8)] * 3), 0.5, 0.5, 0.07)
        after = photo_of(spoilt).render(removing(paint([0.5, 0.5], radius=0.08)))
        assert np.abs((after[..., 1] > 135).sum(axis=0) - (clean > 135).sum(axis=0)).max() <= 2

    @pytest.mark.parametrize("rise", [0, 70, 200])
    def test_a_thin_line_carries_on_through_a_wide_hole(self, rise):
        ground = np.random.default_rng(0).normal(110, 4, (400, 600, 1)).astype(np.uint8)
        clean = cv2.line(ground.repeat(3, 2), (0, 200 - rise), (600, 200 + rise), [240] * 3, 3, 16)
        spoilt = with_ball(clean, 0.5, 0.5, 0.09)[0]
        after = photo_of(spoilt).render(removing(paint([0.5, 0.5], radius=0.1)))
        assert np.mean(after[:, 240:360][clean[:, 240:360] > 230] > 180) > 0.9

    def test_a_stretch_of_wire_that_is_painted_out_is_not_drawn_again(self):
        wired = cv2.line(landscape(600, noise=2), (0, 60), (600, 100), [30] * 3, 2, 16)
        after = photo_of(wired).render(removing(paint([0.4, 0.19], [0.6, 0.21], radius=0.02)))
        assert after[:150, 260:340].min() > 100

    @pytest.mark.parametrize("seed", range(6))
    def test_nothing_removed_comes_back_in_a_later_fill(self, seed):
        places = np.random.default_rng(seed).uniform(0, 1, (3, 2)).round(3).tolist()
        spoilt = landscape(noise=2)
        for place in places:
            spoilt = with_ball(spoilt, *place)[0]
        assert redness(photo_of(spoilt).render(removing(*map(paint, places)))) == 0

    def test_each_attempt_is_another_fill_and_always_the_same_one(self):
        first, second, again = (
            photo_of(pixels_of(GRAVEL)).render(removing(paint([0.5, 0.5], attempt=one)))
            for one in (0, 1, 1)
        )
        assert np.abs(first.astype(int) - second)[246:266, 246:266].mean() > 10
        assert levels_apart(second, again) == 0

    def test_a_fill_comes_from_where_the_photographer_says(self):
        source = {"points": [[0.2, 0.85], [0.8, 0.85]], "radius": 0.08}
        plain, told = (
            lightness(photo_of(landscape()).render(removing(paint([0.5, 0.2], sources=one))))
            for one in ([], [source])
        )
        assert (
            np.abs(np.diff(told[54:74, 230:250])).mean()
            > 3 * np.abs(np.diff(plain[54:74, 230:250])).mean()
        )

    def test_the_preview_a_window_and_the_export_show_one_fill(self):
        photo = photo_of(cv2.resize(pixels_of(GRAVEL), (1400, 1400)))
        edit = removing(paint([0.4, 0.5], [0.6, 0.5]), light={"exposure": 0.3})
        photo.render(edit, size=350, draft=True)
        whole = photo.render(edit)
        assert disagreement(photo.render(edit, size=700), whole) < 0.5
        part = photo.render(edit, window=(600, 650, 200, 100))
        assert levels_apart(part, whole[650:750, 600:800]) <= 1

    @pytest.mark.parametrize("side", [200, 700, 1000, 1500])
    def test_no_ghost_of_the_thing_shows_in_a_small_view(self, side):
        clean = np.full((1400, 2100, 3), 90, np.uint8)
        hole = with_ball(clean, 0.5, 0.5)[1]
        speckled = np.where(hole[..., None], np.resize(pixels_of(GRAVEL), clean.shape), clean)
        shown = photo_of(speckled).render(removing(paint([0.5, 0.5])), size=side)
        assert np.abs(shown.astype(int) - 90).max() <= 1

    def test_no_slider_fills_again(self, monkeypatch):
        photo, edit = photo_of(landscape()), removing(paint([0.5, 0.8]))
        photo.render(edit)
        monkeypatch.delattr("darkroom.methods.remove.removing.fill_for")
        brighter = photo.render(edit.set("light.exposure", 1).set("grade.monochrome", True))
        assert brighter.mean() > photo.render(edit).mean()

    def test_a_hole_that_leaves_nothing_is_an_error_that_says_so(self):
        with pytest.raises(DarkroomError, match=r"strokes\.1: there is nothing to fill this hole"):
            photo_of(landscape()).render(removing(paint([0.1, 0.1]), paint([0.5, 0.5], radius=1)))

    def test_a_stroke_off_the_photo_changes_nothing(self):
        assert levels_apart(photo_of(landscape()).render(removing(paint([3, 3]))), landscape()) == 0

    @pytest.mark.parametrize(
        "damage", ["", "?", base64.b64encode(zlib.compress(b"x" * 99)).decode()]
    )
    def test_a_damaged_fill_is_made_again(self, tmp_path, damage):
        path, edit = saved(tmp_path / "a.png", landscape()), removing(paint([0.5, 0.8]))
        wanted = Photo.open(path).render(edit)
        edit.save(tmp_path / "a.json")
        broken = Edit.load(tmp_path / "a.json").set("remove.strokes.0.found.answers.0.map", damage)
        assert levels_apart(Photo.open(path).render(broken), wanted) == 0


@pytest.mark.long
@pytest.mark.parametrize(("width", "shade"), [(1, 40), (3, 40), (3, 255), (8, 40), (16, 40)])
def test_a_rough_stroke_takes_the_wire_that_it_follows(width, shade, no_weights):
    clean, x = landscape(1600, noise=2), np.arange(0, 1600, 20)
    sag = 150 + 120 * np.sin(x / 600)
    spoilt = cv2.polylines(clean.copy(), [np.int32(np.c_[x, sag])], False, [shade] * 3, width, 16)
    wobble = np.c_[x / 1600, (sag + 12 * np.sin(x / 70)) / len(clean)][[*range(0, 80, 3), -1]]
    after = photo_of(spoilt).render(removing(thing(*wobble.tolist(), radius=0.008)))
    assert levels_apart(after, clean) < 20


def test_no_move_leaves_a_level_whose_sides_are_odd():
    plane = np.zeros((7, 9), np.float32)
    level = Level(plane[None], plane > 0, plane == 0, plane, 7)
    to_the_corner = (4, 3) - np.dstack(np.indices((4, 5))[::-1])
    reached = level.doubled(to_the_corner) + np.dstack(np.indices((7, 9))[::-1])
    assert (reached == (8, 6)).all()


@pytest.mark.usefixtures("outlines")
class TestClicking:
    @pytest.fixture
    def path(self, tmp_path):
        return saved(tmp_path / "a.png", with_ball(landscape(), 0.3, 0.75, 0.06)[0])

    @pytest.mark.long
    def test_a_stroke_along_a_stripe_takes_the_thing_that_wears_it(self):
        striped = with_ball(landscape(noise=2), 0.5, 0.75, 0.12)[0]
        cv2.line(striped, (200, 240), (280, 240), (255, 255, 255), 2)
        stroke = thing([0.425, 0.75], [0.575, 0.75], radius=0.004)
        assert redness(photo_of(striped).render(removing(stroke))) == 0

    @pytest.mark.long
    def test_a_thing_goes_and_its_saved_fill_needs_no_weights(self, path, request):
        edit, file = removing(thing([0.3, 0.75])), path.with_suffix(".json")
        after = Photo.open(path).render(edit)
        assert redness(after) == 0
        edit.save(file)
        assert len(json.dumps(json.loads(file.read_text())["remove"])) < 6000
        request.getfixturevalue("no_weights")
        assert levels_apart(Photo.open(path).render(Edit.load(file)), after) == 0
        assert redness(thumbnail(path, Edit.load(file), 100, "")) == 0
        with pytest.raises(DarkroomError, match="darkroom setup"):
            Photo.open(path).render(removing(thing([0.31, 0.75])))

    def test_a_click_on_the_sky_does_not_take_the_sky(self, path):
        photo = Photo.open(path)
        assert levels_apart(photo.render(removing(thing([0.5, 0.2]))), photo.render()) < 4

    @pytest.mark.long
    def test_a_selection_does_not_see_what_has_gone(self, path):
        edit = removing(thing([0.3, 0.75]), regions=[{"strokes": [thing([0.8, 0.8])]}])
        assert Photo.open(path).mask(edit, 0)[240, 144] > 0.9


@pytest.mark.usefixtures("no_weights")
class TestDust:
    @pytest.mark.long
    def test_nine_spots_in_ten_are_found_and_nothing_else(self):
        made = [dusted(landscape(1200, noise=1.5), skyline(1200), seed) for seed in range(3)]
        found, false = np.sum([dust_scores(photo_of(one), spots) for one, spots in made], axis=0)
        assert found >= 0.9 * sum(len(spots) for _, spots in made) and false == 0

    def test_a_spot_goes_unless_it_is_kept(self):
        clean = landscape(900, noise=1.5)
        shade = np.zeros(clean.shape[:2])
        shade[150, [300, 600]] = 5
        spoilt = np.uint8(clean * (1 - cv2.GaussianBlur(shade, (0, 0), 4))[..., None] + 0.5)
        after = photo_of(spoilt).render(edit_of(remove={"dust": True, "keep": [[1 / 3, 1 / 4]]}))
        left = cv2.GaussianBlur(clean - after.astype("f4"), (0, 0), 2)[150, :, 1]
        assert left[300] > 5 and np.abs(left[550:650]).max() < 1

    @pytest.mark.parametrize("seed", range(3))
    def test_birds_stars_and_freckles_stay(self, seed):
        pixels, chance = landscape(1200, noise=1.5), np.random.default_rng(seed)
        pixels[:400, 800:] = (225, 175, 150)
        for x, y in chance.integers((30, 30), (370, 300), (8, 2)).tolist():
            cv2.polylines(
                pixels, [np.int32([[x - 5, y - 3], [x, y], [x + 5, y - 3]])], 0, (60,) * 3
            )
            cv2.circle(pixels, (x + 400, y), 2, (255, 255, 255), -1)
            cv2.circle(pixels, (x + 800, y), 4, (215, 158, 128), -1)
        assert dust_scores(photo_of(cv2.GaussianBlur(pixels, (0, 0), 1)), []) == (0, 0)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("part", ["heal", "remove"])
def test_a_repair_stays_at_its_place_on_the_sensor(tmp_path, orientation, part, no_weights):
    sensor, exif = Image.fromarray(with_ball(landscape(), 0.2, 0.15, 0.01)[0]), Image.Exif()
    sensor.save(tmp_path / "wide.png")
    exif[0x0112] = orientation
    sensor.save(tmp_path / "turned.png", exif=exif)
    stroke = {"points": [[0.2, 0.15]], "radius": 0.02} | (
        {"brush": "paint"} if part != "heal" else {}
    )
    edit = edit_of(**{part: {"strokes": [stroke]}})
    Photo.open(tmp_path / "wide.png").render(edit)
    edit.save(tmp_path / "a.json")
    turned = Photo.open(tmp_path / "turned.png")
    assert redness(turned.render()) and not redness(turned.render(Edit.load(tmp_path / "a.json")))


def test_a_ledge_that_the_outline_left_goes_too_but_not_a_line_that_runs_on():
    wall = np.full((400, 400, 3), 150, np.uint8)
    wall[150:250, 150:250], wall[250:256, 145:255], wall[190:195] = (200, 40, 40), 30, 240
    whole, inside = View.whole((400, 400)), np.zeros((400, 400), bool)
    inside[148:251, 148:252] = True
    scene = pipeline_of(photo_of(wall)).original()
    grown = with_remnants(scene, Hole.within(whole, inside)).over(whole)
    assert grown[250:256, 145:255].all()
    assert not grown[190:195, :143].any()


@pytest.mark.usefixtures("no_weights")
def test_a_horizon_that_passes_by_is_not_copied_into_the_water():
    sea = np.random.default_rng(0).normal(150, 2, (300, 450, 1)).astype(np.uint8).repeat(3, 2)
    sea[100:102] = 125
    after = photo_of(with_ball(sea, 0.5, 0.6, 0.13)[0]).render(
        removing(paint([0.5, 0.6], radius=0.14))
    )
    assert cv2.blur(after[110:], (15, 1)).min() > 143


def test_the_likest_shifts_are_whole_tiles_of_a_pattern():
    tile, hole = np.random.default_rng(0).normal(50, 9, (8, 13, 17)), np.zeros((91, 119), bool)
    hole[30:55, 45:70] = True
    level = Level(np.float32(np.tile(tile, (1, 7, 7))), hole, ~hole, np.zeros(hole.shape), 91)
    assert not (likest_shifts(level, 5) % (17, 13)).any()


@pytest.mark.usefixtures("vision")
@pytest.mark.parametrize("name", ["brick.png", "chelsea.png"])
def test_the_judge_tells_a_fill_from_the_photo(name):
    scene = pipeline_of(Photo.open(SAMPLES / name)).original()
    site = Site(scene, Task(painted(Removal(((0.25, 0.7),), 0.08), scene.size), [], [], None))
    fill, window = site.filled(CAREFUL), site.window
    real, filled = (
        flaw(one, window, fill.hole, scene.check)
        for one in (site.rgb, with_fill(site.rgb, window, fill))
    )
    assert real < filled - 0.2


@pytest.mark.parametrize(("top", "goes"), [(90, True), (0, False)], ids=["a mast", "a wire"])
def test_a_mast_is_followed_across_a_dark_shore_to_its_tip(top, goes):
    pixels, inside = np.full((512, 768, 3), (150, 170, 210), np.uint8), np.zeros((512, 768), "u1")
    pixels[170:185] = 30
    for picture, color, margin, end in ((pixels, (40, 30, 25), 0, top), (inside, 1, 5, 190)):
        cv2.rectangle(picture, (300 - margin, 270 - margin), (460 + margin, 305), color, -1)
        cv2.line(picture, (370, 280), (370, end), color, 3 + 2 * margin)
    whole = View.whole((768, 512))
    hole = with_masts(pipeline_of(photo_of(pixels)).original(), Hole.within(whole, inside))
    added = hole.over(whole) & (cv2.dilate(inside, np.ones((5, 5))) == 0)
    assert added[90:170, 368:373].all() if goes else not added.any()
    assert not (added[:75].any() or added[:, :358].any() or added[:, 383:].any())


@pytest.mark.usefixtures("no_weights")
def test_a_fill_in_a_blur_shows_no_seam_between_its_pieces():
    blurred = cv2.GaussianBlur(pixels_of(SAMPLES / "astronaut.png"), (0, 0), 7)
    after = photo_of(blurred).render(removing(paint([0.4, 0.6], [0.6, 0.65], radius=0.12)))
    ours, theirs = (np.abs(cv2.Laplacian(lightness(one), -1)) for one in (after, blurred))
    assert ours[275:365, 185:325].max() < 2 * theirs.max()


@pytest.mark.usefixtures("no_weights")
def test_a_large_hole_is_filled_with_grain_that_only_full_size_shows():
    chance, (y, x) = np.random.default_rng(0), np.indices((1200, 1600))
    mottle = 130 + 60 * cv2.GaussianBlur(chance.normal(0, 1, y.shape), (0, 0), 4)
    speckle = chance.normal(0, 1, (600, 800)).repeat(2, 0).repeat(2, 1) * (1 - 2 * ((x + y) % 2))
    ground = np.uint8(mottle + 7 * speckle * (np.hypot(x - 800, y - 600) < 350))
    after = photo_of(np.dstack([ground] * 3)).render(removing(paint([0.5, 0.5], radius=0.16)))
    inside = np.hypot(x - 800, y - 600) < 240
    ours, theirs = (np.abs(np.diff(np.float32(one), append=0)) for one in (after[..., 1], ground))
    assert ours[inside].mean() > 0.9 * theirs[inside].mean()


@pytest.mark.usefixtures("no_weights")
def test_a_fine_stroke_on_a_tiny_photo_is_filled():
    tiny = np.full((30, 40, 3), 120, np.uint8)
    tiny[15, 10:30] = RED
    stroke = paint([0.2, 0.517], [0.8, 0.517], radius=0.005)
    assert redness(photo_of(tiny).render(removing(stroke))) == 0


def test_the_horizon_between_two_horns_is_no_remnant():
    field, inside = np.full((400, 400, 3), 170, np.uint8), np.zeros((400, 400), bool)
    inside[150:350, 110:290] = inside[110:150, 110:125] = inside[110:150, 275:290] = True
    field[132:138], field[inside] = 60, (200, 40, 40)
    whole, scene = View.whole((400, 400)), pipeline_of(photo_of(field)).original()
    assert not with_remnants(scene, Hole.within(whole, inside)).over(whole)[132:138, 135:265].any()


def test_a_thin_gap_in_a_hole_is_closed_and_a_broad_one_is_not():
    inside = np.zeros((300, 300), bool)
    inside[50:250, 50:250] = True
    inside[50:200, 90:98] = inside[50:200, 150:210] = False
    closed = without_slivers(Hole.within(whole := View.whole((300, 300)), inside)).over(whole)
    assert closed[60:200, 90:98].all() and not closed[50:185, 160:200].any()
