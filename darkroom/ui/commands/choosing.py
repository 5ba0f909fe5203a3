"""Commands that start with the user choosing or dropping files."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from darkroom.edit.matched import MATCHED
from darkroom.edit.parts import changed_parts, with_parts
from darkroom.edit.plain import PlainEdit
from darkroom.engine import interface as engine
from darkroom.engine.interface import INTENTS, import_presets
from darkroom.files.color import profiles
from darkroom.files.sidecars.lightroom import is_preset, read_preset
from darkroom.ui.dialogs import questions
from darkroom.ui.state import models
from darkroom.ui.state.session import Session
from darkroom.ui.text import counted
from darkroom.ui.work.opener import Opener

PROFILE, PROOF = "monitor.profile", "proof.profile"
MOST_LISTED = 20


class Choosing:
    def __init__(self, session: Session, opener: Opener, window: QWidget) -> None:
        self._session, self._opener, self._window = session, opener, window
        self._choose = partial(questions.choose_files, window, preferences=session.preferences)

    def photos(self) -> None:
        self._choose("Open photos", questions.PHOTOS, then=self._opener.open_several)

    def folder(self) -> None:
        start = self._session.preferences.get("folder.photos", "")
        questions.choose_folder(self._window, "Open a folder", start, self._opener.open)

    def weights(self) -> None:
        title = "The folder that holds the models' .safetensors files"
        questions.choose_folder(self._window, title, "", self._session.vision.fetch)

    def model(self) -> None:
        self._choose("Match a model", questions.MODELS, then=self.dropped)

    def lut(self) -> None:
        self._choose("Import a LUT", questions.LUTS, then=partial(models.choose_lut, self._session))

    def presets(self) -> None:
        self._choose("Import Lightroom presets", "Presets (*.xmp *.XMP)", then=self.import_presets)

    def folder_of_presets(self) -> None:
        title = "Import a folder of Lightroom presets"
        questions.choose_folder(self._window, title, "", lambda one: self.import_presets([one]))

    def import_presets(self, paths: list[Path]) -> None:
        session = self._session

        def report(found: tuple[list[str], list[str]]) -> None:
            caveats, problems = found
            session.presets_changed.emit()
            text = f"{counted(len(caveats), 'preset')} imported, under Presets. "
            text += problems[0] if problems else "Results are close to Lightroom's, not identical."
            details = "\n".join([*problems, *caveats][:MOST_LISTED])
            session.notices.tell(
                text, "Details", lambda: questions.inform(self._window, details), lasting=True
            )

        session.workers.chores.submit(lambda _: import_presets(paths), report, label="Importing")

    def sample_model(self) -> None:
        self._session.workers.chores.submit(lambda _: [engine.sample_model()], self.dropped)

    def dropped(self, files: list[Path]) -> None:
        """On an open photo, another photo is a model to match."""
        session = self._session
        if all(map(is_preset, files)) and (len(files) > 1 or session.source is None):
            self.import_presets(files)
            return
        if session.source is None or files[0].is_dir():
            self._opener.open_several(files)
            return
        session.mode.just_selected = False
        if models.is_edit_file(files) or is_preset(files[0]):
            self._take_edit(files[0])
            return
        if files[0].suffix.lower() == ".cube":
            models.choose_lut(session, files)
            return
        session.matching.match(files)
        document, edit = session.editor.document, session.edit

        def open_instead() -> None:
            session.supersede("look")
            if document and document.history.steps[document.history.position].label == "Match":
                session.editor.apply("Unmatch", with_parts(document.edit, edit, MATCHED))
            self._opener.open_several(files)

        what = files[0].name if len(files) == 1 else f"{len(files)} models"
        session.notices.tell(f"Matching {what}.", "Open it instead", open_instead)

    def monitor_profile(self) -> None:
        self._choose(
            "Monitor profile", questions.PROFILES, then=lambda files: self.use_profile(files[0])
        )

    def proof_profile(self) -> None:
        self._choose(
            "The profile to proof", questions.PROFILES, then=lambda files: self.proof(files[0])
        )

    def toggle_proof(self) -> None:
        session = self._session
        if session.mode.proof:
            session.mode.proof = None
        elif remembered := session.preferences.get(PROOF, ""):
            self.proof(Path(remembered))
        else:
            self.proof_profile()

    def toggle_proofs_intent(self) -> None:
        if proof := self._session.mode.proof:
            self._session.mode.proof = proof[0], INTENTS[proof[1] == INTENTS[0]]

    def proof(self, profile: Path) -> None:
        session = self._session

        def show(_: object) -> None:
            session.preferences.set(PROOF, str(profile))
            session.mode.proof = profile, INTENTS[0]

        session.workers.chores.submit(
            lambda _: profiles.Destination.read(profile, INTENTS[0]), show
        )

    def use_profile(self, profile: Path | None) -> None:
        """It is remembered only if it works."""
        session = self._session

        def remember() -> None:
            session.preferences.set(PROFILE, str(profile or ""))
            session.changed.emit()

        session.monitor.use(profile, remember)

    def restore_profile(self) -> None:
        remembered = self._session.preferences.get(PROFILE, "")
        self._session.monitor.use(Path(remembered) if remembered else None)

    def _take_edit(self, path: Path) -> None:
        def work(_: object, edit: PlainEdit) -> PlainEdit:
            taken = engine.workshop().load_edit(path, PlainEdit)
            if is_preset(path):
                caveat = read_preset(path).caveat
                self._session.workers.chores.post(
                    partial(self._session.notices.tell, caveat, lasting=True)
                )
            return with_parts(edit, taken, changed_parts(taken))

        self._session.change_later(path.name, work)
