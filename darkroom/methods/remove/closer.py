"""A closer view of a hole's window, for what is finer than its cells."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import sampled, size_of
from darkroom.imaging.geometry import Size, View
from darkroom.methods.remove.fills import mapped, scaling, shifting


@dataclass(frozen=True)
class Closer:
    """A window's lightness, as finely as there is time for."""

    window: View
    view: View
    lightness: Plane

    @property
    def zoom(self) -> float:
        return max(self.view.frame) / max(self.window.frame)

    def enlarging(self, size: Size) -> Array:
        """The map from the window's cells to this view, resized."""
        window, view = self.window, self.view
        cells = scaling(np.divide(view.frame, window.frame)) @ shifting((window.x, window.y))
        pixels = scaling(np.divide(size, (view.width, view.height)))
        return pixels @ shifting((-view.x, -view.y)) @ cells

    def at(self, plane: Plane, x: Array, y: Array) -> Array:
        """A plane that covers it, at places among the window's cells."""
        return sampled(plane, *mapped(self.enlarging(size_of(plane)), x, y))
