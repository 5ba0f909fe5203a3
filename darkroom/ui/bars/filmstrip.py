"""The photos of the shoot: in a row under the canvas, or in a grid in its place."""

from PySide6.QtCore import QEvent, QPointF, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QDragEnterEvent,
    QDragMoveEvent,
    QDropEvent,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from darkroom.files.metadata.marks import Marks
from darkroom.ui import theme
from darkroom.ui.state import copies
from darkroom.ui.state.session import Session
from darkroom.ui.state.shoot import Index
from darkroom.ui.widgets import keys
from darkroom.ui.widgets.basics import dropped_files
from darkroom.ui.work.renderer import Renderer

STRIP_CELL, GRID_CELL = QSize(112, 92), QSize(200, 176)
GRID_WIDTHS = 120, 340
LABEL_COLORS = {
    "red": "#d9534f",
    "yellow": "#e0c341",
    "green": "#5cb85c",
    "blue": "#4a86e8",
    "purple": "#a06cd5",
}
_UNMARKED = Marks()
_CENTRED = Qt.AlignmentFlag.AlignCenter
_BELOW = Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter


def symbols(marks: Marks) -> str:
    return " ".join(filter(None, ({"pick": "⚑", "reject": "✕"}.get(marks.flag), "★" * marks.stars)))


class Cell(QStyledItemDelegate):
    def __init__(self, session: Session, size: QSize, parent: QListView) -> None:
        super().__init__(parent)
        self.size, self._session = size, session

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return self.size

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        session, shoot = self._session, self._session.shoot
        cell, (photo, copy) = option.rect.adjusted(2, 3, -2, -2), shoot.cell(index.row())
        marks, image = shoot.marks_of(photo) or _UNMARKED, shoot.thumbnail_of(photo, copy)
        selected, line = option.state & QStyle.StateFlag.State_Selected, option.fontMetrics.height()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.fillRect(cell, theme.FAINT if selected else theme.PANEL)
        inner = cell.adjusted(4, 4, -4, -4 - line)
        if image is not None and not image.isNull():
            spot = QRect(
                inner.topLeft(),
                image.size().scaled(inner.size(), Qt.AspectRatioMode.KeepAspectRatio),
            )
            spot.moveCenter(inner.center())
            painter.setOpacity(0.3 if marks.flag == "reject" else 1)
            painter.drawImage(spot, image)
            painter.setOpacity(1)
        cut = Qt.TextElideMode.ElideRight if copy else Qt.TextElideMode.ElideMiddle
        name = option.fontMetrics.elidedText(shoot.title_of(photo, copy), cut, inner.width())
        painter.setPen(theme.TEXT if selected else theme.QUIET)
        painter.drawText(cell.adjusted(0, 0, 0, -3), _BELOW, name)
        if text := symbols(marks):
            badge = QRect(
                inner.left(),
                inner.bottom() - line + 1,
                option.fontMetrics.horizontalAdvance(text) + 8,
                line,
            )
            painter.fillRect(badge, QColor(0, 0, 0, 170))
            painter.setPen(theme.TEXT)
            painter.drawText(badge, _CENTRED, text)
        if marks.label:
            painter.fillRect(
                QRect(cell.left(), cell.top(), cell.width(), 5), QColor(LABEL_COLORS[marks.label])
            )
        if session.source and (session.source.path, copies.in_hand(session)) == (photo, copy):
            painter.setPen(QPen(theme.TEXT, 2))
            painter.drawRect(cell)
        if not copy and shoot.is_edited(photo):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.CANVAS, 1.5))
            painter.setBrush(theme.ACCENT)
            painter.drawEllipse(QPointF(inner.right() - 6, inner.top() + 8), 5, 5)
        painter.restore()


class Frames(QListView):
    dropped = Signal(object)

    def __init__(self, session: Session, name: str, cell: QSize) -> None:
        super().__init__(uniformItemSizes=True, batchSize=400)
        self._session, self._cell = session, Cell(session, cell, self)
        self.setAccessibleName(name)
        self.setFlow(QListView.Flow.LeftToRight)
        self.setLayoutMode(QListView.LayoutMode.Batched)
        self.setModel(session.shoot)
        self.setSelectionModel(session.shoot.selection)
        self.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.setItemDelegate(self._cell)
        self.setHorizontalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setAcceptDrops(True)
        session.shoot.thumbnails.rested.connect(self.viewport().update)

    def dataChanged(self, first: Index, last: Index, roles: object = ()) -> None:
        if not self.isVisible():
            return
        # Qt's own would lay out every cell again.
        self.viewport().update(self.visualRect(first) if first == last else self.viewport().rect())

    def paintEvent(self, event: QPaintEvent) -> None:
        with self._session.shoot.thumbnails.painting:
            super().paintEvent(event)

    def scrollContentsBy(self, across: int, down: int) -> None:
        self._session.shoot.thumbnails.drop_the_waiting()
        super().scrollContentsBy(across, down)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_files(event.mimeData())))

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.dropped.emit(dropped_files(event.mimeData()))


class Filmstrip(Frames):
    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__(session, "Filmstrip", STRIP_CELL)
        self._renderer = renderer
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(STRIP_CELL.height() + 11)
        renderer.settled.connect(self._show_result)

    def select_all(self) -> None:
        self._session.mode.shows_shoot = (
            True  # What a command is about to act on should be in sight.
        )
        self.selectAll()

    def wheelEvent(self, event: QWheelEvent) -> None:
        bar, turn = self.horizontalScrollBar(), event.angleDelta()
        bar.setValue(bar.value() - (turn.y() or turn.x()) * 2)

    def _show_result(self) -> None:
        frame, session = self._renderer.overview, self._session
        if frame is None:
            return
        request, thumbnails = frame.request, session.shoot.thumbnails
        is_plain = (
            not (request.layer or request.proof or session.mode.preview)
            and session.mode.tool != "crop"
        )
        if self.isVisible() and is_plain:
            thumbnails.take_from_canvas(
                request.source.path, copies.in_hand(session), frame.picture.image
            )
        elif is_plain:
            thumbnails.forget(request.source.path)


class Grid(Frames):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Grid", GRID_CELL)
        self.setWrapping(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.doubleClicked.connect(self._open)

    def event(self, event: QEvent) -> bool:
        return keys.claims(event, sideways=True) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._open()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._size_cells()
        super().resizeEvent(event)

    @property
    def cell_width(self) -> int:
        wanted = self._session.preferences.get("grid.width", GRID_CELL.width())
        return min(max(wanted, GRID_WIDTHS[0]), GRID_WIDTHS[1])

    def set_cell_width(self, width: int) -> None:
        self._session.preferences.set("grid.width", width)
        self._size_cells()

    def _size_cells(self) -> None:
        room, wanted = self.viewport().width() - 2, self.cell_width
        height = wanted * GRID_CELL.height() // GRID_CELL.width()
        self._cell.size = QSize(room // max(room // wanted, 1), height)
        self.setGridSize(self._cell.size)

    def _open(self) -> None:
        self._session.mode.view = "photo"
