"""Remove and dust, by hand."""

import numpy as np
import pytest
from methods.test_remove import redness, with_ball
from pictures import landscape, saved, skyline
from PIL import Image
from removals import dusted
from user import wait_until

from darkroom import Edit, Photo


@pytest.fixture
def photo(tmp_path):
    return saved(tmp_path / "ball.png", with_ball(landscape(), 0.3, 0.75, 0.06)[0])


@pytest.mark.long
def test_a_click_removes_a_thing_in_one_step_that_is_saved_with_its_fill(outlines, user, photo):
    user.press("Shift+Q")
    user.hover(0.3, 0.75)
    wait_until(lambda: user.session.hovering.loops)
    user.paint([(0.3, 0.75)])
    first = user.sees()
    assert redness(first) == 0 and user.edit.remove.strokes[0].found
    user.click("Try another")
    user.rest()
    assert redness(user.sees()) == 0 and not np.array_equal(user.sees(), first)
    user.click("Take from")
    user.paint([(0.6, 0.85), (0.9, 0.85)])
    assert user.edit.remove.strokes[0].sources and user.edit.remove.strokes[0].found
    for _ in range(2):
        user.press("Ctrl+Z")
    user.rest()
    assert np.array_equal(user.sees(), first)
    wait_until(lambda: not user.session.editor.unsaved)
    assert Edit.load(f"{photo}.darkroom.json").remove == user.edit.remove
    user.press("Del")
    user.rest()
    assert redness(user.sees()) > 1000


def test_without_weights_it_paints_and_says_when_nothing_is_left(no_weights, user):
    user.press("Shift+Q")
    for _ in range(12):
        user.press("]")
    user.paint([(0.3, 0.75)])
    assert "paint over it" in user.notice and redness(user.sees()) == 0
    user.paint([(x, y) for y in np.linspace(0, 1, 7) for x in (0, 1)])
    assert "nothing to fill this hole from" in user.notice and redness(user.sees()) == 0
    user.click("Take it back")
    assert len(user.edit.remove.strokes) == 1


def test_dust_is_shown_to_be_kept_or_dropped(no_weights, launch, tmp_path):
    pixels, spots = dusted(landscape(1200, noise=1), skyline(1200), 0, count=3)
    user, (x, y, _) = launch(saved(tmp_path / "dust.png", pixels)), spots[0]
    user.click("Remove dust")
    user.rest()
    assert len(user.session.removing.dust) == 3
    for kept in (1, 0):
        user.paint([(x / 1200, y / 800)])
        assert len(user.edit.remove.keep) == kept


def test_a_pasted_repair_follows_the_sensor_into_an_upright_frame(no_weights, launch, tmp_path):
    sensor, exif = Image.fromarray(with_ball(landscape(), 0.2, 0.15, 0.004)[0]), Image.Exif()
    exif[0x0112] = 6
    sensor.save(tmp_path / "a.png")
    sensor.save(tmp_path / "b.png", exif=exif)
    healed = Edit.from_dict({"version": 2, "heal": {"strokes": [{"points": [[0.2, 0.15]]}]}})
    healed.save(tmp_path / "a.png.darkroom.json")
    user = launch(tmp_path / "a.png")
    user.press("Ctrl+C")
    user.click("Heal", within=user.dialog)
    user.dialog.accept()
    user.window.activateWindow()
    user.window.opener.open(tmp_path / "b.png")
    user.rest()
    user.window.series.paste()
    user.rest()
    assert user.edit.heal.strokes[0].points == ((0.85, 0.2),)
    assert redness(Photo.open(tmp_path / "b.png").render()) and not redness(user.sees())
