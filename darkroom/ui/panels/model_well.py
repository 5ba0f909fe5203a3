"""A model's well, with its buttons."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from darkroom.edit.measurements import Measurements
from darkroom.edit.sections import Model
from darkroom.ui.dialogs import questions
from darkroom.ui.panels.controls import Controls
from darkroom.ui.state import models
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import column, icon_button, row
from darkroom.ui.widgets.well import Well
from darkroom.ui.work.images import from_thumbnail


def model_well(session: Session, key: str, invitation: str) -> QWidget:
    """For the look or a palette, by its key."""
    controls, mode = Controls(session), session.mode

    def held() -> tuple[Model, Measurements | None]:
        return controls.value(f"{key}.model"), controls.value(f"{key}.measured")

    def choose(files: list[Path]) -> None:
        if resolved := session.resolve(key):
            mode.just_selected = False
            models.choose(session, resolved, files)

    def toggle_beside() -> None:
        mode.model_shown = None if mode.model_shown == key else key

    well = _well(session, f"{key.rpartition('.')[2].capitalize()} model", invitation, held, choose)
    well.setObjectName(f"{key}.model")
    name = "Show the model beside the photo, and mark the part to use"
    beside = icon_button("model", name, toggle_beside, checkable=True)
    controls.watch(lambda: beside.setChecked(mode.model_shown == key))
    remove = icon_button(
        "close", "Remove the model", lambda: models.remove(session, session.resolve(key) or "")
    )
    buttons = controls.shown_when(lambda: any(held()), column(remove, beside))
    return row(well, buttons, stretch=well)


def match_well(session: Session) -> Well:
    def held() -> tuple[Model, Measurements | None]:
        return session.edit.look.model, session.edit.look.measured

    well = _well(
        session, "Model", "Drop or choose a photo that you admire", held, session.matching.match
    )
    well.setObjectName("match.model")
    return well


def lut_well(session: Session) -> Well:
    def held() -> tuple[Model, Measurements | None]:
        return session.edit.lut.file, session.edit.lut.measured

    choose, invitation = partial(models.choose_lut, session), "Drop or choose a .cube or a HaldCLUT"
    well = _well(session, "LUT", invitation, held, choose, ("Import a LUT", questions.LUTS))
    well.setObjectName("lut.file")
    return well


def second_look_well(session: Session) -> QWidget:
    def held() -> tuple[Model, Measurements | None]:
        return session.edit.look.blend_model, session.edit.look.blend_measured

    choose = partial(models.choose_second_look, session)
    well = _well(session, "Second model", "Drop a second model to blend with", held, choose)
    well.setObjectName("look.blend_model")
    remove = icon_button("close", "Remove it", lambda: models.remove_second_look(session))
    return row(well, Controls(session).shown_when(lambda: any(held()), remove), stretch=well)


def _well(
    session: Session,
    name: str,
    invitation: str,
    held: Callable[[], tuple[Model, Measurements | None]],
    choose: Callable[[list[Path]], None],
    asking: tuple[str, str] = ("Choose a model, or several to average", questions.MODELS),
) -> Well:
    well, shown = Well(name, invitation), held()

    def refresh() -> None:
        nonlocal shown
        if held() != shown:
            shown = model, measured = held()
            title = models.model_title(model) if model or measured else ""
            well.show_model(title, from_thumbnail(measured.thumbnail) if measured else QImage())

    def browse() -> None:
        questions.choose_files(well, *asking, session.preferences, choose)

    well.clicked.connect(browse)
    well.dropped.connect(choose)
    session.changed.connect(refresh)
    return well
