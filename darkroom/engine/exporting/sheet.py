"""What an export is laid out on: its size, a border, sharpening for its medium, and a watermark."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from darkroom.engine.exporting.options import ExportOptions, paper_inches
from darkroom.engine.exporting.watermark import watermark
from darkroom.imaging.arrays import Pixels
from darkroom.imaging.geometry import Size, fitted
from darkroom.imaging.spaces import ColorSpace

Rows = Callable[[int, int], Pixels]
USUAL_DPI, COARSE_DPI = 300, 150
_SHARPENING = {"screen": (0.6, 0.7), "glossy": (0.9, 0.8), "matte": (1.1, 1.2)}
"""The radius, in pixels at 300 dpi or of a screen, and the amount. Matte paper spreads ink more."""
_MOST_CHANGE = 0.05
"""Of the scale, which keeps a hard edge from a halo."""


@dataclass(frozen=True)
class Layout:
    side: int | None
    """The photo's longer one."""
    paper: Size | None
    """With a border, all of the sheet."""
    dpi: float | None

    def around(self, photo: Size) -> Size:
        return (max(self.paper[0], photo[0]), max(self.paper[1], photo[1])) if self.paper else photo


def layout(full: Size, options: ExportOptions) -> Layout:
    """A photo is never enlarged. One that is too small for its paper gets fewer dots an inch."""
    share = options.border / 100
    if options.paper:
        shorter, longer = paper_inches(options.paper)
        inches = np.array((longer, shorter) if full[0] >= full[1] else (shorter, longer))
        most = fitted(full, options.size or max(full))
        finest = float((most / (inches - 2 * share * shorter)).max())
        dpi = min(options.dpi or USUAL_DPI, finest)
        width, height = np.round(inches * dpi).astype(int).tolist()
        return Layout(
            max(round(max(most) * dpi / finest), 1), (width, height) if share else None, dpi
        )
    if not share:
        return Layout(options.size, None, options.dpi)
    margin = share * min(full)
    scale = min(1, (options.size or np.inf) / (max(full) + 2 * margin))
    width, height = (max(round((side + 2 * margin) * scale), 1) for side in full)
    return Layout(max(round(max(full) * scale), 1), (width, height), options.dpi)


def finished(
    rows: Rows, size: Size, sheet: Layout, options: ExportOptions, space: ColorSpace | None
) -> Rows:
    """`space` is that of the rows, or None if they are linear."""
    if options.sharpen in _SHARPENING:
        radius, amount = _SHARPENING[options.sharpen]
        on_paper = (sheet.dpi or USUAL_DPI) / USUAL_DPI if options.sharpen != "screen" else 1
        rows = _sharpened(rows, size[1], max(radius * on_paper, 0.5), amount)
    if options.watermark or options.watermark_file:
        picture = Path(options.watermark_file) if options.watermark_file else None
        rows = watermark(rows, size, options.watermark, picture, options.watermark_at, space)
    return _bordered(rows, size, sheet.around(size)) if sheet.paper else rows


def _white(pixels: Pixels) -> float:
    return 1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max


def _sharpened(rows: Rows, height: int, radius: float, amount: float) -> Rows:
    margin = int(4 * radius) + 2

    def sharpened(top: int, bottom: int) -> Pixels:
        start = max(top - margin, 0)
        pixels = rows(start, min(bottom + margin, height))
        grey, white = (
            cv2.cvtColor(pixels[..., :3], cv2.COLOR_RGB2GRAY).astype(np.float32),
            _white(pixels),
        )
        change = (grey - cv2.GaussianBlur(grey, (0, 0), radius)) * np.float32(amount)
        change /= 1 + np.abs(change) / np.float32(_MOST_CHANGE * white)
        planes = [change] * 3 + [np.zeros_like(change)] * (pixels.shape[2] - 3)
        depth = {1: cv2.CV_8U, 2: cv2.CV_16U, 4: cv2.CV_32F}[pixels.itemsize]
        return cv2.add(pixels, cv2.merge(planes), dtype=depth)[top - start : bottom - start]

    return sharpened


def _bordered(rows: Rows, size: Size, sheet: Size) -> Rows:
    left, above = ((whole - own) // 2 for whole, own in zip(sheet, size, strict=True))

    def bordered(top: int, bottom: int) -> Pixels:
        start = min(max(top - above, 0), size[1] - 1)
        pixels = rows(start, min(max(bottom - above, start + 1), size[1]))
        band = np.full((bottom - top, sheet[0], pixels.shape[2]), _white(pixels), pixels.dtype)
        if top <= start + above < bottom:
            band[start + above - top :][: len(pixels), left : left + size[0]] = pixels
        return band

    return bordered
