"""Arrays to Qt's images. Safe on any thread."""

import base64
import binascii

import numpy as np
from PySide6.QtGui import QColor, QImage, qRgba

from darkroom.imaging.arrays import Array, Pixels

BLOWN = QColor("#ff3b30")
BLOCKED = QColor("#2f7bff")


def to_image(pixels: Pixels) -> QImage:
    """A uint8 picture, colour or grey, in the format that Qt paints fastest."""
    layout = QImage.Format.Format_RGB888 if pixels.ndim == 3 else QImage.Format.Format_Grayscale8
    pixels = np.ascontiguousarray(pixels)
    return _borrowed(pixels, layout).convertToFormat(QImage.Format.Format_RGB32)


def tinted(mask: Array, color: QColor, opacity: float) -> QImage:
    """A uint8 mask as a wash of colour."""
    red, green, blue = color.red(), color.green(), color.blue()
    return _indexed(mask, [qRgba(red, green, blue, round(level * opacity)) for level in range(256)])


def clipping(pixels: Pixels) -> QImage:
    """Red where a channel is at its top, and blue where all are at the bottom."""
    brightest = _brightest(pixels)
    return _indexed(brightest, [BLOCKED.rgba(), *[0] * 254, BLOWN.rgba()])


def histogram(pixels: Pixels) -> Array:
    """Shares of the pixels at each of 256 levels, for red, green, blue and the brightest."""
    step = max(1, max(pixels.shape[:2]) // 300)
    sample = pixels[::step, ::step]
    channels = *np.moveaxis(sample, 2, 0), _brightest(sample)
    return np.array([np.bincount(one.ravel(), minlength=256) / one.size for one in channels])


def from_thumbnail(encoded: str) -> QImage:
    """A model's stored thumbnail. Null if there is none, or it is damaged."""
    try:
        return QImage.fromData(base64.b64decode(encoded), "JPEG")  # type: ignore[arg-type]
    except (binascii.Error, ValueError):
        return QImage()


def _brightest(pixels: Pixels) -> Array:
    return np.maximum(np.maximum(pixels[..., 0], pixels[..., 1]), pixels[..., 2])


def _indexed(levels: Array, colors: list[int]) -> QImage:
    levels = np.ascontiguousarray(levels)
    image = _borrowed(levels, QImage.Format.Format_Indexed8).copy()
    image.setColorTable(colors)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


def _borrowed(pixels: Array, layout: QImage.Format) -> QImage:
    """Shares the array's memory, so it must not outlive it."""
    height, width = pixels.shape[:2]
    return QImage(pixels.data, width, height, pixels[0].nbytes, layout)
