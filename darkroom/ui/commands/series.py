"""Commands that work across the photos selected in the filmstrip."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from darkroom.edit.parts import carry_over, with_parts
from darkroom.edit.plain import PlainEdit
from darkroom.engine import interface as engine
from darkroom.errors import DarkroomError
from darkroom.files.sidecars.sidecar import read_sidecar
from darkroom.ui.dialogs import questions
from darkroom.ui.dialogs.merge import MergeDialog
from darkroom.ui.dialogs.parts import PartsDialog
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted
from darkroom.ui.work.opener import Opener
from darkroom.ui.work.worker import Progress


class Series:
    def __init__(self, session: Session, opener: Opener, window: QWidget) -> None:
        self.copied: tuple[PlainEdit, list[str]] | None = None
        self._session, self._opener, self._window = session, opener, window

    @property
    def others(self) -> list[Path]:
        source = self._session.source
        return [photo for photo in self._session.targets if source and photo != source.path]

    def ask_what_to_copy(self) -> None:
        edit = self._session.removing.edit_for_others
        questions.show(PartsDialog(self._window, "Copy", edit, partial(self._copy, edit)))

    def paste(self) -> None:
        if self.copied:
            self._give("Paste", self._session.targets, *self.copied)

    def match_to_this(self) -> None:
        """Each photo is changed as soon as it is measured, and a bad one stops no other."""
        session = self._session
        source, edit, others, chores = (
            session.source,
            session.edit,
            self.others,
            session.workers.chores,
        )
        if source is None:
            return
        label = f"Match to {source.path.name}"
        in_hand = {one.path: one.whole for one in session.editor.unsaved}

        def give(photo: Path, before: PlainEdit, after: PlainEdit) -> None:
            session.change_photos(label, [photo], partial(carry_over, before, after))

        def work(progress: Progress) -> list[str]:
            workshop, problems = engine.workshop(), []
            reference = workshop.reference_of(source.pipeline(), edit)
            for done, photo in enumerate(others):
                progress(done / len(others))
                try:
                    own = in_hand.get(photo) or read_sidecar(photo).edit
                    agreeing = workshop.agreeing_file(reference, own, photo)
                    chores.post(partial(give, photo, own, agreeing))
                except DarkroomError as error:
                    problems.append(str(error))
            return problems

        def report(problems: list[str]) -> None:
            text = f"{label}: {counted(len(others) - len(problems), 'photo')} changed."
            if problems:
                session.notices.warn(f"{text} {problems[0]}")
            elif not (session.notices.current and session.notices.current.warning):
                session.notices.tell(text)

        chores.submit(work, report, label="Matching the shoot")

    def ask_how_to_merge(self) -> None:
        def ask(frames: list[Path]) -> None:
            questions.show(MergeDialog(self._window, self._session, frames, self._opener.open))

        if self.others:
            ask(self._session.targets)
        else:
            title, preferences = "Choose the frames to merge", self._session.preferences
            questions.choose_files(self._window, title, questions.PHOTOS, preferences, ask)

    def _copy(self, edit: PlainEdit, parts: list[str]) -> None:
        self.copied = edit, parts
        self._session.notices.tell("Copied. Select other photos, and paste with Ctrl+V.")
        self._session.changed.emit()

    def _give(self, label: str, photos: list[Path], source: PlainEdit, parts: list[str]) -> None:
        self._session.notices.tell(f"{label}: {counted(len(photos), 'photo')} changed.")
        self._session.change_photos(label, photos, lambda edit: with_parts(edit, source, parts))
