"""Match in the window: a first picture at once, then the settled one, then the other strengths."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from darkroom.edit.matched import with_treatment
from darkroom.edit.plain import PlainEdit
from darkroom.edit.strengths import STRENGTHS, USUAL
from darkroom.engine import interface as engine
from darkroom.engine.interface import weights
from darkroom.ui.state.workspace import Workspace
from darkroom.ui.work.worker import Progress

_LONGEST_WAIT = 2
"""Seconds for which the other strengths give way to the picture."""


class Matching(QObject):
    changed = Signal()

    def __init__(self, session: Workspace) -> None:
        super().__init__(session)
        self._session = session
        self.strengths: dict[str, PlainEdit] = {}
        """What the last model dropped on this photo gives at each."""
        session.opened.connect(lambda: self._offer({}))

    def match(self, models: list[Path]) -> None:
        """It is one undo step, and lands on this photo even if another is opened."""
        session, land = self._session, self._session.editor.later("Match", object())
        source, document, before = session.source, session.editor.document, session.edit
        if source is None or document is None:
            return
        chores, key, models = (
            session.workers.chores,
            (source.path, "look"),
            [m.absolute() for m in models],
        )

        are_photos = all(model.suffix.lower() != ".json" for model in models)

        def ahead(_: Progress) -> None:
            engine.workshop().ready_to_match(source.pipeline(), before, models)

        def take(treatment: PlainEdit) -> None:
            land(lambda edit: with_treatment(edit, treatment))

        def settled(progress: Progress) -> PlainEdit:
            if are_photos:
                rough = engine.workshop().roughly_matched(source.pipeline(), before, models)
                progress(0)
                chores.post(partial(take, rough))
            return engine.workshop().matched(source.pipeline(), before, models)

        def others(treatment: PlainEdit, progress: Progress) -> dict[str, PlainEdit]:
            session.picture_settled.wait(_LONGEST_WAIT)
            matched = partial(engine.workshop().matched, source.pipeline(), before, models)
            found = {}
            for strength, settings in STRENGTHS.items():
                progress(0)
                if settings.is_scene and not weights.has_weights():
                    continue
                found[strength] = treatment if strength == USUAL else matched(strength)
            return found

        def done(treatment: PlainEdit) -> None:
            take(treatment)
            if source is session.source:
                # A saved grade has no histograms to take literally, and so offers no choice.
                session.workers.vision.submit(
                    partial(others, treatment), self._offer, failed=lambda _: None, key=self
                )

        session.mode.open_tab("Match")
        self._offer({})
        session.workers.vision.cancel(self)
        session.supersede("look")
        if are_photos:  # The first picture keeps only one core busy. `settled` reports any fault.
            session.workers.vision.submit(ahead, failed=lambda _: None, key=self)
        chores.submit(settled, done, key=key, label="Match")

    def _offer(self, strengths: dict[str, PlainEdit]) -> None:
        self.strengths = strengths
        self.changed.emit()
