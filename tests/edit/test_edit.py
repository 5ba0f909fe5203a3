import json
import re
from dataclasses import FrozenInstanceError

import pytest
from any_edit import any_edit, seeded
from hypothesis import given
from pictures import edit_of, region

from darkroom import DarkroomError, Edit
from darkroom.edit.history import History


@seeded(60)
@given(data=any_edit)
def test_any_valid_edit_survives_saving_and_loading(tmp_path, data):
    edit = Edit.from_dict(data)
    edit.save(tmp_path / "edit.json")
    assert Edit.load(tmp_path / "edit.json") == edit
    assert Edit.from_dict(json.loads(json.dumps(edit.to_dict()))) == edit


def test_setting_a_value_leaves_the_edit_as_it_was():
    edit = edit_of(regions=[region([])])
    assert edit.set("regions.0.exposure", -1).regions[0].exposure == -1
    assert edit.regions[0].exposure == 0
    with pytest.raises(FrozenInstanceError):
        edit.light = None


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"ligth": {}}, "unknown key ligth; did you mean light?"),
        ({"look": {"colour": "keep"}}, "did you mean look.color?"),
        ({"regions": [{"strokes": [{"raduis": 1}]}]}, "did you mean regions.0.strokes.0.radius?"),
        ({"light": {"contrast": 2}}, "light.contrast: expected a number from -1 to 1, not 2"),
        ({"light": {"exposure": float("nan")}}, "light.exposure: expected a number"),
        ({"light": {"exposure": True}}, "light.exposure: expected a number, not true"),
        ({"palette": {"channels": "red"}}, "palette.channels: expected one of all, color"),
        ({"crop": {"left": 0.6, "right": 0.5}}, "crop.left must be less than right"),
        ({"regions": [{}] * 101}, "regions: 101 items, and the limit is 100"),
        ({"regions": [region([[0, 0]] * 20_001)]}, "the limit is 20000"),
        ({"version": 4}, "written by a newer Darkroom"),
        ([], "an edit must be a JSON object"),
    ],
)
def test_a_mistake_is_named(data, message):
    with pytest.raises(DarkroomError, match=re.escape(message)):
        Edit.from_dict(data)


@pytest.mark.parametrize(
    "key", ["light", "light.exposure.x", "regions.0.exposure", "regions.x", ""]
)
def test_a_key_that_leads_nowhere_is_an_error(key):
    with pytest.raises(DarkroomError):
        Edit().set(key, 1)


def test_one_gesture_is_one_step_and_a_new_step_ends_redo():
    history, drag = History(Edit()), object()
    for stops in (1, 2, 3):
        history.record("Exposure", edit_of(light={"exposure": stops}), drag)
    assert [step.edit.light.exposure for step in history.steps] == [0, 3]
    history.go_to(0)
    history.record("Tint", edit_of(light={"tint": 1}))
    assert [step.label for step in history.steps] == ["Open", "Tint"]
