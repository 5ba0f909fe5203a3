"""The window's shape: its tabs, the one set of controls, copies, and the habits of culling."""

import json
import re

import pytest
from measures import chroma, part
from pictures import COFFEE, HILLS, ON_SKY, SKY, landscape, pixels_of, saved
from PySide6.QtCore import QPointF, Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QLabel,
    QWidget,
)
from user import pause

from darkroom import Edit, Photo
from darkroom.engine.exporting.options import ExportOptions
from darkroom.files.resources import GUIDE
from darkroom.files.sidecars.sidecar import beside
from darkroom.ui.dialogs.guide import Guide
from darkroom.ui.panels.tabs import Tab
from darkroom.ui.panels.tiles import Tile
from darkroom.ui.widgets.slider import Slider


@pytest.fixture
def shoot(launch, tmp_path):
    for name in "abc":
        saved(tmp_path / f"{name}.png", landscape(1500))
    return launch(tmp_path)


def shown(user):
    return user.session.source.path.stem, user.session.editor.document.copy


def cells(user):
    shoot = user.session.shoot
    return [shoot.title_of(*shoot.cell(row)) for row in range(shoot.rowCount())]


def test_a_tools_key_opens_its_tab_and_a_change_marks_it(user):
    for key, tab in (("C", "Frame"), ("Q", "Retouch"), ("W", "Adjust"), ("L", "Select")):
        user.press(key)
        assert user.window.sidebar.pages[tab].isVisible()
    user.slide("vignette.amount", 0.2)
    assert [one.text() for one in user.window.findChildren(Tab) if one.is_marked] == ["Frame"]


def test_each_tab_is_about_one_screen(user):
    for name, page in user.window.sidebar.pages.items():
        user.tab(name)
        assert page.widget().sizeHint().height() < 1.1 * page.viewport().height(), name
        assert page.widget().minimumSizeHint().width() <= page.viewport().width(), name


def test_every_control_has_a_name_and_takes_the_keyboard_and_no_text_shows_a_key(user):
    for widget in user.window.sidebar.findChildren(QWidget):
        is_control = isinstance(widget, QAbstractButton | QComboBox | QAbstractSlider)
        if (
            is_control
            and not widget.inherits("QScrollBar")
            and not widget.objectName().startswith("qt_")
        ):
            assert widget.accessibleName() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        text = widget.toolTip() + (widget.text() if isinstance(widget, QLabel) else "")
        assert not re.search(r"\b[a-z_]+\.[a-z_]{3,}|[a-z]_[a-z]{3}", text), text


def test_the_same_controls_change_the_region_or_the_photo_and_say_which(user):
    user.tab("Match")
    user.paint(ON_SKY)
    target = user.window.findChild(QComboBox, "target")
    assert target.isVisible() and target.currentText().startswith("Region: ")
    user.click("Black and white")
    user.rest()
    colorful = chroma(user.sees())
    assert part(colorful, SKY).max() < 1 < part(colorful, HILLS).min()
    user.click("Whole photo")
    assert target.currentText() == "The whole photo"
    user.slide("denoise", 0.4)
    assert user.edit.denoise.color > user.edit.denoise.luminance > 0
    assert not user.edit.grade.monochrome and not user.edit.regions[0].denoise.color


def test_a_regions_share_of_the_look_is_offered_only_with_a_look(user):
    user.paint(ON_SKY)
    user.unfold("In the selected region")
    assert not user.window.findChild(Slider, "regions.{region}.look_texture").isVisible()


@pytest.mark.parametrize(
    ("typed", "name"), [("clar", "Clarity"), ("color grading", "Wheels"), ("HSL", "Mixer")]
)
def test_a_control_is_found_by_our_name_or_lightrooms(user, typed, name):
    user.tab("Frame")
    user.press("Ctrl+K")
    user.dialog.box.setText(typed)
    user.dialog.box.returnPressed.emit()
    pause(100)
    found = user.window.focusWidget()
    assert found.accessibleName() == name and found.isVisible()


def test_a_command_is_found_and_run(user):
    user.press("Ctrl+K")
    user.dialog.box.setText("graduated filter")
    user.dialog.box.returnPressed.emit()
    pause(50)
    assert user.window.focusWidget().accessibleName() == "Linear gradient"
    user.window.activateWindow()
    pause()
    user.press("Ctrl+K")
    user.dialog.box.setText("rotate right")
    user.dialog.box.returnPressed.emit()
    user.rest()
    assert user.edit.crop.turns == 1


def make_copy(user, name):
    user.window.commands["Make a copy"].trigger()
    user.dialog.setTextValue(name)
    user.dialog.accept()
    user.window.activateWindow()
    user.rest()


@pytest.mark.long
def test_a_copy_is_edited_apart_shown_in_the_filmstrip_and_exported(shoot, launch, tmp_path):
    shoot.slide("light.exposure", 0.6)
    make_copy(shoot, "mono")
    shoot.click("Black and white")
    assert cells(shoot) == ["a.png", "mono · a.png", "b.png", "c.png"]
    for key, expected in (("Right", ("b", "")), ("Left", ("a", "mono")), ("Left", ("a", ""))):
        shoot.press(key)
        shoot.rest()
        assert shown(shoot) == expected
    assert not shoot.edit.grade.monochrome
    shoot.press("Ctrl+Z")
    assert shown(shoot) == ("a", "mono") and not shoot.edit.grade.monochrome
    shoot.press("Ctrl+Y")
    shoot.press("Ctrl+A")
    shoot.window.exporting.export(shoot.session.targets, None, ExportOptions())
    shoot.rest()
    assert chroma(pixels_of(tmp_path / "a-mono-darkroom.jpg")).max() < 2
    assert chroma(pixels_of(tmp_path / "a-darkroom.jpg")).mean() > 15
    shoot.session.saver.flush()
    (copy,) = json.loads(beside(tmp_path / "a.png").read_text())["copies"]
    assert copy["edit"]["light"]["exposure"] > 0
    assert cells(launch(tmp_path)) == ["a.png", "mono · a.png", "b.png", "c.png"]


def test_a_deleted_copy_comes_back_with_undo(shoot):
    make_copy(shoot, "two")
    shoot.slide("light.contrast", 0.9)
    shoot.window.commands["Delete the copy"].trigger()
    shoot.rest()
    assert shown(shoot) == ("a", "") and len(cells(shoot)) == 3 and not shoot.edit.light.contrast
    shoot.press("Ctrl+Z")
    assert shoot.edit.copies[0].edit.light.contrast and len(cells(shoot)) == 4


def test_exports_are_listed_only_when_asked_for(shoot, tmp_path):
    shoot.window.exporting.export([tmp_path / "a.png"], None, ExportOptions(name="best-{n}"))
    shoot.rest()
    shoot.window.opener.open(tmp_path)
    shoot.rest()
    assert len(cells(shoot)) == 3
    shoot.window.commands["Exports in the filmstrip"].trigger()
    shoot.rest()
    assert "best-1.jpg" in cells(shoot)


def test_zoom_and_position_stay_through_a_burst(shoot):
    shoot.session.viewport.zoom_to(1, shoot.on_photo(0.7, 0.3))
    shoot.rest()
    before = shoot.session.viewport.shot
    shoot.press("Right")
    shoot.rest()
    assert shown(shoot) == ("b", "") and shoot.session.viewport.shot == before and before.window


def test_after_a_slider_digits_rate_arrows_leaf_and_undo_takes_back_the_rating(shoot, tmp_path):
    photo = Photo.open(tmp_path / "a.png")
    photo.rate(4)
    shoot.slide("light.exposure", 0.7)
    edit = shoot.edit
    for keys, rating, expected in (("2", 2, edit), ("Ctrl+Z", 4, edit), ("Ctrl+Y", 2, edit)):
        shoot.press(keys)
        shoot.rest()
        assert (photo.rating, shoot.edit) == (rating, expected)
    shoot.press("Up")
    assert shoot.edit.light.exposure == pytest.approx(edit.light.exposure + 0.01)
    shoot.press("Ctrl+Z")
    shoot.rest()
    assert (photo.rating, shoot.edit) == (2, edit)
    shoot.press("Right")
    shoot.rest()
    assert shown(shoot) == ("b", "")


def test_the_grids_thumbnails_can_be_sized(shoot):
    shoot.press("G")
    before = shoot.window.grid.gridSize().height()
    shoot.window.shoot_bar.sizer.setValue(320)
    assert shoot.window.grid.gridSize().height() > 1.5 * before


def test_dragging_outside_the_crop_turns_the_photo_with_the_hand(user):
    user.session.editor.set("Crop", "crop", {"left": 0.3, "right": 0.7, "top": 0.3, "bottom": 0.7})
    user.press("C")
    user.rest()
    centre = user.on_photo(0.5, 0.5)
    user.drag(user.canvas, *(centre + QPointF(400, down) for down in (0, 20, 35)))
    assert user.edit.crop.angle == pytest.approx(5, abs=0.3) and user.edit.crop.left == 0.3


def test_a_ratio_can_be_typed_and_a_horizon_drawn(user):
    user.tab("Frame")
    (box,) = (one for one in user.window.sidebar.findChildren(QComboBox) if one.isEditable())
    box.setFocus()
    box.lineEdit().selectAll()
    user.type("13x18")
    user.press("Return")
    assert user.edit.crop.aspect == pytest.approx(18 / 13)
    assert QApplication.focusWidget() is not box and box.currentText() == "1.38 : 1"
    user.click("Draw the horizon")
    user.paint([(0.2, 0.5), (0.8, 0.54)])
    assert user.edit.crop.angle == pytest.approx(-2.5, abs=0.3)


def test_the_guide_opens_from_help_with_its_pictures(user):
    user.press("F1")
    pages = user.window.findChild(Guide).pages
    assert "Finish a portrait" in pages.toPlainText()
    for page in sorted(GUIDE.glob("*.md")):
        pages.setSource(QUrl(page.name))
        for name in re.findall(r"!\[.*?\]\((.*?)\)", page.read_text("utf-8")):
            assert not pages.loadResource(QTextDocument.ResourceType.ImageResource, name).isNull()
        assert pages.toPlainText().startswith(page.read_text("utf-8").splitlines()[0][2:])
        assert "](../" not in page.read_text("utf-8"), "only the guide ships with the program"


def what_shows_in(user, tab):
    user.tab(tab)
    pause(100)
    user.rest()
    widgets = user.window.sidebar.findChildren(QWidget)
    asked = "accessibleName", "text", "currentText", "value", "isChecked", "isEnabled"
    return sorted(
        str([getattr(one, name)() for name in asked if callable(getattr(one, name, None))])
        for one in widgets
        if one.isVisible()
    )


def test_a_tab_that_is_filled_late_shows_what_one_filled_at_once_does(launch, tmp_path):
    edit = {
        "look": {"model": str(COFFEE), "amount": 0.4},
        "crop": {"angle": 2},
        "regions": [{"strokes": [{"points": ON_SKY}], "exposure": -1}],
        "heal": {"strokes": [{"points": [[0.5, 0.5]]}]},
    }
    seen = []
    for fills_tabs in (True, False):
        photo = saved(tmp_path / f"{fills_tabs}.png", landscape())
        Edit.from_dict(edit).save(beside(photo))
        user = launch(photo, fills_tabs=fills_tabs)
        assert bool(user.window.findChild(Slider, "look.amount")) == fills_tabs
        user.session.mode.region = 0
        seen.append([what_shows_in(user, tab) for tab in ("Frame", "Retouch", "Match", "Select")])
        user.window.hide()
    assert seen[0] == seen[1]


def test_a_model_that_is_dropped_before_match_was_opened_offers_its_strengths(launch, photo):
    user = launch(photo, fills_tabs=False)
    user.drop(COFFEE)
    user.rest()
    assert {"Subtle", "Bold"} <= {one.title for one in user.window.findChildren(Tile)}
