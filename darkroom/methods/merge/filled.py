"""The crop that leaves out what no frame saw."""

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import View


def largest_inside(filled: Array) -> View:
    """The largest upright rectangle of filled pixels."""
    height, width = filled.shape
    columns, best = np.arange(width), View((width, height), 0, 0, 0, 0)
    tall, left, right = np.zeros(width, int), np.zeros(width, int), np.full(width, width)
    for y, row in enumerate(filled):
        starts = np.maximum.accumulate(np.where(row, 0, columns + 1))
        ends = np.minimum.accumulate(np.where(row, width, columns)[::-1])[::-1]
        tall = (tall + 1) * row
        left = np.where(row, np.maximum(left, starts), 0)
        right = np.where(row, np.minimum(right, ends), width)
        x = (tall * (right - left)).argmax()
        across, down = int(right[x] - left[x]), int(tall[x])
        if across * down > best.width * best.height:
            best = View(best.frame, int(left[x]), y + 1 - down, across, down)
    return best


def enlarged(view: View, frame: tuple[int, int]) -> View:
    """The whole pixels of a larger frame that lie inside it."""
    scale = np.divide(frame, view.frame)
    low = np.ceil(scale * (view.x, view.y) - 1e-6)
    high = np.floor(scale * (view.x + view.width, view.y + view.height) + 1e-6)
    return View(frame, *map(int, low), *map(int, np.maximum(high - low, 1)))
