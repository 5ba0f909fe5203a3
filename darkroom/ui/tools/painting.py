"""The brushes. A stroke is in the edit from its first point, and is saved as it grows."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Generic, TypeVar

from PySide6.QtCore import QLineF, QPointF, QTimer
from PySide6.QtGui import QColor, QPainter

from darkroom.edit.keys import get, put
from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import changes_nothing
from darkroom.edit.settings import settings_of
from darkroom.edit.strokes import MOST_POINTS, PICKING, Path, Stroke, Touch
from darkroom.engine import interface as engine
from darkroom.ui.state import regions
from darkroom.ui.state.session import Session
from darkroom.ui.tools.marks import LOOP_BRUSHES, draw_loops, draw_path, draw_ring, stroke_color
from darkroom.ui.tools.tool import Pointer, Tool, on_photo
from darkroom.ui.work.source import Source

AnyPath = TypeVar("AnyPath", Stroke, Touch)
Sized = TypeVar("Sized", bound=Path)
SIMILARITY_BRUSHES = ("luminance", "lumachrome")
PROBED = (*SIMILARITY_BRUSHES, *LOOP_BRUSHES)
"""The brushes whose picked pixels are shown while they are drawn."""
EXTENT_STEP = 0.25
POINT_SPACING = 2.5
WHEEL_STEP = 1.12
PROBE_MS = 900


def scaled(path: Sized, name: str, factor: float) -> Sized:
    """With one of its numbers multiplied, as far as its slider goes."""
    setting = settings_of(Stroke)[name]
    low, high = setting.span or (setting.low, setting.high)
    return replace(path, **{name: round(min(max(getattr(path, name) * factor, low), high), 4)})


class PathTool(Tool, ABC, Generic[AnyPath]):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.path: AnyPath | None = None
        self.key: str | None = None
        """Where the path is in the edit. It has no place there until it touches the photo."""
        self.gesture = object()
        self._last = QPointF()

    @property
    @abstractmethod
    def label(self) -> str: ...

    @abstractmethod
    def begin(self, pointer: Pointer) -> AnyPath | None:
        """The path as it is before its first point."""

    @abstractmethod
    def place(self, path: AnyPath) -> str | None:
        """Adds the path to the edit, and gives its key."""

    def extended(self, path: AnyPath, pointer: Pointer) -> AnyPath:
        limits = settings_of(Stroke)["points"]
        spot = self.session.viewport.to_photo(pointer.at)
        x, y = (round(min(max(value, limits.low), limits.high), 5) for value in spot)
        return replace(path, points=(*path.points, (x, y)))

    def press(self, pointer: Pointer) -> None:
        self.path, self.key, self.gesture = self.begin(pointer), None, object()
        self._add_point(pointer)

    def drag(self, pointer: Pointer) -> None:
        if QLineF(self._last, pointer.at).length() >= POINT_SPACING:
            self._add_point(pointer)

    def release(self) -> None:
        self.path = self.key = None

    def update(self, path: AnyPath) -> None:
        if self.key and not self._still_in_edit(self.key):  # Undone with the button still down.
            self.path = self.key = None
            return
        self.path = path
        if self.key:
            self.session.editor.set(self.label, self.key, path, self.gesture)
        elif on_photo(path.points[-1], path.radius):
            self.key = self.place(path)
            self.path = path if self.key else None

    def _add_point(self, pointer: Pointer) -> None:
        self._last = pointer.at
        if self.path is not None and len(self.path.points) < MOST_POINTS:
            self.update(self.extended(self.path, pointer))

    def _still_in_edit(self, key: str) -> bool:
        try:
            return bool(get(self.session.edit, key) == self.path)
        except IndexError:
            return False


class Brush(PathTool[Stroke]):
    """Paints into the selected region, or starts one."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._probe_timer = QTimer(session, singleShot=True, interval=PROBE_MS)
        self._probe_timer.timeout.connect(self._stop_probing)

    @property
    def label(self) -> str:
        return "Stroke"

    def begin(self, pointer: Pointer) -> Stroke | None:
        self._probe_timer.stop()
        brush, takes_away = self.session.mode.brush, pointer.alt or self.session.mode.brush.exclude
        if takes_away and self.session.region is None:
            self.session.notices.tell("“Not this” takes away from a region. Paint one first.")
            return None
        if brush.brush == "thing" and not self.session.vision.is_ready:
            self.session.mode.brush = replace(brush, brush="basic")
            self.session.vision.offer()
        elif brush.brush == "thing":
            self.session.hovering.wake()
        return self._meaning(takes_away)

    def hover(self, at: QPointF | None) -> None:
        session, click = self.session, None
        if at is not None and session.mode.brush.brush == "thing" and session.vision.is_ready:
            click = self.extended(self._meaning(session.mode.brush.exclude), Pointer(at))
        session.hovering.point_at(click if click and on_photo(click.points[0]) else None)

    def _meaning(self, takes_away: bool) -> Stroke:
        """Strokes come before the inversion, and should do what they seem to."""
        selector = self.session.selector
        is_inverted = bool(
            selector and selector.invert and self.session.mode.brush.brush in PICKING
        )
        return replace(self.session.mode.brush, exclude=takes_away != is_inverted)

    def place(self, path: Stroke) -> str | None:
        return regions.add_stroke(self.session, self.label, path, self.gesture)

    def update(self, path: Stroke) -> None:
        super().update(path)
        self.session.mode.probe = self.path if self.key and path.brush in PROBED else None

    def release(self) -> None:
        stroke, key, region = self.path, self.key, self.session.region
        super().release()
        self.session.mode.probe = None
        if region and not changes_nothing(region):
            self.session.mode.just_selected = False  # Its effect shows where it reaches.
        if stroke and key and stroke.brush in LOOP_BRUSHES:

            def freeze(source: Source, edit: PlainEdit) -> PlainEdit:
                return put(edit, key, engine.workshop().frozen(source.photo(), edit, stroke))

            self.session.change_later(self.label, freeze, self.gesture)

    def wheel(self, notches: float, shift: bool, at: QPointF) -> bool:
        mode = self.session.mode
        if self.path is None and not shift:
            return False
        if mode.brush.brush == "thing":
            self._reach_further(notches)
            return True
        mode.brush = scaled(mode.brush, "similarity", WHEEL_STEP**notches)
        if self.path is not None:
            self.update(replace(self.path, similarity=mode.brush.similarity))
        elif mode.brush.brush in SIMILARITY_BRUSHES:
            mode.probe = self.extended(mode.brush, Pointer(at))
            self._probe_timer.start()
        return True

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        viewport, brush = self.session.viewport, self.session.mode.brush
        if self.path:
            radius = viewport.length(self.path.radius)
            draw_path(painter, self.path, viewport.on_canvas, radius, stroke_color(self.path))
        elif pointer is not None and brush.brush == "thing" and not self.session.mode.before:
            draw_loops(painter, [viewport.on_canvas(one) for one in self.session.hovering.loops])
        if pointer is not None and brush.brush not in LOOP_BRUSHES:
            draw_ring(painter, pointer, viewport.length(brush.radius))

    def _reach_further(self, notches: float) -> None:
        """Turns of the wheel are part of the stroke's own step, until something else is done."""
        key = self.key or regions.current_stroke(self.session, "thing")
        if key is None:
            return
        stroke = get(self.session.edit, key)
        extent = round(min(max(stroke.extent + EXTENT_STEP * notches, -1), 1), 3)
        self.session.mode.just_selected = True
        if self.path:
            self.update(replace(self.path, extent=extent))
        else:
            self.session.editor.set(self.label, f"{key}.extent", extent, self.gesture)

    def _stop_probing(self) -> None:
        self.session.mode.probe = None


class Eraser(PathTool[Stroke]):
    """Takes from the selected region exactly what it covers. With Alt, it paints that in."""

    @property
    def label(self) -> str:
        return "Paint in" if self.path and self.path.brush == "paint" else "Erase"

    def begin(self, pointer: Pointer) -> Stroke | None:
        if self.session.region is None and not pointer.alt:
            self.session.notices.tell("The eraser takes away from a region. Paint one first.")
            return None
        return replace(self.session.mode.eraser, brush="paint" if pointer.alt else "eraser")

    def place(self, path: Stroke) -> str | None:
        return regions.add_stroke(self.session, self.label, path, self.gesture)

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        if pointer is not None:
            radius = self.session.viewport.length(self.session.mode.eraser.radius)
            draw_ring(painter, pointer, radius)


class DodgeBurn(PathTool[Touch]):
    """Alt swaps one for the other."""

    @property
    def label(self) -> str:
        return self.path.brush.capitalize() if self.path else ""

    def begin(self, pointer: Pointer) -> Touch:
        dodging = (self.session.mode.tool == "dodge") != pointer.alt
        return replace(self.session.mode.touch, brush="dodge" if dodging else "burn")

    def place(self, path: Touch) -> str | None:
        key = f"dodge_burn.strokes.{len(self.session.edit.dodge_burn.strokes)}"
        return key if self.session.editor.set(self.label, key, path, self.gesture) else None

    def extended(self, path: Touch, pointer: Pointer) -> Touch:
        longer = super().extended(replace(path, pressures=()), pointer)
        if not path.pressures and (path.points or pointer.pressure is None):
            return longer
        pressure = 1 if pointer.pressure is None else round(min(max(pointer.pressure, 0), 1), 3)
        return replace(longer, pressures=(*path.pressures, pressure))

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        viewport = self.session.viewport
        if self.path:
            draw_path(painter, self.path, viewport.on_canvas, 1, QColor(255, 255, 255, 70))
        if pointer is not None:
            draw_ring(painter, pointer, viewport.length(self.session.mode.touch.radius))
