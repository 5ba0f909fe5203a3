import numpy as np
import pytest
from measures import chroma, levels_apart, lightness, part
from pictures import CAMERA, COFFEE, HILLS, ON_HILLS, ON_SKY, SKY
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QWidget
from user import wait_until

from darkroom.edit.plain import PlainEdit
from darkroom.edit.strokes import Stroke
from darkroom.ui.panels.region_list import RegionList
from darkroom.ui.widgets.plots import PalettePlot
from darkroom.ui.widgets.slider import Slider

pytestmark = pytest.mark.usefixtures("no_weights")

KEYS = Qt.KeyboardModifier


def test_a_drag_is_one_undo_step(user):
    user.paint(ON_SKY)
    painted = user.edit
    user.slide("light.contrast", 0.9)
    finished = user.edit
    user.press("Ctrl+Z")
    assert user.edit == painted
    user.press("Ctrl+Z")
    assert user.edit == PlainEdit()
    user.press("Ctrl+Shift+Z")
    user.press("Ctrl+Shift+Z")
    assert user.edit == finished


def test_the_selection_spreads_while_the_button_is_down(user):
    before = user.sees().astype(int)
    user.paint(ON_SKY, release=False)
    redder = user.sees()[..., 0] - before[..., 0]
    assert part(redder, (0.6, 0.05, 0.95, 0.3)).min() > 20
    assert np.abs(part(redder, HILLS)).max() <= 2
    user.drag(user.canvas, user.on_photo(*ON_SKY[1]))


def test_alt_says_not_this_and_brackets_size_the_brush(user):
    user.paint(ON_SKY)
    user.press("]")
    user.paint(ON_HILLS, keys=KEYS.AltModifier)
    first, second = user.edit.regions[0].strokes
    assert (first.exclude, second.exclude) == (False, True)
    assert second.radius > first.radius


def test_shift_and_the_wheel_set_similarity_and_the_wheel_alone_zooms_at_the_pointer(user):
    at = user.on_photo(0.4, 0.45)
    user.session.mode.brush = Stroke(brush="luminance")
    user.wheel(user.canvas, at, 3, KEYS.ShiftModifier)
    assert user.session.mode.brush.similarity > 12
    assert user.session.viewport.fits
    user.wheel(user.canvas, at, 4)
    assert user.session.viewport.to_photo(at) == pytest.approx((0.4, 0.45), abs=0.005)
    user.drag(user.canvas, at, at + QPointF(90, 0), button=Qt.MouseButton.MiddleButton)
    assert user.on_photo(0.4, 0.45).x() == pytest.approx(at.x() + 90, abs=3)
    assert user.edit == PlainEdit()


def test_regions_are_picked_renamed_hidden_and_deleted(user):
    user.paint(ON_SKY)
    user.press("N")
    user.paint(ON_HILLS)
    user.press("V")
    user.paint([(0.8, 0.2)])
    assert user.session.mode.region == 0
    item = user.window.findChild(RegionList).topLevelItem(0)
    item.setText(0, "<b>sky</b>")
    item.setCheckState(0, Qt.CheckState.Unchecked)
    assert (user.edit.regions[0].name, user.edit.regions[0].visible) == ("<b>sky</b>", False)
    user.press("Del")
    assert [region.name for region in user.edit.regions] == ["Region 2"]


def test_the_eyedropper_and_the_burn_tool_act_where_they_are_used(user):
    user.press("W")
    user.paint([(0.5, 0.2)])
    balanced = user.sees()
    assert part(chroma(balanced), (0.45, 0.18, 0.55, 0.22)).mean() < 8
    user.press("Shift+D")
    user.paint(ON_SKY)
    change = lightness(user.sees()) - lightness(balanced)
    assert part(change, (0.2, 0.14, 0.3, 0.16)).mean() < -3
    assert np.abs(part(change, HILLS)).max() < 0.5


def test_strokes_land_on_their_subject_through_a_crop_and_a_turn(user):
    user.press("C")
    user.paint([(0.2, 0.1), (0.8, 0.9)])
    user.press("B")
    user.press("Ctrl+]")
    crop = user.edit.crop
    assert (crop.left, crop.top, crop.turns) == pytest.approx((0.2, 0.1, 1), abs=0.01)
    user.rest()
    before, bounds = lightness(user.sees()), user.session.viewport.bounds
    on_the_right = QPointF(bounds.right() - 40, bounds.center().y())
    user.drag(user.canvas, on_the_right, on_the_right + QPointF(0, 60))
    user.slide("regions.exposure", 1 / 4)
    change = lightness(user.sees()) - before
    assert part(change, (0.7, 0, 1, 1)).max() < -15
    assert np.abs(part(change, (0, 0, 0.3, 1))).max() < 1


def test_before_shows_while_its_key_is_held_and_beside_after(user):
    before = user.sees()
    user.slide("light.exposure", 1 / 4)
    after = user.sees()
    QTest.keyPress(user.window.windowHandle(), Qt.Key.Key_Backslash)
    user.rest()
    assert levels_apart(part(user.sees(), SKY), part(before, SKY)) == 0
    QTest.keyRelease(user.window.windowHandle(), Qt.Key.Key_Backslash)
    assert levels_apart(user.sees(), after) == 0
    user.press("Y")
    user.rest()
    for side, whole in (((0, 0, 0.45, 0.8), before), ((0.55, 0, 1, 0.8), after)):
        assert levels_apart(part(user.sees(), side), part(whole, side)) == 0


def test_a_slider_takes_numbers_and_arrows_resets_and_leaves_the_wheel(user):
    track = user.slider("light.exposure").track
    track.setFocus()
    user.press("Return")
    user.type("1.5")
    user.press("Return")
    user.press("Up")
    assert user.edit.light.exposure == pytest.approx(1.51)
    assert not user.wheel(track, QPointF(5, 5), 1)
    QTest.mouseDClick(track, Qt.MouseButton.LeftButton)
    assert user.edit.light.exposure == 0


def test_a_panel_switches_off_and_resets(user):
    before = user.sees()
    user.slide("light.exposure", 1 / 4)
    user.click("Switch these changes on or off")
    user.rest()
    assert user.edit.light.exposure < -1
    assert levels_apart(user.sees(), before) == 0
    user.click("Reset Light")
    user.click("Switch these changes on or off")
    assert user.edit == PlainEdit()


def test_a_snapshot_and_the_history_list_bring_an_edit_back(user):
    user.slide("light.exposure", 1 / 4)
    dark = user.edit.light
    user.press("Ctrl+N")
    user.slide("light.exposure", 3 / 4)
    user.click("Go back to it")
    assert user.edit.light == dark
    user.unfold("History")
    user.window.sidebar.panels["History"].list.setCurrentRow(0)
    assert user.edit == PlainEdit()


def test_the_histogram_warns_of_clipping(user):
    assert user.window.sidebar.histogram.blown == 0
    user.slide("light.contrast", 1)
    user.slide("light.exposure", 1)
    assert user.window.sidebar.histogram.blown > 0.1


def test_a_look_comes_from_the_gallery_and_can_be_saved_to_it(user):
    user.tab("Match")
    user.click("Golden hour")
    user.slide("light.exposure", 1 / 4)
    user.click("Save this look")
    user.dialog.setTextValue("mine/1")
    user.dialog.accept()
    user.rest()
    grade = user.edit.grade
    user.press("Ctrl+Shift+R")
    user.click("mine/1")
    assert user.edit == PlainEdit(grade=grade) != PlainEdit()


def test_a_part_of_the_model_can_be_marked(user):
    user.drop(CAMERA, on=user.window.findChild(QAbstractButton, "look.model"))
    user.press("M")
    user.rest()
    picture = user.window.model_view.picture
    middle = QPointF(picture.rect().center())
    user.drag(picture, middle - QPointF(-60, 170), middle + QPointF(160, -100))
    user.rest()
    assert user.edit.look.area.left > 0.5
    assert user.edit.look.measured.tones[8] > 50


def test_a_region_takes_a_palette_of_its_own(user):
    before = user.sees()
    user.paint(ON_SKY)
    user.unfold("In the selected region")
    user.drop(COFFEE, on=user.window.findChild(QAbstractButton, "regions.{region}.palette.model"))
    assert levels_apart(part(user.sees(), SKY), part(before, SKY)) > 40
    assert levels_apart(part(user.sees(), HILLS), part(before, HILLS)) <= 1


def test_every_control_has_a_name_and_every_label_fits(user):
    user.paint(ON_SKY)
    assert user.window.minimumSizeHint().width() <= 1366
    assert user.window.minimumSizeHint().height() <= 700
    for widget in user.window.findChildren(QWidget):
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isVisible():
            assert widget.accessibleName() or widget.parent().accessibleName(), widget
    for slider in user.window.findChildren(Slider):
        label = slider.label
        assert label.fontMetrics().horizontalAdvance(label.text()) <= label.maximumWidth()


def test_a_crop_takes_a_chosen_shape_and_keeps_it_under_a_drag(user):
    user.press("C")
    user.choose("Aspect ratio", "16 : 9")
    crop = user.edit.crop
    corner = user.on_photo(crop.right, crop.bottom)
    user.drag(user.canvas, corner, corner - QPointF(150, 20))
    user.click("Done")
    user.rest()
    width, height = user.session.viewport.full_size
    assert width < 450 and width / height == pytest.approx(16 / 9, abs=0.02)


def test_a_palette_plots_the_photo_the_model_and_the_result(user):
    user.unfold("Palette")
    user.drop(COFFEE, on=user.window.findChild(QAbstractButton, "palette.model"))
    plot = user.window.sidebar.panels["Palette"].findChild(PalettePlot)
    user.show(plot)
    wait_until(lambda: plot.counts is not None)
    assert np.shape(plot.counts)[:2] == (3, 3) and not plot.grab().isNull()
