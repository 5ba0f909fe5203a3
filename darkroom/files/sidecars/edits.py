"""Edit files: JSON, as editors on any system save it."""

import codecs
import json
import os
import re
from pathlib import Path
from typing import Any, TypeVar

from darkroom.edit import codec
from darkroom.edit.plain import PlainEdit
from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.folders import taking_turns

LARGEST_FILE = 32 * 2**20
DEEPEST_NESTING = 16
AnyPlainEdit = TypeVar("AnyPlainEdit", bound=PlainEdit)

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_STRING_OR_NUMBER_LIST = re.compile(rf"{_STRING}|\[[-+.,\d\se\[\]]*\]")


def read_edit(path: Path, of: type[AnyPlainEdit]) -> AnyPlainEdit:
    return edit_in(read_bytes(path), path, of)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise DarkroomError(f"{path}: {error.strerror}") from error


def read_json(path: Path) -> Any:
    data = read_bytes(path)
    try:
        return _parse(data)
    except DarkroomError as error:
        raise DarkroomError(f"{path}: {error}") from None


def edit_in(data: bytes, path: Path, of: type[AnyPlainEdit]) -> AnyPlainEdit:
    try:
        return codec.from_dict(of, _parse(data))
    except DarkroomError as error:
        raise DarkroomError(f"{path}: {error}") from None


def write_edit(path: Path, edit: PlainEdit, *, overwrite: bool) -> None:
    write_whole(path, bytes_of(edit, path), overwrite=overwrite)


def bytes_of(edit: PlainEdit, path: Path, made_for: str | None = None) -> bytes:
    head = {"version": codec.VERSION, codec.MADE_FOR: made_for} if made_for else {}
    indented = json.dumps(head | codec.to_dict(edit), indent=2, ensure_ascii=False)
    text = _STRING_OR_NUMBER_LIST.sub(_on_one_line, indented)
    # A file name that is not UTF-8 holds lone surrogates, which come out as JSON's own escapes.
    data = f"{text}\n".encode(errors="backslashreplace")
    if len(data) > LARGEST_FILE:
        raise DarkroomError(f"{path}: the edit is over the limit of {LARGEST_FILE >> 20} MiB")
    return data


def replace_edit(path: Path, edit: PlainEdit) -> None:
    """Writes over nothing but an edit that this version can read, or an empty file."""
    with taking_turns(path.parent):
        if os.path.isfile(path) and path.stat().st_size:  # noqa: PTH113 - It never raises.
            try:
                read_edit(path, PlainEdit)
            except DarkroomError as error:
                raise DarkroomError(f"{error}. It was left as it is") from error.__cause__
        write_edit(path, edit, overwrite=True)


def _on_one_line(match: re.Match[str]) -> str:
    found = match.group()
    return found if found.startswith('"') else "".join(found.split()).replace(",", ", ")


def _parse(data: bytes) -> Any:
    if len(data) > LARGEST_FILE:
        raise DarkroomError(f"an edit file may hold at most {LARGEST_FILE >> 20} MiB")
    text = _decode(data)
    if not text.strip():
        raise DarkroomError("the file is empty")
    _check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise DarkroomError(f"not valid JSON at {place}: {error.msg}") from None
    except ValueError:
        raise DarkroomError("a number is too long") from None


def _decode(data: bytes) -> str:
    try:
        return codecs.decode(data, json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise DarkroomError(f"line {line} is not UTF-8 text; save the file as UTF-8") from None


def _check_nesting(text: str) -> None:
    depth = 0
    for token in re.finditer(rf"{_STRING}|([\[{{])|([\]}}])", text):
        depth += bool(token[1]) - bool(token[2])
        if depth > DEEPEST_NESTING:
            raise DarkroomError(f"nested more than {DEEPEST_NESTING} levels deep")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise DarkroomError(f"the key {json.dumps(key[:60])} is given twice")
        found[key] = value
    return found
