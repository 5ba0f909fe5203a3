"""The model beside the photo, where the part of it to use is marked."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QVBoxLayout, QWidget

from darkroom.edit.keys import get
from darkroom.edit.sections import Box, Look, Palette
from darkroom.edit.strokes import MOST_POINTS, Points, Stroke
from darkroom.engine import interface as engine
from darkroom.errors import DarkroomError
from darkroom.ui import theme
from darkroom.ui.state import models
from darkroom.ui.state.session import Session
from darkroom.ui.tools.marks import draw_path, stroke_color
from darkroom.ui.widgets.basics import button, icon_button, quiet_label, row
from darkroom.ui.work import images
from darkroom.ui.work.frames import SELECTED

SIDE = 1000
BRUSH_RADIUS = 0.015
SMALLEST_AREA = 0.03


class ModelPicture(QWidget):
    """A drag draws a box on a look's model, and a stroke on a palette's."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.key = ""
        self.section: Look | Palette = Look()
        self.markable = False
        self.image, self.selection = QImage(), QImage()
        self._session = session
        self._stroke: Stroke | None = None
        self.setAccessibleName("Model")
        self.setMinimumSize(160, 120)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.CANVAS)
            if self.image.isNull():
                return
            hints = QPainter.RenderHint
            painter.setRenderHints(hints.SmoothPixmapTransform | hints.Antialiasing)
            painter.drawImage(self._bounds(), self.image)
            painter.drawImage(self._bounds(), self.selection)
            if isinstance(self.section, Look):
                self._paint_area(painter, self._drawn_area() or self.section.area)
            elif self._stroke:
                radius = BRUSH_RADIUS * max(self._bounds().width(), self._bounds().height())
                color = stroke_color(self._stroke)
                draw_path(painter, self._stroke, self._on_widget, radius, color)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.markable and event.button() == Qt.MouseButton.LeftButton:
            alt = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
            self._stroke = Stroke(radius=BRUSH_RADIUS, exclude=alt)
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._stroke and len(self._stroke.points) < MOST_POINTS:
            spot = self._to_widget().inverted()[0].map(event.position())
            x, y = (round(min(max(value, 0), 1), 4) for value in (spot.x(), spot.y()))
            self._stroke = replace(self._stroke, points=(*self._stroke.points, (x, y)))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        stroke, area, self._stroke = self._stroke, self._drawn_area(), None
        if stroke and isinstance(self.section, Palette):
            self.section = replace(
                self.section, model_strokes=(*self.section.model_strokes, stroke)
            )
            self.mark(self.section.model_strokes)
        elif area and isinstance(self.section, Look):
            self.section = replace(self.section, area=area)
            self.mark(area)
        self.update()

    def mark(self, part: Box | tuple[Stroke, ...] | None) -> None:
        name = "area" if isinstance(self.section, Look) else "model_strokes"
        value = part or (None if isinstance(self.section, Look) else ())
        models.remeasure(self._session, "Part of the model", f"{self.key}.{name}", value)

    def _drawn_area(self) -> Box | None:
        if not self._stroke:
            return None
        points = self._stroke.points
        (left, right), (top, bottom) = map(sorted, zip(points[0], points[-1], strict=True))
        large_enough = min(right - left, bottom - top) >= SMALLEST_AREA
        return Box(left, top, right, bottom) if large_enough else None

    def _paint_area(self, painter: QPainter, area: Box | None) -> None:
        if area:
            corners = QRectF(QPointF(area.left, area.top), QPointF(area.right, area.bottom))
            for color, width in ((QColor("black"), 4), (theme.ACCENT, 2)):
                painter.setPen(QPen(color, width))
                painter.drawRect(self._to_widget().mapRect(corners))

    def _bounds(self) -> QRectF:
        room = QRectF(self.rect()).adjusted(0, 14, -14, -14)
        size = QSizeF(self.image.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
        bounds = QRectF(QPointF(), size)
        bounds.moveCenter(room.center())
        return bounds

    def _on_widget(self, points: Points) -> list[QPointF]:
        return [self._to_widget().map(QPointF(*point)) for point in points]

    def _to_widget(self) -> QTransform:
        bounds = self._bounds()
        return QTransform(bounds.width(), 0, 0, bounds.height(), bounds.x(), bounds.y())


class ModelView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.picture = ModelPicture(session)
        self._session = session
        self._shown: tuple[object, ...] = ()
        self._advice = quiet_label(wrap=True)
        self._clear = button("Use all of it", lambda: self.picture.mark(None))
        close = icon_button("close", "Hide the model", self._hide)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.picture, 1)
        layout.addWidget(row(self._advice, self._clear, close, stretch=self._advice, margin=6))
        session.changed.connect(self._refresh)
        self.hide()

    def _hide(self) -> None:
        self._session.mode.model_shown = None

    def _refresh(self) -> None:
        key = self._session.resolve(self._session.mode.model_shown or "")
        section = get(self._session.edit, key) if key else None
        self.setVisible(bool(section and section.measured))
        if not (key and section and section.measured):
            self._shown = ()
            return
        strokes = section.model_strokes if isinstance(section, Palette) else ()
        if (key, section.model, section.measured) != self._shown:
            self._shown = key, section.model, section.measured
            self.picture.key, self.picture.section = key, section
            self._clear.setEnabled(bool(strokes or getattr(section, "area", None)))
            self._session.workers.thumbnails.submit(
                lambda _: self._read(section, strokes), self._show, key="model", urgent=True
            )

    def _read(
        self, section: Look | Palette, strokes: tuple[Stroke, ...]
    ) -> tuple[QImage, QImage, bool]:
        """The picture, what its strokes select, and whether it is the model's own file."""
        thumbnail = images.from_thumbnail(section.measured.thumbnail if section.measured else "")
        if not isinstance(section.model, str):
            return thumbnail, QImage(), False
        path, selection = Path(section.model), QImage()
        try:
            image = self._session.monitor.image(engine.glimpse(path, SIDE))
        except DarkroomError:
            return thumbnail, selection, False
        if strokes:
            mask = engine.workshop().model_selection(path, strokes, SIDE)
            selection = images.tinted(mask, SELECTED, 0.4)
        return image, selection, True

    def _show(self, read: tuple[QImage, QImage, bool]) -> None:
        picture = self.picture
        picture.image, picture.selection, picture.markable = read
        if not picture.markable:
            self._advice.setText("Only a single model photo that is still on disk can be marked.")
            self._clear.setEnabled(False)
        elif isinstance(picture.section, Look):
            self._advice.setText("Drag a box round the part to use.")
        else:
            self._advice.setText("Paint on the colours to take.")
        picture.update()
