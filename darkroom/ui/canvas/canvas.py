"""The widget that shows the photo, and hands the pointer to the current tool."""

from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QEnterEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPointingDevice,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QWidget

from darkroom.ui import theme
from darkroom.ui.canvas.drawing import Drawing
from darkroom.ui.state.mode import ToolName
from darkroom.ui.state.session import Session
from darkroom.ui.tools.crop import CropTool
from darkroom.ui.tools.gradients import GradientTool
from darkroom.ui.tools.guides import Guides
from darkroom.ui.tools.healing import HealTool
from darkroom.ui.tools.painting import Brush, DodgeBurn, Eraser
from darkroom.ui.tools.picking import BaseTool, Eyedropper, FocusTool, MixerTool, Picker
from darkroom.ui.tools.removing import RemoveTool, SourceTool
from darkroom.ui.tools.spots import BlemishTool, DustTool
from darkroom.ui.tools.tool import Hand, Pointer, Tool
from darkroom.ui.work.renderer import Renderer

ZOOM_STEP = 1.25
DIVIDER_REACH = 9
_RESIZED = QEvent.Type.Resize, QEvent.Type.DevicePixelRatioChange, QEvent.Type.Show


class Divider(Tool):
    """Drags the line between before and after."""

    def __init__(self, session: Session, canvas: QWidget) -> None:
        super().__init__(session)
        self._canvas = canvas

    def is_under(self, at: QPointF) -> bool:
        split = self.session.mode.split
        return split is not None and abs(at.x() - split * self._canvas.width()) <= DIVIDER_REACH

    def cursor(self, at: QPointF) -> Qt.CursorShape:
        return Qt.CursorShape.SplitHCursor

    def drag(self, pointer: Pointer) -> None:
        self.session.mode.split = min(max(pointer.at.x() / self._canvas.width(), 0.02), 0.98)


class Canvas(QWidget):
    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__()
        self._session, self._drawing = session, Drawing(session, renderer)
        dodge_burn = DodgeBurn(session)
        self._tools: dict[ToolName, Tool] = {
            "brush": Brush(session),
            "eraser": Eraser(session),
            "linear": GradientTool(session, "linear"),
            "radial": GradientTool(session, "radial"),
            "pick": Picker(session),
            "dodge": dodge_burn,
            "burn": dodge_burn,
            "crop": CropTool(session),
            "hand": Hand(session),
            "eyedropper": Eyedropper(session),
            "remove": RemoveTool(session),
            "source": SourceTool(session),
            "dust": DustTool(session),
            "blemishes": BlemishTool(session),
            "base": BaseTool(session),
            "focus": FocusTool(session),
            "heal": HealTool(session),
            "guides": Guides(session, "guides"),
            "horizon": Guides(session, "horizon"),
            "mixer": MixerTool(session),
        }
        self._divider = Divider(session, self)
        self._held: tuple[Tool, Qt.MouseButton] | None = None
        self.pointer: QPointF | None = None
        self._space_down = False

        self.setAccessibleName("Photo")
        self.setMouseTracking(True)
        self.setMinimumSize(240, 160)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        for signal in (session.changed, session.viewport.changed, renderer.drawn):
            signal.connect(self._refresh)
        session.hovering.changed.connect(self.update)
        session.opened.connect(self._let_go)

    def event(self, event: QEvent) -> bool:
        if event.type() in _RESIZED:
            self._session.viewport.resize(QSizeF(self.size()), self.devicePixelRatioF())
        elif isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self._session.viewport.zoom_by(1 + event.value(), event.position())
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.CANVAS)
            if self._session.source:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._drawing.paint(painter, QRectF(self.rect()))
                tool = self._tools[self._session.mode.tool]
                tool.paint(painter, self.pointer if self._tool() is tool else None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pointer, button = event.position(), event.button()
        if self._held or not self._session.source or button == Qt.MouseButton.RightButton:
            return
        tool = self._tool() if button == Qt.MouseButton.LeftButton else self._tools["hand"]
        self._held = tool, button
        self._tools["brush"].hover(None)
        tool.press(_pointer(event))
        self._refresh()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = event.position()
        if self._held:
            self._held[0].drag(_pointer(event))
        elif self._session.source:
            self._tool().hover(self.pointer)
        self._refresh()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held and self._held[1] == event.button():
            self._let_go()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        notches = (turn.y() or turn.x()) / 120  # Some systems turn Shift and the wheel sideways.
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if not self._tool().wheel(notches, shift, event.position()):
            self._session.viewport.zoom_by(ZOOM_STEP**notches, event.position())

    def enterEvent(self, event: QEnterEvent) -> None:
        """Takes the keyboard, so that Space pans without a click first, which would paint."""
        self.pointer = event.position()
        if not isinstance(QApplication.focusWidget(), QLineEdit | QAbstractSpinBox):
            self.setFocus()

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self._tools["brush"].hover(None)
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        mode = self._session.mode
        if event.key() == Qt.Key.Key_Space:
            self._hold_space(True)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and mode.tool in (
            "crop",
            "guides",
        ):
            mode.tool = "brush"
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._hold_space(False)
        else:
            event.ignore()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._hold_space(False)

    def _tool(self) -> Tool:
        if self._held:
            return self._held[0]
        if self._space_down:
            return self._tools["hand"]
        if self.pointer is not None and self._divider.is_under(self.pointer):
            return self._divider
        return self._tools[self._session.mode.tool]

    def _hold_space(self, down: bool) -> None:
        self._space_down = down
        self._refresh()

    def _let_go(self) -> None:
        if self._held:
            (tool, _), self._held = self._held, None
            tool.release()
            self._refresh()

    def _refresh(self) -> None:
        if self.pointer is not None:
            self.setCursor(self._tool().cursor(self.pointer))
        self.update()


def _pointer(event: QMouseEvent) -> Pointer:
    """Qt turns a pen's events into a mouse's, and keeps their pressure."""
    is_pen = event.pointerType() == QPointingDevice.PointerType.Pen
    alt = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
    return Pointer(event.position(), alt, event.point(0).pressure() if is_pen else None)
