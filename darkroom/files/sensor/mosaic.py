"""Faults in a sensor's own numbers, which must be found before they are demosaicked."""

import cv2
import numpy as np

from darkroom.files.bands import bands
from darkroom.imaging.arrays import Array
from darkroom.imaging.parallel import parallel_map

_RING = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], np.uint8)
_AROUND = np.argwhere(_RING) - 1
_BESIDE = np.array([[0, 1], [1, 0], [0, -1], [-1, 0]])
_SPILL = 0.05
"""No lens is so sharp that a star gives the pixels beside it less than this share."""
_MOST_SUSPECTS = 200_000


def mend_stuck_pixels(mosaic: Array, period: int, black: float, white: float) -> None:
    """In place. Such a pixel is far from all of its colour nearby, and its neighbours are calm."""
    if min(mosaic.shape) < 6 * period:
        return
    y, x = _suspects(mosaic, period, black, white)
    excess, usual, _ = _excess(mosaic, y, x, period)
    beside = [_excess(mosaic, y + down, x + across, period) for down, across in _BESIDE]
    spill, noise = (np.mean([one[part] for one in beside], axis=0) for part in (0, 2))
    is_calm = spill * np.sign(excess) < np.maximum(_SPILL * np.abs(excess), 1.5 * noise)
    stuck = is_calm & (np.abs(excess) > 12 * noise)
    mosaic[y[stuck], x[stuck]] = usual[stuck]


def _suspects(mosaic: Array, period: int, black: float, white: float) -> tuple[Array, Array]:
    slack = (white - black) / 200

    def among(place: tuple[int, ...]) -> tuple[Array, Array]:
        whole, found = mosaic[place[0] :: period, place[1] :: period], []
        for rows in bands(whole):
            top = max(rows.start - 1, 0)
            plane = np.ascontiguousarray(whole[top : rows.stop + 1])
            most, least = cv2.dilate(plane, _RING), cv2.erode(plane, _RING)
            highest = cv2.addWeighted(most, 1.4, most, 0, slack - 0.4 * black)
            lowest = cv2.addWeighted(least, 0.4, least, 0, 0.6 * black - slack / 4)
            is_odd = ((plane > highest) | (plane < lowest))[rows.start - top : rows.stop - top]
            found.append(np.flatnonzero(is_odd) + rows.start * whole.shape[1])
        y, x = np.divmod(np.concatenate(found)[: _MOST_SUSPECTS // period**2], whole.shape[1])
        return y * period + place[0], x * period + place[1]

    y, x = np.concatenate(parallel_map(among, list(np.ndindex(period, period))), axis=1)
    return y, x


def _excess(mosaic: Array, y: Array, x: Array, period: int) -> tuple[Array, Array, Array]:
    """Over the median of the nearest of its colour. Then that median, and their spread."""

    def at(down: int, across: int) -> Array:
        rows, columns = (
            place + 2 * period * ((place < 0).astype(int) - (place >= extent))
            for place, extent in zip((y + down, x + across), mosaic.shape, strict=True)
        )
        return mosaic[rows, columns].astype(np.float32)

    ring = np.sort([at(*step) for step in _AROUND * period], axis=0)
    median = (ring[3] + ring[4]) / 2
    return at(0, 0) - median, median, (ring[5] - ring[2]) * 0.9


def true_white(samples: Array, period: int, black: float, white: float) -> float:
    """Many sensors clip under their stated white. Their highlights then pile up at one level."""
    levels, band = [], (white - black) / 100
    planes = (
        [samples[::2, ::2, channel] for channel in range(3)]
        if samples.ndim == 3
        else [samples[y :: 2 * period, x :: 2 * period] for y, x in np.ndindex(period, period)]
    )
    for plane in planes:
        bright = plane[plane > black + 0.5 * (white - black)]
        if bright.size > 8:
            top = np.partition(bright, -4)[-4]
            pile = bright[bright > top - 1.5 * band]
            below = np.count_nonzero(bright > top - 4.5 * band) - pile.size
            if pile.size > max(8, 1.5 * below):
                levels.append(float(np.percentile(pile, 2)))
    highest = max((float(plane.max()) for plane in planes if plane.size), default=0)
    # A flat colour piles up too, but then another channel runs on far above it.
    return min([white, *(level for level in levels if level > highest - 10 * band)])
