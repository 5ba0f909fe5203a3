"""Rating photos, and throwing the rejects away."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from darkroom.errors import DarkroomError
from darkroom.files.metadata.marks import Marks, change_marks
from darkroom.files.sidecars.notes import Frames, Notes, move_to_bin, notes_on
from darkroom.ui.dialogs import questions
from darkroom.ui.state.listing import Sieve
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted
from darkroom.ui.work.opener import Opener
from darkroom.ui.work.worker import Progress


class Culling:
    def __init__(self, session: Session, opener: Opener, window: QWidget) -> None:
        self._session, self._opener, self._window = session, opener, window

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

        def find(progress: Progress) -> Frames:
            session.workers.marks.wait(None)
            rejects = {}
            for done, (photo, twins) in enumerate(frames.items()):
                progress(done / len(frames))
                if notes_on(photo, twins).marks.flag == "reject":
                    rejects[photo] = twins
            return rejects

        def ask(rejects: Frames) -> None:
            if not rejects:
                session.notices.tell("No photo here is rejected. X rejects one.")
                return
            twins = " and the JPEGs of any RAWs" if any(rejects.values()) else ""
            text = (
                f"Move {counted(len(rejects), 'rejected photo')} to the bin, with sidecars{twins}?"
            )
            questions.ask(self._window, text, {"Move to the bin": partial(self._bin, rejects)})

        session.workers.chores.submit(find, ask, label="Finding the rejects")

    def _targets(self) -> list[Path]:
        session, wanted = self._session, self._opener.wanted
        if session.mode.view == "compare" and session.mode.favoured:
            return [session.mode.favoured]
        # The next photo may be asked for and rated before it has appeared.
        return session.shoot.selected or ([wanted] if wanted else [])

    def _mark(self, change: Callable[[Marks], Marks]) -> None:
        session, shoot = self._session, self._session.shoot
        frames = {photo: shoot.frames.get(photo, ()) for photo in self._targets()}
        for photo in frames.keys() & shoot.notes.keys():
            shoot.notes[photo] = replace(shoot.notes[photo], marks=change(shoot.notes[photo].marks))
            shoot.repaint(photo)

        def write(_: Progress) -> tuple[dict[Path, Notes], list[str]]:
            written, problems = {}, []
            for photo, twins in frames.items():
                try:
                    marks = change(notes_on(photo, twins).marks)
                    for one in (photo, *twins):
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

    def _bin(self, rejects: Frames) -> None:
        session = self._session

        def done(result: tuple[list[Path], list[str]]) -> None:
            gone, problems = result
            for photo in gone:
                session.editor.discard(photo)
            session.listing.change(gone)
            if self._opener.wanted in gone and not session.shoot.photos:
                session.listing.sift(Sieve())
            text = f"Moved {counted(len(gone), 'photo')} to the bin."
            self._opener.carry_on(f"{text} {problems[0]}" if problems else text)

        session.saver.save_all()  # Or an edit that is still on its way would be left behind.
        session.workers.sidecars.submit(
            lambda _: move_to_bin(rejects), done, label="Moving to the bin"
        )
