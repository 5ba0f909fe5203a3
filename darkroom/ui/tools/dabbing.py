"""What the retouching tools share: a path that counts when the button is let go, and pins."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Generic, TypeVar

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter, QPen

from darkroom.edit.strokes import MOST_POINTS, Path, SensorPath
from darkroom.ui import theme
from darkroom.ui.state.session import Session
from darkroom.ui.tools.marks import INCLUDED, OUTLINE, draw_path
from darkroom.ui.tools.painting import POINT_SPACING
from darkroom.ui.tools.tool import Pointer, Tool, on_photo

REACH = 7
AnyPath = TypeVar("AnyPath", bound=SensorPath)


class Dabbing(Tool, ABC, Generic[AnyPath]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.drawn: AnyPath | None = None
        self._last = QPointF()

    @abstractmethod
    def finish(self, path: AnyPath) -> None:
        """Adds it to the edit."""

    def begin(self, brush: AnyPath, at: QPointF) -> None:
        orientation = self.session.facts.orientation if self.session.facts else None
        self.drawn = replace(brush, points=(self.spot(at),), orientation=orientation)
        self._last = at

    def drag(self, pointer: Pointer) -> None:
        if self.drawn and QLineF(self._last, pointer.at).length() >= POINT_SPACING:
            points = (*self.drawn.points, self.spot(pointer.at))[:MOST_POINTS]
            self.drawn, self._last = replace(self.drawn, points=points), pointer.at

    def release(self) -> None:
        drawn, self.drawn = self.drawn, None
        if drawn and any(on_photo(point, drawn.radius) for point in drawn.points):
            self.finish(drawn)

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        if self.drawn:
            viewport = self.session.viewport
            radius = viewport.length(self.drawn.radius)
            draw_path(painter, self.drawn, viewport.on_canvas, radius, INCLUDED)

    def spot(self, at: QPointF) -> tuple[float, float]:
        x, y = (round(min(max(one, -1), 2), 5) for one in self.session.viewport.to_photo(at))
        return x, y

    def paint_pins(self, painter: QPainter, paths: Sequence[Path], chosen: int | None) -> None:
        painter.setPen(QPen(OUTLINE, 1))
        for index, pin in enumerate(self._pins(paths)):
            painter.setBrush(theme.ACCENT if index == chosen else theme.TEXT)
            painter.drawEllipse(pin, *[4 if index == chosen else 3] * 2)

    def pin_at(self, at: QPointF, paths: Sequence[Path]) -> int | None:
        near = (n for n, pin in enumerate(self._pins(paths)) if QLineF(pin, at).length() <= REACH)
        return max(near, default=None)

    def _pins(self, paths: Sequence[Path]) -> list[QPointF]:
        firsts = (one.points[0] if one.points else (-9.0, -9.0) for one in paths)
        return self.session.viewport.on_canvas(tuple(firsts))
