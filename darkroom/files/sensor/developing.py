"""From a sensor's numbers to balanced colours, a tile at a time."""

from collections.abc import Callable

import cv2
import numpy as np

from darkroom.files.sensor.demosaic import MARGIN, demosaicked_within
from darkroom.files.sensor.highlights import HEADROOM, REACH, Highlights
from darkroom.imaging.arrays import Array, Pixels, Planes
from darkroom.imaging.geometry import Size, View
from darkroom.imaging.jit import ZERO, clamp, f32, kernel, vectorise
from darkroom.imaging.parallel import parallel_map

_TILE, _SMALL = (488, 168), 600


def from_mosaic(
    mosaic: Array, pattern: Array, blacks: Array, scales: Array, limits: Array, noise: float
) -> Pixels:
    """`blacks` and `scales` are for each site of the pattern. See `_developed` for the rest."""
    height, width = mosaic.shape
    blacks, scales = (
        np.tile(np.float32(one), np.floor_divide(_TILE[::-1], 2) + MARGIN + REACH)
        for one in (blacks, scales)
    )

    def read(view: View) -> Planes:
        wide = view.grown(MARGIN)
        before = MARGIN - (view.y - wide.y), MARGIN - (view.x - wide.x)
        after = np.add((view.height, view.width), 2 * MARGIN) - before - (wide.height, wide.width)
        own = np.pad(mosaic[wide.slices], np.transpose([before, after]), "reflect").astype("f4")
        part = np.s_[: len(own), : own.shape[1]]
        own -= blacks[part]
        own *= scales[part]
        return demosaicked_within(own, pattern, noise)[:, MARGIN:-MARGIN, MARGIN:-MARGIN].copy()

    step = 2 * max(max(mosaic.shape) // (2 * _SMALL), 1)
    sites = {
        int(pattern[y, x]): (
            mosaic[y : height - 1 + y : step, x : width - 1 + x : step] - blacks[y, x]
        )
        * scales[y, x]
        for y, x in np.ndindex(2, 2)
    }
    return _developed(read, (width, height), np.array([sites[c] for c in range(3)], "f4"), limits)


def from_colors(pixels: Pixels, scale: Array | float, limits: Array) -> Pixels:
    """For what has been demosaicked already."""

    def planes(part: Pixels) -> Planes:
        return np.array(cv2.split(part), np.float32) * np.reshape(scale, (-1, 1, 1)).astype("f4")

    step = max(max(pixels.shape) // _SMALL, 1)
    size = pixels.shape[1], pixels.shape[0]
    small = planes(pixels[::step, ::step])
    return _developed(lambda view: planes(pixels[view.slices]), size, small, limits)


def top_of(limits: Array) -> float:
    """The light that 65535 stands for."""
    return HEADROOM * float(limits.max())


def _developed(read: Callable[[View], Planes], size: Size, small: Planes, limits: Array) -> Pixels:
    """`limits` are where each channel clips. If they are infinite, the result is in floats."""
    is_float = not np.isfinite(limits).all()
    highlights = None if is_float else Highlights(small, limits)
    out = np.empty((size[1], size[0], 3), np.float32 if is_float else np.uint16)

    def develop(view: View) -> None:
        if highlights:
            highlights.mend(rgb := read(wide := view.grown(REACH)), wide)
            own = np.ascontiguousarray(rgb[:, *view.within(wide)])
            _store(own, f32(65535 / top_of(limits)), out, view.x, view.y)
        else:
            out[view.slices] = np.moveaxis(read(view), 0, -1)

    parallel_map(develop, View.whole(size).split(*_TILE))
    return out


@kernel
def _store(rgb: Planes, scale: float, out: Pixels, left: int, top: int) -> None:
    vectorise()
    for y in range(rgb.shape[1]):
        row = out[top + y].reshape(-1)[3 * left :]
        for x in range(rgb.shape[2]):
            for c in range(3):
                row[3 * x + c] = np.int32(clamp(rgb[c, y, x] * scale + f32(0.5), ZERO, f32(65535)))
