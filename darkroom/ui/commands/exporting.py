"""Writing photos and LUTs, in a queue that runs beside the editing."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from darkroom.edit.recipe import Recipe
from darkroom.engine.names import beside_the_others, destinations
from darkroom.engine.options import ExportOptions
from darkroom.engine.paths import check_destination
from darkroom.files.folders import make_folder
from darkroom.ui.dialogs import questions
from darkroom.ui.dialogs.export import ExportDialog
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted
from darkroom.ui.work import engine
from darkroom.ui.work.worker import Progress

if TYPE_CHECKING:
    from darkroom.engine.batch import Job, Outcome

Plan = list[tuple[Path, Path]]
"""Each photo, and the file to write."""
MOST_PROBLEMS_LISTED = 20


class Exporting:
    def __init__(self, session: Session, window: QWidget) -> None:
        self._session, self._window = session, window

    def ask_how(self) -> None:
        if photos := self._session.targets:
            then = partial(self.export, photos)
            questions.show(ExportDialog(self._window, photos, self._session.preferences, then))

    def export(self, photos: list[Path], folder: Path | None, options: ExportOptions) -> None:
        def plan(_: Progress) -> tuple[Plan, Plan]:
            if folder:
                make_folder(folder)
            names = destinations(photos, folder, options)
            everything = list(zip(photos, names, strict=True))
            return everything, [pair for pair in everything if not os.path.lexists(pair[1])]

        def confirm(plans: tuple[Plan, Plan]) -> None:
            self._confirm(*plans, options)

        # Behind the other chores, so that a model which is still being measured is in the export.
        self._session.workers.chores.submit(plan, confirm, label="Preparing to export")

    def ask_where_for_lut(self) -> None:
        if source := self._session.source:
            suggestion = source.path.with_suffix(".cube")
            questions.choose_new_file(self._window, "Export a LUT", suggestion, self.export_lut)

    def export_lut(self, path: Path) -> None:
        source, recipe = self._session.source, self._session.recipe
        if source is None:
            return

        def done(left_out: tuple[str, ...]) -> None:
            text = f"Wrote {path.name}. A LUT holds global tone and colour, and nothing local."
            if left_out:
                self._session.notices.warn(f"{text} This one leaves out: {', '.join(left_out)}.")
            else:
                self._session.notices.tell(text)

        self._session.workers.export.submit(
            lambda _: engine.lut.write_lut(source.photo(), recipe, path, overwrite=True),
            done,
            label="Writing the LUT",
        )

    def ask_where_for_mask(self) -> None:
        if source := self._session.source:
            suggestion = source.path.with_name(f"{source.path.stem}-mask.png")
            questions.choose_new_file(self._window, "Export the mask", suggestion, self.export_mask)

    def export_mask(self, path: Path) -> None:
        session = self._session
        source, recipe, region = session.source, session.recipe, session.mode.region
        if source is None or region is None:
            return

        def work(_: Progress) -> None:
            check_destination(path, [source.path], overwrite=True)
            engine.masks.write_mask(source.photo().mask(recipe, region), path, overwrite=True)

        session.workers.export.submit(
            work, lambda _: session.notices.tell(f"Wrote {path.name}."), label="Writing the mask"
        )

    def _confirm(self, everything: Plan, new: Plan, options: ExportOptions) -> None:
        if new == everything:
            self._queue(everything, options)
            return
        taken = [name for _, name in sorted(set(everything) - set(new))]
        text = f"{taken[0].name} already exists."
        if len(taken) > 1:
            text = f"{taken[0].name} and {counted(len(taken) - 1, 'other')} already exist."
        answers: questions.Answers = {
            "Keep both": partial(self._queue, everything, options, renumber=True),
            "Replace": partial(self._queue, everything, replace(options, overwrite=True)),
        }
        if new:
            answers["Skip"] = partial(self._queue, new, options)
        questions.ask(self._window, text, answers)

    def _queue(self, plan: Plan, options: ExportOptions, *, renumber: bool = False) -> None:
        session, source = self._session, self._session.source
        # What is on screen may not be on disk yet. The rest is read when its turn comes.
        in_hand = {
            path: document.recipe
            for path, document in session.editor.documents.items()
            if document is session.editor.document or document.recipe != document.saved
        }

        def edit_of(photo: Path) -> Recipe:
            return in_hand[photo] if photo in in_hand else engine.models.load_sidecar(photo)

        def job(photo: Path, destination: Path) -> "Job":
            opened = source.photo() if source and source.path == photo else None
            return engine.batch.Job(photo, destination, partial(edit_of, photo), opened)

        def work(progress: Progress) -> "list[Outcome]":
            jobs = [job(*pair) for pair in (beside_the_others(plan) if renumber else plan)]
            return engine.batch.run_batch(jobs, options, progress=progress)

        label = f"Exporting {counted(len(plan), 'photo')}"
        session.workers.export.submit(work, self._summarise, label=label)

    def _summarise(self, outcomes: "list[Outcome]") -> None:
        notices = self._session.notices
        written = [outcome.job.destination for outcome in outcomes if not outcome.error]
        problems = [outcome.error for outcome in outcomes if outcome.error]
        problems += [warning for outcome in outcomes for warning in outcome.warnings]
        if len(outcomes) == len(written) == 1:
            text = f"Exported {written[0].name}."
        elif len(outcomes) == len(written):
            text = f"Exported {len(written)} photos."
        else:
            text = f"Exported {len(written)} of {counted(len(outcomes), 'photo')}."
        if not problems:
            folder = QUrl.fromLocalFile(written[0].parent)
            show = partial(QDesktopServices.openUrl, folder)
            notices.tell(text, "Open the folder", show, lasting=len(written) > 1)
        elif len(problems) == 1:
            notices.warn(f"{text} {problems[0]}")
        else:
            listed, rest = problems[:MOST_PROBLEMS_LISTED], len(problems) - MOST_PROBLEMS_LISTED
            details = "\n".join(listed + [f"and {rest} more"] * (rest > 0))
            notices.warn(text, "Details", lambda: questions.inform(self._window, details))
