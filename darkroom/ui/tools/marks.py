"""Drawing strokes and brushes over a picture."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from darkroom.edit.strokes import Path, Points, Stroke

LOOP_BRUSHES = ("overexposure", "underexposure")
INCLUDED = QColor(255, 255, 255, 90)
EXCLUDED = QColor(70, 150, 255, 120)
OUTLINE = QColor(0, 0, 0, 150)


def draw_path(
    painter: QPainter,
    path: Path,
    to_widget: Callable[[Points], list[QPointF]],
    radius: float,
    color: QColor,
) -> None:
    line = QPolygonF(to_widget(path.points))
    is_loop = isinstance(path, Stroke) and path.brush in LOOP_BRUSHES
    pen = QPen(color, 3 if is_loop else max(2 * radius, 2))
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if len(path.points) == 1:
        painter.drawPoints(line)
    elif is_loop:
        painter.drawPolygon(line)
    else:
        painter.drawPolyline(line)


def stroke_color(stroke: Stroke) -> QColor:
    return EXCLUDED if stroke.exclude else INCLUDED


def draw_ring(painter: QPainter, centre: QPointF, radius: float) -> None:
    """Light inside dark, to show on any photo."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for color, width in ((OUTLINE, 3), (QColor("white"), 1)):
        painter.setPen(QPen(color, width))
        painter.drawEllipse(centre, radius, radius)


def draw_loops(painter: QPainter, loops: list[list[QPointF]]) -> None:
    """In pens of one pixel, which Qt draws many times faster than wider ones."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for color, offset in ((OUTLINE, 1), (QColor("white"), 0)):
        painter.setPen(QPen(color, 0))
        for loop in loops:
            painter.drawPolygon(QPolygonF(loop).translated(offset, offset))
