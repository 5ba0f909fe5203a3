"""The colours that lie round a pixel, on one side of an outline."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.filters import resized, size_of, spread


def length(vectors: Array) -> Array:
    return np.sqrt((vectors * vectors).sum(axis=0))


def nearby(planes: Planes, known: Array, purity: int = 4) -> Planes:
    """The mean colour of the nearest known pixels, at a quarter of the size."""
    size = size_of(known)
    small, weights = (max(size[0] // 4, 1), max(size[1] // 4, 1)), known.astype(np.float32)
    shares = resized(weights, small)
    pixels = np.ascontiguousarray(np.moveaxis(planes, 0, -1))  # It is a view of those already.
    known_only = cv2.copyTo(pixels, known.view(np.uint8))
    means = np.moveaxis(cv2.resize(known_only, small, interpolation=cv2.INTER_AREA), -1, 0)
    return spread(means / np.maximum(shares, np.float32(1e-6)), shares**purity)


def picked(small: Planes, places: tuple[Array, Array], shape: tuple[int, ...]) -> Array:
    rows, columns = (at * small.shape[1 + axis] // shape[axis] for axis, at in enumerate(places))
    return small[:, rows, columns]


def least_share(colors: Array, backdrop: Array) -> Array:
    """How much of a pixel black or white would have to cover, to give it this colour."""
    change = colors - backdrop
    room = np.maximum(np.where(change > 0, 1 - backdrop, backdrop), 0.1)
    return (np.abs(change) / room).max(axis=0)
