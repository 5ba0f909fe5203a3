"""How a setting is declared. Its slider, validation, key and reference entry all come from this."""

from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, Literal

Kind = Literal[
    "number", "flag", "choice", "text", "names", "numbers", "points", "section", "sections"
]


@dataclass(frozen=True)
class Setting:
    kind: Kind
    default: Any
    """A default of None also allows None, which means "decided for you"."""
    label: str
    help: str
    low: float = 0
    high: float = 0
    """The bounds of a number, or of each number in a list."""
    span: tuple[float, float] | None = None
    """The part of the range that a slider shows, when that is not all of it."""
    whole: bool = False
    unit: str = ""
    symbol: str = ""
    """Its name in the paper."""
    choices: tuple[str, ...] = ()
    of: Any = None
    """The dataclass of a section, or of each item in a list of sections."""
    most: int = 0
    """The greatest length of a text or list."""
    follows_subject: bool = False
    refits: bool = False
    """Changing it makes a slow fit stale, so the window shows a draft first."""


def _declare(kind: Kind, default: Any, label: str, help: str, **details: Any) -> Any:
    setting = Setting(kind, default, label, help, **details)
    return field(default=default, metadata={"setting": setting})


def number(
    default: float | None, low: float, high: float, label: str, help: str, **details: Any
) -> Any:
    return _declare("number", default, label, help, low=low, high=high, **details)


def flag(default: bool | None, label: str, help: str, **details: Any) -> Any:
    return _declare("flag", default, label, help, **details)


def choice(
    choices: tuple[str, ...], label: str, help: str, *, optional: bool = False, **details: Any
) -> Any:
    """One of several words. The default is the first or, if it is optional, none."""
    return _declare(
        "choice", None if optional else choices[0], label, help, choices=choices, **details
    )


def text(label: str, help: str, most: int = 200) -> Any:
    return _declare("text", "", label, help, most=most)


def names(label: str, help: str) -> Any:
    """A path or name, or a list of them."""
    return _declare("names", None, label, help, most=100)


def numbers(
    low: float, high: float, label: str, help: str, most: int = 1025, **details: Any
) -> Any:
    return _declare("numbers", (), label, help, low=low, high=high, most=most, **details)


def points(low: float, high: float, label: str, help: str, most: int) -> Any:
    return _declare("points", (), label, help, low=low, high=high, most=most)


def section(of: type, label: str, help: str, *, optional: bool = False, **details: Any) -> Any:
    return _declare("section", None if optional else of(), label, help, of=of, **details)


def sections(of: type, label: str, help: str, most: int, **details: Any) -> Any:
    return _declare("sections", (), label, help, of=of, most=most, **details)


@cache
def settings_of(section_type: type) -> dict[str, Setting]:
    return {entry.name: entry.metadata["setting"] for entry in fields(section_type)}
