import os

import numpy as np
import pytest
from measures import encoded
from pictures import ON_SKY, landscape, room, saved

from darkroom import Edit
from darkroom.engine.readings import glimpse
from darkroom.files.sidecars.sidecar import beside

pytestmark = pytest.mark.usefixtures("no_weights")


def test_a_thousand_photos_are_read_only_as_they_come_into_view(launch, tmp_path, monkeypatch):
    first = saved(tmp_path / "0.png", landscape(60))
    for number in range(1, 1000):
        os.link(first, tmp_path / f"{number}.png")
    read, original = set(), glimpse.read_small
    monkeypatch.setattr(glimpse, "read_small", lambda p, side: read.add(p) or original(p, side))
    user = launch(tmp_path)
    user.press("Right")
    user.rest()
    assert user.session.shoot.rowCount() == 1000
    assert user.session.source.path.name == "1.png"
    assert len(read) < 30


def test_chosen_parts_are_pasted_and_edited_photos_are_marked(launch, photo):
    other = saved(photo.with_name("other.png"), landscape(240))
    user = launch(photo.parent)
    user.paint(ON_SKY)
    user.slide("light.contrast", 0)
    marks = user.session.shoot
    assert [marks.is_edited(photo) for photo in marks.photos[:2]] == [True, False]
    user.press("Ctrl+C")
    user.dialog.accept()
    user.rest()
    user.press("Ctrl+A")
    user.press("Ctrl+V")
    user.rest()
    user.session.saver.flush()
    assert Edit.load(beside(other)) == Edit().set("light.contrast", -1)
    assert marks.is_edited(marks.photos[1])


def test_a_bracket_merges_and_opens_ready_for_zones(launch, tmp_path):
    for stops in (-4, -2, 0, 2):
        saved(tmp_path / f"{stops}.png", (255 * encoded(room() * 2.0**stops)).astype(np.uint8))
    user = launch(tmp_path)
    user.press("Ctrl+A")
    user.press("Ctrl+H")
    user.rest()
    user.dialog.accept()
    user.rest()
    assert user.session.source.path.suffix == ".exr"
    assert user.session.zones_on


def test_a_lut_says_what_it_leaves_out(user, tmp_path):
    user.paint(ON_SKY)
    user.window.exporting.export_lut(tmp_path / "grade.cube")
    user.rest()
    assert "LUT_3D_SIZE" in (tmp_path / "grade.cube").read_text()
    assert "leaves out: regions" in user.notice
