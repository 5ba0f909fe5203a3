"""Finishing a portrait by hand."""

import pytest
from methods.test_portrait import HEAD
from pictures import saved


@pytest.mark.long
def test_its_sliders_the_focus_and_a_part_are_saved_with_their_answers(outlines, launch, tmp_path):
    user = launch(saved(tmp_path / "a.png", HEAD))
    before = user.sees()
    user.slide("portrait.blemishes", 1)
    assert len(user.edit.portrait.found) == 3
    user.click("Review the blemishes")
    user.rest()
    user.paint([user.canvas._tools["blemishes"].spots()[0][:2]])
    assert len(user.edit.portrait.keep) == 1
    user.slide("lens_blur.amount", 0.8)
    user.click("Click to focus")
    user.paint([(0.05, 0.05)])
    assert user.edit.lens_blur.found and user.edit.lens_blur.focus[0] < 0.1
    assert (user.sees() != before).mean() > 0.3
    user.click("Lips")
    user.rest()
    assert user.session.region.select == "lips" and user.session.region.found
