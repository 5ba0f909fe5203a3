"""The guide, which ships with the program, in a window that can stay open beside the photo."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from darkroom.files.resources import GUIDE
from darkroom.ui.widgets.basics import button, row

_CONTENTS = QUrl.fromLocalFile(GUIDE / "README.md")
_WIDEST_PICTURE = 720


class _Pages(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, name)
        image = QImage(GUIDE / QUrl(name).path())
        image.setDevicePixelRatio(max(image.width() / _WIDEST_PICTURE, 1))
        return image


class Guide(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Darkroom guide")
        self.resize(_WIDEST_PICTURE + 90, 680)
        self.pages = _Pages()
        self.pages.setAccessibleName("Guide")
        self.pages.sourceChanged.connect(self._space_out)
        self.pages.setSource(_CONTENTS)
        home = button("Contents", lambda: self.pages.setSource(_CONTENTS))
        layout = QVBoxLayout(self)
        layout.addWidget(self.pages)
        layout.addWidget(row(home, None, button("Close", self.close)))

    def _space_out(self) -> None:
        """Qt sets Markdown with no room between its paragraphs."""
        document = self.pages.document()
        document.setDocumentMargin(16)
        cursor, room = QTextCursor(document), self.fontMetrics().height() // 2
        while True:
            if not cursor.currentTable():
                format = cursor.blockFormat()
                format.setTopMargin(2 * room if format.headingLevel() > 1 else 0)
                format.setBottomMargin(room)
                cursor.setBlockFormat(format)
            if not cursor.movePosition(QTextCursor.MoveOperation.NextBlock):
                return


def show_guide(window: QWidget) -> None:
    guide = window.findChild(Guide) or Guide(window)
    guide.show()
    guide.raise_()
    guide.activateWindow()
