"""Two frames side by side, zoomed and moved together."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QHBoxLayout, QWidget

from darkroom.edit.plain import PlainEdit
from darkroom.ui import theme
from darkroom.ui.bars.filmstrip import symbols
from darkroom.ui.canvas.drawing import paint_tag, without_rounding_error
from darkroom.ui.state.editor import Document
from darkroom.ui.state.session import Session
from darkroom.ui.state.viewport import Viewport
from darkroom.ui.work.frames import Frame, Pace, Request, make_frame
from darkroom.ui.work.source import Facts, Source

ZOOM_STEP = 1.25


class Pane(QWidget):
    moved = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.viewport = Viewport(self)
        self.source: Source | None = None
        self.frames: dict[bool, Frame] = {}
        """The latest of the whole photo, and of a part."""
        self._session, self._edit, self._is_open, self._held = (
            session,
            PlainEdit(),
            False,
            QPointF(),
        )
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._ask)
        self.viewport.changed.connect(self._soon.start)
        self.viewport.changed.connect(self.update)
        session.shoot.dataChanged.connect(lambda: self.update())

    def show_photo(self, path: Path | None) -> None:
        session = self._session
        if path == (self.source and self.source.path):
            return
        own = session.source if session.source and session.source.path == path else None
        source = self.source = own or (Source(path) if path else None)
        self.frames, self._is_open = {}, False
        self.update()

        def lay_out(documents: list[Document], facts: Facts) -> None:
            if source is self.source:
                self._edit, self._is_open = replace(documents[0].edit, snapshots=()), True
                self.viewport.show(facts.size_for(self._edit), self._edit.crop)
                self._soon.start()

        def read(facts: Facts) -> None:
            if source:
                session.saver.read([source.path], lambda documents: lay_out(documents, facts))

        if source:
            session.workers.comparing.submit(
                lambda _: source.facts(), read, key=(id(self), "open"), label="Opening"
            )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.viewport.resize(QSizeF(self.size()), self.devicePixelRatioF())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.viewport.zoom_by(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())
        self.moved.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = event.position()
        self._session.mode.favoured = self.source.path if self.source else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.viewport.pan(event.position() - self._held)
        self._held = event.position()
        self.moved.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.viewport.fits:
            self.viewport.zoom_to(1, event.position())
        else:
            self.viewport.fit()
        self.moved.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        viewport, area = self.viewport, QRectF(self.rect())
        with QPainter(self) as painter:
            painter.fillRect(area, theme.CANVAS)
            for _, frame in sorted(self.frames.items()):
                placed = without_rounding_error(frame.picture.to_photo * viewport.to_device)
                painter.setTransform(placed * QTransform.fromScale(*[1 / viewport.ratio] * 2))
                painter.drawImage(0, 0, frame.picture.image)
            painter.resetTransform()
            if self.source:
                notes = self._session.shoot.notes.get(self.source.path)
                paint_tag(
                    painter,
                    f"{symbols(notes.marks) if notes else ''} {self.source.path.name}".strip(),
                    area,
                )
                if self.source.path == self._session.mode.favoured:
                    painter.setPen(QPen(theme.TEXT, 2))
                    painter.setBrush(Qt.BrushStyle.NoBrush)
                    painter.drawRect(area.adjusted(1, 1, -1, -1))

    def _ask(self) -> None:
        session = self._session
        if not (self.source and self._is_open):
            return
        request = Request(self.source, self._edit, self.viewport.shot)

        def show(frame: Frame) -> None:
            if request.source is self.source:
                self.frames = (self.frames if request.shot.window else {}) | {
                    bool(request.shot.window): frame
                }
                self.update()

        session.workers.comparing.submit(
            lambda progress: make_frame(request, Pace.SETTLED, session.monitor, progress),
            show,
            key=id(self),
        )


class Compare(QWidget):
    """The first two photos that are selected. With one, it and the one that was on the left."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        left, right = self.panes = Pane(session), Pane(session)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for pane in self.panes:
            layout.addWidget(pane, 1)
        left.moved.connect(lambda: right.viewport.follow(left.viewport))
        right.moved.connect(lambda: left.viewport.follow(right.viewport))
        self._view = session.mode.view
        session.mode.changed.connect(self._follow_view)
        session.shoot.selection.selectionChanged.connect(self._choose)

    def _follow_view(self) -> None:
        self.update()
        if self._view != self._session.mode.view:
            self._view = self._session.mode.view
            self._choose()

    def _choose(self) -> None:
        session, (left, right) = self._session, self.panes
        photos = session.targets[:2] if self._view == "compare" else []
        if len(photos) == 1 and left.source and left.source.path != photos[0]:
            photos.insert(0, left.source.path)
        elif len(photos) == 1:
            photos += filter(
                None,
                [session.shoot.neighbour(photos[0], 1) or session.shoot.neighbour(photos[0], -1)],
            )
        left.show_photo(photos[0] if photos else None)
        right.show_photo(photos[1] if len(photos) > 1 else None)
        session.mode.favoured = photos[-1] if photos else None
