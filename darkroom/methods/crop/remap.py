"""Cubic resampling through a smooth map, which gives a pixel one value in any tile."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.geometry import Size, View
from darkroom.imaging.jit import HALF, ONE, clamp, f32, inline, kernel, vectorise, weigh_square

_STEP = 32
"""The map is worked out at every so many pixels, and is straight between them."""
_REACH = 2


@dataclass(frozen=True)
class Remap:
    part: View
    sources: Array
    """At each node, the x and y that it reads, counted from the first pixel's centre."""

    @classmethod
    def of(cls, part: View, to_source: Callable[[Array, Array], Array]) -> "Remap":
        """`to_source` is in pixels, whose corners are whole numbers."""
        xs, ys = (
            np.arange(start // _STEP, (start + extent - 1) // _STEP + 2) * _STEP + 0.5
            for start, extent in ((part.x, part.width), (part.y, part.height))
        )
        return cls(part, to_source(*np.meshgrid(xs, ys)) - 0.5)

    def needs(self, frame: Size) -> View:
        low = np.clip(np.floor(self.sources.min(axis=(1, 2))) - 1, 0, np.subtract(frame, 1))
        high = np.clip(np.floor(self.sources.max(axis=(1, 2))) + 3, low + 1, frame)
        return View(frame, *map(int, low), *map(int, high - low))

    def apply(self, planes: Planes, held: View) -> Planes:
        """`planes` are those of `held`. Past its edges, they are carried on."""
        sources = self.sources - np.reshape((held.x, held.y), (2, 1, 1))
        if (
            sources.min() < 1
            or (sources.max(axis=(1, 2)) >= (held.width - 2, held.height - 2)).any()
        ):
            needed = self.needs(held.frame)
            rows, columns = needed.within(held) if _holds(held, needed) else np.s_[0:, 0:]
            planes = np.pad(
                planes[:, rows, columns], [(0, 0), (_REACH, _REACH), (_REACH, _REACH)], "edge"
            )
            sources += _REACH - np.reshape((columns.start, rows.start), (2, 1, 1))
        part = self.part
        return _remap(
            planes,
            sources.astype(np.float32),
            part.x % _STEP,
            part.y % _STEP,
            part.width,
            part.height,
        )


def _holds(outer: View, inner: View) -> bool:
    rows, columns = inner.within(outer)
    return (
        min(rows.start, columns.start) >= 0
        and rows.stop <= outer.height
        and columns.stop <= outer.width
    )


@inline
def _weights(fractions: Array, out: Array) -> None:
    """Catmull and Rom's, four for each."""
    vectorise()
    for x in range(len(out) // 4):
        t = fractions[x]
        before, after = -HALF * t * (ONE - t) * (ONE - t), -HALF * t * t * (ONE - t)
        near = ONE + t * t * (f32(1.5) * t - f32(2.5))
        out[4 * x], out[4 * x + 1] = before, near
        out[4 * x + 2], out[4 * x + 3] = ONE - before - near - after, after


@kernel
def _remap(planes: Planes, sources: Array, left: int, top: int, width: int, height: int) -> Planes:
    vectorise()
    out = np.empty((len(planes), height, width), np.float32)
    stride, spans = np.int32(planes.shape[2]), sources.shape[2] - 1
    last_x, last_y = f32(planes.shape[2] - 2.01), f32(planes.shape[1] - 2.01)
    line, first = np.empty((2, spans * _STEP), np.float32), np.empty(width, np.int32)
    weights_across, weights_down = np.empty(4 * width, np.float32), np.empty(4 * width, np.float32)
    across, down = line[0, left:], line[1, left:]
    for y in range(height):
        row, share = (top + y) // _STEP, f32((top + y) % _STEP / _STEP)
        for axis in range(2):
            above, below = sources[axis, row], sources[axis, row + 1]
            for span in range(spans):
                start = above[span] + share * (below[span] - above[span])
                stop = above[span + 1] + share * (below[span + 1] - above[span + 1])
                for i in range(_STEP):
                    line[axis, span * _STEP + i] = start + f32(i) * f32(1 / _STEP) * (stop - start)
        for x in range(width):
            u, v = clamp(across[x], ONE, last_x), clamp(down[x], ONE, last_y)
            column, line_number = np.int32(u), np.int32(v)
            across[x], down[x] = u - f32(column), v - f32(line_number)
            first[x] = (line_number - 1) * stride + column - 1
        _weights(across, weights_across)
        _weights(down, weights_down)
        for channel in range(len(planes)):
            plane, target = planes[channel].reshape(-1), out[channel, y]
            for x in range(width):
                value = weigh_square(
                    plane, first[x], planes.shape[2], weights_across, weights_down, 4 * x
                )
                # In linear light an undershoot would draw a black line round bright things.
                inner = np.uint32(first[x] + stride + 1)
                least = min(plane[inner], plane[np.uint32(inner + stride + 1)])
                target[x] = max(value, least - HALF * abs(least))
    return out
