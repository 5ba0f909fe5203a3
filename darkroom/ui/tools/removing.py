"""The tools of Remove: for things, for where their fill comes from, and for dust."""

from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from darkroom.edit.removing import Spot, kept_for
from darkroom.edit.strokes import Path, Removal, Repair
from darkroom.ui import theme
from darkroom.ui.tools.dabbing import REACH, Dabbing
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


class DustTool(Dabbing[Repair]):
    """A click on a ring keeps that spot, or drops it again. A click elsewhere heals."""

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        return _POINTING if self._spot_at(at) else _CROSS

    def press(self, pointer: Pointer) -> None:
        if spot := self._spot_at(pointer.at):
            self.session.removing.keep_or_drop(spot)
        else:
            self.begin(replace(self.session.mode.healer, clone=False, opacity=1), pointer.at)

    def finish(self, path: Repair) -> None:
        index = len(self.session.edit.heal.strokes)
        self.session.editor.set("Heal", f"heal.strokes.{index}", path)

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        super().paint(painter, pointer)
        for spot, centre, radius in self._rings():
            draw_ring(painter, centre, radius)
            if kept_for(spot, self.session.edit.remove.keep):
                painter.setPen(QPen(theme.ACCENT, 2))
                painter.drawEllipse(centre, radius, radius)
        if pointer is not None and not self._spot_at(pointer):
            draw_ring(
                painter, pointer, self.session.viewport.length(self.session.mode.healer.radius)
            )

    def _rings(self) -> list[tuple[Spot, QPointF, float]]:
        spots, viewport = self.session.removing.dust or (), self.session.viewport
        centres = viewport.on_canvas(tuple(one[:2] for one in spots))
        radii = (max(viewport.length(one[2]), REACH) for one in spots)
        return list(zip(spots, centres, radii, strict=True))

    def _spot_at(self, at: QPointF) -> Spot | None:
        near = (
            one for one, centre, radius in self._rings() if QLineF(centre, at).length() <= radius
        )
        return next(near, None)
