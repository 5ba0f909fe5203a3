"""The switch for a film negative, and what corrects its findings."""

from dataclasses import replace

from darkroom.edit.camera import Negative
from darkroom.engine import interface as engine
from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.panels.tool_buttons import tool_button
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted
from darkroom.ui.widgets.basics import Choice, button, column, labelled, segments

_ROLL = "Use for the roll"


def negative_panel(session: Session) -> PartPanel:
    panel = PartPanel(session, "negative", is_open=True)
    film = Choice("Film", {"As found": None, "Colour": False, "Black and white": True})
    film.activated.connect(
        lambda _: panel.controls.change("negative.monochrome", film.currentData())
    )
    panel.controls.watch(lambda: film.choose(session.edit.negative.monochrome))

    def crop() -> None:
        session.change_later(
            "Crop to the frame",
            lambda source, edit: engine.workshop().cropped_to_frame(source.pipeline(), edit),
        )

    tip = "Gives this frame's base and colour balance to every selected photo."
    controls = column(
        labelled("Film", film),
        segments(
            tool_button(session, "Pick the base", "base", "Then click unexposed film."),
            button("Crop to the frame", crop),
        ),
        button(_ROLL, lambda: _share(session), tip=tip),
    )
    panel.add(panel.controls.shown_when(lambda: panel.is_on, controls))
    return panel


def _share(session: Session) -> None:
    source, edit, photos = session.source, session.edit, session.targets
    if source is None or len(photos) < 2:
        session.notices.tell("Select the roll's frames in the filmstrip first.")
        return

    def give(found: Negative) -> None:
        session.notices.tell(f"{_ROLL}: {counted(len(photos), 'photo')} changed.")
        session.change_photos(_ROLL, photos, lambda own: replace(own, negative=found))

    session.workers.chores.submit(
        lambda _: engine.workshop().calibration(source.pipeline(), edit), give, label=_ROLL
    )
