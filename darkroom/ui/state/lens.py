"""The open photo's lens profile, and the warp that the edit makes of it."""

from typing import TYPE_CHECKING

from darkroom.edit.process import Choices, choices
from darkroom.engine.interface import Warp, uses_profile, warp_of
from darkroom.files.sensor.optics import Optics
from darkroom.ui.work.source import Source

if TYPE_CHECKING:
    from darkroom.ui.state.session import Session


class LensProfile:
    """It is looked up when an edit first uses it."""

    def __init__(self, session: "Session") -> None:
        self._session = session
        self._asked: tuple[Source, Choices] | None = None
        self.is_known = False
        self.optics: Optics | None = None

    @property
    def is_used(self) -> bool:
        facts = self._session.facts
        return bool(facts and uses_profile(self._session.recipe, is_raw=facts.raw))

    def warp(self) -> Warp | None:
        session, recipe = self._session, self._session.recipe
        if self._asked and self._asked != (session.source, choices(recipe)):
            self._asked, self.is_known, self.optics = None, False, None
        if (source := session.source) and self.is_used and not self._asked:
            asked = self._asked = source, choices(recipe)

            def done(optics: Optics | None) -> None:
                if asked == self._asked:
                    self.is_known, self.optics = True, optics
                    session.editor.changed.emit()

            session.workers.render.submit(
                lambda _: source.pipeline().for_edit(recipe).picture.optics, done
            )
        return warp_of(recipe, session.photo_size, self.optics if self.is_used else None)
