"""Short questions, and choosing files."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QInputDialog, QMessageBox, QWidget

from darkroom.files.decode import PHOTO_EXTENSIONS
from darkroom.ui.state.preferences import Preferences

Answers = dict[str, Callable[[], object]]
LONGEST_NAME = 80
_PHOTOS = " ".join(f"*{ending} *{ending.upper()}" for ending in sorted(PHOTO_EXTENSIONS))
PHOTOS = f"Photos ({_PHOTOS});;All files (*)"
MODELS = f"Photos and saved edits ({_PHOTOS} *.json);;All files (*)"


def show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    dialog.activateWindow()


def ask(parent: QWidget, text: str, answers: Answers, refusal: str = "Cancel") -> None:
    box = QMessageBox(parent.window())
    box.setWindowTitle("Darkroom")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    for title, action in answers.items():
        answer = box.addButton(title, QMessageBox.ButtonRole.AcceptRole)
        box.finished.connect(
            lambda _, answer=answer, action=action: box.clickedButton() is answer and action()
        )
    box.setDefaultButton(box.addButton(refusal, QMessageBox.ButtonRole.RejectRole))
    show(box)


def inform(parent: QWidget, text: str) -> None:
    ask(parent, text, {}, "Close")


def ask_name(parent: QWidget, title: str, suggestion: str, then: Callable[[str], object]) -> None:
    dialog = QInputDialog(parent.window())
    dialog.setWindowTitle(title)
    dialog.setLabelText("Name")
    dialog.setTextValue(suggestion)
    dialog.textValueSelected.connect(lambda name: then(name.strip()[:LONGEST_NAME] or suggestion))
    show(dialog)


def choose_files(
    parent: QWidget,
    title: str,
    kinds: str,
    preferences: Preferences,
    then: Callable[[list[Path]], object],
) -> None:
    """Each kind of file is looked for where one was last found."""
    remembered = "folder.models" if kinds == MODELS else "folder.photos"

    def chosen(names: list[str]) -> None:
        preferences.set(remembered, str(Path(names[0]).parent))
        then([Path(name) for name in names])

    dialog = QFileDialog(parent.window(), title, preferences.get(remembered, ""), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
    dialog.filesSelected.connect(chosen)
    show(dialog)


def choose_folder(parent: QWidget, title: str, start: str, then: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent.window(), title, start)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    show(dialog)


def choose_new_file(
    parent: QWidget, title: str, suggestion: Path, then: Callable[[Path], object]
) -> None:
    """The dialog asks before it answers with a file that exists."""
    dialog = QFileDialog(parent.window(), title, str(suggestion.parent), f"*{suggestion.suffix}")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    dialog.selectFile(suggestion.name)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    show(dialog)
