"""The buttons that set sliders by looking at the photo."""

from darkroom.edit.recipe import Recipe
from darkroom.engine import interface as engine
from darkroom.ui.state.session import Session
from darkroom.ui.work.source import Source


def auto(session: Session) -> None:
    session.change_later(
        "Auto",
        lambda source, recipe: engine.workshop().with_auto(source.pipeline(), recipe),
        key="auto",
    )


def level(session: Session, *, upright: bool) -> None:
    def work(source: Source, recipe: Recipe) -> Recipe:
        levelled = engine.workshop().with_level(source.pipeline(), recipe, upright=upright)
        if levelled == recipe:
            text = "Its straight edges call for no change. You can draw lines to say what is level."
            session.workers.chores.post(lambda: session.notices.tell(text))
        return levelled

    session.change_later("Upright" if upright else "Level", work, key="perspective")


def remove_repair(session: Session) -> None:
    index, strokes = session.mode.repair, session.recipe.heal.strokes
    if index is not None:
        session.mode.repair = None
        session.editor.set(
            "Remove a repair", "heal.strokes", strokes[:index] + strokes[index + 1 :]
        )
