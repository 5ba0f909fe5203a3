"""The export dialog. It starts from the last export's settings."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from darkroom.engine.interface import ExportOptions
from darkroom.errors import DarkroomError
from darkroom.files.sidecars.notes import Frames, of_pairs
from darkroom.ui.dialogs import questions
from darkroom.ui.dialogs.export_form import ExportForm, align_labels
from darkroom.ui.state.preferences import Preferences
from darkroom.ui.text import caption, counted
from darkroom.ui.widgets.basics import Choice, Line, button, row

RECIPES_ACROSS = 4
PAIRS = {"The RAW": "raw", "The JPEG": "jpeg", "Both": "both"}


class ExportDialog(QDialog):
    """With recipes ticked, those run. With none, the form does. It shows the last one ticked."""

    def __init__(
        self,
        parent: QWidget,
        frames: Frames,
        preferences: Preferences,
        recipes: dict[str, ExportOptions],
        then: Callable[..., object],
        save: Callable[[str, ExportOptions], object],
    ) -> None:
        super().__init__(parent)
        self._frames, self._preferences, self._recipes, self._save = (
            frames,
            preferences,
            recipes,
            save,
        )
        self.setWindowTitle(f"Export {counted(len(frames), 'photo')}")
        self.pairs = Choice("RAW + JPEG", dict(PAIRS))
        self.pairs.choose(preferences.get("export.pairs", "raw"))
        self.folder = QLineEdit(
            preferences.get("export.folder", ""), placeholderText="Beside the original"
        )
        self.folder.setAccessibleName("Folder")
        self.folder.setMinimumWidth(340)
        self.form, self._example, self._boxes = (
            ExportForm(preferences),
            Line(),
            dict[str, QCheckBox](),
        )
        self._ticks = QGridLayout()
        self._export = button("Export", self.accept, primary=True)
        self._keep = button("Save as a recipe…", self._ask_name)
        self._lay_out()
        for name in recipes:
            self._offer(name)
        self.form.show_options(self._last())
        self._check()
        checking = QTimer(self, interval=100)  # Simpler than following twenty fields.
        checking.timeout.connect(self._check)
        checking.start()
        self.accepted.connect(lambda: self._finish(then))

    @property
    def _photos(self) -> list[Path]:
        return of_pairs(self._frames, self.pairs.currentData())

    def _lay_out(self) -> None:
        browse, top = button("Choose…", self._browse), QFormLayout()
        top.addRow("Folder", row(self.folder, browse, stretch=self.folder))
        top.addRow("Recipes", self._ticks)
        if any(self._frames.values()):
            top.addRow("RAW + JPEG", self.pairs)
        align_labels(top)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self._export, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(self._keep, QDialogButtonBox.ButtonRole.ResetRole)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        layout.addLayout(top)
        for part in (self.form, self._example, buttons):
            layout.addWidget(part)
        for one in (browse, self._keep):
            one.setAutoDefault(False)
        self._export.setDefault(True)

    def _offer(self, name: str) -> None:
        if name not in self._boxes:
            box = QCheckBox(caption(name[:24]))
            box.setAccessibleName(name)
            box.toggled.connect(
                lambda on: self.form.show_options(self._recipes[name]) if on else None
            )
            box.toggled.connect(self._check)
            self._ticks.addWidget(box, *divmod(len(self._boxes), RECIPES_ACROSS))
            self._boxes[name] = box

    def _ticked(self) -> list[str]:
        return [name for name, box in self._boxes.items() if box.isChecked()]

    def _check(self) -> None:
        """One recipe can be changed for this export. Several run as they were saved."""
        ticked, problem = self._ticked(), ""
        if len(ticked) == 1 and not self.form.isEnabled():
            self.form.show_options(self._recipes[ticked[0]])
        self.form.setEnabled(len(ticked) < 2)
        try:
            photos = self._photos
            more = f" and {len(photos) - 1} more" if len(photos) > 1 else ""
            text = (
                f"{len(ticked)} files of each photo"
                if len(ticked) > 1
                else self.form.example(photos[0]) + more
            )
        except DarkroomError as error:
            text = problem = str(error)
        self._example.setText(text)
        self._export.setEnabled(not problem)
        self._keep.setEnabled(not problem and len(ticked) < 2)

    def accept(self) -> None:
        self._check()
        if self._export.isEnabled():
            super().accept()

    def _finish(self, then: Callable[..., object]) -> None:
        ticked = self._ticked()
        self._preferences.set("export.folder", self.folder.text())
        ways = (
            [self._recipes[name] for name in ticked] if len(ticked) > 1 else [self.form.options()]
        )
        if not ticked:
            self._preferences.set("export.options", json.dumps(asdict(ways[0])))
        self._preferences.set("export.pairs", self.pairs.currentData())
        then(self._photos, self._folder(), *ways)

    def _last(self) -> ExportOptions:
        recall = self._preferences.get
        with suppress(ValueError, TypeError, DarkroomError):
            return ExportOptions(**json.loads(recall("export.options", "")))
        with suppress(DarkroomError):  # As the first release remembered them.
            return ExportOptions(
                recall("export.format", "jpeg"),
                recall("export.side", 2048) if recall("export.shrink", False) else None,
                recall("export.quality", ExportOptions().quality),
                16
                if recall("export.depth", 8) == 16
                and recall("export.format", "") in ("png", "tiff", "jxl")
                else None,
                recall("export.space", "srgb"),
                recall("export.metadata", "") == "no-gps",
                recall("export.metadata", "") == "none",
            )
        return ExportOptions()

    def _ask_name(self) -> None:
        def save(name: str) -> None:
            self._recipes[name] = self.form.options()
            self._save(name, self._recipes[name])
            self._offer(name)

        questions.ask_name(self, "Save as a recipe", next(iter(self._ticked()), "My recipe"), save)

    def _folder(self) -> Path | None:
        """A folder typed by its name alone lies beside the photos."""
        typed = self.folder.text().strip()
        return self._photos[0].parent / os.path.expanduser(typed) if typed else None  # noqa: PTH111

    def _browse(self) -> None:
        start = str(self._folder() or self._photos[0].parent)
        questions.choose_folder(self, "Export to", start, lambda to: self.folder.setText(str(to)))
