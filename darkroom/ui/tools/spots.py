"""Reviewing the spots that were found. A click on a ring keeps it, and one elsewhere heals."""

from abc import abstractmethod
from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from darkroom.edit.keys import get
from darkroom.edit.removing import Spot, kept_for
from darkroom.edit.strokes import Repair
from darkroom.engine import interface as engine
from darkroom.ui import theme
from darkroom.ui.state.session import Session
from darkroom.ui.tools.dabbing import REACH, Dabbing
from darkroom.ui.tools.marks import draw_ring
from darkroom.ui.tools.tool import Pointer


class Reviewing(Dabbing[Repair]):
    KEY: str
    """Of the points that are to stay."""

    @abstractmethod
    def spots(self) -> tuple[Spot, ...]: ...

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        is_ring = self._spot_at(at)
        return Qt.CursorShape.PointingHandCursor if is_ring else Qt.CursorShape.CrossCursor

    def press(self, pointer: Pointer) -> None:
        editor, keep = self.session.editor, get(self.session.edit, self.KEY)
        if (spot := self._spot_at(pointer.at)) is None:
            self.begin(replace(self.session.mode.healer, clone=False, opacity=1), pointer.at)
        elif kept := kept_for(spot, keep):
            editor.set("Remove a spot", self.KEY, [one for one in keep if one not in kept])
        else:
            editor.set("Keep a spot", self.KEY, [*keep, spot[:2]])

    def finish(self, path: Repair) -> None:
        index = len(self.session.edit.heal.strokes)
        self.session.editor.set("Heal", f"heal.strokes.{index}", path)

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        super().paint(painter, pointer)
        session = self.session
        for spot, centre, radius in self._rings():
            draw_ring(painter, centre, radius)
            if kept_for(spot, get(session.edit, self.KEY)):
                painter.setPen(QPen(theme.ACCENT, 2))
                painter.drawEllipse(centre, radius, radius)
        if pointer is not None and not self._spot_at(pointer):
            draw_ring(painter, pointer, session.viewport.length(session.mode.healer.radius))

    def _rings(self) -> list[tuple[Spot, QPointF, float]]:
        spots, viewport = self.spots(), self.session.viewport
        centres = viewport.on_canvas(tuple(one[:2] for one in spots))
        radii = (max(viewport.length(one[2]), REACH) for one in spots)
        return list(zip(spots, centres, radii, strict=True))

    def _spot_at(self, at: QPointF) -> Spot | None:
        near = (
            one for one, centre, radius in self._rings() if QLineF(centre, at).length() <= radius
        )
        return next(near, None)


class DustTool(Reviewing):
    KEY = "remove.keep"

    def spots(self) -> tuple[Spot, ...]:
        return self.session.removing.dust or ()


class BlemishTool(Reviewing):
    KEY = "portrait.keep"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._spots: tuple[Spot, ...] = ()
        self._asked: object = None
        session.changed.connect(self._find)
        session.opened.connect(lambda: setattr(self, "_spots", ()))

    def spots(self) -> tuple[Spot, ...]:
        return self._spots

    def _find(self) -> None:
        session, source, edit = self.session, self.session.source, self.session.edit
        asked = source and source.path, edit.portrait, edit.heal
        if source is None or session.mode.tool != "blemishes" or asked == self._asked:
            return
        self._asked = asked

        def done(spots: tuple[Spot, ...]) -> None:
            self._spots = spots if source is session.source else ()
            session.changed.emit()

        session.workers.chores.submit(
            lambda _: engine.workshop().blemishes(source.pipeline(), edit), done, key=id(self)
        )
