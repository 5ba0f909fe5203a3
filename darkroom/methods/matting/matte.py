"""An answer's matte: fitted once on its part of the photo, and then drawn at any size."""

from dataclasses import dataclass

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import srgb_of
from darkroom.imaging.filters import blur, dilate, smoothstep
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import ONE, ZERO, clamp, f32, keep_plain, kernel
from darkroom.imaging.parallel import CORES, parallel_map
from darkroom.methods.matting.band import front_share
from darkroom.methods.matting.strands import with_strands
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.stage import Scene
from darkroom.methods.things import outlines
from darkroom.methods.things.looking import GRID, view_of
from darkroom.methods.things.outlines import NOTHING

FULL_PIXELS, DRAFT_PIXELS = 900_000, 50_000
"""How many a matte of the whole photo is fitted on. A small thing needs fewer."""
_FLAT, _RUN = 6e-4, 128
_LEAST = 1 / 255


@dataclass(frozen=True)
class Matte:
    view: View
    alpha: Array
    """8 bits, over the view."""
    numbers: Array
    """For each pixel of it, its line among those of its run of pixels, or 0 away from the edge."""
    starts: Array
    """How many lines come before each run. A number then fits in a byte."""
    lines: Array
    """The slopes and offset that give alpha from a colour."""

    def is_finer(self, view: View) -> bool:
        return max(view.frame) > max(self.view.frame)

    def reach(self, view: View) -> tuple[float, float]:
        """The least and the most that it can be on a view."""
        start, stop = self._span(view)
        part = self.alpha[max(start[1], 0) : max(stop[1], 0), max(start[0], 0) : max(stop[0], 0)]
        corner = np.array([self.view.x, self.view.y])
        first, last = np.maximum(start + corner, 0), np.minimum(stop + corner, self.view.frame)
        is_whole = part.shape == tuple((last - first)[::-1]) and part.size
        return (part.min() / 255 if is_whole else 0), part.max(initial=0) / 255

    def on(self, view: View, pixels: Planes | None = None) -> Plane:
        """`pixels` are the view's, as `shown` gives them. Only a finer view needs them."""
        own = self.view
        step = np.divide(own.frame, view.frame)
        x = (view.x + np.arange(view.width + 1)) * step[0] - own.x
        y = (view.y + np.arange(view.height + 1)) * step[1] - own.y
        if pixels is None:
            return _averaged(self.alpha, x, y)
        x, y = ((one[1:] + one[:-1]) / 2 - 0.5 for one in (x, y))
        return _enlarged(self.alpha, self.numbers, self.starts, self.lines, pixels, x, y)

    def _span(self, view: View) -> tuple[Array, Array]:
        step, corner = np.divide(self.view.frame, view.frame), (self.view.x, self.view.y)
        start = np.floor(np.multiply((view.x, view.y), step)) - corner - 4
        stop = np.ceil(np.multiply((view.x + view.width, view.y + view.height), step)) - corner + 4
        return start.astype(int), stop.astype(int)


def shown(rgb: Planes, scene: Scene) -> Planes:
    """Edges are mixtures of colours as the photo shows them."""
    return srgb_of(as_printed(rgb, scene))


def matte(scene: Scene, pixels: int, answer: str) -> Matte:
    outline = outlines.decoded(answer) or NOTHING
    left, top, right, bottom = outline.box
    share = 1e-9 if outline.is_empty else (right - left) * (bottom - top)
    view = view_of(scene, outline.box, round(pixels * share**0.5) + 16)
    size, box = (view.width, view.height), view.box
    bands = view.split(view.width, 128)
    colors = np.vstack(
        parallel_map(lambda one: cv2.merge(list(shown(scene.read_original(one), scene))), bands)
    )
    side = -1 if outline.is_backdrop else 1
    cells = outline.odds.size**0.5
    cell = max((view.width * view.height) ** 0.5 / min(cells, GRID), 1)
    odds = side * outline.odds_over(box, size)
    scene.check()
    if outline.is_exact:
        alpha = smoothstep(blur(odds, 0.5 * view.width / outline.odds.shape[1]), -2, 2)
    else:
        alpha = front_share(colors, odds, outline.see_through_over(box, size), cell)
        alpha = alpha if outline.is_backdrop else with_strands(alpha, colors, cell)
    alpha = np.round(255 * (1 - alpha if outline.is_backdrop else alpha)).astype(np.uint8)
    if view.frame == scene.size:
        return Matte(
            view,
            alpha,
            np.zeros((0, 0), np.uint8),
            np.zeros((0, 0), np.int64),
            np.zeros((1, 4), np.float32),
        )
    return Matte(view, alpha, *_lines(colors, alpha))


def _lines(colors: Array, alpha: Array) -> tuple[Array, Array, Array]:
    varies = dilate(alpha, 1) > 255 - dilate(255 - alpha, 1)
    rows, columns = np.nonzero(varies)
    counts = np.add.reduceat(varies, np.arange(0, alpha.shape[1], _RUN), axis=1, dtype=np.int64)
    starts = counts.cumsum().reshape(counts.shape) - counts
    numbers = np.zeros(alpha.shape, np.uint8)
    numbers[varies] = np.arange(1, len(rows) + 1) - starts[rows, columns // _RUN]
    parts = zip(np.array_split(rows, CORES), np.array_split(columns, CORES), strict=True)
    lines = parallel_map(lambda part: _regressed(colors, alpha, *part), [*parts])
    return numbers, starts, np.vstack([np.zeros((1, 4), np.float32), *lines])


@kernel
def _regressed(colors: Array, alpha: Array, rows: Array, columns: Array) -> Array:
    """A line for the 5x5 pixels round each of these, which passes through the pixel's own value."""
    keep_plain()
    lines, sums = np.zeros((len(rows), 4), np.float32), np.empty((5, 5))
    sample = np.ones(5)
    for index in range(len(rows)):
        y, x = rows[index], columns[index]
        for i in range(25):
            sums[i // 5, i % 5] = 25 * _FLAT if i in (6, 12, 18) else 0
        for v in range(max(y - 2, 0), min(y + 3, alpha.shape[0])):
            for u in range(max(x - 2, 0), min(x + 3, alpha.shape[1])):
                for channel in range(3):
                    sample[1 + channel] = colors[v, u, channel]
                sample[4] = alpha[v, u] * _LEAST
                for i in range(4):
                    for j in range(5):
                        sums[i, j] += sample[i] * sample[j]
        for pivot in range(4):
            for i in range(4):
                factor = sums[i, pivot] / sums[pivot, pivot] if i != pivot else 0
                for j in range(5):
                    sums[i, j] -= factor * sums[pivot, j]
        lines[index, 3] = alpha[y, x] * _LEAST
        for channel in range(3):
            slope = sums[1 + channel, 4] / sums[1 + channel, 1 + channel]
            lines[index, channel] = slope
            lines[index, 3] -= slope * colors[y, x, channel]
    return lines


@kernel
def _enlarged(
    alpha: Array, numbers: Array, starts: Array, lines: Array, pixels: Planes, xs: Array, ys: Array
) -> Plane:
    """Each pixel puts its own colour through the lines of the four samples round it."""
    out, (height, width) = np.zeros(pixels.shape[1:], np.float32), alpha.shape
    for y in range(len(ys)):
        top = int(np.floor(ys[y]))
        for x in range(len(xs) if -0.5 <= ys[y] <= height - 0.5 else 0):
            left, total = int(np.floor(xs[x])), ZERO
            for corner in range(4 if -0.5 <= xs[x] <= width - 0.5 else 0):
                v, u = top + corner // 2, left + corner % 2
                weight = f32((1 - abs(ys[y] - v)) * (1 - abs(xs[x] - u)))
                v, u = min(max(v, 0), height - 1), min(max(u, 0), width - 1)
                value = f32(alpha[v, u]) * f32(_LEAST)
                if numbers[v, u]:
                    line = starts[v, u // _RUN] + np.int64(numbers[v, u])
                    value = lines[line, 3] + lines[line, 0] * pixels[0, y, x]
                    value += lines[line, 1] * pixels[1, y, x] + lines[line, 2] * pixels[2, y, x]
                total += weight * value
            out[y, x] = ONE if total > f32(0.9999) else clamp(total, ZERO, ONE)
    return out


@kernel
def _averaged(alpha: Array, xs: Array, ys: Array) -> Plane:
    """Between these edges. Beyond its own, the matte is empty."""
    keep_plain()
    out, (height, width) = np.zeros((len(ys) - 1, len(xs) - 1), np.float32), alpha.shape
    for y in range(len(out)):
        for v in range(max(int(ys[y]), 0), min(int(np.ceil(ys[y + 1])), height)):
            down = (min(v + 1, ys[y + 1]) - max(v, ys[y])) / (ys[y + 1] - ys[y]) * _LEAST
            for x in range(out.shape[1]):
                total = 0.0
                for u in range(max(int(xs[x]), 0), min(int(np.ceil(xs[x + 1])), width)):
                    total += (min(u + 1, xs[x + 1]) - max(u, xs[x])) * alpha[v, u]
                out[y, x] += down * total / (xs[x + 1] - xs[x])
    for i in range(out.size):
        if out.reshape(-1)[i] > 0.9999:
            out.reshape(-1)[i] = 1
    return out
