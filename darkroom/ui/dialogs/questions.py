"""Short questions, and choosing files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QInputDialog,
    QMessageBox,
    QToolButton,
    QWidget,
)

from darkroom.files.listing import PHOTO_EXTENSIONS
from darkroom.ui import theme
from darkroom.ui.state.preferences import Preferences

Answers = dict[str, Callable[[], object]]
LONGEST_NAME, MOST_LINES = 80, 14
_PHOTOS = " ".join(f"*{ending} *{ending.upper()}" for ending in sorted(PHOTO_EXTENSIONS))
PHOTOS = f"Photos ({_PHOTOS});;All files (*)"
MODELS = f"Photos and saved edits ({_PHOTOS} *.json);;All files (*)"
LUTS = "LUTs and HaldCLUTs (*.cube *.CUBE *.png *.PNG *.tif *.tiff);;All files (*)"
PROFILES = "Colour profiles (*.icc *.icm *.ICC *.ICM);;All files (*)"
_FILE_DIALOG_ICONS = {
    "backButton": "arrow-left",
    "forwardButton": "arrow-right",
    "toParentButton": "arrow-up",
    "newFolderButton": "new-folder",
    "listModeButton": "grid",
    "detailModeButton": "list",
}
"""Where the desktop lends no file dialog, Qt's own has black arrows that the dark theme hides."""


def show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for name, icon in _FILE_DIALOG_ICONS.items():
        if tool := dialog.findChild(QToolButton, name):
            tool.setIcon(theme.icon(icon))
    QDialog.open(dialog)  # The print dialog hides it behind one of its own.
    # With no window manager, nothing else hands the keyboard over and back.
    dialog.activateWindow()
    if owner := dialog.parentWidget():
        dialog.finished.connect(partial(_take_back_keyboard, owner))


def _take_back_keyboard(owner: QWidget, _result: int) -> None:
    if owner.isVisible():
        (QApplication.activeModalWidget() or owner).activateWindow()


def ask(
    parent: QWidget,
    text: str,
    answers: Answers,
    refusal: str = "Cancel",
    listed: Sequence[str] = (),
) -> None:
    box = QMessageBox(parent.window())
    box.setWindowTitle("Darkroom")
    box.setTextFormat(Qt.TextFormat.PlainText)
    is_long = len(listed) > MOST_LINES
    box.setText("\n".join([text, *(() if is_long else listed)]))
    if is_long:  # As details, it scrolls. They are shown at once, so that nothing goes unseen.
        box.setDetailedText("\n".join(listed))
        for unfold in box.buttons():
            unfold.click()
            unfold.hide()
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
    remembered = {PHOTOS: "folder.photos", PROFILES: "folder.profiles"}.get(kinds, "folder.models")
    start = preferences.get(remembered, "") or preferences.get("folder.photos", "")

    def chosen(names: list[str]) -> None:
        preferences.set(remembered, str(Path(names[0]).parent))
        then([Path(name) for name in names])

    dialog = QFileDialog(parent.window(), title, start, kinds)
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
