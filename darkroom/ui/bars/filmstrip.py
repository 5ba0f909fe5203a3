"""The photos of the shoot, in a row."""

from PySide6.QtCore import QPointF, QRect, QSize, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QPainter, QPen, QWheelEvent
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from darkroom.ui import theme
from darkroom.ui.state.session import Session
from darkroom.ui.state.shoot import EDITED, Index
from darkroom.ui.widgets.basics import dropped_files
from darkroom.ui.work.renderer import Renderer

CELL = QSize(104, 74)


class Cell(QStyledItemDelegate):
    def __init__(self, session: Session, parent: QListView) -> None:
        super().__init__(parent)
        self._session = session

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return CELL

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        cell, session = option.rect.adjusted(2, 3, -2, -2), self._session
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        hints = QPainter.RenderHint
        painter.setRenderHints(hints.SmoothPixmapTransform | hints.Antialiasing)
        painter.fillRect(cell, theme.FAINT if selected else theme.PANEL)
        inner, image = cell.adjusted(4, 4, -4, -4), index.data(Qt.ItemDataRole.DecorationRole)
        if image is None or image.isNull():
            name = option.fontMetrics.elidedText(
                index.data(), Qt.TextElideMode.ElideMiddle, inner.width()
            )
            painter.setPen(theme.QUIET)
            painter.drawText(inner, Qt.AlignmentFlag.AlignCenter, name)
        else:
            size = image.size().scaled(inner.size(), Qt.AspectRatioMode.KeepAspectRatio)
            spot = QRect(inner.topLeft(), size)
            spot.moveCenter(inner.center())
            painter.drawImage(spot, image)
        if session.source and session.source.path == session.shoot.photos[index.row()]:
            painter.setPen(QPen(theme.TEXT, 2))
            painter.drawRect(cell)
        if index.data(EDITED):
            painter.setPen(QPen(theme.CANVAS, 1.5))
            painter.setBrush(theme.ACCENT)
            painter.drawEllipse(QPointF(inner.right() - 6, inner.bottom() - 6), 5, 5)
        painter.restore()


class Filmstrip(QListView):
    dropped = Signal(object)

    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__(uniformItemSizes=True)
        self._session, self._renderer = session, renderer
        self.setAccessibleName("Filmstrip")
        self.setFlow(QListView.Flow.LeftToRight)
        self.setModel(session.shoot)
        self.setSelectionModel(session.shoot.selection)
        self.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.setItemDelegate(Cell(session, self))
        self.setHorizontalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setAcceptDrops(True)
        self.setFixedHeight(CELL.height() + 11)
        session.opened.connect(self.viewport().update)
        renderer.settled.connect(self._show_result)

    def select_all(self) -> None:
        self.show()  # What a command is about to act on should be in sight.
        self.selectAll()

    def wheelEvent(self, event: QWheelEvent) -> None:
        bar, turn = self.horizontalScrollBar(), event.angleDelta()
        bar.setValue(bar.value() - (turn.y() or turn.x()) * 2)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_files(event.mimeData())))

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.dropped.emit(dropped_files(event.mimeData()))

    def _show_result(self) -> None:
        frame, session = self._renderer.overview, self._session
        if frame and self.isVisible() and not frame.request.layer and session.mode.tool != "crop":
            session.shoot.set_thumbnail(frame.request.source.path, frame.picture.image)
