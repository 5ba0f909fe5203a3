"""Templates for the names of exports. Whatever one says, it gives a plain name and no path."""

import re
from datetime import datetime
from string import Formatter

from darkroom.errors import DarkroomError

USUAL = "{name}-darkroom"
_FIELDS = ("name", "n", "date", "copy")
_UNFIT = re.compile(r'[/\\:*?"<>|\x00-\x1f\x7f]')
_RESERVED_ON_WINDOWS = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")
_LONGEST_BYTES = 230


class _Date(datetime):
    def __format__(self, spec: str) -> str:
        return self.strftime(spec or "%Y-%m-%d")


def check_template(template: str) -> None:
    try:
        for text, field, spec, conversion in _parsed(template):
            if _UNFIT.search(text):
                raise ValueError('a name cannot hold / \\ : * ? " < > or |')
            if field is not None and (field not in _FIELDS or conversion):
                raise ValueError("its fields can be {name}, {n}, {date} and {copy}")
            if re.search(r"\{|\d{3}", spec or ""):
                raise ValueError("a field's width is at most 99")
        if not template.strip(" ."):
            raise ValueError("it is empty")
    except ValueError as error:
        raise DarkroomError(f"name: {template!r:.80}: {error}") from None
    try:
        filled(template, "photo", 1, datetime(2000, 1, 1))
    except (ValueError, OverflowError):
        cause = "a field cannot be written that way; try {n:03} or {date:%Y%m%d}"
        raise DarkroomError(f"name: {template!r:.80}: {cause}") from None


def _parsed(template: str) -> list[tuple[str, str | None, str | None, str | None]]:
    try:
        return list(Formatter().parse(template))
    except ValueError:
        raise ValueError("its braces do not pair up") from None


def uses_date(template: str) -> bool:
    return any(field == "date" for _, field, _, _ in Formatter().parse(template))


def filled(template: str, name: str, number: int, taken: datetime, copy: str = "") -> str:
    """A copy's name follows the photo's, unless the template has a place for it."""
    fields = {field for _, field, _, _ in Formatter().parse(template)}
    if copy and "copy" not in fields:
        name, template = f"{name}-{copy}", template + "-{copy}" * ("name" not in fields)
    elif not copy:  # The main edit has no name, and so no mark between that and the next field.
        template = re.sub(r"[-_ ]\{copy}|^\{copy}[-_ ]", "", template)
    date = _Date(*taken.timetuple()[:6])
    whole = template.format(name=name, n=number, date=date, copy=copy)
    stem = _UNFIT.sub("-", whole).strip(" .") or "photo"
    while len(stem.encode(errors="replace")) > _LONGEST_BYTES:
        stem = stem[:-1]
    return f"_{stem}" if _RESERVED_ON_WINDOWS.match(stem) else stem
