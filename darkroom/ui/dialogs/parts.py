"""Choosing which parts of an edit to copy or keep."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from darkroom.edit.parts import PARTS, portable_parts
from darkroom.edit.plain import PlainEdit


class PartsDialog(QDialog):
    def __init__(
        self, parent: QWidget, title: str, edit: PlainEdit, then: Callable[[list[str]], object]
    ) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setMinimumWidth(260)
        self.boxes = {name: QCheckBox(part.title) for name, part in PARTS.items()}
        layout = QVBoxLayout(self)
        for name, box in self.boxes.items():
            box.setChecked(name in portable_parts(edit))
            box.toggled.connect(self._allow_ok)
            layout.addWidget(box)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout.addWidget(buttons)
        self._ok = buttons.button(kinds.Ok)
        self._allow_ok()
        self.accepted.connect(lambda: then(self.chosen))

    @property
    def chosen(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def _allow_ok(self) -> None:
        self._ok.setEnabled(bool(self.chosen))
