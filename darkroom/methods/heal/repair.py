"""From strokes to patches, at full size. A long stroke is healed a piece at a time."""

import hashlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from darkroom.edit.process import Choices
from darkroom.edit.strokes import Repair
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import resized, size_of, smoothstep
from darkroom.imaging.geometry import Size, View
from darkroom.imaging.jit import f32, kernel
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.heal.edges import beyond_edge, is_matched
from darkroom.methods.heal.patches import Patch, Patches
from darkroom.methods.heal.source import best_offset
from darkroom.methods.regions.brushes import in_pixels, squared_distances
from darkroom.methods.stage import Scene

Read = Callable[[View], Planes]
_RING, _SEARCH = 1.8, 4.0
"""In radii: the end of what a source must match, and how far one is looked for."""
_COARSE_RADIUS = 8
"""In pixels. Sources are found, and blends are solved, where the brush is about this size."""
_PIECE = 10
"""Radii."""


@dataclass(frozen=True)
class _Line:
    """In the photo's pixels, whose centres are whole numbers."""

    points: Array
    radius: float
    size: Size

    def around(self, radii: float, step: int = 1) -> View:
        frame = max(self.size[0] // step, 1), max(self.size[1] // step, 1)
        scale, reach = np.divide(frame, self.size), radii * self.radius + 3
        low = np.clip(np.floor((self.points.min(axis=0) - reach) * scale), 0, frame)
        high = np.clip(np.ceil((self.points.max(axis=0) + reach + 1) * scale), low, frame)
        return View(frame, *map(int, low), *map(int, high - low))

    def distances(self, view: View) -> Plane:
        """In radii."""
        scale = np.divide(view.frame, self.size)
        points, radius = (
            (self.points + 0.5) * scale - 0.5 - (view.x, view.y),
            self.radius * scale.max(),
        )
        squared = squared_distances(points, 2 * radius + 4, view.width, view.height)
        return np.sqrt(squared) / np.float32(radius)

    def pieces(self) -> Iterator["_Line"]:
        along = np.cumsum([0, *np.hypot(*np.diff(self.points, axis=0).T)])
        count = max(1, math.ceil(along[-1] / max(_PIECE * self.radius, 64)))
        for start, stop in pairwise(np.linspace(0, along[-1], count + 1)):
            places = [start, *along[(along > start) & (along < stop)], stop]
            points = np.column_stack([np.interp(places, along, axis) for axis in self.points.T])
            yield _Line(points, self.radius, self.size)


def repairs(scene: Scene, strokes: tuple[Repair, ...]) -> list[tuple[Patch, ...]]:
    """For each stroke. One depends only on the earlier ones near it, so a new spot costs one."""
    covers, reaches = (
        np.array([_box(one, scene.size, radii or 1 + one.feather) for one in strokes])
        for radii in (None, _RING + _SEARCH)
    )
    earlier, waves, keys = [], np.zeros(len(strokes), int), list[str]()
    for index, (stroke, reach) in enumerate(zip(strokes, reaches, strict=True)):
        meets = (covers[:index, :2] < reach[2:]) & (covers[:index, 2:] > reach[:2])
        earlier.append(np.flatnonzero(meets.all(axis=1) | bool(stroke.source)))
        waves[index] = waves[earlier[-1]].max(initial=-1) + 1
        keys.append(
            hashlib.sha1(repr([stroke, *(keys[n] for n in earlier[-1])]).encode()).hexdigest()
        )
    done: list[tuple[Patch, ...]] = [()] * len(strokes)

    def repair(index: int) -> None:
        scene.check()
        under = [patch for other in earlier[index] for patch in done[other]]
        done[index] = scene.cache.fit(
            ("repair", keys[index]), lambda: _repair(scene, strokes[index], under)
        )

    for wave in range(waves.max(initial=-1) + 1):
        parallel_map(repair, np.flatnonzero(waves == wave).tolist())
    return done


def _box(stroke: Repair, size: Size, radii: float) -> Array:
    points, radius = in_pixels(stroke, size)
    reach = radii * max(radius, 4) + 8
    return np.array([*points.min(axis=0) - reach, *points.max(axis=0) + reach])


def _repair(scene: Scene, stroke: Repair, under: list[Patch]) -> tuple[Patch, ...]:
    points, radius = in_pixels(stroke, scene.size)
    line, made = (
        _Line(points.clip(-max(scene.size), 2 * max(scene.size)), max(radius, 1.5), scene.size),
        list[Patch](),
    )
    chosen = np.subtract(stroke.source[0], stroke.points[0]) * scene.size if stroke.source else None
    for piece in line.pieces():
        place = piece.around(1 + stroke.feather)
        if not (place.width and place.height):
            continue
        before = Patches([*under, *made])

        def read(view: View, before: Patches = before) -> Planes:
            return before.added_to(scene.read_original(view), view)

        minds_edges = scene.choices.heals_within_edges and not stroke.clone
        offset = _search(read, piece, line, minds_edges) if chosen is None else chosen
        if offset is not None:
            made.append(_patch(read, piece, line, place, offset, stroke, scene.choices))
    return tuple(made)


def _roots(rgb: Planes) -> Planes:
    """Here grain is of one strength in light and shade, so it can be moved between them."""
    return np.sqrt(np.maximum(rgb, 0))


def _search(read: Read, piece: _Line, line: _Line, minds_edges: bool) -> Array | None:
    step = max(1, round(line.radius / _COARSE_RADIUS))
    near, wide = (
        piece.around(radii, step) for radii in (_RING, _RING + _SEARCH * max(1, 4 / line.radius))
    )
    if not (near.width and near.height):
        return None
    at, own, marked = near.within(wide), piece.distances(near), line.distances(wide) <= 1.1
    ring = (own < _RING + 1 / line.radius) & ~marked[at]
    roots = _roots(read(wide))
    offset = best_offset(roots, marked, own <= 1.1, ring, at)
    if minds_edges and offset is not None:
        here, there = roots[:, *at], np.roll(roots, np.negative(offset), (2, 1))[:, *at]
        across = beyond_edge(here, np.zeros_like(here), ring, own)
        if across is not None and not is_matched(here, there, ring, across > 0.5):
            # Nothing near has such an edge, so a source need match this side alone.
            ours = across < 0.1
            offset = best_offset(roots, marked, (own <= 1.1) & ours, ring & ours, at)
    return None if offset is None else np.multiply(offset, line.size) / wide.frame


def _patch(
    read: Read,
    piece: _Line,
    line: _Line,
    place: View,
    offset: Array,
    stroke: Repair,
    chosen: Choices,
) -> Patch:
    furthest = np.subtract(place.frame, (place.width, place.height))
    x, y = np.add(np.round(offset), (place.x, place.y)).clip(0, furthest).astype(int).tolist()
    own, source = read(place), read(View(place.frame, x, y, place.width, place.height))
    outward = piece.distances(place)
    cover = smoothstep(outward, 1 + stroke.feather + 1 / line.radius, 1).astype(np.float32)
    if not stroke.clone:
        roots = _roots(source)
        known = (outward if len(line.points) == 1 else line.distances(place)) > 1.05
        if (
            chosen.heals_within_edges
            and (across := beyond_edge(_roots(own), roots, known, outward)) is not None
        ):
            known, cover = known & (across < 0.1), cover * (1 - across)
        source = np.maximum(roots + _membrane(_roots(own) - roots, known, line.radius), 0) ** 2
    return Patch(
        place, (source - own) * cover * np.float32(stroke.opacity), (x - place.x, y - place.y)
    )


def _membrane(difference: Planes, known: Array, radius: float) -> Planes:
    """The smoothest surface that meets the difference all round (Pérez et al. 2003)."""
    width, height = size_of(difference)
    step = max(radius / _COARSE_RADIUS, 1.5)
    small = max(round(width / step), 1), max(round(height / step), 1)
    weights = resized(known.astype(np.float32), small)
    values = resized(difference * known, small) / np.maximum(weights, 1e-3)
    free = weights < 0.5
    values[:, free] = 0 if free.all() else values[:, ~free].mean(axis=1, keepdims=True)
    _relax(values, free)
    # Blurred, it brings the shade of the surroundings and none of their grain.
    return resized(
        np.array([cv2.GaussianBlur(plane, (0, 0), 0.7) for plane in values]), (width, height)
    )


@kernel
def _relax(values: Planes, free: Array) -> None:
    _, height, width = values.shape
    for _ in range(50):
        for y in range(height):
            up, down = max(y - 1, 0), min(y + 1, height - 1)
            for x in range(width):
                left, right = max(x - 1, 0), min(x + 1, width - 1)
                for c in range(3 if free[y, x] else 0):
                    around = (
                        values[c, up, x]
                        + values[c, down, x]
                        + values[c, y, left]
                        + values[c, y, right]
                    )
                    values[c, y, x] += f32(1.7) * (f32(0.25) * around - values[c, y, x])
