"""A line of text or a picture, laid over a corner of an export."""

from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np

from darkroom.engine.exporting.lettering import lettered
from darkroom.files.decode import read_picture
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.geometry import Size
from darkroom.imaging.spaces import SRGB, ColorSpace

_TEXT_HEIGHT, _PICTURE_SIDE, _INSET = 0.03, 0.2, 0.025
"""Of the photo's shorter side."""
_OPACITY = 0.8


def watermark(
    rows: Callable[[int, int], Pixels],
    size: Size,
    text: str,
    picture: Path | None,
    corner: str,
    space: ColorSpace | None,
) -> Callable[[int, int], Pixels]:
    light, cover = _of_picture(picture, size) if picture else _of_text(text, size)
    shown = light @ (space or SRGB).from_working.T
    color = space.transfer.from_linear(shown.clip(0, 1)) if space else shown
    (height, width), inset = cover.shape, round(_INSET * min(size))
    across = 0.5 if corner == "center" else corner.endswith("right")
    down = 0.5 if corner == "center" else corner.startswith("bottom")
    x = max(round(inset + across * (size[0] - width - 2 * inset)), 0)
    y = max(round(inset + down * (size[1] - height - 2 * inset)), 0)

    def marked(top: int, bottom: int) -> Pixels:
        pixels = rows(top, bottom)
        start = max(y, top)
        under = pixels[start - top : max(y + height - top, 0), x : x + width]
        own = np.s_[start - y : start - y + len(under), : under.shape[1]]
        white = 1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max
        over = np.dstack([color[own], np.ones_like(cover[own])])[..., : under.shape[2]] * white
        under[:] = under + _OPACITY * cover[own][..., None] * (over - under) + 0.5 * (white > 1)
        return pixels

    return marked


def _of_text(text: str, size: Size) -> tuple[Array, Array]:
    """White, with a soft shadow that shows it on snow."""
    text, height = " ".join(text.split()), max(_TEXT_HEIGHT * min(size), 8)
    margin = round(height / 4)
    ink = lettered(text, height)
    if ink.shape[1] > 0.85 * size[0]:
        ink = lettered(text, max(height * 0.85 * size[0] / ink.shape[1], 2))
    ink = np.pad(ink, margin) / 255
    cover = ink + (1 - ink) * 0.6 * cv2.GaussianBlur(ink, (0, 0), height / 14)
    return np.dstack([(ink / np.maximum(cover, 1e-6)) ** 2.2] * 3), cover


def _of_picture(path: Path, size: Size) -> tuple[Array, Array]:
    picture = read_picture(path)
    scale = _PICTURE_SIDE * min(size) / max(picture.size)
    width, height = (max(round(side * scale), 1) for side in picture.size)
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    light = picture.linear(cv2.resize(picture.samples, (width, height), interpolation=method))
    if picture.alpha is None:
        return light @ picture.matrix.T, np.ones((height, width))
    return light @ picture.matrix.T, cv2.resize(
        picture.alpha, (width, height), interpolation=method
    ) / 65535
