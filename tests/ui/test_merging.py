"""Merge and film negatives, in the window."""

import numpy as np
import pytest
from merges import difference, light_of, shot, views
from negatives import negative_of
from skimage import data

from darkroom import Edit, Photo
from darkroom.files.sidecars.sidecar import beside

pytestmark = pytest.mark.usefixtures("no_weights")


def merging(launch, folder):
    views(data.coffee(), folder)
    shot(folder / "x <b>cat.png", light_of(data.chelsea()))
    user = launch(folder)
    user.press("Ctrl+A")
    user.press("Ctrl+H")
    user.rest()
    return user


@pytest.mark.long
def test_a_panorama_is_guessed_previewed_and_opened(launch, tmp_path):
    user = merging(launch, tmp_path)
    assert user.dialog.choices["Merge as"].currentText() == "Panorama"
    assert "x <b>cat.png" in user.dialog.status.text()
    assert user.dialog.picture.pixmap().width() > 500
    user.dialog.accept()
    user.rest()
    assert user.session.source.path.stem == "view0-panorama"


def test_a_wrong_kind_says_why_and_cancel_leaves_nothing(launch, tmp_path):
    user = merging(launch, tmp_path)
    (kind := user.dialog.choices["Merge as"]).choose("focus")
    kind.activated.emit(kind.currentIndex())
    user.rest()
    assert "not the same view" in user.dialog.status.text()
    user.dialog.reject()
    user.rest()
    assert len([*tmp_path.glob("*.*")]) == 4


def test_a_negative_is_switched_on_shared_with_its_roll_and_undone(launch, tmp_path):
    photo = data.astronaut()[::2, ::2]
    for name in ("a.png", "b.png"):
        shot(tmp_path / name, negative_of(photo, border=30))
    user = launch(tmp_path)
    user.tab("Frame")
    user.click("Switch Film negative on or off")
    user.click("Pick the base")
    user.paint([(0.5, 0.96)])
    user.press("Ctrl+A")
    user.click("Use for the roll")
    user.rest()
    user.session.saver.flush()
    edit = Edit.load(beside(tmp_path / "b.png"))
    assert edit.negative.base == pytest.approx(-np.log10([0.72, 0.33, 0.16]), abs=0.01)
    assert difference(Photo.open(tmp_path / "b.png").render(edit)[30:-30, 30:-30], photo) < 5
    for _ in range(3):
        user.press("Ctrl+Z")
    assert not user.session.edit.negative.enabled
