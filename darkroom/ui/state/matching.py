"""Match in the window: a first picture at once, then the settled one, then the other strengths."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from darkroom.edit.matched import STRENGTHS, with_treatment
from darkroom.edit.recipe import Recipe
from darkroom.engine import interface as engine
from darkroom.ui.work.worker import Progress

if TYPE_CHECKING:
    from darkroom.ui.state.session import Session

_UNTIL_IT_IS_ASKED = 0.05
"""Seconds in which the interface thread hands a render to its worker."""


class Matching(QObject):
    changed = Signal()

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self._session = session
        self.strengths: dict[str, Recipe] = {}
        """What the last model dropped on this photo gives at each."""
        session.opened.connect(lambda: self._offer({}))

    def match(self, models: list[Path]) -> None:
        """It is one undo step, and lands on this photo even if another is opened."""
        session, gesture = self._session, object()
        source, document, before = session.source, session.editor.document, session.recipe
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

        def take(treatment: Recipe) -> None:
            session.editor.apply(
                "Match", with_treatment(document.recipe, treatment), gesture, document
            )

        def settled(progress: Progress) -> Recipe:
            if are_photos:
                rough = engine.workshop().roughly_matched(source.pipeline(), before, models)
                progress(0)
                chores.post(partial(take, rough))
            return engine.workshop().matched(source.pipeline(), before, models)

        def others(treatment: Recipe, progress: Progress) -> dict[str, Recipe]:
            for worker in (session.workers.render, session.workers.settling):
                time.sleep(_UNTIL_IT_IS_ASKED)
                worker.wait(1)  # The picture comes first.
            matched = partial(engine.workshop().matched, source.pipeline(), before, models)
            found = {}
            for strength in STRENGTHS:
                progress(0)
                found[strength] = treatment if strength == "match" else matched(strength)
            return found

        def done(treatment: Recipe) -> None:
            take(treatment)
            if source is session.source:
                # A saved grade has no histograms to take literally, and so offers no choice.
                session.workers.vision.submit(
                    partial(others, treatment), self._offer, failed=lambda _: None, key=self
                )

        self._offer({})
        session.workers.vision.cancel(self)
        session.supersede("look")
        if are_photos:  # The first picture keeps only one core busy. `settled` reports any fault.
            session.workers.vision.submit(ahead, failed=lambda _: None, key=self)
        chores.submit(settled, done, key=key, label="Match")

    def _offer(self, strengths: dict[str, Recipe]) -> None:
        self.strengths = strengths
        self.changed.emit()
