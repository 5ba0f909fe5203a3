"""Reading and changing one setting by its dotted key, such as `regions.0.exposure`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from darkroom.edit.codec import build, find_setting, join, read_item, read_value
from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.process import implied_by
from darkroom.edit.settings import Setting, settings_of
from darkroom.errors import DarkroomError

AnyEdit = TypeVar("AnyEdit", bound=Rendition)


def setting_at(key: str) -> Setting:
    """The declaration behind a key. An item of a list gives the list's."""
    setting, within = Setting("section", None, "", "", of=PlainEdit), ""
    for name in key.split("."):
        if not (setting.kind == "sections" and name.isdecimal()):
            if setting.of is None:
                raise DarkroomError(f"unknown key {key}; did you mean {within}?")
            setting = find_setting(setting.of, name, within)
        within = join(within, name)
    return setting


def get(edit: Rendition, key: str) -> Any:
    value: Any = edit
    for name in key.split("."):
        value = value[int(name)] if name.isdecimal() else getattr(value, name)
    return value


def put(edit: AnyEdit, key: str, value: Any) -> AnyEdit:
    """A copy with one value replaced. The index after a list's last item adds an item."""
    setting_at(key)
    changed = _put_in_section(type(edit), edit, key.split("."), value, "")
    return replace(changed, **implied_by(edit, changed.process)) if key == "process" else changed


def _put_in_section(of: type, section: Any, path: list[str], value: Any, within: str) -> Any:
    name, *rest = path
    setting, key = find_setting(of, name, within), join(within, name)
    values = {name: getattr(section, name) for name in settings_of(of)} if section else {}
    if not rest:
        values[name] = read_value(setting, value, key)
    elif setting.kind == "sections":
        values[name] = _put_in_list(setting, values.get(name, ()), rest, value, key)
    else:
        values[name] = _put_in_section(setting.of, values.get(name), rest, value, key)
    return build(of, values, within)


def _put_in_list(
    setting: Setting, items: tuple[Any, ...], path: list[str], value: Any, within: str
) -> tuple[Any, ...]:
    position, *rest = path
    key = join(within, position)
    if not position.isdecimal():
        raise DarkroomError(f"unknown key {key}; did you mean {within}.0.{position}?")
    index = int(position)
    if index >= len(items) + (not rest) or index >= setting.most:
        raise DarkroomError(f"{key}: there is no such item; {within} has {len(items)}")
    if rest:
        item = _put_in_section(setting.of, items[index], rest, value, key)
    else:
        item = read_item(setting, value, key)
    return (*items[:index], item, *items[index + 1 :])


def all_settings(of: type = PlainEdit, within: str = "") -> Iterator[tuple[str, Setting]]:
    """Every key and its declaration, depth first, with N for an index."""
    for name, setting in settings_of(of).items():
        key = join(within, name)
        yield key, setting
        if setting.of is not None:
            yield from all_settings(
                setting.of, join(key, "N") if setting.kind == "sections" else key
            )
