"""Reads what each piece of a fill copies, at any size."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.geometry import Size, View
from darkroom.methods.remove.fills import Fill, mapped, scaling, shifting

Read = Callable[[View], Planes]


class Copier:
    """A piece that is only moved keeps its very pixels, and so its grain."""

    def __init__(self, fill: Fill, read: Read, size: Size) -> None:
        self._read, self._size = read, size
        enlarging = scaling(np.divide(size, fill.place.frame))
        self._maps = enlarging @ fill.maps @ np.linalg.inv(enlarging)
        self._is_bent = (fill.maps[:, :, :2] != np.eye(3, 2)).any(axis=(1, 2))
        shifts = self._maps[:, :2, 2].round()
        self._shifts = shifts.astype(int).tolist()
        moves = shifting(shifts * np.divide(fill.place.frame, size))
        self.as_copied = replace(
            fill, maps=np.where(self._is_bent[:, None, None], fill.maps, moves)
        )
        """The fill, with each such piece moved by whole pixels."""

    def of(self, piece: int, view: View) -> Planes:
        xs, ys = np.arange(view.x, view.x + view.width), np.arange(view.y, view.y + view.height)
        if self._is_bent[piece]:
            return self._bent(*mapped(self._maps[piece], xs, ys[:, None]))
        x, y = self._shifts[piece]
        moved = View(self._size, view.x + x, view.y + y, view.width, view.height)
        if moved.grown(0) == moved:
            return self._read(moved)
        xs, ys = self._kept_on(xs + x, ys + y)
        box = self._round(xs, ys)
        return np.ascontiguousarray(self._read(box)[:, ys - box.y][:, :, xs - box.x])

    def _bent(self, x: Array, y: Array) -> Planes:
        x, y = self._kept_on(x, y)
        box = self._round(x, y).grown(3)
        roots, x, y = np.sqrt(np.maximum(self._read(box), 0)), x - box.x, y - box.y
        bent = [
            cv2.remap(one, x, y, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE) for one in roots
        ]
        return np.maximum(bent, 0) ** 2

    def _kept_on(self, x: Array, y: Array) -> tuple[Array, Array]:
        """A seam's last pixel may lie just off the photo."""
        return x.clip(0, self._size[0] - 1), y.clip(0, self._size[1] - 1)

    def _round(self, x: Array, y: Array) -> View:
        left, top = int(x.min()), int(y.min())
        return View(self._size, left, top, int(x.max()) + 1 - left, int(y.max()) + 1 - top)
