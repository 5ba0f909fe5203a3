"""A pebble or a scrap of weed that is seen twice gives a fill away, so its copies are covered."""

from collections.abc import Iterator

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, dilate, distance_to, grown, mean_among, resized, sampled
from darkroom.methods.remove.closer import Closer
from darkroom.methods.remove.fills import Fill, shifting
from darkroom.methods.remove.levels import Level
from darkroom.methods.remove.overlaying import cut_out

_STANDS_OUT, _HALO = 0.6, 1.6
"""Logs of contrast: over what is usual round it, and under that of its strongest part."""
_LONGEST, _FAR = 24, 80
"""In cells: the largest speck, and how far from its twin one may lie and pass for another."""
_MANY, _NEARBY = 7, 30
"""Where there are so many within so many cells, a fill with none would be found by that."""
_STEPS = np.mgrid[-21:22:3, -27:28:3].reshape(2, -1).T
Box = tuple[slice, slice]


def without_twins(fill: Fill, closer: Closer, level: Level) -> Fill:
    """Each is covered with the plain ground that lies beside its source."""
    specks, sources = _Specks(closer.lightness, level), np.array(fill.sources_in(closer.window))
    places, inside = np.mgrid[fill.place.within(closer.window)], fill.pieces > 0
    numbers, maps = fill.pieces.astype(int), [*fill.maps_in(fill.place)]
    laid, copied = level.features[:3, *sources], specks.numbers[*sources] * inside
    on_the_rim = (cut_out(specks.numbers, closer.window, fill.place) > 0) & ~inside
    for box, own in _parts_of(copied > 0):
        cover, (first, *_) = grown(own, 1), np.argwhere(own)
        source, place = sources[:, *box][:, *first], places[:, *box][:, *first]
        if on_the_rim[box][cover].any() or specks.keeps(source, source - place):
            continue
        best = specks.plainest(source - place + _STEPS, places[:, *box], cover, laid[:, *box])
        if best is not None:
            numbers[box][cover & inside[box]] = len(maps)
            maps.append(shifting(best[::-1]))
    return Fill.numbered(fill.place, numbers, np.array(maps))


def _parts_of(chosen: Array) -> Iterator[tuple[Box, Array]]:
    _, numbers, boxes, _ = cv2.connectedComponentsWithStats(chosen.astype(np.uint8))
    for number, (left, top, width, height, _) in enumerate(boxes[1:], 1):
        box = np.s_[max(top - 3, 0) : top + height + 3, max(left - 3, 0) : left + width + 3]
        yield box, numbers[box] == number


class _Specks:
    """Those of a window. Places and offsets are [y, x]."""

    def __init__(self, lightness: Plane, level: Level) -> None:
        """`lightness` is a closer view, since many are smaller than a cell."""
        energy, clear = blur((blur(lightness, 1) - blur(lightness, 4)) ** 2, 2), ~level.hole
        contrast = np.log(np.sqrt(resized(dilate(energy, 1), level.size)) + np.float32(0.12))
        known = 1 - dilate(level.hole.astype(np.float32), 2)
        stands_out = contrast - mean_among(contrast, known, 12, 1e-3) > _STANDS_OUT
        stands_out &= contrast > dilate(contrast, 8) - _HALO
        chosen = (stands_out & clear).astype(np.uint8)
        _, numbers, boxes, middles = cv2.connectedComponentsWithStats(chosen)
        is_small = boxes[:, 2:4].max(axis=1) <= _LONGEST
        self.numbers, self._middles = numbers * is_small[numbers], middles[is_small, ::-1]
        shown = (self.numbers > 0).astype(np.float32)
        self._level, self._is_plain = level, level.usable & (shown == 0)
        self._seen = set[int]()
        self._near = np.argwhere((shown > 0) & (distance_to(level.hole) < _FAR))
        self._lands = np.where(clear, dilate(shown, 1), np.float32(np.nan))

    def keeps(self, source: Array, offset: Array) -> bool:
        """Once each: one from far off, and two in three of many, so that no group is known."""
        number = int(self.numbers[*source])
        others = np.count_nonzero(np.hypot(*(self._middles - source).T) < _NEARBY)
        may_stay = np.hypot(*offset) > _FAR or (others >= _MANY and number % 3)
        if may_stay and number not in self._seen:
            self._seen.add(number)
            return True
        return self._repeat_at(offset)

    def _repeat_at(self, offset: Array) -> bool:
        """As rivets or the dashes on a road do, which must go on through the hole."""
        if not len(self._near):
            return False
        y, x = (self._near + offset).T
        landed = sampled(self._lands, x, y, beyond=np.nan)
        return bool(np.count_nonzero(landed > 0.5) > 0.6 * np.isfinite(landed).sum() + 4)

    def plainest(self, offsets: Array, places: Array, cover: Array, laid: Planes) -> Array | None:
        """The offset that best suits what lies round the cover. None if any would show more."""
        level, ring = self._level, grown(cover, 1) & ~cover
        first, last = places[:, 0, 0] + offsets, places[:, -1, -1] + offsets
        offsets = offsets[((first >= 0) & (last < level.hole.shape)).all(axis=1)]
        under, round_it = (places[:, None, one] + offsets.T[..., None] for one in (cover, ring))
        serves = self._is_plain[*under].all(axis=1) & level.usable[*round_it].all(axis=1)
        if not (serves.any() and ring.any()):
            return None
        apart = level.features[:3, *round_it[:, serves]] - laid[:, None, ring]
        misses = np.linalg.norm(apart - 0.7 * apart.mean(axis=2, keepdims=True), axis=0).mean(1)
        odd = np.linalg.norm(laid[:, cover] - laid[:, ring].mean(axis=1, keepdims=True), axis=0)
        return offsets[serves][misses.argmin()] if misses.min() < 0.6 * odd.max() else None
