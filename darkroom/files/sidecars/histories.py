"""Each photo's steps of undo, kept in the data folder from one day to the next."""

import json
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from darkroom.edit import codec
from darkroom.edit.history import History, Step
from darkroom.edit.plain import PlainEdit
from darkroom.edit.settings import settings_of
from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.folders import data_folder, digest_of, make_folder, prune

MOST_STEPS = 100
_LIMIT = 200 * 2**20


def write_history(photo: Path, steps: list[Step], position: int) -> None:
    """Each step holds only the sections that it changed. It is a convenience, and may fail."""
    start = max(min(len(steps) - MOST_STEPS, position), 0)
    stored, last = [], _blank(codec.VERSION)
    for step in [*steps[: min(start, 1)], *steps[start:]]:
        names = (
            one for one in settings_of(PlainEdit) if getattr(step.edit, one) != getattr(last, one)
        )
        stored.append(
            [step.label, {name: codec.written(getattr(step.edit, name)) for name in names}]
        )
        last = step.edit
    whole = {
        "version": codec.VERSION,
        "position": position - start + min(start, 1),
        "steps": stored,
    }
    with suppress(DarkroomError):
        make_folder(_path(photo).parent)
        write_whole(_path(photo), zlib.compress(json.dumps(whole).encode(), 1), overwrite=True)


def read_history(photo: Path) -> History | None:
    with suppress(OSError, ValueError, LookupError, TypeError, zlib.error, DarkroomError):
        whole = json.loads(zlib.decompress(_path(photo).read_bytes()))
        history = History(_blank(whole["version"]))
        for label, sections in whole["steps"]:
            read = codec.from_dict(PlainEdit, {"version": whole["version"], **sections})
            edit = replace(
                history.steps[-1].edit, **{name: getattr(read, name) for name in sections}
            )
            history.steps.append(Step(str(label), edit))
        del history.steps[0]
        history.go_to(int(whole["position"]))
        return history if history.steps else None
    return None


def prune_histories() -> None:
    prune(data_folder() / "histories", _LIMIT)


def _blank(version: int) -> PlainEdit:
    """What the first step differs from. Its process is that version's, and not the newest."""
    return codec.from_dict(PlainEdit, {"version": version})


def _path(photo: Path) -> Path:
    return data_folder() / "histories" / digest_of(photo)
