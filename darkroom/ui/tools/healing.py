"""The healing brush. A repair is made when the button is let go."""

from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from darkroom.edit.strokes import Heal, Repair
from darkroom.engine import interface as engine
from darkroom.ui import theme
from darkroom.ui.state.session import Session
from darkroom.ui.tools.dabbing import REACH, Dabbing
from darkroom.ui.tools.marks import draw_ring
from darkroom.ui.tools.tool import Pointer


class HealTool(Dabbing[Repair]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.sources: dict[Repair, tuple[float, float]] = {}
        self._asked: object = None
        self._moving: object = None
        """The gesture that drags a source."""
        session.changed.connect(self._find_sources)

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        is_handle = self._is_on_source(at) or self._repair_at(at) is not None
        return Qt.CursorShape.PointingHandCursor if is_handle else Qt.CursorShape.CrossCursor

    def press(self, pointer: Pointer) -> None:
        if self._is_on_source(pointer.at):
            self._moving = object()
        elif (index := self._repair_at(pointer.at)) is not None:
            mode, chosen = self.session.mode, self.session.edit.heal.strokes[index]
            mode.repair = index
            mode.healer = replace(
                mode.healer, clone=chosen.clone, feather=chosen.feather, opacity=chosen.opacity
            )
        else:
            self.begin(self.session.mode.healer, pointer.at)

    def drag(self, pointer: Pointer) -> None:
        super().drag(pointer)
        if self._moving and self._chosen():
            key = f"heal.strokes.{self.session.mode.repair}.source"
            self.session.editor.set("Move the source", key, [self.spot(pointer.at)], self._moving)

    def release(self) -> None:
        self._moving = None
        super().release()

    def finish(self, path: Repair) -> None:
        session, index = self.session, len(self.session.edit.heal.strokes)
        if session.editor.set("Clone" if path.clone else "Heal", f"heal.strokes.{index}", path):
            session.mode.repair = index

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        super().paint(painter, pointer)
        if pointer is None:  # With the pointer off the photo, the result can be judged.
            return
        viewport, chosen = self.session.viewport, self._chosen()
        self.paint_pins(painter, self.session.edit.heal.strokes, None)
        if chosen and (source := self._source()) is not None:
            place, radius = viewport.on_canvas(chosen.points[:1])[0], viewport.length(chosen.radius)
            draw_ring(painter, place, radius)
            painter.setPen(QPen(theme.ACCENT, 1.5))
            painter.drawEllipse(source, max(radius, REACH), max(radius, REACH))
            painter.drawLine(source, place)
        if not self._is_on_source(pointer):
            draw_ring(painter, pointer, viewport.length(self.session.mode.healer.radius))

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

    def _repair_at(self, at: QPointF) -> int | None:
        return self.pin_at(at, self.session.edit.heal.strokes)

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
