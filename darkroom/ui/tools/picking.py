"""The tools that ask about one spot of the photo."""

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from darkroom.edit.keys import get, put
from darkroom.edit.plain import PlainEdit
from darkroom.engine import interface as engine
from darkroom.ui import theme
from darkroom.ui.state.session import IN_HAND, Session
from darkroom.ui.tools.marks import OUTLINE, draw_ring
from darkroom.ui.tools.tool import Pointer, Tool, on_photo
from darkroom.ui.work.source import Source

PIN_RADIUS = 6
FULL_DRAG = 200


class Picker(Tool):
    """Selects the region under a click, or the one stroke whose pin is clicked."""

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        return Qt.CursorShape.PointingHandCursor

    def press(self, pointer: Pointer) -> None:
        session = self.session
        for (region, stroke), pin in self._pins().items():
            if QLineF(pin, pointer.at).length() <= PIN_RADIUS + 3:
                self._select(region, stroke)
                return
        source, edit, spot = session.source, session.edit, session.viewport.to_photo(pointer.at)
        if source and on_photo(spot):
            session.workers.render.submit(
                lambda _: engine.workshop().region_at(source.photo(), edit, *spot),
                self._select,
                key="pick",
                urgent=True,
            )

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        painter.setPen(QPen(OUTLINE, 2))
        for (region, _), pin in self._pins().items():
            painter.setBrush(theme.ACCENT if region == self.session.mode.region else theme.TEXT)
            painter.drawEllipse(pin, PIN_RADIUS, PIN_RADIUS)

    def _pins(self) -> dict[tuple[int, int], QPointF]:
        on_canvas = self.session.viewport.on_canvas
        return {
            (index, number): on_canvas((stroke.points[len(stroke.points) // 2],))[0]
            for index, region in enumerate(self.session.edit.regions)
            for number, stroke in enumerate(region.strokes)
            if stroke.points
        }

    def _select(self, region: int | None, stroke: int | None = None) -> None:
        mode = self.session.mode
        mode.term = None
        mode.region, mode.stroke, mode.just_selected = region, stroke, region is not None


class Eyedropper(Tool):
    """Sets the temperature and tint that make a spot neutral, then hands the brush back."""

    def press(self, pointer: Pointer) -> None:
        mode, (x, y) = self.session.mode, self.session.viewport.to_photo(pointer.at)
        if not on_photo((x, y)):
            return
        region = mode.region

        def balance(source: Source, edit: PlainEdit) -> PlainEdit:
            return engine.workshop().with_white_balance(source.photo(), edit, x, y, region)

        self.session.change_later("White balance", balance, key="white balance")
        mode.tool, mode.just_selected = "brush", False


class MixerTool(Tool):
    """A drag up or down moves the bands of the colour that it began on."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._gesture, self._start, self._rise = object(), 0.0, 0.0
        self._bands: dict[str, tuple[float, float]] = {}
        """For each key, its value when the drag began, and its share of the drag."""

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        return Qt.CursorShape.SizeVerCursor

    def press(self, pointer: Pointer) -> None:
        session = self.session
        source, edit, spot = session.source, session.edit, session.viewport.to_photo(pointer.at)
        self._gesture, self._start, self._rise, self._bands = object(), pointer.at.y(), 0, {}

        mixer = session.resolve(f"{IN_HAND}grade.mixer")

        def found(shares: dict[str, float]) -> None:
            keys = {f"{mixer}.{hue}.{session.mode.mixing}": one for hue, one in shares.items()}
            self._bands = {key: (get(edit, key), share) for key, share in keys.items()}
            self._move()

        if source and on_photo(spot):
            session.workers.render.submit(
                lambda _: engine.workshop().bands_at(source.photo(), edit, *spot),
                found,
                key="pick",
                urgent=True,
            )

    def drag(self, pointer: Pointer) -> None:
        self._rise = (self._start - pointer.at.y()) / FULL_DRAG
        self._move()

    def _move(self) -> None:
        edit = self.session.edit
        for key, (start, share) in self._bands.items():
            edit = put(edit, key, round(min(max(start + share * self._rise, -1), 1), 3))
        self.session.editor.apply("Grade: Mixer", edit, self._gesture)


class FocusTool(Tool):
    def press(self, pointer: Pointer) -> None:
        if on_photo(spot := self.session.viewport.to_photo(pointer.at)):
            self.session.editor.set("Focus", "lens_blur.focus", [round(one, 4) for one in spot])

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        if focus := self.session.edit.lens_blur.focus:
            draw_ring(painter, self.session.viewport.on_canvas(((focus[0], focus[1]),))[0], 12)


class BaseTool(Tool):
    """Takes a negative's base from a spot of unexposed film."""

    def press(self, pointer: Pointer) -> None:
        if on_photo(spot := self.session.viewport.to_photo(pointer.at)):
            self.session.change_later(
                "Film base",
                lambda source, edit: engine.workshop().with_base_at(source.pipeline(), edit, *spot),
                key="film base",
            )
            self.session.mode.tool = "hand"
