"""The open photo's lens profile, and the warp that the edit makes of it."""

from darkroom.edit.process import Choices, choices
from darkroom.engine.interface import Warp, uses_profile, warp_of
from darkroom.files.sensor.optics import Optics
from darkroom.ui.state.workspace import Workspace
from darkroom.ui.work.source import Source


class LensProfile:
    """It is looked up when an edit first uses it."""

    def __init__(self, session: Workspace) -> None:
        self._session = session
        self._asked: tuple[Source, Choices] | None = None
        self.is_known = False
        self.optics: Optics | None = None

    @property
    def is_used(self) -> bool:
        facts = self._session.facts
        return bool(facts and uses_profile(self._session.edit, is_raw=facts.raw))

    def warp(self) -> Warp | None:
        session, edit = self._session, self._session.edit
        if self._asked and self._asked != (session.source, choices(edit)):
            self._asked, self.is_known, self.optics = None, False, None
        if (source := session.source) and self.is_used and not self._asked:
            asked = self._asked = source, choices(edit)

            def done(optics: Optics | None) -> None:
                if asked == self._asked:
                    self.is_known, self.optics = True, optics
                    session.editor.changed.emit()

            session.workers.render.submit(
                lambda _: source.pipeline().for_edit(edit).picture.optics, done
            )
        return warp_of(edit, session.photo_size, self.optics if self.is_used else None)
