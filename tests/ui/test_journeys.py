"""What a newcomer does on the first day, from start to finish."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from measures import chroma, distance, levels_apart, lightness, part, stops_between
from pictures import (
    CAMERA,
    CHELSEA,
    COFFEE,
    HILLS,
    ON_SKY,
    SKY,
    edit_of,
    landscape,
    photo_of,
    pixels_of,
    room,
    saved,
)
from PySide6.QtCore import QPoint

from darkroom import Photo
from darkroom.ui.widgets.curve import CurveEditor


@pytest.mark.long
def test_darken_a_sky_and_export(user, photo):
    before = user.sees()
    user.paint(ON_SKY)
    user.slide("regions.exposure", 3 / 8)
    assert user.edit.regions[0].exposure == pytest.approx(-1, abs=0.1)
    assert user.edit.regions[0].protect_whites == 1
    assert part(stops_between(before, user.sees()), SKY).mean() == pytest.approx(-1, abs=0.15)
    user.click("Export")
    user.click("Export", user.dialog)
    user.rest()
    change = stops_between(landscape(), pixels_of(photo.with_name("hills-darkroom.jpg")))
    assert part(change, SKY).mean() == pytest.approx(-1, abs=0.15)
    assert part(change, HILLS).mean() == pytest.approx(0, abs=0.05)
    assert user.notice == "Exported hills-darkroom.jpg."


def test_drop_a_model_and_refine_the_curve(launch, tmp_path):
    user = launch(shutil.copy(CHELSEA, tmp_path / "cat.png"))
    user.drop(CAMERA)
    matched = user.sees()
    assert chroma(matched).mean() < 1
    model, by_script = lightness(pixels_of(CAMERA)), Photo.open(CHELSEA)
    assert levels_apart(by_script.render(user.edit), by_script.render(by_script.match(CAMERA))) == 0
    assert distance(lightness(matched), model) < distance(lightness(pixels_of(CHELSEA)), model) / 3
    literal = by_script.render(user.session.matching.strengths["literal"])
    assert distance(lightness(literal), model) < 2
    user.unfold("Look", "Curve")
    curve = user.window.findChild(CurveEditor, "look.curve")
    user.drag(curve, *(curve.place_of(0.6, y) for y in (0.6, 0.7, 0.8)))
    user.rest()
    assert lightness(user.sees()).mean() > lightness(matched).mean() + 8
    assert all(histogram is not None for histogram in curve.histograms)
    user.press("Down")
    assert user.edit.look.curve[0] == pytest.approx((0.6, 0.79), abs=0.01)
    user.press("Del")
    user.rest()
    assert levels_apart(user.sees(), matched) == 0


def test_tone_map_an_hdr_and_adjust_a_zone(launch, tmp_path):
    user = launch(saved(tmp_path / "room.exr", room()))
    before, strip = lightness(user.sees()), user.window.sidebar.panels["Zones"].strip
    assert 25 < np.median(before) < 65
    user.show(strip)
    user.rest()
    place = [band.number for band in strip.bands].index(strip.chosen)
    x = round((place + 0.5) * strip.width() / len(strip.bands))
    user.drag(strip, QPoint(x, 60), QPoint(x, 30), QPoint(x, 10))
    user.rest()
    assert [(one.zone, one.exposure) for one in user.edit.zones.adjustments] == [(strip.chosen, 1)]
    assert np.median(lightness(user.sees())) > np.median(before) + 4


@pytest.mark.long
def test_match_five_photos_and_export_them(vision, launch, tmp_path):
    for number, stops in enumerate([0, -0.3, -0.5, 0.2, -0.2]):
        frame = Photo.open(COFFEE).render(edit_of(light={"exposure": stops}), size=300)
        saved(tmp_path / f"{number}.png", frame[:, 4 * number :])
    user = launch(tmp_path)
    user.slide("light.exposure", 3 / 8)
    user.press("Ctrl+A")
    user.press("Ctrl+Shift+M")
    user.rest()
    user.press("Ctrl+E")
    user.dialog.folder.setText("done")
    user.click("Export", user.dialog)
    user.rest()
    first, *others = (lightness(pixels_of(path)) for path in sorted(tmp_path.glob("done/*")))
    assert [distance(first, other) < 1 for other in others] == [True] * 4
    assert user.notice == "Exported 5 photos."


@pytest.mark.long
def test_from_a_card_to_the_delivered_files(vision, launch, tmp_path):
    for number, stops in enumerate([0, 0.2, -0.4]):
        saved(
            tmp_path / f"{number}.jpg",
            photo_of(landscape()).render(edit_of(light={"exposure": stops})),
        )
    user = launch(tmp_path)
    for key in ["G", "4", "P", "Right", "1", "Right", "5", "P"]:
        user.press(key)
    user.rest()
    user.window.shoot_bar.kind.setFocus()
    user.press("Down")
    user.rest()
    assert [path.stem for path in user.session.shoot.photos] == ["0", "2"]
    user.press("G")
    for step in (
        lambda: user.press("Ctrl+A"),
        lambda: user.press("Ctrl+Shift+M"),
        lambda: user.click("Sky"),
    ):
        step()
        user.rest()
    user.slide("regions.exposure", 3 / 8)
    user.press("Ctrl+C")
    user.dialog.accept()
    user.rest()
    user.press("Ctrl+V")
    user.rest()
    user.press("Ctrl+E")
    user.dialog.folder.setText("done")
    assert user.dialog.height() <= 768
    for name in ("Web", "Print"):
        user.dialog._boxes[name].click()
    user.click("Export", user.dialog)
    user.rest()
    done = sorted(tmp_path.glob("done/*"))
    assert [path.name for path in done] == ["0-print.jpg", "0-web.jpg", "2-print.jpg", "2-web.jpg"]
    for path in done:
        change = stops_between(pixels_of(tmp_path / "2.jpg"), pixels_of(path))
        assert part(change, SKY).mean() == pytest.approx(-1, abs=0.2)
        assert part(change, HILLS).mean() == pytest.approx(0, abs=0.15)


@pytest.mark.long
def test_close_and_reopen(launch, photo):
    user = launch(photo)
    user.paint(ON_SKY)
    user.slide("regions.exposure", 1 / 4)
    user.unfold("Stylise")
    edit, seen = user.edit, user.sees()
    user.press("Ctrl+Q")
    assert not user.window.isVisible()
    again = launch()
    again.click(photo.name)
    again.rest()
    assert again.edit == edit
    assert levels_apart(again.sees(), seen) == 0
    assert again.window.sidebar.panels["Stylise"].is_open


def test_actual_pixels_are_the_screens_own(launch, tmp_path):
    pixels = np.random.default_rng(0).integers(0, 256, (300, 400, 3), np.uint8)
    user = launch(saved(tmp_path / "noise.png", pixels))
    user.press("Ctrl+1")
    user.rest()
    assert levels_apart(user.sees(), pixels) == 0


@pytest.mark.skipif("QT_SCALE_FACTOR" in os.environ, reason="this is that run")
@pytest.mark.long
def test_the_journeys_that_aim_at_the_screen_work_at_double_scale():
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", __file__]
    command += ["-k", "not five_photos and not from_a_card and not reopen"]  # They never aim.
    done = subprocess.run(command, env=os.environ | {"QT_SCALE_FACTOR": "2"}, capture_output=True)
    assert done.returncode == 0, done.stdout.decode()[-3000:]
