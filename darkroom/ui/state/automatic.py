"""The buttons that set sliders by looking at the photo."""

from darkroom.edit.plain import PlainEdit
from darkroom.engine import interface as engine
from darkroom.ui.state.session import Session
from darkroom.ui.work.source import Source


def auto(session: Session) -> None:
    session.change_later(
        "Auto",
        lambda source, edit: engine.workshop().with_auto(source.pipeline(), edit),
        key="auto",
    )


def level(session: Session, *, upright: bool) -> None:
    def work(source: Source, edit: PlainEdit) -> PlainEdit:
        levelled = engine.workshop().with_level(source.pipeline(), edit, upright=upright)
        if levelled == edit:
            text = "Its straight edges call for no change. You can draw lines to say what is level."
            session.workers.chores.post(lambda: session.notices.tell(text))
        return levelled

    session.change_later("Upright" if upright else "Level", work, key="perspective")


def remove_repair(session: Session) -> None:
    index, strokes = session.mode.repair, session.edit.heal.strokes
    if index is not None:
        session.mode.repair = None
        session.editor.set(
            "Remove a repair", "heal.strokes", strokes[:index] + strokes[index + 1 :]
        )
