"""Painting the photo, its overlays and its "before"."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from darkroom.edit.strokes import GRADIENT_POINTS, PICKING
from darkroom.ui import theme
from darkroom.ui.state.session import Session
from darkroom.ui.tools.marks import draw_path, stroke_color
from darkroom.ui.work.frames import Sheet
from darkroom.ui.work.renderer import Renderer

PIXELS_SHOW_FROM = 2
_CHOSEN_STROKE = QColor(232, 160, 76, 170)


class Drawing:
    """Whatever has been rendered is drawn where it belongs now, so zooming never waits."""

    def __init__(self, session: Session, renderer: Renderer) -> None:
        self._session, self._renderer = session, renderer

    def paint(self, painter: QPainter, area: QRectF) -> None:
        mode = self._session.mode
        if mode.before:
            self._paint_before(painter, area)
            return
        self._paint_sheets(painter, self._after(), area)
        if mode.split is not None:
            self._paint_split(painter, area, mode.split)
        elif mode.proof:
            paint_tag(painter, f"Proof: {mode.proof[0].stem}", self._shown(area))
        elif mode.layer:
            paint_tag(painter, f"{mode.layer.capitalize()} layer", self._shown(area))
        self._paint_strokes(painter)

    def _after(self) -> list[Sheet]:
        frame, overview = self._renderer.frame, self._renderer.overview
        if frame is None:
            return [self._glimpse()]
        sheets, shot = [frame.picture, *frame.overlays], self._session.viewport.shot
        if frame.request.shot == shot:
            return sheets
        beneath = [overview.picture] if overview and overview is not frame else []
        if overview is None or overview.request.shot.crop != shot.crop:
            beneath.insert(0, self._glimpse())
        return beneath + sheets

    def _paint_before(self, painter: QPainter, area: QRectF) -> None:
        before, compared = self._renderer.before, self._session.mode.compared
        covered = before and before.request.shot == self._session.viewport.shot
        sheets = ([] if covered else [self._glimpse()]) + ([before.picture] if before else [])
        self._paint_sheets(painter, sheets, area)
        paint_tag(painter, compared.name if compared else "Before", self._shown(area))

    def _paint_split(self, painter: QPainter, area: QRectF, split: float) -> None:
        x, shown = round(area.width() * split), self._shown(area)
        self._paint_before(painter, QRectF(0, 0, x, area.height()))
        paint_tag(painter, "After", shown, on_right=True)
        painter.setPen(QPen(theme.TEXT, 1.5))
        painter.setBrush(theme.PANEL)
        painter.drawLine(QLineF(x, shown.top(), x, shown.bottom()))
        painter.drawEllipse(QPointF(x, shown.center().y()), 8, 8)

    def _paint_strokes(self, painter: QPainter) -> None:
        mode, selector, viewport = (
            self._session.mode,
            self._session.selector,
            self._session.viewport,
        )
        for number, stroke in enumerate(selector.strokes if selector else ()):
            chosen = number == mode.stroke and mode.just_selected
            if stroke.brush in GRADIENT_POINTS:
                continue  # Their tools draw them.
            if chosen or (stroke.visible and mode.shows_region and stroke.brush in PICKING):
                color = _CHOSEN_STROKE if chosen else stroke_color(stroke)
                radius = viewport.length(stroke.radius) if chosen else 1.5
                draw_path(painter, stroke, viewport.on_canvas, radius, color)

    def _glimpse(self) -> Sheet:
        image = self._session.glimpse
        return Sheet(image, QTransform.fromScale(1 / image.width(), 1 / image.height()))

    def _shown(self, area: QRectF) -> QRectF:
        return area & self._session.viewport.bounds

    def _paint_sheets(self, painter: QPainter, sheets: list[Sheet], area: QRectF) -> None:
        viewport = self._session.viewport
        blocky = viewport.zoom >= PIXELS_SHOW_FROM and not viewport.fits
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setClipRect(area if self._session.mode.tool == "crop" else self._shown(area))
        for sheet in sheets:
            placed = without_rounding_error(sheet.to_photo * viewport.to_device)
            smooth = placed.isScaling() and not blocky
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, smooth)
            painter.setTransform(placed * QTransform.fromScale(*[1 / viewport.ratio] * 2))
            painter.drawImage(0, 0, sheet.image)
        painter.restore()


def without_rounding_error(to: QTransform) -> QTransform:
    """So that a frame made for this view is copied pixel for pixel."""
    entries = to.m11(), to.m12(), to.m21(), to.m22(), to.dx(), to.dy()
    return QTransform(*(round(entry, 7) for entry in entries))


def paint_tag(painter: QPainter, text: str, within: QRectF, *, on_right: bool = False) -> None:
    metrics = painter.fontMetrics()
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, 240)
    tag = QRectF(0, 0, metrics.horizontalAdvance(text) + 16, metrics.height() + 6)
    left = within.right() - tag.width() - 8 if on_right else within.left() + 8
    tag.moveTo(left, within.bottom() - tag.height() - 8)
    if within.width() > tag.width():
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(0, 0, 0, 160))
        painter.drawRoundedRect(tag, 4, 4)
        painter.setPen(theme.TEXT)
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)
