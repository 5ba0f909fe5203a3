"""Removals in the window: which one is chosen, and keeping their fills in the edit."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject

from darkroom.edit.plain import PlainEdit
from darkroom.edit.removing import Spot, drawn_on, spots_in
from darkroom.edit.strokes import Removal
from darkroom.engine import interface as engine
from darkroom.ui.state.editor import Document
from darkroom.ui.state.vision import Vision
from darkroom.ui.state.workspace import Workspace

if TYPE_CHECKING:
    from darkroom.engine.interface import RemovalOutcome


class Removing(QObject):
    def __init__(self, session: Workspace, vision: Vision) -> None:
        super().__init__(session)
        self._session, self._vision = session, vision
        self._kept: object = None
        """What needs no asking again, whichever slider is moved."""
        session.editor.edited.connect(self.keep_fills)
        session.editor.switched.connect(self.keep_fills)
        session.opened.connect(self._forget)
        vision.arrived.connect(self._forget)
        vision.arrived.connect(self.keep_fills)

    @property
    def index(self) -> int | None:
        """Of the removal whose pin was clicked, or else of the latest."""
        count, chosen = len(self._session.edit.remove.strokes), self._session.mode.removal
        return chosen if chosen is not None and chosen < count else count - 1 if count else None

    @property
    def chosen(self) -> Removal | None:
        return None if self.index is None else self._session.edit.remove.strokes[self.index]

    @property
    def dust(self) -> tuple[Spot, ...] | None:
        """None until it has been looked for."""
        remove = self._session.edit.remove
        return spots_in(remove.found) if remove.dust else None

    @property
    def edit_for_others(self) -> PlainEdit:
        """Its repairs say how the camera was held, and so keep their place on the sensor."""
        edit, facts = self._session.edit, self._session.facts
        return drawn_on(edit, facts.orientation) if facts else edit

    def add(self, removal: Removal) -> None:
        session, index = self._session, len(self._session.edit.remove.strokes)
        session.editor.set("Remove", "remove.enabled", True, gesture := object())
        if session.editor.set("Remove", f"remove.strokes.{index}", removal, gesture):
            session.mode.removal = index

    def change(self, label: str, **values: Any) -> None:
        if chosen := self.chosen:
            changed = replace(chosen, found=None, **values)
            self._session.editor.set(label, f"remove.strokes.{self.index}", changed)

    def try_another(self) -> None:
        if chosen := self.chosen:
            self.change("Try another", attempt=chosen.attempt + 1)

    def put_back(self) -> None:
        index, strokes = self.index, self._session.edit.remove.strokes
        if index is not None:
            self._session.mode.removal = None
            self._session.editor.set(
                "Put back", "remove.strokes", strokes[:index] + strokes[index + 1 :]
            )

    def keep_fills(self, edited: Document | None = None) -> None:
        """Into the edit, so that it gives the same picture on any machine, with no weights."""
        session = self._session
        source, document, asked = session.source, session.editor.document, session.edit
        if not (source and document and session.facts) or edited not in (None, document):
            return
        if (upright := engine.turned(asked, session.facts.orientation)) is not asked:
            session.editor.amend(document, upright)
        elif asked.remove.is_used and self._kept != asked.as_cleared():

            def done(outcome: "RemovalOutcome") -> None:
                if document.edit.remove == asked.remove:
                    if document is session.editor.document:
                        self._kept = outcome.edit.as_cleared()
                        self._report(outcome)
                    session.editor.amend(
                        document, replace(document.edit, remove=outcome.edit.remove)
                    )

            session.workers.chores.submit(
                lambda _: engine.workshop().with_removals(source.pipeline(), asked),
                done,
                key=(document, "fills"),
                label="Removing",
            )

    def _forget(self) -> None:
        self._kept = None

    def _report(self, outcome: "RemovalOutcome") -> None:
        if outcome.lacks_weights:
            self._vision.offer("Some things that this edit removes can be found", "they stay")
        elif outcome.unfilled is not None:
            self._session.mode.removal = outcome.unfilled
            self._session.notices.warn(
                f"{outcome.why.capitalize()}.", "Take it back", self.put_back
            )
