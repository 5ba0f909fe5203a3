"""The crop tool: an upright frame over the whole, straightened photo."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from darkroom.engine.interface import crop_of, framing
from darkroom.ui.state.cropping import placed
from darkroom.ui.tools.tool import Pointer, Tool, on_photo

Grip = tuple[int, int]
"""Which edges a drag moves: -1 for the left or top, 1 for the right or bottom."""

INSIDE: Grip = (0, 0)
REACH = 12
SMALLEST = 16
_SHAPE = Qt.CursorShape


class CropTool(Tool):
    _start = QPointF()
    _held = QRectF()
    _grip: Grip | None = None
    _gesture = object()
    _angle: float | None = None
    """As it was, while a drag turns the photo."""

    def frame(self) -> QRectF:
        crop = replace(crop_of(self.session.edit, self.session.photo_size), enabled=True)
        framed, viewport = framing(self.session.photo_size, crop), self.session.viewport
        width, height = (length * viewport.zoom / viewport.ratio for length in framed.size)
        frame = QRectF(0, 0, width, height)
        frame.moveCenter(viewport.to_canvas.map(QPointF(*framed.to_photo(0.5, 0.5))))
        return frame

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        grip = self._grip_at(at)
        if self._is_outside(at):
            return _SHAPE.OpenHandCursor
        if grip is None:
            return _SHAPE.CrossCursor
        if grip == INSIDE:
            return _SHAPE.SizeAllCursor
        if 0 in grip:
            return _SHAPE.SizeHorCursor if grip[0] else _SHAPE.SizeVerCursor
        return _SHAPE.SizeFDiagCursor if grip[0] == grip[1] else _SHAPE.SizeBDiagCursor

    def press(self, pointer: Pointer) -> None:
        self._start, self._held = pointer.at, self.frame()
        self._grip, self._gesture = self._grip_at(pointer.at), object()
        self._angle = self.session.edit.crop.angle if self._is_outside(pointer.at) else None

    def drag(self, pointer: Pointer) -> None:
        if self._angle is not None:
            self._turn(self._angle, pointer.at)
            return
        moved = pointer.at - self._start
        # One axis at a time, so that the frame slides along an edge of the photo that stops it.
        across = moved.x() * _furthest(lambda part: self._fits(self._moved(moved.x() * part, 0)))
        down = moved.y() * _furthest(lambda part: self._fits(self._moved(across, moved.y() * part)))
        frame, session = self._moved(across, down), self.session
        if self._fits(frame) and min(frame.width(), frame.height()) >= SMALLEST:
            scale = session.viewport.ratio / session.viewport.zoom
            centre = session.viewport.to_frame(frame.center())
            size = frame.width() * scale, frame.height() * scale
            crop = placed(session.edit.crop, session.photo_size, centre, size)
            session.editor.set("Crop", "crop", crop, self._gesture)

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        frame, outside = self.frame(), QPainterPath()
        outside.addRect(QRectF(painter.window()))
        outside.addRect(frame)
        painter.fillPath(outside, QColor(0, 0, 0, 150))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QColor(255, 255, 255, 80))
        for third in (1 / 3, 2 / 3):
            x, y = frame.left() + frame.width() * third, frame.top() + frame.height() * third
            painter.drawLine(QLineF(x, frame.top(), x, frame.bottom()))
            painter.drawLine(QLineF(frame.left(), y, frame.right(), y))
        painter.setPen(QColor("white"))
        painter.drawRect(frame)
        painter.setPen(QPen(QColor("white"), 8, c=Qt.PenCapStyle.RoundCap))
        for x in (frame.left(), frame.center().x(), frame.right()):
            for y in (frame.top(), frame.center().y(), frame.bottom()):
                if QPointF(x, y) != frame.center():
                    painter.drawPoint(QPointF(x, y))

    def _turn(self, angle: float, to: QPointF) -> None:
        crop, centre = self.session.edit.crop, self._held.center()
        clockwise = (QLineF(centre, to).angleTo(QLineF(centre, self._start)) + 180) % 360 - 180
        angle = round(min(max(angle + (-clockwise if crop.flip else clockwise), -45), 45), 2)
        turned = replace(crop, angle=angle, enabled=True)
        self.session.editor.set("Straighten", "crop", turned, self._gesture)

    def _is_outside(self, at: QPointF) -> bool:
        return not self.frame().adjusted(-REACH, -REACH, REACH, REACH).contains(at)

    def _grip_at(self, at: QPointF) -> Grip | None:
        """None where a drag draws a new frame."""
        frame = self.frame()
        grip = (
            _edge_near(at.x(), frame.left(), frame.right()),
            _edge_near(at.y(), frame.top(), frame.bottom()),
        )
        crop = self.session.edit.crop
        is_whole = (crop.left, crop.top, crop.right, crop.bottom) == (0, 0, 1, 1)
        return None if grip == INSIDE and is_whole else grip

    def _moved(self, across: float, down: float) -> QRectF:
        held, grip, aspect = self._held, self._grip, self.session.edit.crop.aspect
        if grip == INSIDE:
            return held.translated(across, down)
        if grip is None:
            held, grip = QRectF(self._start, self._start), (_sign(across), _sign(down))
        width = max(held.width() + grip[0] * across, SMALLEST)
        height = max(held.height() + grip[1] * down, SMALLEST)
        if aspect:
            shape = (width, height) if held.isEmpty() else (held.width(), held.height())
            wide = aspect if shape[0] >= shape[1] else 1 / aspect
            height = (width + height) / (wide + 1) if all(grip) else height
            height = width / wide if grip[1] == 0 else height
            width = height * wide
        # The side opposite the grip stays put.
        shift = QPointF(grip[0] * (width - held.width()), grip[1] * (height - held.height())) / 2
        frame = QRectF(0, 0, width, height)
        frame.moveCenter(held.center() + shift)
        return frame

    def _fits(self, frame: QRectF) -> bool:
        inner = frame.adjusted(0.6, 0.6, -0.6, -0.6)  # Rounding may leave it just outside.
        corners = inner.topLeft(), inner.topRight(), inner.bottomLeft(), inner.bottomRight()
        return all(on_photo(self.session.viewport.to_frame(corner)) for corner in corners)


def _edge_near(position: float, low: float, high: float) -> int:
    if min(abs(position - low), abs(position - high)) > REACH:
        return 0
    return _sign(position - (low + high) / 2)


def _sign(value: float) -> int:
    return -1 if value < 0 else 1


def _furthest(allowed: Callable[[float], bool]) -> float:
    """The largest part of a move, from 0 to 1, that is allowed."""
    if allowed(1):
        return 1
    low, high = 0.0, 1.0
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (middle, high) if allowed(middle) else (low, middle)
    return low
