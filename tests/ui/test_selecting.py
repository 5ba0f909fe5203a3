import shutil

import cv2
import numpy as np
import pytest
from measures import part
from pictures import ASTRONAUT, CAMERA, GRAVEL, ON_SKY, ROCKET, pixels_of, saved
from PySide6.QtCore import Qt
from user import pause, wait_until

from darkroom import Edit, Photo
from darkroom.edit.parts import portable_parts
from darkroom.files.sidecars.sidecar import beside
from darkroom.ui.state.hovering import LINGER_MS
from darkroom.vision import weights

KEYS = Qt.KeyboardModifier


def mask_of(user):
    return user.session.source.photo().mask(user.edit, user.session.mode.region)


@pytest.mark.long
def test_a_click_selects_the_wheel_widens_and_the_sidecar_needs_no_model(
    vision, launch, tmp_path, monkeypatch
):
    user = launch(shutil.copy(ASTRONAUT, tmp_path))
    user.paint([(0.44, 0.25)])
    assert user.edit.regions[0].strokes[0].brush == "thing"
    face = mask_of(user).mean()
    user.wheel(user.canvas, user.on_photo(0.44, 0.25), 2, KEYS.ShiftModifier)
    user.rest()
    expected = mask_of(user)
    assert expected.mean() > 3 * face
    user.press("Ctrl+Z")
    assert not user.edit.regions  # The answer and the wheel made no steps of their own.
    user.press("Ctrl+Y")
    user.session.saver.flush()
    monkeypatch.setenv(weights.FOLDER_VARIABLE, str(tmp_path))
    path = user.session.source.path
    assert (Photo.open(path).mask(Edit.load(beside(path)), 0) == expected).all()


@pytest.mark.long
def test_the_buttons_find_their_thing_or_say_that_there_is_none(vision, launch, tmp_path):
    user = launch(shutil.copy(CAMERA, tmp_path))
    user.tab("Select")
    user.click("Background")
    user.rest()
    assert part(mask_of(user), (0.05, 0.45, 0.22, 0.8)).max() < 0.1
    assert user.edit.regions[0].protect_whites == 1
    user.paint([(0.2, 0.4), (0.12, 0.7)])  # Painting adds to what is shown, inverted or not.
    assert part(mask_of(user), (0.05, 0.45, 0.22, 0.8)).mean() > 0.9
    user.window.opener.open(tmp_path / shutil.copy(GRAVEL, tmp_path))
    user.rest()
    user.click("Sky")
    user.rest()
    assert (user.notice, user.edit.regions) == ("No sky was found in this photo.", ())


def test_a_pasted_sky_is_found_afresh(vision, launch, tmp_path):
    user = launch(shutil.copy(CAMERA, tmp_path))
    user.tab("Select")
    user.click("Sky")
    user.rest()
    first = user.edit
    assert portable_parts(first) == ["regions"]
    user.window.opener.open(tmp_path / shutil.copy(ROCKET, tmp_path))
    user.rest()
    user.window.series.copied = first, ["regions"]
    user.window.series.paste()
    user.rest()
    assert user.edit.regions[0].found not in (None, first.regions[0].found)


def test_without_weights_it_offers_them_once_and_uses_basic(no_weights, launch, photo):
    user = launch(photo)
    assert user.window.notice.offer.text() == "Download (244 MB)"
    user.paint(ON_SKY)
    assert user.edit.regions[0].strokes[0].brush == "basic"
    user.session.preferences.write()
    assert launch(photo).notice == ""


@pytest.mark.long
def test_an_edit_that_needs_them_still_shows_and_is_completed_when_they_come(
    vision, no_weights, launch, tmp_path
):
    photo = tmp_path / shutil.copy(CAMERA, tmp_path)
    beside(photo).write_text('{"regions": [{"select": "sky", "exposure": -2}]}')
    user = launch(photo)
    assert "select nothing yet" in user.notice
    before = user.sees()[:40].mean()
    user.session.vision.fetch(tmp_path)
    user.rest()
    assert user.window.notice.offer.text() == "Try again"
    user.session.vision.fetch(vision.parent)
    user.rest()
    assert user.session.mode.brush.brush == "thing"
    assert user.sees()[:40].mean() < 0.7 * before


def test_gradients_are_drawn_and_moved_by_their_handles_one_step_each(user):
    user.press("L")
    user.paint([(0.5, 0.1), (0.5, 0.5)])
    user.paint([(0.5, 0.5), (0.5, 0.7)])
    (linear,) = user.edit.regions[0].strokes
    assert linear.points[1] == pytest.approx((0.5, 0.7), abs=0.01)
    user.press("N")
    user.press("R")
    user.paint([(0.5, 0.5), (0.7, 0.5)])
    user.paint([(0.5, 0.5), (0.3, 0.4)])
    (radial,) = user.edit.regions[1].strokes
    assert sum(radial.points, ()) == pytest.approx((0.3, 0.4, 0.5, 0.4, 0.3, 0.7), abs=0.01)
    assert len(user.session.editor.document.history.steps) == 5


def test_erasing_holds_through_an_inversion_and_the_mask_exports(user, tmp_path):
    user.paint(ON_SKY)
    user.press("E")
    user.paint([(0.6, 0.2), (0.8, 0.2)])
    erased = mask_of(user)
    assert (erased[64, 336], erased[64, 100]) == (0, pytest.approx(1, abs=0.05))
    user.press("I")
    assert abs(mask_of(user) + erased - 1).max() < 1e-5
    user.window.exporting.export_mask(tmp_path / "mask.png")
    user.rest()
    assert pixels_of(tmp_path / "mask.png")[64, 336, 0] == 255


def test_hovering_shows_what_a_click_takes_and_the_other_readings_are_offered(
    outlines, launch, tmp_path
):
    user = launch(shutil.copy(ASTRONAUT, tmp_path))
    user.hover(0.44, 0.25)
    wait_until(lambda: user.session.hovering.loops)
    shown = cv2.contourArea(np.float32(user.session.hovering.loops[0]))
    user.paint([(0.44, 0.25)])
    face = mask_of(user).mean()
    assert face == pytest.approx(shown, rel=0.25)
    user.click("Larger")
    user.rest()
    assert mask_of(user).mean() > 1.2 * face


def test_the_outline_model_rests_while_photos_are_culled(outlines, launch, tmp_path, monkeypatch):
    looks = []
    monkeypatch.setattr("darkroom.methods.things.looking.encode", lambda *_: looks.append(1))
    for name in ("a.png", "b.png"):
        shutil.copy(CAMERA, tmp_path / name)
    user = launch(tmp_path / "a.png")
    user.press("Right")
    user.rest()
    user.hover(0.5, 0.5)
    pause(2 * LINGER_MS)
    user.rest()
    assert user.session.source.path.name == "b.png" and not looks


@pytest.mark.long
def test_people_are_listed_one_by_one(outlines, launch, tmp_path):
    her = pixels_of(ASTRONAUT)[:, 40:360]
    user = launch(saved(tmp_path / "pair.png", np.hstack([her, her[:, ::-1]])))
    user.tab("Select")
    user.click("People")
    user.rest()
    user.click("Person 2")
    user.rest()
    assert (user.edit.regions[0].name, user.edit.regions[0].person) == ("Person 2", 2)
    assert mask_of(user)[:, :280].mean() < 0.02 < mask_of(user)[:, 360:].mean()


@pytest.mark.long
def test_a_missing_outline_model_is_offered_once(no_outlines, launch, tmp_path):
    user = launch(shutil.copy(CAMERA, tmp_path))
    user.paint([(0.15, 0.55)])
    assert "fingers" in user.notice and user.window.notice.offer.text() == "Download (156 MB)"
    user.session.notices.dismiss()
    user.paint([(0.8, 0.1)])
    assert user.notice == ""


def test_a_region_is_combined_with_a_range_and_a_gradient_and_then_inverted(user):
    user.paint(ON_SKY)
    user.tab("Select")
    user.pick("Add…", "Shadows")
    user.pick("Subtract…", "Linear gradient")
    user.paint([(0.2, 0.5), (0.4, 0.5)])
    shadows, gradient = user.edit.regions[0].combine
    assert (shadows.lightness, gradient.strokes[0].brush) == ((0, 35), "linear")
    before = mask_of(user)
    assert before[:, :80].max() < 0.01 and before[:100, 300:].min() > 0.9
    user.press("I")
    assert abs(mask_of(user) + before - 1).max() < 1e-5
