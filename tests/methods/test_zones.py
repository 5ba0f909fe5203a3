import numpy as np
import pytest
from measures import levels_apart, lightness, stops_between
from pictures import COFFEE, edit_of, photo_of, pixels_of, region, room, saved

from darkroom import Edit, Photo
from darkroom.engine.readings import overlays, tools

WINDOW, WALL = np.s_[50:130, 180:260], np.s_[20:180, 20:150]


@pytest.fixture(scope="module")
def photo():
    return photo_of(room())


@pytest.mark.parametrize("curve", ["reinhard", "log", "power"])
def test_an_hdr_photo_shows_both_its_wall_and_its_window(photo, curve):
    tones = lightness(photo.render(edit_of(zones={"curve": curve})))
    assert 15 < np.median(tones[WALL]) < np.median(tones[WINDOW]) < 95
    assert min(tones[WALL].std(), tones[WINDOW].std()) > 3
    assert (tones > 99).mean() < 0.02


@pytest.mark.parametrize("factor", [1 / 300, 1e4])
def test_the_scale_of_its_numbers_does_not_matter(photo, factor):
    edit = edit_of(regions=[region([(0.1, 0.5), (0.3, 0.5)], exposure=1)])
    assert levels_apart(photo_of(room() * factor).render(edit), photo.render(edit)) <= 2


def test_zones_are_off_for_a_finished_photo_until_asked_for():
    photo = photo_of(pixels_of(COFFEE))
    assert levels_apart(photo.render(edit_of(zones={"key": 2})), photo.render()) == 0
    dark, bright = (photo.render(edit_of(zones={"enabled": True, "key": key})) for key in (-1, 1))
    assert lightness(bright).mean() > lightness(dark).mean() + 15


def test_adjusting_the_windows_zones_leaves_the_wall(photo):
    bright = [zone.number for zone in tools.zones(photo, Edit()) if zone.number > 3]
    assert overlays.zone(photo, Edit(), bright[-2])[WALL].max() == 0
    edit = edit_of(zones={"adjustments": [{"zone": zone, "exposure": -1} for zone in bright]})
    change = stops_between(photo.render(), photo.render(edit))
    assert change[WINDOW].mean() < -0.7
    assert abs(change[WALL].mean()) < 0.05


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, -5])
def test_a_bad_sample_stays_where_it_is(photo, bad, tmp_path):
    light = room()
    light[100, 80] = bad
    apart = np.abs(Photo.open(saved(tmp_path / "bad.exr", light)).render() - 1.0 * photo.render())
    apart[92:109, 72:89] = 0
    assert apart.max() <= 3


def test_a_smooth_sky_gets_no_band_where_two_zones_meet():
    sky = np.tile(np.logspace(-2, 1, 600, dtype=np.float32), (40, 1))
    slopes = np.diff(lightness(photo_of(sky).render()).mean(axis=0)[50:550].reshape(-1, 10).mean(1))
    assert (slopes > 0.4 * np.median(slopes)).all()
