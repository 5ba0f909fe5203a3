"""Giving the edit a model. Each of these is one undo step."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from darkroom.edit.grade import Lut
from darkroom.edit.keys import get, put
from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import Look, Model, Palette
from darkroom.edit.starting import started, unstarted
from darkroom.engine import interface as engine
from darkroom.ui.state.session import Session
from darkroom.ui.work.source import Source


def model_title(model: Model) -> str:
    if isinstance(model, tuple):
        return f"The average of {len(model)} models" if len(model) > 1 else model_title(model[0])
    return Path(model).name if model else "A saved model"


def choose(session: Session, key: str, files: list[Path]) -> None:
    """Photos to average, or one saved edit, for the look or a palette."""

    def work(_: Source, edit: PlainEdit) -> PlainEdit:
        section: Any = get(edit, key)
        if is_edit_file(files):
            kind: Literal["look", "palette"] = "look" if key == "look" else "palette"
            return put(
                edit, key, get(engine.workshop().with_model(PlainEdit(), kind, files[0]), kind)
            )
        if isinstance(section, Look) and not section.tone:  # As Match leaves it, beside a grade.
            section = replace(section, tone=1, texture=1, sharpness=1, grain=1, color="auto")
        section = replace(
            _without_model(section), model=_named(files), enabled=True, amount=section.amount or 1
        )
        if key in ("look", "palette"):  # A region's own palette is meant as it is.
            section = started(section)
        return engine.workshop().with_measurements(put(edit, key, section))

    session.change_later("Look model" if key == "look" else "Palette model", work, key=key)


def choose_second_look(session: Session, files: list[Path]) -> None:
    remeasure(session, "Second model", "look.blend_model", _named(files))


def remeasure(session: Session, label: str, key: str, value: Any) -> None:
    def work(_: Source, edit: PlainEdit) -> PlainEdit:
        return engine.workshop().with_measurements(put(edit, key, value))

    session.change_later(label, work, key=key)


def remove(session: Session, key: str) -> None:
    session.editor.set("Remove model", key, _without_model(get(session.edit, key)))


def remove_second_look(session: Session) -> None:
    look = replace(session.edit.look, blend_model=None, blend_measured=None)
    session.editor.set("Remove second model", "look", look)


def choose_lut(session: Session, files: list[Path]) -> None:
    remeasure(session, "LUT", "lut", Lut(file=str(files[0].absolute())))


def match_camera(session: Session) -> None:
    def work(source: Source, edit: PlainEdit) -> PlainEdit:
        return engine.workshop().matched_to_camera(edit, source.path)

    session.change_later("Match the camera", work, key="look")


def is_edit_file(files: list[Path]) -> bool:
    return len(files) == 1 and files[0].suffix.lower() == ".json"


def _named(files: list[Path]) -> Model:
    names = tuple(str(file.absolute()) for file in files)
    return names[0] if len(names) == 1 else names


def _without_model(section: Look | Palette) -> Any:
    if isinstance(section, Look):
        return replace(unstarted(section), model=None, measured=None, area=None)
    return replace(section, model=None, measured=None, model_strokes=())
