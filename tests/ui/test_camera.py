"""A RAW in the window."""

import pytest
from files.dngs import camera_crop, dng_of, opcodes, sensed, warp
from measures import chroma, part
from pictures import landscape
from PySide6.QtCore import QPointF

from darkroom.files.sidecars.sidecar import beside
from darkroom.ui.widgets.slider import Slider


@pytest.fixture
def raw(tmp_path):
    tags = [*camera_crop(20, 10, 440, 300), opcodes(3, warp((1, -0.15)))]
    (path := tmp_path / "hills.dng").write_bytes(
        dng_of(sensed((landscape() / 300) ** 2.2), tags=tags)
    )
    return path


@pytest.mark.long
def test_the_lens_is_named_and_a_stroke_lands_under_the_pointer(launch, raw):
    user = launch(raw)
    assert "own profile" in user.window.sidebar.panels["Lens"].name.text()
    viewport, before = user.session.viewport, user.sees()
    user.paint([(0.05, 0.05)])
    (point,) = user.edit.regions[0].strokes[0].points
    assert point == pytest.approx((0.095, 0.095), abs=0.012)
    assert (viewport.on_canvas((point,))[0] - user.on_photo(0.05, 0.05)).manhattanLength() < 2
    user.press("Ctrl+Z")
    user.slide("raw.kelvin", 0.1)
    assert user.sees()[..., 2].mean() > before[..., 2].mean() + 10
    user.choose("White balance", "Shade")
    assert user.edit.raw.kelvin == 7500
    assert not user.window.findChild(Slider, "light.temperature").isVisible()
    assert viewport.to_photo(QPointF(9, 9)) != viewport.to_frame(QPointF(9, 9))


@pytest.mark.long
def test_an_old_edit_keeps_its_frame_until_it_is_updated(launch, raw):
    beside(raw).write_text('{"version": 1, "light": {"exposure": 0.2}}')
    user = launch(raw)
    assert user.session.viewport.full_size == (480, 320)
    user.click("Update")
    user.rest()
    assert user.session.viewport.full_size == (440, 300) and user.notice.startswith("Updated.")
    assert user.window.renderer.before.request.edit.light.exposure == 0.2
    user.press("Ctrl+Z")
    user.rest()
    assert user.edit.process == 1 and user.session.mode.split is None


def test_the_eyedropper_sets_a_raws_one_white_balance(launch, raw):
    user = launch(raw)
    user.slide("raw.kelvin", 0.1)
    user.press("W")
    user.paint([(0.5, 0.8)])
    assert user.edit.raw.kelvin > 2000 and not user.edit.light.temperature
    assert chroma(part(user.sees(), (0.48, 0.78, 0.52, 0.82))).mean() < 4
