"""Lines drawn along what should be upright or level."""

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter, QPen

from darkroom.engine import interface as engine
from darkroom.ui import theme
from darkroom.ui.state.mode import ToolName
from darkroom.ui.state.session import Session
from darkroom.ui.tools.marks import OUTLINE
from darkroom.ui.tools.tool import Pointer, Tool

SHORTEST, REACH = 20, 9
MOST_LINES = 4
Spot = tuple[float, float]


class Guides(Tool):
    """They last while the tool is in hand. Their ends can be dragged."""

    def __init__(self, session: Session, name: ToolName) -> None:
        super().__init__(session)
        self._name = name
        self._lines: list[tuple[Spot, Spot]] = []
        session.opened.connect(self._lines.clear)
        session.mode.changed.connect(self._forget)

    def _forget(self) -> None:
        if self.session.mode.tool != self._name:
            self._lines.clear()

    def press(self, pointer: Pointer) -> None:
        viewport = self.session.viewport
        fixed = spot = viewport.to_photo(pointer.at)
        for line in self._lines:
            near = [QLineF(end, pointer.at).length() <= REACH for end in viewport.on_canvas(line)]
            if any(near):
                fixed = line[near[0]]
                self._lines.remove(line)
                break
        self._lines.append((fixed, spot))

    def drag(self, pointer: Pointer) -> None:
        if self._lines:
            self._lines[-1] = self._lines[-1][0], self.session.viewport.to_photo(pointer.at)

    def release(self) -> None:
        if (
            not self._lines
            or QLineF(*self.session.viewport.on_canvas(self._lines[-1])).length() < SHORTEST
        ):
            del self._lines[-1:]
            return
        del self._lines[:-MOST_LINES]
        lines = [*self._lines]
        self.session.change_later(
            "Perspective",
            lambda source, edit: engine.workshop().with_lines(source.pipeline(), edit, lines),
            key="perspective",
        )
        if self._name == "horizon":  # One line is all that it takes.
            self.session.mode.tool = "brush"

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        for line in self._lines:
            ends = self.session.viewport.on_canvas(line)
            for color, width in ((OUTLINE, 3), (theme.ACCENT, 1.5)):
                painter.setPen(QPen(color, width))
                painter.drawLine(*ends)
                for end in ends:
                    painter.drawEllipse(end, 4, 4)
