"""Edits to and from JSON's types, checked against their declarations."""

import difflib
import json
from collections.abc import Mapping
from numbers import Real
from os import PathLike, fspath
from typing import Any, TypeVar

from darkroom.edit.plain import Rendition
from darkroom.edit.process import migrated
from darkroom.edit.settings import Setting, settings_of
from darkroom.errors import DarkroomError

VERSION = 3
MADE_FOR = "made_for"
"""A sidecar's fingerprint of its photo, by which it is found after a rename."""
LONGEST_NAME = 4096
Section = TypeVar("Section")


def from_dict(of: type[Section], data: object) -> Section:
    if not isinstance(data, Mapping):
        raise DarkroomError(f"an edit must be a JSON object, not {_shown(data)}")
    version = data.get("version", VERSION)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise DarkroomError(f"version: expected {VERSION}, not {_shown(version)}")
    if version > VERSION:
        raise DarkroomError(f"version {_shown(version)} was written by a newer Darkroom")
    settings = {name: data[name] for name in data if name not in ("version", MADE_FOR)}
    return read_section(of, migrated(settings, data.get("version")), "")


def to_dict(edit: Rendition) -> dict[str, Any]:
    """Defaults are written too, so that a saved edit does not change if one of them does."""
    return {"version": VERSION, **written(edit)}


def written(value: Any) -> Any:
    if isinstance(value, tuple):
        return [written(item) for item in value]
    if isinstance(value, str | float | int):
        return value
    values = {name: getattr(value, name) for name in settings_of(value.__class__)}
    return {name: written(item) for name, item in values.items() if item is not None}


def find_setting(of: type, name: object, within: str) -> Setting:
    declared = settings_of(of)
    if isinstance(name, str) and name in declared:
        return declared[name]
    nearest = difflib.get_close_matches(str(name).lower(), declared, n=1, cutoff=0.5)
    hint = f"; did you mean {join(within, nearest[0])}?" if nearest else ""
    printable = _shown(name).strip('"')
    raise DarkroomError(f"unknown key {join(within, printable)}{hint}")


def join(within: str, name: object) -> str:
    return f"{within}.{name}" if within else str(name)


def build(of: type[Section], values: dict[str, Any], key: str) -> Section:
    """Makes a section, whose own check of how its values go together may refuse."""
    try:
        return of(**values)
    except ValueError as error:
        raise DarkroomError(join(key, error)) from None


def read_value(setting: Setting, value: Any, key: str) -> Any:
    if value is None and setting.default is None:
        return None
    match setting.kind:
        case "number":
            return _read_number(setting, value, key)
        case "flag" if isinstance(value, bool):
            return value
        case "flag":
            raise _expected("true or false", value, key)
        case "choice" if isinstance(value, str) and value in setting.choices:
            return value
        case "choice":
            raise _expected(f"one of {', '.join(setting.choices)}", value, key)
        case "text":
            return _read_text(value, setting.most, key)
        case "names" if isinstance(value, str | PathLike):
            return _read_text(value, LONGEST_NAME, key) or None
        case "section":
            return read_section(setting.of, value, key)
    items = _read_list(value, setting.most, key)
    read = tuple(read_item(setting, item, join(key, index)) for index, item in enumerate(items))
    return read or setting.default


def read_item(setting: Setting, item: Any, key: str) -> Any:
    """One item of a setting that is a list."""
    match setting.kind:
        case "sections":
            return read_section(setting.of, item, key)
        case "names":
            return _read_text(item, LONGEST_NAME, key)
        case "points" if isinstance(item, list | tuple) and len(item) == 2:
            return _read_number(setting, item[0], key), _read_number(setting, item[1], key)
        case "points":
            raise _expected("[x, y]", item, key)
    return _read_number(setting, item, key)


def read_section(of: type[Section], data: Any, key: str) -> Section:
    if type(data) is of:
        return data
    if not isinstance(data, Mapping):
        raise _expected("an object", data, key)
    values = {
        name: read_value(find_setting(of, name, key), value, join(key, name))
        for name, value in data.items()
    }
    return build(of, values, key)


def _read_number(setting: Setting, value: Any, key: str) -> float:
    if isinstance(value, bool) or not isinstance(value, float | int | Real):
        raise _expected("a number", value, key)
    number: Any = value
    if not setting.low <= number <= setting.high:
        raise _expected(f"a number from {setting.low:g} to {setting.high:g}", value, key)
    if setting.whole and number != int(number):
        raise _expected("a whole number", value, key)
    return int(number) if setting.whole else float(number)


def _read_text(value: Any, longest: int, key: str) -> str:
    value = fspath(value) if isinstance(value, PathLike) else value
    if not isinstance(value, str) or len(value) > longest or "\0" in value:
        raise _expected(f"text of at most {longest} characters", value, key)
    return value


def _read_list(value: Any, longest: int, key: str) -> list[Any] | tuple[Any, ...]:
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        raise _expected("a list", value, key)
    if len(value) > longest:
        raise DarkroomError(f"{key}: {len(value)} items, and the limit is {longest}")
    return value


def _expected(wanted: str, value: Any, key: str) -> DarkroomError:
    return DarkroomError(f"{key}: expected {wanted}, not {_shown(value)}")


def _shown(value: Any) -> str:
    """A value as the user wrote it, on one short line."""
    if isinstance(value, list | tuple | Mapping):
        return "an object" if isinstance(value, Mapping) else "a list"
    shown = json.dumps(value, ensure_ascii=False, default=str)
    return shown if len(shown) <= 60 else shown[:57] + "..."
