"""The tools of Remove: for things, and for where their fill comes from."""

from dataclasses import replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from darkroom.edit.strokes import Path, Removal
from darkroom.ui.tools.dabbing import Dabbing
from darkroom.ui.tools.marks import EXCLUDED, draw_loops, draw_path, draw_ring
from darkroom.ui.tools.tool import Pointer, on_photo

_POINTING, _CROSS = Qt.CursorShape.PointingHandCursor, Qt.CursorShape.CrossCursor


class RemoveTool(Dabbing[Removal]):
    """Alt swaps the thing brush for paint."""

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        return _CROSS if self._removal_at(at) is None else _POINTING

    def press(self, pointer: Pointer) -> None:
        session, brush = self.session, self.session.mode.remover
        if not pointer.alt and (index := self._removal_at(pointer.at)) is not None:
            session.mode.removal = index
            return
        if brush.brush == "thing" and not session.vision.is_ready:
            brush = session.mode.remover = replace(brush, brush="paint")
            session.vision.offer("One click can remove a whole thing", "paint over it")
        self.begin(replace(brush, brush="paint") if pointer.alt else brush, pointer.at)

    def finish(self, path: Removal) -> None:
        self.session.removing.add(path)

    def hover(self, at: QPointF | None) -> None:
        session, brush, click = self.session, self.session.mode.remover, None
        is_pointing = at is not None and brush.brush == "thing" and session.vision.is_ready
        if at is not None and is_pointing and on_photo(spot := self.spot(at)):
            click = replace(brush, points=(spot,))
            session.hovering.wake()
        session.hovering.point_at(click)

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        super().paint(painter, pointer)
        if pointer is None:  # With the pointer off the photo, the result can be judged.
            return
        session, viewport = self.session, self.session.viewport
        if not (self.drawn or session.mode.before):
            draw_loops(painter, [viewport.on_canvas(one) for one in session.hovering.loops])
        self.paint_pins(painter, session.edit.remove.strokes, session.removing.index)
        draw_ring(painter, pointer, viewport.length(session.mode.remover.radius))

    def _removal_at(self, at: QPointF) -> int | None:
        return self.pin_at(at, self.session.edit.remove.strokes)


class SourceTool(Dabbing[Removal]):
    def press(self, pointer: Pointer) -> None:
        if pointer.alt:
            self.session.removing.change("Take from anywhere", sources=())
        else:
            self.begin(self.session.mode.sourcer, pointer.at)

    def finish(self, path: Removal) -> None:
        if chosen := self.session.removing.chosen:
            sources = (*chosen.sources, Path(path.points, path.radius))
            self.session.removing.change("Take from", sources=sources)

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        super().paint(painter, pointer)
        viewport, chosen = self.session.viewport, self.session.removing.chosen
        if pointer is not None and chosen:
            for path in chosen.sources:
                draw_path(painter, path, viewport.on_canvas, viewport.length(path.radius), EXCLUDED)
            self.paint_pins(painter, [chosen], 0)
            draw_ring(painter, pointer, viewport.length(self.session.mode.sourcer.radius))
