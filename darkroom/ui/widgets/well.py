"""The place where a model is dropped, chosen and shown."""

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from darkroom.ui import theme
from darkroom.ui.widgets.basics import dropped_files

HEIGHT = 52


class Well(QAbstractButton):
    dropped = Signal(object)

    def __init__(self, name: str, invitation: str) -> None:
        super().__init__()
        self._invitation, self._title, self._thumbnail = invitation, "", QImage()
        self.setAccessibleName(name)
        self.setAcceptDrops(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedHeight(HEIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_model(self, title: str, thumbnail: QImage) -> None:
        self._title, self._thumbnail = title, thumbnail
        self.setAccessibleDescription(title or self._invitation)
        self.update()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.dropped.emit(dropped_files(event.mimeData()))

    def paintEvent(self, event: QPaintEvent) -> None:
        area, hints = QRectF(self.rect()).adjusted(0.5, 1.5, -0.5, -1.5), QPainter.RenderHint
        with QPainter(self) as painter:
            painter.setRenderHints(hints.Antialiasing | hints.SmoothPixmapTransform)
            edge = Qt.PenStyle.SolidLine if self._title else Qt.PenStyle.DashLine
            painter.setPen(QPen(theme.ACCENT if self.hasFocus() else theme.LINE, 1, edge))
            painter.setBrush(theme.WELL)
            painter.drawRoundedRect(area, 4, 4)
            area.adjust(4, 4, -4, -4)
            if not self._thumbnail.isNull():
                aspect = min(self._thumbnail.width() / self._thumbnail.height(), 2)
                spot = QRectF(area.x(), area.y(), area.height() * aspect, area.height())
                painter.drawImage(spot, self._thumbnail)
                area.setLeft(spot.right() + 8)
            painter.setPen(theme.TEXT if self._title else theme.QUIET)
            middle = Qt.TextElideMode.ElideMiddle
            title = self.fontMetrics().elidedText(self._title, middle, int(area.width()))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(area, flags, title or self._invitation)
