import shutil
from pathlib import Path

import pytest
from measures import chroma, levels_apart, part
from pictures import CHELSEA, COFFEE, HILLS, ON_SKY, ROCKET, SKY
from PySide6.QtCore import QEvent, QPointF
from PySide6.QtWidgets import QAbstractButton, QApplication

from darkroom import Edit
from darkroom.edit import codec
from darkroom.edit.plain import PlainEdit
from darkroom.ui.panels.tiles import Tile
from darkroom.ui.state import models
from darkroom.ui.widgets.curve import CurveEditor
from darkroom.ui.widgets.wheel import Wheel


def tile_of(user, title):
    return next(
        one for one in user.window.findChildren(Tile) if one.title == title and one.isVisible()
    )


@pytest.mark.long
def test_a_drop_is_one_step_with_five_strengths_and_one_amount(vision, launch, tmp_path):
    user = launch(shutil.copy(CHELSEA, tmp_path))
    before = user.sees()
    user.drop(ROCKET)
    assert [step.label for step in user.session.editor.document.history.steps] == ["Open", "Match"]
    tiles = [tile_of(user, title) for title in ("Subtle", "Match", "Bold", "Scene", "Literal")]
    assert [one.in_use for one in tiles] == [False, True, False, False, False]
    assert not any(one.picture.isNull() for one in tiles)
    user.click("Literal")
    user.slide("match.amount", 1 / 3)
    assert (user.edit.look.amount, user.edit.palette.amount) == pytest.approx((0.5, 0.35), abs=0.02)
    user.slide("match.amount", -0.02)
    assert levels_apart(user.sees(), before) == 0
    user.click("Reset Match")
    assert user.edit == PlainEdit()


def test_the_gallery_is_in_view_and_hovering_previews_without_editing(user):
    user.tab("Match")
    before, tile = user.sees(), tile_of(user, "Deep landscape")
    assert not tile.visibleRegion().isEmpty() and not tile.picture.isNull()
    QApplication.sendEvent(tile, QEvent(QEvent.Type.Enter))
    user.rest()
    previewed = user.sees()
    assert chroma(previewed).mean() < 1 and user.edit == PlainEdit()
    QApplication.sendEvent(tile, QEvent(QEvent.Type.Leave))
    user.rest()
    assert levels_apart(user.sees(), before) == 0
    user.click("Deep landscape")
    user.rest()
    assert levels_apart(user.sees(), previewed) == 0 and tile.in_use


def test_the_look_and_palette_wells_give_the_safe_result_too(user):
    for part_name in ("look", "palette"):
        user.drop(COFFEE, on=user.window.findChild(QAbstractButton, f"{part_name}.model"))
    assert user.edit.look.restraint == 1
    assert user.edit.palette.keep_neutrals and user.edit.palette.amount < 0.5


def test_the_grade_is_worked_by_wheel_curve_and_a_drag_on_the_photo(user):
    before = user.sees()
    user.unfold("Mixer")
    user.click("Drag up or down on a colour in the photo")
    user.paint([(0.5, 0.1), (0.5, 0.5)])
    assert user.edit.grade.mixer.blue.saturation < -0.8
    assert chroma(part(user.sees(), SKY)).mean() < 0.3 * chroma(part(before, SKY)).mean()
    assert levels_apart(part(user.sees(), HILLS), part(before, HILLS)) <= 1
    user.unfold("Wheels")
    wheel = user.window.findChild(Wheel, "grade.shadows")
    user.drag(wheel, wheel.place_of(0.1j), wheel.place_of(0.5j))
    assert (user.edit.grade.shadows.hue, user.edit.grade.shadows.strength) == pytest.approx(
        (90, 0.5), rel=0.05
    )
    user.unfold("Curves")
    curve = user.window.findChild(CurveEditor, "grade.curve")
    user.drag(curve, curve.place_of(0.5, 0.5), curve.place_of(0.5, 0.5) - QPointF(0, 18))
    assert user.edit.grade.curve[0] == pytest.approx((0.5, 0.6), abs=0.01)
    assert len(user.session.editor.document.history.steps) == 4


def test_a_dropped_cube_is_a_lut_and_a_bad_one_says_why(user, tmp_path):
    before, path = user.sees(), tmp_path / "negative.cube"
    path.write_text("LUT_1D_SIZE 2\n1 1 1\n")
    user.drop(path)
    assert "negative.cube: it has 1 rows" in user.notice and user.edit == PlainEdit()
    path.write_text("LUT_1D_SIZE 2\n1 1 1\n0 0 0\n")
    user.drop(path)
    assert levels_apart(user.sees(), 255 - before) <= 2


def test_the_window_starts_things_with_the_values_that_a_script_can_ask_for(vision, user):
    user.paint(ON_SKY)
    for key in ("look", "palette"):
        models.choose(user.session, key, [Path(COFFEE)])
        user.rest()
    made = user.edit.regions[0], user.edit.regions[0].strokes[0], user.edit.look, user.edit.palette
    for name, section in zip(("region", "stroke", "look", "palette"), made, strict=True):
        wanted, written = Edit.starting_values(name), codec.written(section)
        assert {key: {} if key == "skin" else written[key] for key in wanted} == wanted
