"""The vision model in the window: getting it, showing it each photo, and keeping its answers."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from darkroom.edit.plain import PlainEdit
from darkroom.edit.process import choices, generation_of
from darkroom.edit.sections import Region
from darkroom.edit.selections import PARTS_OF_PEOPLE
from darkroom.edit.starting import NEW_REGION, NEW_STROKE
from darkroom.engine import interface as engine
from darkroom.engine.interface import OUTLINE, weights
from darkroom.ui.state.editor import Document
from darkroom.ui.state.workspace import Workspace
from darkroom.ui.work.source import Source
from darkroom.ui.work.worker import Progress

FINDABLE = {
    "Sky": replace(NEW_REGION, select="sky"),
    "Subject": replace(NEW_REGION, select="subject"),
    "People": replace(NEW_REGION, select="people"),
    "Background": replace(NEW_REGION, select="subject", invert=True),
    "Foliage": replace(NEW_REGION, select="foliage"),
    "Water": replace(NEW_REGION, select="water"),
}
PARTS = {one.capitalize(): replace(NEW_REGION, select=one) for one in PARTS_OF_PEOPLE}
_OFFERED, _OUTLINES_OFFERED = "vision.offered", "vision.outlines_offered"


class Vision(QObject):
    arrived = Signal()

    def __init__(self, session: Workspace) -> None:
        super().__init__(session)
        self._session = session
        self._told: list[str] = []
        self.is_ready, self._is_damaged = weights.has_weights(), weights.is_damaged()
        self._take_up_brush()
        session.editor.edited.connect(self._keep_answers)
        if self.is_ready:  # While the window is built. `look_at` reports any fault.
            session.workers.download.submit(
                lambda _: engine.load_vision_model(), failed=lambda _: None
            )

    def look_at(self, source: Source) -> None:
        session = self._session
        session.workers.vision.cancel()
        self._told = []
        edit = session.edit

        def describe(progress: Progress) -> None:
            source.photo()  # First, since it need not wait for the workshop to be imported.
            engine.workshop().prepare(source.pipeline_for(edit), progress)

        if self.is_ready:
            session.workers.vision.submit(
                describe,
                lambda _: self._prepare_outlines(source),
                failed=self._not_described,
                label="Looking at the photo",
            )
        elif self._is_damaged:
            why = "The vision model's file is damaged, so Match and selections cannot use it."
            session.notices.warn(why, "Download again", self.fetch)
        elif not session.preferences.get(_OFFERED, False) and not session.notices.current:
            self.offer()
        if session.editor.document:
            self._keep_answers(session.editor.document)

    def offer(
        self,
        need: str = "One click can select a whole thing",
        meanwhile: str = "the brush is Basic",
    ) -> None:
        session = self._session
        session.preferences.set(_OFFERED, True)
        if (task := session.workers.download.running) and task.label:
            session.notices.tell("The vision model is still on its way.")
            return
        session.notices.tell(
            f"{need} with a small vision model, which runs on this computer. "
            f"Until then, {meanwhile}.",
            _download(),
            self.fetch,
            lasting=True,
        )

    def _offer_outlines(self) -> None:
        """Once, when a thing has been selected without the outline model."""
        session = self._session
        if weights.has_weights(OUTLINE) or not choices(session.edit).draws_outlines:
            return
        if not (session.preferences.get(_OUTLINES_OFFERED, False) or session.notices.current):
            session.preferences.set(_OUTLINES_OFFERED, True)
            lack = "Without the outline model, a selection may miss fingers and other fine parts."
            session.notices.tell(lack, _download(), self.fetch, lasting=True)

    def fetch(self, folder: Path | None = None) -> None:
        session = self._session
        session.workers.download.submit(
            lambda progress: engine.fetch_missing(progress, folder),
            self._fetched,
            failed=lambda why: session.notices.warn(why, "Try again", lambda: self.fetch(folder)),
            key="weights",
            label="Fetching the vision model",
        )

    def find(self, name: str) -> None:
        """Makes a region of it, or says that there is none."""
        session = self._session
        source, document = session.source, session.editor.document
        if source is None or document is None:
            return
        if not self.is_ready:
            self.offer(f"The {name.lower()} can be found")
            return
        wanted = PlainEdit(
            regions=(replace((FINDABLE | PARTS)[name], name=name),),
            negative=document.edit.negative,
            **generation_of(document.edit),
        )

        wanted = replace(wanted, remove=document.edit.remove)

        def work(_: Progress) -> tuple[Region, list[str]]:
            possible = engine.workshop().answerable(source.pipeline(), wanted)
            answered = engine.workshop().with_answers(source.pipeline(), possible)
            return answered.regions[0], engine.workshop().not_found(answered)

        def done(result: tuple[Region, list[str]]) -> None:
            (region, missing), index = result, len(document.edit.regions)
            if document is not session.editor.document:
                return
            if missing:
                session.notices.tell(f"{missing[0].capitalize()} in this photo.")
            elif session.editor.set(name, f"regions.{index}", region):
                mode = session.mode
                mode.region, mode.stroke, mode.just_selected = index, None, True

        session.workers.chores.submit(work, done, key=name, label=f"Finding the {name.lower()}")

    def _prepare_outlines(self, source: Source) -> None:
        """After any click that is waiting, whose first answer needs none of this."""
        workers, edit = self._session.workers, self._session.edit

        def work(_: Progress) -> None:
            workers.render.wait(1)
            workers.settling.wait(1)
            engine.workshop().prepare_outlines(source.pipeline_for(edit))

        workers.vision.submit(work, failed=self._not_described)

    def _fetched(self, _: None) -> None:
        self.is_ready = True
        self._take_up_brush()
        self._session.notices.tell("The vision model is ready. Click on anything to select it.")
        self.arrived.emit()
        if self._session.source:
            self.look_at(self._session.source)

    def _take_up_brush(self) -> None:
        mode = self._session.mode
        if mode.brush.brush in ("basic", "thing"):
            mode.brush = replace(mode.brush, brush=NEW_STROKE.brush if self.is_ready else "basic")

    def _not_described(self, why: str) -> None:
        """Any fault but the weights' own shows when the photo is rendered."""
        self.is_ready = weights.has_weights()
        if not self.is_ready or weights.is_damaged(OUTLINE):
            self._take_up_brush()
            self._session.notices.warn(why, "Download again", self.fetch)

    def _keep_answers(self, document: Document) -> None:
        """Into the edit, so that its sidecar renders the same with no vision model."""
        session, asked = self._session, document.edit
        source = session.source
        if source is None or document is not session.editor.document:
            return
        if not (asked.needs_vision or any(asked.held)):
            return
        if asked.needs_vision and not any(asked.held):
            # At launch, a core is idle while the engine is imported.
            session.workers.download.submit(
                lambda _: weights.checked_weights(OUTLINE), failed=lambda _: None, key=OUTLINE
            )

        def work(_: Progress) -> tuple[PlainEdit, list[str]] | None:
            possible = engine.workshop().answerable(source.pipeline(), asked)
            if replace(possible, remove=asked.remove) != asked:
                return None
            answered = engine.workshop().with_answers(source.pipeline(), possible)
            answered = engine.workshop().with_names(source.pipeline(), answered)
            return replace(answered, remove=asked.remove), engine.workshop().not_found(answered)

        def done(result: tuple[PlainEdit, list[str]] | None) -> None:
            if result and document.edit == asked:
                session.editor.amend(document, result[0])
            news = result[1] if result else ["no weights"]
            if document is session.editor.document and news != self._told:
                self._told = news
                if result is None:
                    self.offer("Parts of this edit select nothing yet. They can be found")
                elif news:
                    session.notices.tell(f"{news[0].capitalize()} in this photo.")
            if result and any(one.needs_vision for one in asked.regions):
                self._offer_outlines()

        session.workers.chores.submit(work, done, failed=self._not_described, key=document)


def _download() -> str:
    return f"Download ({sum(one.bytes for one in weights.missing_networks()) / 1e6:.0f} MB)"
