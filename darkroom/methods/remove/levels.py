"""A hole and its surroundings, at each size from coarse to fine."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, blur_among, dilate, erode, resized, size_of
from darkroom.methods.remove.marks import marks_in

REACH, FEATURES = 3, 8
"""A patch is 7 cells square. Each has a colour, three measures of texture and two of meaning."""
PAD, TEXTURE, GRAIN = 2 * REACH, slice(3, 5), 5
_TEXTURE_WEIGHT = 9
"""The weight of the local mean of the gradient's size (Newson et al. 2017), against colour."""


def texture_of(lightness: Plane, hole: Array) -> Planes:
    sizes = [np.abs(cv2.Sobel(lightness, -1, x, 1 - x, ksize=1, scale=0.5)) for x in (1, 0)]
    # By its root, so that faint ripples are told from none as surely as gravel from grass.
    return _TEXTURE_WEIGHT * np.sqrt(_mean_clear_of(hole, np.array(sizes), 2.5) + 0.05)


def grain_of(lightness: Plane, hole: Array) -> Plane:
    """How much detail is finer than a cell, which tells what is in focus from what is not."""
    fine = resized(np.abs(lightness - blur(lightness, 0.9)), size_of(hole))
    return 6 * np.log(_mean_clear_of(hole, fine, 3) + 0.15)


def _mean_clear_of(hole: Array, values: Array, sigma: float) -> Array:
    known = (dilate(hole.astype(np.uint8), 1) == 0).astype(np.float32)
    return blur_among(values, known, sigma, 1e-4)


@dataclass(frozen=True)
class Level:
    """Kernels see it flat and padded, where a move is one number and no patch runs off."""

    features: Planes
    hole: Array
    usable: Array
    """Where a fill may take from."""
    reluctance: Plane
    """What taking a cell costs, in ΔE."""
    photo_height: float

    @property
    def size(self) -> tuple[int, int]:
        return size_of(self.hole)

    @property
    def stride(self) -> int:
        return self.size[0] + 2 * PAD

    def halved(self) -> "Level":
        size = (self.size[0] + 1) // 2, (self.size[1] + 1) // 2

        def half(planes: Array) -> Array:
            odd = [(0, 0)] * (planes.ndim - 2) + [(0, one % 2) for one in planes.shape[-2:]]
            return resized(np.pad(planes.astype(np.float32), odd, "edge"), size)

        hole = half(self.hole) > 0
        return Level(
            half(self.features),
            hole,
            half(self.usable) > 0.99,
            half(self.reluctance),
            self.photo_height / 2,
        )

    def flat(self, plane: Array) -> Array:
        return np.pad(plane, PAD).ravel()

    def flat_features(self, features: Planes) -> Array:
        return np.pad(cv2.merge(list(features)), ((PAD, PAD), (PAD, PAD), (0, 0)), "edge").ravel()

    def unflat(self, values: Array) -> Array:
        return values.reshape(self.size[1] + 2 * PAD, self.stride, -1)[PAD:-PAD, PAD:-PAD]

    @cached_property
    def whole_patches(self) -> Array:
        """Flat: the centres of the patches that are usable all through."""
        return erode(np.pad(self.usable, PAD).astype(np.uint8), REACH).ravel() > 0

    @cached_property
    def marks(self) -> Plane:
        return marks_in(self.features[:3], self.hole)

    def moves(self, sources: Array) -> Array:
        """Each cell's [x, y] to its source, from the flat place of that."""
        rows, columns = np.divmod(self.unflat(sources)[..., 0], self.stride)
        y, x = np.indices(self.hole.shape)
        return np.dstack([columns - PAD - x, rows - PAD - y])

    def sources(self, moves: Array) -> Array:
        """The reverse. A move that leaves the level lands on its padding."""
        y, x = np.indices(self.hole.shape)
        columns = np.clip(x + moves[..., 0], -1, self.size[0]) + PAD
        rows = np.clip(y + moves[..., 1], -1, self.size[1]) + PAD
        sources = np.arange((self.size[1] + 2 * PAD) * self.stride, dtype=np.int32)
        self.unflat(sources)[..., 0] = rows * self.stride + columns
        return sources

    def doubled(self, coarse_moves: Array) -> Array:
        """An odd side's last coarse cell hangs over the edge, so a move to it is drawn back in."""
        moves = 2 * coarse_moves.repeat(2, axis=0).repeat(2, axis=1)[: self.size[1], : self.size[0]]
        places = np.moveaxis(np.indices(self.hole.shape)[::-1], 0, -1)
        return np.minimum(moves, np.subtract(self.size, 1) - places)
