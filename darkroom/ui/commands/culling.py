"""Rating photos, and throwing the rejects away."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from pathlib import Path

from PySide6.QtWidgets import QWidget

from darkroom.edit.history import MOST_STEPS, History
from darkroom.errors import DarkroomError
from darkroom.files.metadata.marks import Marks, change_marks
from darkroom.files.sidecars.binning import Reject, move_to_bin, rejects_among
from darkroom.files.sidecars.notes import Frames, Notes, marks_of, notes_on
from darkroom.ui.dialogs import questions
from darkroom.ui.state.listing import Sieve
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted
from darkroom.ui.work.opener import Opener
from darkroom.ui.work.worker import Progress


@dataclass(frozen=True)
class Marking:
    frames: Frames
    change: Callable[[Marks], Marks]
    made_at: float
    before: dict[Path, Marks] = field(default_factory=dict)
    """Each file's own, which the worker fills in as it writes."""


class Culling:
    def __init__(self, session: Session, opener: Opener, window: QWidget) -> None:
        self._session, self._opener, self._window = session, opener, window
        self._done: list[Marking] = []
        self._undone: list[Marking] = []

    @property
    def can_undo(self) -> bool:
        history = self._history
        return bool(self._done or (history and history.can_undo))

    @property
    def can_redo(self) -> bool:
        history = self._history
        return bool(self._undone or (history and history.can_redo))

    def undo(self) -> None:
        """The last rating or the open photo's last step, whichever came later."""
        history = self._history
        step = history.steps[history.position].made_at if history and history.can_undo else 0
        if self._done and self._done[-1].made_at > step:
            self._undone.append(marking := self._done.pop())
            self._write(marking.frames, lambda file, now: marking.before.get(file, now))
        else:
            self._session.editor.undo()

    def redo(self) -> None:
        history = self._history
        step = history.steps[history.position + 1].made_at if history and history.can_redo else inf
        if self._undone and self._undone[-1].made_at < step:
            self._done.append(marking := self._undone.pop())
            self._write(marking.frames, lambda _, now: marking.change(now))
        else:
            self._session.editor.redo()

    @property
    def _history(self) -> History | None:
        document = self._session.editor.document
        return document.history if document else None

    def rate(self, stars: int) -> None:
        self._mark(lambda marks: marks.rated(stars))

    def flag(self, flag: str) -> None:
        self._mark(lambda marks: replace(marks, flag=flag))

    def label(self, label: str) -> None:
        """The same label again takes it off."""
        known = (self._session.shoot.notes.get(photo) for photo in self._targets())
        has_it = all(notes and notes.marks.label == label for notes in known)
        self._mark(lambda marks: replace(marks, label="" if has_it else label))

    def ask_to_bin_rejects(self) -> None:
        session, frames = self._session, self._session.shoot.frames

        def find(progress: Progress) -> list[Reject]:
            session.workers.marks.wait(None)
            session.workers.sidecars.wait(None)
            return rejects_among(frames, progress)

        def ask(rejects: list[Reject]) -> None:
            if not rejects:
                session.notices.tell("No photo here is rejected. X rejects one.")
                return
            files = [line for reject in rejects for line in reject.lines()]
            text = f"Move {counted(len(rejects), 'rejected photo')} to the bin?"
            if starred := sum(reject.has_stars for reject in rejects):
                text += f" {starred} of them {'has' if starred == 1 else 'have'} stars."
            text += " These files will go:" if len(files) > 1 else " This file will go:"
            answers: questions.Answers = {"Move to the bin": partial(self._bin, rejects)}
            questions.ask(self._window, text, answers, listed=files)

        session.saver.save_all()  # Or an edit that is still on its way would be left behind.
        session.workers.chores.submit(find, ask, label="Finding the rejects")

    def _targets(self) -> list[Path]:
        session, wanted = self._session, self._opener.wanted
        if session.mode.view == "compare" and session.mode.favoured:
            return [session.mode.favoured]
        # The next photo may be asked for and rated before it has appeared.
        return session.shoot.selected or ([wanted] if wanted else [])

    def _mark(self, change: Callable[[Marks], Marks]) -> None:
        shoot = self._session.shoot
        frames = {photo: shoot.frames.get(photo, ()) for photo in self._targets()}
        for photo in frames.keys() & shoot.notes.keys():
            shoot.notes[photo] = replace(shoot.notes[photo], marks=change(shoot.notes[photo].marks))
            shoot.repaint(photo)
        marking = Marking(frames, change, time.monotonic())
        self._done, self._undone = [*self._done[-MOST_STEPS:], marking], []
        self._write(frames, lambda file, now: change(marking.before.setdefault(file, now)))

    def _write(self, frames: Frames, change: Callable[[Path, Marks], Marks]) -> None:
        session, shoot = self._session, self._session.shoot

        def write(_: Progress) -> tuple[dict[Path, Notes], list[str]]:
            written, problems = {}, []
            for photo, twins in frames.items():
                try:
                    partners = {photo: twins} | dict.fromkeys(twins, (photo,))
                    new = {
                        one: change(one, marks_of(one, others)) for one, others in partners.items()
                    }
                    for one, marks in new.items():
                        change_marks(one, partial(lambda new, _: new, marks))
                except DarkroomError as error:
                    problems.append(str(error))
                written[photo] = notes_on(photo, twins)
            return written, problems

        def done(result: tuple[dict[Path, Notes], list[str]]) -> None:
            written, problems = result
            shoot.notes.update(written)
            for photo in written:
                shoot.repaint(photo)
            if problems:
                session.notices.warn(f"The rating was not saved. {problems[0]}")
            elif written and not session.mode.shows_shoot:
                session.notices.tell(
                    f"{next(iter(written.values())).marks.summary or 'no marks'}.".capitalize()
                )
            if session.listing.sieve != Sieve():
                session.listing.sift()

        session.workers.marks.submit(write, done)

    def _bin(self, rejects: list[Reject]) -> None:
        session = self._session

        def done(result: tuple[list[Path], list[str]]) -> None:
            gone, problems = result
            for photo in gone:
                session.editor.discard(photo)
            self._done, self._undone = [], []
            session.listing.change(gone)
            if self._opener.wanted in gone and not session.shoot.photos:
                session.listing.sift(Sieve())
            text = f"Moved {counted(len(gone), 'photo')} to the bin."
            self._opener.carry_on(f"{text} {problems[0]}" if problems else text)

        session.workers.sidecars.submit(
            lambda _: move_to_bin(rejects), done, label="Moving to the bin"
        )
