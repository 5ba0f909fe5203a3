"""The healing brush. A repair is made when the button is let go."""

from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from darkroom.edit.strokes import MOST_POINTS, Heal, Repair
from darkroom.engine import interface as engine
from darkroom.ui import theme
from darkroom.ui.state.session import Session
from darkroom.ui.tools.marks import INCLUDED, draw_path, draw_ring
from darkroom.ui.tools.painting import POINT_SPACING
from darkroom.ui.tools.tool import Pointer, Tool, on_photo

REACH = 7


class HealTool(Tool):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.sources: dict[Repair, tuple[float, float]] = {}
        self._asked: object = None
        self._drawn: Repair | None = None
        self._moving: object = None
        """The gesture that drags a source."""
        self._last = QPointF()
        session.changed.connect(self._find_sources)

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        is_handle = self._is_on_source(at) or self._repair_at(at) is not None
        return Qt.CursorShape.PointingHandCursor if is_handle else Qt.CursorShape.CrossCursor

    def press(self, pointer: Pointer) -> None:
        mode = self.session.mode
        if self._is_on_source(pointer.at):
            self._moving = object()
        elif (index := self._repair_at(pointer.at)) is not None:
            mode.repair = index
        else:
            self._drawn, self._last = (
                replace(mode.healer, points=(self._spot(pointer),)),
                pointer.at,
            )

    def drag(self, pointer: Pointer) -> None:
        if self._moving and self._chosen():
            key = f"heal.strokes.{self.session.mode.repair}.source"
            self.session.editor.set("Move the source", key, [self._spot(pointer)], self._moving)
        elif (drawn := self._drawn) and QLineF(self._last, pointer.at).length() >= POINT_SPACING:
            points = (*drawn.points, self._spot(pointer))[:MOST_POINTS]
            self._drawn, self._last = replace(drawn, points=points), pointer.at

    def release(self) -> None:
        session, drawn, self._drawn, self._moving = self.session, self._drawn, None, None
        if drawn and any(on_photo(point, drawn.radius) for point in drawn.points):
            index = len(session.edit.heal.strokes)
            if session.editor.set(
                "Clone" if drawn.clone else "Heal", f"heal.strokes.{index}", drawn
            ):
                session.mode.repair = index

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        viewport, chosen = self.session.viewport, self._chosen()
        if self._drawn:
            draw_path(
                painter,
                self._drawn,
                viewport.on_canvas,
                viewport.length(self._drawn.radius),
                INCLUDED,
            )
        if pointer is None:  # With the pointer off the photo, the result can be judged.
            return
        painter.setPen(QPen(QColor(0, 0, 0, 150), 1))
        painter.setBrush(theme.TEXT)
        for pin in self._pins():
            painter.drawEllipse(pin, 2.5, 2.5)
        if chosen and (source := self._source()) is not None:
            place, radius = viewport.on_canvas(chosen.points[:1])[0], viewport.length(chosen.radius)
            draw_ring(painter, place, radius)
            painter.setPen(QPen(theme.ACCENT, 1.5))
            painter.drawEllipse(source, max(radius, REACH), max(radius, REACH))
            painter.drawLine(source, place)
        if not self._is_on_source(pointer):
            draw_ring(painter, pointer, viewport.length(self.session.mode.healer.radius))

    def _spot(self, pointer: Pointer) -> tuple[float, float]:
        x, y = (
            round(min(max(one, -1), 2), 5) for one in self.session.viewport.to_photo(pointer.at)
        )
        return x, y

    def _chosen(self) -> Repair | None:
        index, strokes = self.session.mode.repair, self.session.edit.heal.strokes
        return strokes[index] if index is not None and index < len(strokes) else None

    def _source(self) -> QPointF | None:
        chosen = self._chosen()
        spot = chosen and (chosen.source[0] if chosen.source else self.sources.get(chosen))
        return self.session.viewport.on_canvas((spot,))[0] if spot else None

    def _is_on_source(self, at: QPointF) -> bool:
        source, chosen = self._source(), self._chosen()
        reach = max(self.session.viewport.length(chosen.radius), REACH) if chosen else 0
        return source is not None and QLineF(source, at).length() <= reach

    def _pins(self) -> list[QPointF]:
        firsts = (
            one.points[0] if one.points else (-9.0, -9.0) for one in self.session.edit.heal.strokes
        )
        return self.session.viewport.on_canvas(tuple(firsts))

    def _repair_at(self, at: QPointF) -> int | None:
        near = (n for n, pin in enumerate(self._pins()) if QLineF(pin, at).length() <= REACH)
        return max(near, default=None)

    def _find_sources(self) -> None:
        session, edit = self.session, self.session.edit
        source, asked = session.source, (session.source and session.source.path, edit.heal)
        if (
            source is None
            or session.mode.tool != "heal"
            or edit.heal == Heal()
            or asked == self._asked
        ):
            return
        self._asked = asked

        def done(sources: dict[Repair, tuple[float, float]]) -> None:
            self.sources = sources
            session.changed.emit()

        session.workers.render.submit(
            lambda _: engine.workshop().heal_sources(source.photo(), edit), done, key="sources"
        )
