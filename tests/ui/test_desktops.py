"""Other locales and systems, by simulation."""

import sys

import pytest
from pictures import landscape, saved
from PySide6.QtCore import QLocale
from PySide6.QtGui import QAction, QColorSpace, QFileOpenEvent, QKeyEvent
from PySide6.QtWidgets import QApplication
from user import NO_KEY, wait_until

from darkroom.edit.keys import setting_at
from darkroom.ui import desktop
from darkroom.ui.widgets.slider import Slider


@pytest.mark.parametrize("locale", ["de_DE", "en_GB", "sv_SE", "ar_EG"])
@pytest.mark.parametrize("typed", ["-0.5", "-0,5", "−0,50", "-,5", "-0.500"])
def test_a_number_is_typed_with_either_mark_in_any_locale(qtbot, locale, typed):
    qtbot.addWidget(slider := Slider(setting_at("crop.angle")))
    slider.setLocale(QLocale(locale))
    slider.number.selectAll()
    for letter in typed:
        QApplication.sendEvent(slider.number, QKeyEvent(QKeyEvent.Type.KeyPress, 0, NO_KEY, letter))
    slider.number.interpretText()
    assert slider.number.value() == -0.5
    assert slider.number.valueFromText(slider.number.text()) == -0.5


@pytest.fixture
def on_macos(launch, monkeypatch):
    monkeypatch.setattr(desktop, "sys", type(sys)("sys"))
    desktop.sys.platform = "darwin"
    return launch()


def test_the_window_says_that_it_is_srgb_and_leaves_macos_its_keys(on_macos):
    window = on_macos.window
    srgb = QColorSpace(QColorSpace.NamedColorSpace.SRgb)
    assert window.windowHandle().requestedFormat().colorSpace() == srgb
    keys = {key.toString() for one in window.findChildren(QAction) for key in one.shortcuts()}
    assert "Meta+M" in keys and not keys & {"Ctrl+H", "Ctrl+M"}


def test_photos_from_finder_open_together(on_macos, tmp_path):
    photos = [saved(tmp_path / name, landscape(60)) for name in ("b.png", "a.png")]
    for photo in photos:
        QApplication.sendEvent(QApplication.instance(), QFileOpenEvent(str(photo)))
    wait_until(lambda: on_macos.session.source)
    assert on_macos.session.shoot.photos == photos
