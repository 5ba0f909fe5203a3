"""Turns the models that an edit names into measurements, and builds edits from models."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from darkroom.edit import keys
from darkroom.edit.copies import copies_of
from darkroom.edit.keys import AnyEdit
from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.sections import Model
from darkroom.engine.models.builtin import built_in
from darkroom.errors import DarkroomError
from darkroom.files.sidecars.edits import AnyPlainEdit, read_edit
from darkroom.files.sidecars.sidecar import find_sidecar

Kind = Literal["look", "palette", "lut"]

_being_read: ContextVar[tuple[Path, ...]] = ContextVar("edit files named as models", default=())
_LONGEST_CHAIN = 4


@dataclass(frozen=True)
class Slot:
    """A place in an edit where a model can be named."""

    kind: Kind
    model_key: str
    measured_key: str
    part_key: str | None

    def names(self, edit: Rendition) -> tuple[str, ...]:
        model: Model = keys.get(edit, self.model_key)
        return ((model,) if isinstance(model, str) else model) if model else ()

    def part(self, edit: Rendition) -> Any:
        return keys.get(edit, self.part_key) if self.part_key else None

    def signature(self, edit: Rendition) -> str:
        """Stored with the measurements, to tell when the model or its marked part has changed."""
        part = self.part(edit)
        if isinstance(part, tuple):
            marks = [(*stroke.points, (stroke.radius, stroke.exclude)) for stroke in part]
        else:
            marks = [((part.left, part.top), (part.right, part.bottom))] if part else []
        numbers = [f"{number:.6f}" for mark in marks for pair in mark for number in pair]
        text = "\n".join([*self.names(edit), *numbers])
        return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]

    def is_stale(self, edit: Rendition) -> bool:
        measured = keys.get(edit, self.measured_key)
        return bool(self.names(edit)) and not (
            measured and measured.made_from == self.signature(edit)
        )

    def filled(self, edit: AnyEdit, measured: Any) -> AnyEdit:
        return keys.put(edit, self.measured_key, replace(measured, made_from=self.signature(edit)))


LOOK = Slot("look", "look.model", "look.measured", "look.area")
PALETTE = Slot("palette", "palette.model", "palette.measured", "palette.model_strokes")


def slots(edit: Rendition) -> Iterator[Slot]:
    yield from (LOOK, Slot("look", "look.blend_model", "look.blend_measured", None), PALETTE)
    yield Slot("lut", "lut.file", "lut.measured", None)
    for index in range(len(edit.regions)):
        key = f"regions.{index}.palette"
        yield Slot("palette", f"{key}.model", f"{key}.measured", f"{key}.model_strokes")
    for index, copy in enumerate(copies_of(edit)):
        key = f"copies.{index}.edit"
        for one in slots(copy.edit):
            part = one.part_key and f"{key}.{one.part_key}"
            yield Slot(one.kind, f"{key}.{one.model_key}", f"{key}.{one.measured_key}", part)


def model_files(edit: Rendition) -> list[Path]:
    return [Path(name) for slot in slots(edit) for name in slot.names(edit)]


def with_measurements(edit: AnyEdit, *, skip_missing: bool = False) -> AnyEdit:
    """Measures each model that is named and not yet measured."""
    for slot in slots(edit):
        if slot.is_stale(edit):
            names = slot.names(edit)
            if skip_missing and not all(_is_known(name, slot.kind) for name in names):
                continue
            measured = [_measurements(name, slot.kind, slot.part(edit)) for name in names]
            edit = slot.filled(edit, _average(measured, slot.kind))
    return edit


def with_setting(edit: AnyEdit, key: str, value: Any) -> AnyEdit:
    """Like `keys.put`, but naming a model, or none, forgets the measurements of the last."""
    edit = keys.put(edit, str(key), value)
    for slot in slots(edit):
        if key == slot.model_key:
            edit = keys.put(edit, slot.measured_key, None)
    return edit


def load_edit(path: Path, of: type[AnyPlainEdit]) -> AnyPlainEdit:
    """Reads an edit file, and measures any model that it only names."""
    edit = read_located(path, of)
    try:
        return with_measurements(edit)
    except DarkroomError as error:
        raise DarkroomError(f"{path}: {error}") from None


def read_located(path: Path, of: type[AnyPlainEdit]) -> AnyPlainEdit:
    """Reads an edit file. The models that it only names are found, but not yet measured."""
    if path.suffix.lower() == ".xmp":
        from darkroom.files.sidecars.lightroom import read_preset

        return of(**vars(read_preset(path).edit))
    edit = read_edit(path, of)
    for slot in slots(edit):
        if slot.is_stale(edit):
            names = [_beside(path, name, slot.kind) for name in slot.names(edit)]
            for name in names:
                if not _is_known(name, slot.kind):
                    raise DarkroomError(f"{path}: {_unknown(name, slot.kind)}")
            edit = keys.put(edit, slot.model_key, names if len(names) > 1 else names[0])
    return edit


def load_sidecar(photo: Path) -> PlainEdit:
    sidecar = find_sidecar(photo)
    return load_edit(sidecar, PlainEdit) if sidecar else PlainEdit()


def with_model(edit: AnyEdit, kind: Kind, model: str | Path) -> AnyEdit:
    """A photo replaces the model. A saved or built-in look or palette brings its sliders too."""
    name = os.fspath(model)
    if saved := _saved(name, kind):
        section = getattr(saved, kind)
        if section == getattr(PlainEdit(), kind):
            raise DarkroomError(f"{name}: this edit has no {kind}")
        return keys.put(edit, kind, replace(section, enabled=True, amount=section.amount or 1.0))
    return named(edit, kind, [name])


def named(edit: AnyEdit, kind: Kind, names: Sequence[str]) -> AnyEdit:
    """With these models in place of the last, switched on and not yet measured."""
    section = getattr(edit, kind)
    cleared = {"area": None} if kind == "look" else {"model_strokes": ()}
    model = names[0] if len(names) == 1 else tuple(names)
    changes = {"model": model, "measured": None, "enabled": True, "amount": section.amount or 1.0}
    return keys.put(edit, kind, replace(section, **changes, **cleared))


def _collection(kind: Kind) -> dict[str, PlainEdit]:
    return {} if kind == "lut" else built_in("looks" if kind == "look" else "palettes")


def _is_known(name: str, kind: Kind) -> bool:
    return os.path.exists(name) or name in _collection(kind)  # noqa: PTH110 - It never raises.


def _unknown(name: str, kind: Kind) -> str:
    if kind == "lut":
        return f"{name}: no such file"
    hint = "" if Path(name).suffix else f"; the built-in ones are {', '.join(_collection(kind))}"
    return f"{name}: no such file to take a {kind} from{hint}"


def _beside(edit_file: Path, name: str, kind: Kind) -> str:
    path = os.fspath(edit_file.parent.absolute() / name)
    return name if name in _collection(kind) and not _is_known(path, kind) else path


def _saved(name: str, kind: Kind) -> PlainEdit | None:
    """The edit that a name stands for, unless it is a photo's."""
    if not os.path.isfile(name) and name in _collection(kind):  # noqa: PTH113
        return _collection(kind)[name]
    if Path(name).suffix.lower() != ".json":
        return None
    path, chain = Path(name).resolve(), _being_read.get()
    if path in chain:
        raise DarkroomError("its model leads back to itself")
    if len(chain) >= _LONGEST_CHAIN:
        raise DarkroomError(f"its model lies more than {_LONGEST_CHAIN} edit files away")
    token = _being_read.set((*chain, path))
    try:
        return load_edit(Path(name), PlainEdit)
    finally:
        _being_read.reset(token)


def _measurements(name: str, kind: Kind, part: Any) -> Any:
    if not _is_known(name, kind):
        raise DarkroomError(_unknown(name, kind))
    if kind == "lut":
        from darkroom.files.color.luts import read_lut

        return read_lut(Path(name))
    if saved := _saved(name, kind):
        if measured := getattr(saved, kind).measured:
            return measured
        raise DarkroomError(f"{name}: this edit has no model for its {kind}")
    from darkroom.engine.models.measuring import measure_file  # Only now is numba needed.

    return measure_file(Path(name), kind, part)


def _average(measured: list[Any], kind: Kind) -> Any:
    if len(measured) == 1:
        return measured[0]
    from darkroom.methods.look.mix import mix_looks
    from darkroom.methods.mixing import averaged

    return (mix_looks if kind == "look" else averaged)(measured, [1.0] * len(measured))
