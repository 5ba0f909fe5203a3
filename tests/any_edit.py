"""Hypothesis strategies for valid edits, made from the settings' own declarations."""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from darkroom.edit.measurements import Measurements
from darkroom.edit.plain import Copy, PlainEdit
from darkroom.edit.settings import settings_of
from darkroom.edit.strokes import Removal


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def _number(setting):
    if setting.whole:
        return st.integers(int(setting.low), int(setting.high))
    likely = st.floats(max(setting.low, 0), min(setting.high, max(setting.low, 1)))
    return (
        likely | st.floats(setting.low, setting.high) | st.sampled_from([setting.low, setting.high])
    )


def _value(name, setting):
    match setting.kind:
        case "number":
            return _number(setting)
        case "flag":
            return st.sampled_from([True, True, False])
        case "choice":
            return st.sampled_from(setting.choices)
        case "text":
            return st.text(st.characters(exclude_characters="\0", codec="utf-8"), max_size=8)
        case "numbers" if setting.most == 2:
            return st.lists(_number(setting), min_size=2, max_size=2).map(sorted)
        case "numbers" if name == "run":
            return st.just([]) | _number(setting).map(lambda one: [one, 0, one / 2] * 6)
        case "numbers" if name == "layers":
            return st.just([]) | st.lists(_number(setting), min_size=6, max_size=6)
        case "numbers":
            return st.lists(_number(setting), min_size=3, max_size=3)
        case "points" if setting.most == 1:
            return st.lists(st.tuples(_number(setting), _number(setting)), max_size=1)
        case "points":
            point = st.tuples(_number(setting), _number(setting))
            return st.lists(point, min_size=3, max_size=3, unique_by=lambda at: at[0]).map(sorted)
        case "section":
            return any_of(setting.of)
    return st.lists(any_of(setting.of), max_size=1 if name in ("snapshots", "copies") else 2)


def any_of(of):
    values = {
        name: _value(name, setting)
        for name, setting in settings_of(of).items()
        if setting.kind != "names"
        and name not in ("select", "skin", "lut", "portrait", "lens_blur")
    }
    if "exclude" in values:  # Things need the weights, and have their own property test.
        brushes = [one for one in settings_of(of)["brush"].choices if one != "thing"]
        strokes = st.fixed_dictionaries(values | {"brush": st.sampled_from(brushes)})
        return strokes.map(lambda one: one | {"points": one["points"][one["brush"] == "linear" :]})
    if of is Removal:  # A larger one may leave nothing to fill from, which is an error.
        spot = st.tuples(st.floats(0, 1), st.floats(0, 1))
        values |= {"brush": st.just("paint"), "sources": st.just([]), "radius": st.floats(0, 0.05)}
        values["points"] = st.lists(spot, max_size=2)
    if of is Copy:
        return st.fixed_dictionaries(values | {"name": st.just("mono")})
    for start, end in (("left", "right"), ("top", "bottom")):
        if start in values:
            values[start], values[end] = st.floats(0, 0.4999), st.floats(0.5, 1)
    if issubclass(of, Measurements) or "across" in values or "points" in values:
        return st.fixed_dictionaries(values)
    return st.fixed_dictionaries({}, optional=values)


any_edit = any_of(PlainEdit)
"""With measurements in place of models' names."""
