"""Writes the three reference pages from the declarations in the code."""

import inspect
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from darkroom import DarkroomError, Edit, Photo
from darkroom.cli.commands import darkroom
from darkroom.edit.grade import Band, Tint
from darkroom.edit.measurements import LookMeasurements, PaletteMeasurements
from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.sections import Palette
from darkroom.edit.settings import Setting, settings_of
from darkroom.edit.strokes import Found, Stroke

FOLDER = Path(__file__).parent / "reference"
NOTICE = "<!-- Written by docs/make_reference.py. Change the code, then run `make docs`. -->"
SHARED = {
    Palette: "palette",
    Stroke: "stroke",
    Tint: "tint",
    Band: "band",
    Found: "found",
    LookMeasurements: "look measurements",
    PaletteMeasurements: "palette measurements",
}
"""Sections that occur in several places, and have one table."""


def values_of(setting: Setting) -> str:
    span = f"{setting.low:g} to {setting.high:g} {setting.unit}".strip()
    kind = "a whole edit" if setting.of is Rendition else SHARED.get(setting.of, "see below")
    return {
        "number": span + ", whole" * setting.whole,
        "flag": "`true`, `false`",
        "choice": ", ".join(f"`{choice}`" for choice in setting.choices),
        "text": "text",
        "names": "a name, or a list of them",
        "numbers": f"a list, each {span}",
        "points": f"up to {setting.most} of [x, y]",
        "section": kind,
        "sections": f"a list of up to {setting.most}: {kind}",
    }[setting.kind]


def rows_of(of: type, within: str = "") -> Iterator[str]:
    for name, setting in settings_of(of).items():
        default = setting.default
        shown = f"`{json.dumps(default)}`" if isinstance(default, str | int | float) else ""
        symbol = f" The paper's {setting.symbol}." if setting.symbol else ""
        yield f"| `{within}{name}` | {values_of(setting)} | {shown} | {setting.help}{symbol} |"
        if setting.of and setting.of not in (*SHARED, Rendition):
            yield from rows_of(setting.of, f"{within}{name}{'.N' * (setting.kind == 'sections')}.")


def settings_page() -> Iterator[str]:
    yield "# Settings\n"
    yield "Every key of an [edit file](../edit-file.md), for `--set` and `Edit.set` too."
    yield "N is an index from 0. A key with no default is unset, or empty."
    tables = {
        name: (one.of, f"{name}{'.N' * (one.kind == 'sections')}.")
        for name, one in settings_of(PlainEdit).items()
        if one.of
    }
    for name, one in settings_of(PlainEdit).items():
        if not one.of:
            yield f"\n`{name}` is {one.default} by default. {one.help}"
    tables |= {title: (of, "") for of, title in SHARED.items() if title not in tables}
    for title, (of, within) in tables.items():
        yield f"\n## {title}\n\n| Key | Values | Default | Meaning |\n|---|---|---|---|"
        yield from rows_of(of, within)


def command_page() -> Iterator[str]:
    yield "# Command line\n"
    yield "The exit status is 0 when all is done, 1 if some file failed (the others are still"
    yield "written), and 2 for bad usage. An error is one line on stderr."
    top = click.Context(
        darkroom, info_name="darkroom", terminal_width=96, **darkroom.context_settings
    )
    commands = darkroom.commands.items()
    for context in (top, *(click.Context(one, top, name) for name, one in commands)):
        yield f"\n## {context.command_path}\n\n```text\n{context.get_help()}\n```"


def described(name: str, member: Any) -> str:
    if not isinstance(member, property):
        parameters = inspect.signature(member).parameters.values()
        bare = [one.replace(annotation=one.empty) for one in parameters if one.name != "self"]
        name += str(inspect.Signature(bare))
    return f"\n### `{name}`\n\n{inspect.getdoc(member)}"


def api_page() -> Iterator[str]:
    yield "# Python API\n"
    yield "These three classes are all that is public, and they import no Qt. Every submodule is"
    yield "private. [Scripting](../scripting.md) has examples."
    for public in (Photo, Edit, DarkroomError):
        yield f"\n## darkroom.{public.__name__}\n\n{inspect.getdoc(public)}"
        for name in vars(public):
            if not name.startswith("_"):
                yield described(f"{public.__name__}.{name}", getattr(public, name))


def pages() -> dict[Path, str]:
    made = {"settings": settings_page(), "command-line": command_page(), "api": api_page()}
    return {FOLDER / f"{name}.md": "\n".join([NOTICE, *lines, ""]) for name, lines in made.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
