"""What is out of focus has no edge of its own, so a seam there may leave no step and no crease."""

import numpy as np

from darkroom.imaging.arrays import Planes
from darkroom.imaging.filters import blur, dilate, distance_to, erode, smoothstep
from darkroom.imaging.geometry import View
from darkroom.methods.remove.fills import Fill

_SOFT, _SHARP = 0.02, 0.04
"""How far a cell differs from those round it, in square roots of light."""


class SoftParts:
    def __init__(self, fill: Fill, window: View, cells: Planes, calm: Planes) -> None:
        """`cells` are the window's, and `calm` is those without their grain."""
        fine = dilate(np.abs(cells - blur(cells, 1.5)).max(axis=0), 2)
        self._pieces, self._laid = fill.pieces, fill.copied_from(calm, window)
        self._fine = fine[fill.sources_in(window)]
        self.share = 1 - smoothstep(dilate(self._fine, 1), _SOFT, _SHARP)
        """How soft each cell of the fill is, from 0 to 1."""

    def uncreasing(self, shades: Planes) -> Planes:
        """What to add to the shades, where two pieces meet at different slopes. Grain stays."""
        laid, pieces = self._laid + shades, self._pieces
        seams = blur((dilate(pieces, 2) != erode(pieces, 2)).astype(np.float32), 1.5)
        inward = smoothstep(distance_to(pieces == 0), 0, 3)
        crease = blur(laid, 2) - laid
        is_plain = smoothstep(blur(np.abs(crease).max(axis=0), 1) / (self._fine + 1e-4), 0.3, 0.8)
        return crease * is_plain * seams * inward * self.share
