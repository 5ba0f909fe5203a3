"""Linear and radial gradients: drawn with one drag, and then moved by their handles."""

from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QTransform

from darkroom.edit.sections import changes_nothing
from darkroom.edit.strokes import Points, Stroke
from darkroom.ui import theme
from darkroom.ui.state import regions
from darkroom.ui.state.session import Session
from darkroom.ui.text import choice_title
from darkroom.ui.tools.marks import OUTLINE
from darkroom.ui.tools.tool import Pointer, Tool

HANDLE_RADIUS = 5
SHORTEST_DRAG = 6
LONG_LINE = 5000
Spots = list[QPointF]
"""A gradient's points, on the canvas."""


class GradientTool(Tool):
    def __init__(self, session: Session, brush: str) -> None:
        super().__init__(session)
        self._brush, self._gesture, self._pressed = brush, object(), Pointer(QPointF())
        self._held: tuple[int, int | None, Spots] | None = None
        """The stroke's number, the handle (None while it is first drawn), and where it began."""

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        return Qt.CursorShape.SizeAllCursor if self._handle_at(at) else Qt.CursorShape.CrossCursor

    def press(self, pointer: Pointer) -> None:
        self._gesture, self._pressed, self._held = object(), pointer, self._handle_at(pointer.at)
        if self._held:
            self.session.mode.stroke = self._held[0]

    def drag(self, pointer: Pointer) -> None:
        session, start, label = self.session, self._pressed.at, choice_title(self._brush)
        drawn = [start, pointer.at]
        if self._brush == "radial":
            drawn.append(start + _turned(pointer.at - start))
        if self._held is None:
            if QLineF(start, pointer.at).length() >= SHORTEST_DRAG:
                stroke = Stroke(self._on_photo(drawn), brush=self._brush, exclude=self._pressed.alt)
                if regions.add_stroke(session, label, stroke, self._gesture) and session.selector:
                    self._held = len(session.selector.strokes) - 1, None, drawn
            return
        number, handle, spots = self._held
        if stroke_now := self._gradients().get(number):  # It may be undone with the button down.
            moved = drawn if handle is None else _moved(spots, handle, pointer.at - start)
            key = f"{session.selector_key}.strokes.{number}"
            changed = replace(stroke_now, points=self._on_photo(moved))
            session.editor.set(label, key, changed, self._gesture)

    def release(self) -> None:
        self._held, region = None, self.session.region
        if region and not changes_nothing(region):
            self.session.mode.just_selected = False  # Its effect shows where it reaches.

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        for stroke in self._gradients().values():
            spots = self._on_canvas(stroke)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for color, width in ((OUTLINE, 3), (QColor("white"), 1)):
                painter.setPen(QPen(color, width))
                painter.drawPath(_guides(spots))
            painter.setPen(QPen(OUTLINE, 2))
            painter.setBrush(theme.ACCENT)
            for handle in _handles(spots):
                painter.drawEllipse(handle, HANDLE_RADIUS, HANDLE_RADIUS)

    def _gradients(self) -> dict[int, Stroke]:
        strokes = enumerate(self.session.selector.strokes if self.session.selector else ())
        return {number: one for number, one in strokes if one.brush == self._brush and one.visible}

    def _handle_at(self, at: QPointF) -> tuple[int, int, Spots] | None:
        for number, stroke in reversed(self._gradients().items()):
            spots = self._on_canvas(stroke)
            for handle, spot in enumerate(_handles(spots)):
                if QLineF(spot, at).length() <= HANDLE_RADIUS + 4:
                    return number, handle, spots
        return None

    def _on_canvas(self, stroke: Stroke) -> Spots:
        return self.session.viewport.on_canvas(stroke.points)

    def _on_photo(self, spots: Spots) -> Points:
        points = map(self.session.viewport.to_photo, spots)
        return tuple((round(x, 5), round(y, 5)) for x, y in points)


def _turned(arrow: QPointF) -> QPointF:
    return QPointF(-arrow.y(), arrow.x())


def _handles(spots: Spots) -> Spots:
    """The first moves the whole gradient."""
    return spots if len(spots) == 3 else [(spots[0] + spots[1]) / 2, *spots]


def _moved(spots: Spots, handle: int, by: QPointF) -> Spots:
    if handle == 0:
        return [spot + by for spot in spots]
    if len(spots) == 2:
        return [spot + by * (index == handle - 1) for index, spot in enumerate(spots)]
    # An ellipse's other axis keeps its length, and stays square to this one.
    centre, end = spots[0], spots[handle] + by
    other = QLineF(centre, centre + _turned(end - centre) * (1 if handle == 1 else -1))
    other.setLength(QLineF(centre, spots[3 - handle]).length())
    return [centre, end, other.p2()] if handle == 1 else [centre, other.p2(), end]


def _guides(spots: Spots) -> QPainterPath:
    path, axes = QPainterPath(), [spot - spots[0] for spot in spots[1:]]
    if len(spots) == 3:
        path.addEllipse(QPointF(), 1, 1)
        frame = [value for point in (*axes, spots[0]) for value in (point.x(), point.y())]
        return QTransform(*frame).map(path)
    across = _turned(axes[0]) * (LONG_LINE / max(QLineF(*spots).length(), 1e-6))
    for spot in spots:
        path.moveTo(spot - across)
        path.lineTo(spot + across)
    return path
