"""Which part of the photo is on the canvas, and how large."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, QSizeF, Signal
from PySide6.QtGui import QTransform

from darkroom.edit.sections import Crop
from darkroom.edit.strokes import Points
from darkroom.engine.interface import Framing, Warp, framing
from darkroom.imaging.geometry import Size

Window = tuple[int, int, int, int]
MARGIN = 14
CLOSEST = 16.0


@dataclass(frozen=True)
class Shot:
    """The pixels to ask the engine for."""

    photo: Size
    crop: Crop
    side: int
    window: Window | None = None

    @property
    def framing(self) -> Framing:
        return framing(self.photo, self.crop, self.side)

    @property
    def to_photo(self) -> QTransform:
        """From these pixels to fractions of the uncropped photo."""
        x, y = self.window[:2] if self.window else (0, 0)
        return QTransform.fromTranslate(x, y) * _to_photo(self.framing)

    def at_most(self, pixels: int) -> "Shot":
        """The same view, shrunk by a whole factor."""
        width, height = self.window[2:] if self.window else self.framing.size
        factor = math.ceil(math.sqrt(width * height / pixels))
        small = Shot(self.photo, self.crop, max(1, self.side // factor))
        if self.window is None:
            return small
        x, y, across, down = (value / factor for value in self.window)
        return small.showing(QRectF(x, y, across, down))

    def showing(self, part: QRectF) -> "Shot":
        width, height = self.framing.size
        x = min(max(math.floor(part.left()), 0), width - 1)
        y = min(max(math.floor(part.top()), 0), height - 1)
        right = max(min(math.ceil(part.right()), width), x + 1)
        bottom = max(min(math.ceil(part.bottom()), height), y + 1)
        window = x, y, right - x, bottom - y
        whole = window == (0, 0, width, height)
        return Shot(self.photo, self.crop, self.side, None if whole else window)


class Viewport(QObject):
    """Zoom is in device pixels to each of the photo's, so 1 is sharp at any desktop scale."""

    changed = Signal()
    zoomed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.ratio = 1.0
        self.warp: Warp | None = None
        """From the frame, which the transforms here lead to, on to the photo."""
        self._canvas = QSizeF(640, 480)
        self._photo: Size = (1, 1)
        self._crop = Crop()
        self._tilt = 0.0
        self._zoom: float | None = None
        self._centre = QPointF(0.5, 0.5)
        self._lay_out()

    @property
    def fits(self) -> bool:
        return self._zoom is None

    def resize(self, canvas: QSizeF, ratio: float) -> None:
        if (canvas * ratio, ratio) != (self._canvas, self.ratio):
            self._canvas, self.ratio = canvas * ratio, ratio
            self._lay_out()

    def show(self, photo: Size, crop: Crop, tilt: float = 0) -> None:
        """`tilt` turns the picture on screen only, as the crop tool needs."""
        if (photo, crop, tilt) != (self._photo, self._crop, self._tilt):
            self._photo, self._crop, self._tilt = photo, crop, tilt
            self._lay_out()

    def fit(self) -> None:
        self._zoom, self._centre = None, QPointF(0.5, 0.5)
        self._lay_out()

    def zoom_to(self, zoom: float, about: QPointF | None = None) -> None:
        """Keeps the spot under `about`, a point on the canvas, where it is."""
        middle = QPointF(self._canvas.width(), self._canvas.height()) / 2
        offset = about * self.ratio - middle if about is not None else QPointF()
        zoom = min(zoom, CLOSEST)
        self._shift(offset * (1 - self.zoom / zoom))
        self._zoom = zoom
        self._lay_out()
        self.zoomed.emit()

    def follow(self, other: "Viewport") -> None:
        """Looks at the same part of its own photo, as closely."""
        if (self._zoom, self._centre) != (other._zoom, other._centre):
            self._zoom, self._centre = other._zoom, QPointF(other._centre)
            self._lay_out()

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        zoom, fitting = self.zoom * factor, self._fitting_zoom()
        if (self.zoom - 1) * (zoom - 1) < 0:
            self.zoom_to(1, about)  # Stop at 1:1 on the way past.
        elif zoom <= min(fitting, 1) * 1.001:
            self.fit()
        else:
            self.zoom_to(zoom, about)

    def pan(self, by: QPointF) -> None:
        self._shift(-by * self.ratio)
        self._lay_out()

    def to_frame(self, point: QPointF) -> tuple[float, float]:
        """From the canvas to fractions of the corrected, uncropped picture, where a crop lies."""
        spot = self.to_canvas.inverted()[0].map(point)
        return spot.x(), spot.y()

    def to_photo(self, point: QPointF) -> tuple[float, float]:
        """From the canvas to fractions of the photo itself, where strokes lie."""
        spot = self.to_frame(point)
        x, y = self.warp.to_photo(*np.array(spot)).tolist() if self.warp else spot
        return x, y

    def on_canvas(self, points: Points) -> list[QPointF]:
        spots = (
            self.warp.from_photo(*np.transpose(points)).T.tolist()
            if self.warp and points
            else points
        )
        return [self.to_canvas.map(QPointF(*spot)) for spot in spots]

    def length(self, fraction: float) -> float:
        """A fraction of the photo's longer side, on the canvas."""
        return fraction * max(self._photo) * self.zoom / self.ratio

    @property
    def full_size(self) -> Size:
        return framing(self._photo, self._crop).size

    def _fitting_zoom(self) -> float:
        (width, height), margins = self.full_size, 2 * MARGIN * self.ratio
        across, down = self._canvas.width() - margins, self._canvas.height() - margins
        return min(max(across, 1) / width, max(down, 1) / height)

    def _shift(self, device_pixels: QPointF) -> None:
        width, height = self.full_size
        self._centre += QPointF(device_pixels.x() / width, device_pixels.y() / height) / self.zoom

    def _lay_out(self) -> None:
        self.zoom: float = self._zoom or self._fitting_zoom()
        side = max(1, round(max(self.full_size) * min(self.zoom, 1)))
        whole, enlarged = Shot(self._photo, self._crop, side), max(self.zoom, 1)
        width, height = (length * enlarged for length in whole.framing.size)
        across, down = self._canvas.width(), self._canvas.height()
        self._centre = QPointF(
            _within_reach(self._centre.x(), width, across),
            _within_reach(self._centre.y(), height, down),
        )
        left = round(across / 2 - self._centre.x() * width)
        top = round(down / 2 - self._centre.y() * height)
        placed = QTransform(enlarged, 0, 0, enlarged, left, top)
        turned = QTransform().translate(across / 2, down / 2).rotate(self._tilt)
        turned.translate(-across / 2, -down / 2)
        to_points = QTransform.fromScale(1 / self.ratio, 1 / self.ratio)

        visible = (placed * turned).inverted()[0].mapRect(QRectF(0, 0, across, down))
        self.shot: Shot = whole if self.fits else whole.showing(visible)
        self.to_device: QTransform = whole.to_photo.inverted()[0] * placed * turned
        self.to_canvas: QTransform = self.to_device * to_points
        self.bounds: QRectF = to_points.mapRect(QRectF(left, top, width, height))
        self.changed.emit()


def _within_reach(centre: float, picture: float, canvas: float) -> float:
    """A picture is centred if it fits, and otherwise covers the canvas."""
    half = min(canvas / picture, 1) / 2
    return min(max(centre, half), 1 - half)


def _to_photo(framed: Framing) -> QTransform:
    (xx, xy, x), (yx, yy, y) = framed.matrix[:2].tolist()
    width, height = framed.frame
    return QTransform(xx, yx, xy, yy, x, y) * QTransform.fromScale(1 / width, 1 / height)
