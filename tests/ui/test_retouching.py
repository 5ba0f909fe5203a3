"""Healing, perspective, Auto and the histogram, by hand."""

import cv2
import pytest
from files.test_lightroom import PRESET
from pictures import landscape, saved
from PySide6.QtCore import QPoint

pytestmark = pytest.mark.usefixtures("no_weights")


def test_a_spot_is_healed_moved_and_removed(launch, tmp_path):
    user = launch(saved(tmp_path / "a.png", cv2.circle(landscape(), (120, 64), 2, (0, 0, 0), -1)))

    def darkest():
        return user.sees()[20:250].min()

    user.press("Q")
    user.paint([(0.251, 0.201)])
    assert darkest() > 110
    (source,) = user.canvas._tools["heal"].sources.values()
    user.paint([source, (0.6, 0.2)])
    assert user.edit.heal.strokes[0].source[0] == pytest.approx((0.6, 0.2), abs=0.005)
    user.click("Show dust")
    user.rest()
    assert abs(int(user.sees()[100, 100, 0]) - 153) < 40
    user.click("Show dust")
    user.press("Del")
    user.rest()
    assert darkest() < 50


def test_lines_and_sliders_set_the_perspective(user):
    user.unfold("Perspective")
    user.click("Draw lines")
    user.paint([(0.1, 0.5), (0.9, 0.6)])
    assert user.edit.crop.angle == pytest.approx(-4.8, abs=0.2)
    user.press("Ctrl+Z")
    user.slide("crop.vertical", 0.8)
    assert user.session.viewport.warp.vertical == user.edit.crop.vertical > 0.5


def test_auto_and_the_histogram_move_the_sliders(user):
    histogram = user.window.sidebar.histogram
    user.drag(histogram, *(QPoint(histogram.width() // 4 + x, 30) for x in (0, 20, 40)))
    assert user.edit.light.shadows > 0.3 and not user.session.mode.clipping
    user.press("Ctrl+Z")
    user.click("Auto")
    user.rest()
    assert user.slider("light.blacks").number.value() == user.edit.light.blacks < 0


def test_a_lightroom_preset_is_dropped_or_imported(user, tmp_path):
    (tmp_path / "dusk.xmp").write_text(PRESET)
    user.drop(tmp_path / "dusk.xmp")
    assert user.edit.light.shadows == 0.6 and "Not carried" in user.notice
    user.window.choosing.import_presets([tmp_path])
    user.rest()
    assert "1 preset imported" in user.notice


def test_portrait_offers_the_vision_model_and_changes_nothing_without_it(user):
    before = user.sees()
    user.slide("portrait.skin", 0.5)
    assert "vision model" in user.notice and (user.sees() == before).all()
