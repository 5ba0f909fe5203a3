"""The export dialog. It starts from the last export's settings."""

import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from darkroom.engine.options import ExportOptions
from darkroom.files.formats import FORMATS
from darkroom.imaging.spaces import COLOR_SPACES
from darkroom.ui.dialogs import questions
from darkroom.ui.state.preferences import Preferences
from darkroom.ui.text import counted
from darkroom.ui.widgets.basics import Choice, Line, button, row

METADATA = {"Keep all": "all", "Keep all but the location": "no-gps", "Remove all": "none"}


class ExportDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        photos: list[Path],
        preferences: Preferences,
        then: Callable[[Path | None, ExportOptions], object],
    ) -> None:
        super().__init__(parent)
        self._photos, self._preferences = photos, preferences
        self.setWindowTitle(f"Export {counted(len(photos), 'photo')}")
        self.setMinimumWidth(460)
        self.folder = QLineEdit(placeholderText="Beside the original")
        self.folder.setAccessibleName("Folder")
        self.format = Choice("Format", {one.title: one.name for one in FORMATS.values()})
        self.quality = QSpinBox(minimum=1, maximum=100)
        self.quality.setAccessibleName("Quality")
        self.bits = Choice("Depth", {"8 bits": 8, "16 bits": 16})
        self.shrink = QCheckBox("Shrink the longer side to")
        self.side = QSpinBox(minimum=16, maximum=100_000, singleStep=100, suffix=" px")
        self.side.setAccessibleName("Longer side")
        self.space = Choice("Colour space", {one.title: name for name, one in COLOR_SPACES.items()})
        self.metadata = Choice("Metadata", dict(METADATA))
        self.hdr = QCheckBox("Add a gain map, for HDR screens")
        self._example = Line()

        browse = button("Choose…", self._browse)
        browse.setAutoDefault(False)
        export = button("Export", self.accept, primary=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(export, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.rejected.connect(self.reject)
        self._form = form = QFormLayout(self)
        form.addRow("Folder", row(self.folder, browse, stretch=self.folder))
        form.addRow("Name", self._example)
        form.addRow("Format", self.format)
        form.addRow("Quality", self.quality)
        form.addRow("Depth", self.bits)
        form.addRow("Size", row(self.shrink, self.side, None))
        form.addRow("Colour space", self.space)
        form.addRow("HDR", self.hdr)
        form.addRow("Metadata", self.metadata)
        form.addRow(buttons)
        export.setDefault(True)

        self._recall()
        self._show_what_applies()
        self.format.currentIndexChanged.connect(self._show_what_applies)
        self.shrink.toggled.connect(self._show_what_applies)
        self.accepted.connect(self._remember)
        self.accepted.connect(lambda: then(self._folder(), self._options()))

    def _folder(self) -> Path | None:
        """A folder typed by its name alone lies beside the photos."""
        typed = self.folder.text().strip()
        return self._photos[0].parent / os.path.expanduser(typed) if typed else None  # noqa: PTH111

    def _options(self) -> ExportOptions:
        chosen, bits = FORMATS[self.format.currentData()], self.bits.currentData()
        return ExportOptions(
            format=chosen.name,
            size=self.side.value() if self.shrink.isChecked() else None,
            quality=self.quality.value(),
            depth=bits if bits in chosen.depths else None,
            color_space=self.space.currentData() if self.space.isEnabled() else "srgb",
            strip_gps=self.metadata.currentData() == "no-gps",
            strip_metadata=self.metadata.currentData() == "none",
            hdr=self.hdr.isChecked() and chosen.name == "jpeg",
        )

    def _show_what_applies(self) -> None:
        chosen = FORMATS[self.format.currentData()]
        self._form.setRowVisible(self.quality, chosen.has_quality)
        self._form.setRowVisible(self.bits, len(chosen.depths) > 1)
        self._form.setRowVisible(self.hdr, chosen.name == "jpeg")
        self.side.setEnabled(self.shrink.isChecked())
        for choice in (self.space, self.metadata):
            choice.setEnabled(chosen.name != "exr")  # It is linear Rec.709, and carries none.
        more = f" and {len(self._photos) - 1} more" if len(self._photos) > 1 else ""
        self._example.setText(f"{self._photos[0].stem}-darkroom{chosen.extensions[0]}{more}")

    def _browse(self) -> None:
        start = str(self._folder() or self._photos[0].parent)
        questions.choose_folder(self, "Export to", start, lambda to: self.folder.setText(str(to)))

    def _choices(self) -> dict[str, Choice]:
        return {"format": self.format, "space": self.space, "metadata": self.metadata}

    def _recall(self) -> None:
        recall = self._preferences.get
        for name, choice in self._choices().items():
            choice.choose(recall(f"export.{name}", ""))
        self.folder.setText(recall("export.folder", ""))
        self.bits.choose(recall("export.depth", 8))
        self.quality.setValue(recall("export.quality", ExportOptions().quality))
        self.shrink.setChecked(recall("export.shrink", False))
        self.hdr.setChecked(recall("export.hdr", False))
        self.side.setValue(recall("export.side", 2048))

    def _remember(self) -> None:
        remember = self._preferences.set
        for name, choice in self._choices().items():
            remember(f"export.{name}", choice.currentData())
        remember("export.folder", self.folder.text())
        remember("export.depth", self.bits.currentData())
        remember("export.quality", self.quality.value())
        remember("export.shrink", self.shrink.isChecked())
        remember("export.hdr", self.hdr.isChecked())
        remember("export.side", self.side.value())
