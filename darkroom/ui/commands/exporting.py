"""Writing photos and LUTs, in a queue that runs beside the editing."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from darkroom.edit.plain import PlainEdit
from darkroom.engine import interface as engine
from darkroom.engine.interface import (
    ExportOptions,
    Output,
    beside_the_others,
    planned,
    recipes,
    save_recipe,
)
from darkroom.files.folders import make_folder
from darkroom.files.originals import is_spared
from darkroom.ui import desktop
from darkroom.ui.dialogs import questions
from darkroom.ui.dialogs.export import ExportDialog
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted
from darkroom.ui.work.worker import Progress

if TYPE_CHECKING:
    from darkroom.engine.interface import Job, Outcome

Plan = dict[Path, list[Output]]
"""Each photo, and the files to write."""
MOST_PROBLEMS_LISTED = 20


class Exporting:
    def __init__(self, session: Session, window: QWidget) -> None:
        self._session, self._window = session, window

    def ask_how(self) -> None:
        session, photos = self._session, self._session.targets

        def save(name: str, options: ExportOptions) -> None:
            session.workers.sidecars.submit(lambda _: save_recipe(name, options))

        def ask(found: tuple[dict[str, ExportOptions], list[str]]) -> None:
            if found[1]:
                session.notices.warn(found[1][0])
            frames = {photo: session.shoot.frames.get(photo, ()) for photo in photos}
            questions.show(
                ExportDialog(self._window, frames, session.preferences, found[0], self.export, save)
            )

        if photos:
            session.workers.notes.submit(lambda _: recipes(), ask, key="recipes", urgent=True)

    def export(self, photos: list[Path], folder: Path | None, *ways: ExportOptions) -> None:
        frames, copies = self._session.shoot.frames, self._session.edits_meant
        one_of_a_pair = set(photos).isdisjoint(
            twin for one in photos for twin in frames.get(one, ())
        )

        def plan(_: Progress) -> tuple[Plan, list[Path], list[Path]]:
            if folder:
                make_folder(folder)
            everything = planned(photos, folder, ways, one_of_a_pair=one_of_a_pair, copies=copies)
            paths = (one.path for outputs in everything.values() for one in outputs)
            taken = [*filter(os.path.lexists, paths)]
            return everything, taken, [*filter(is_spared, taken)]

        # Behind the other chores, so that a model which is still being measured is in the export.
        self._session.workers.chores.submit(
            plan, lambda found: self._confirm(*found), label="Preparing to export"
        )

    def ask_where_for_lut(self) -> None:
        if source := self._session.source:
            suggestion = source.path.with_suffix(".cube")
            questions.choose_new_file(self._window, "Export a LUT", suggestion, self.export_lut)

    def export_lut(self, path: Path) -> None:
        source, edit = self._session.source, self._session.edit
        if source is None:
            return

        def done(left_out: tuple[str, ...]) -> None:
            text = f"Wrote {path.name}. A LUT holds global tone and colour, and nothing local."
            if left_out:
                self._session.notices.warn(f"{text} This one leaves out: {', '.join(left_out)}.")
            else:
                self._session.notices.tell(text)

        self._session.workers.export.submit(
            lambda _: engine.workshop().write_lut(source.photo(), edit, path, overwrite=True),
            done,
            label="Writing the LUT",
        )

    def ask_where_for_mask(self) -> None:
        if source := self._session.source:
            suggestion = source.path.with_name(f"{source.path.stem}-mask.png")
            questions.choose_new_file(self._window, "Export the mask", suggestion, self.export_mask)

    def export_mask(self, path: Path) -> None:
        session = self._session
        source, edit, region = session.source, session.edit, session.mode.region
        if source is None or region is None:
            return

        def work(_: Progress) -> None:
            engine.workshop().write_mask(source.photo(), edit, region, None, path, overwrite=True)

        session.workers.export.submit(
            work, lambda _: session.notices.tell(f"Wrote {path.name}."), label="Writing the mask"
        )

    def _confirm(self, plan: Plan, taken: list[Path], originals: list[Path]) -> None:
        if not taken:
            self._queue(plan)
            return
        text = f"{taken[0].name} already exists."
        if len(taken) > 1:
            text = f"{taken[0].name} and {counted(len(taken) - 1, 'other')} already exist."
        replacing = {
            photo: [one._replace(options=replace(one.options, overwrite=True)) for one in outputs]
            for photo, outputs in plan.items()
        }
        skipped = set(taken)
        new = {
            photo: [one for one in outputs if one.path not in skipped]
            for photo, outputs in plan.items()
        }
        answers: questions.Answers = {
            "Keep both": partial(self._queue, plan, renumber=True),
            "Replace": partial(self._queue, replacing),
        }
        if originals:
            text += f" {originals[0].name} is an original, which is never replaced."
            del answers["Replace"]
        if any(new.values()):
            answers["Skip"] = partial(
                self._queue, {photo: one for photo, one in new.items() if one}
            )
        questions.ask(self._window, text, answers)

    def jobs(self) -> "Callable[[Plan], list[Job]]":
        """For a worker to call. What is on screen may not be on disk yet, so it is taken now."""
        session, source = self._session, self._session.source
        in_hand = {
            path: document.whole
            for path, document in session.editor.documents.items()
            if document is session.editor.document or document.whole != document.saved
        }

        def edit_of(photo: Path) -> PlainEdit:
            return in_hand[photo] if photo in in_hand else engine.workshop().load_sidecar(photo)

        def job(photo: Path, outputs: list[Output]) -> "Job":
            opened = source.photo() if source and source.path == photo else None
            return engine.Job(photo, outputs, partial(edit_of, photo), opened)

        return lambda plan: [job(*pair) for pair in plan.items()]

    def _queue(self, plan: Plan, *, renumber: bool = False) -> None:
        jobs = self.jobs()

        def work(progress: Progress) -> "list[Outcome]":
            return engine.run_batch(
                jobs(beside_the_others(plan) if renumber else plan), progress=progress
            )

        label = f"Exporting {counted(len(plan), 'photo')}"
        self._session.workers.export.submit(work, partial(self._summarise, len(plan)), label=label)

    def _summarise(self, photos: int, outcomes: "list[Outcome]") -> None:
        notices = self._session.notices
        written = [outcome.path for outcome in outcomes if not outcome.error]
        problems = [outcome.error for outcome in outcomes if outcome.error]
        problems += dict.fromkeys(warning for outcome in outcomes for warning in outcome.warnings)
        noun = "photo" if photos == len(outcomes) else "file"
        if len(outcomes) == len(written) == 1:
            text = f"Exported {written[0].name}."
        elif len(outcomes) == len(written):
            text = f"Exported {counted(len(written), noun)}."
        else:
            text = f"Exported {len(written)} of {counted(len(outcomes), noun)}."
        if not problems:
            show = partial(desktop.show_in_folder, written[0])
            notices.tell(text, "Show in its folder", show, lasting=len(written) > 1)
        elif len(problems) == 1:
            notices.warn(f"{text} {problems[0]}")
        else:
            listed, rest = problems[:MOST_PROBLEMS_LISTED], len(problems) - MOST_PROBLEMS_LISTED
            details = "\n".join(listed + [f"and {rest} more"] * (rest > 0))
            notices.warn(text, "Details", lambda: questions.inform(self._window, details))
