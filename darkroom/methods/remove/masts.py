"""Follows a mast or a wing to its end. An outline loses one where it crosses something as dark."""

from collections.abc import Iterator

import cv2
import numpy as np

from darkroom.edit.strokes import Path
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import distance_to, pieces
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.remove.holes import Hole, box_round, painted, view_round
from darkroom.methods.stage import Scene

_SIDE = 768
_THIN, _SHORTEST = 12, 18
"""A limb's greatest half width, with its margin, and its least length, in pixels at that side."""
_FLANK, _LONGEST_GAP, _LEAST_SEEN = 5, 24, 6
_PLAINLY = 8
"""In ΔE, from both its sides."""


def with_masts(scene: Scene, hole: Hole) -> Hole:
    frame = scene.size_at(_SIDE)
    view = view_round(box_round([hole]), frame, _SIDE / 4)
    limbs = [*_limbs(hole.over(view))]
    if not limbs:
        return hole
    lab = cv2.merge(list(to_lab(as_printed(scene.read_original(view), scene))))
    ends = (_followed(lab, *limb) for limb in limbs)
    lines = ((one + np.add((view.x, view.y), 0.5)) / frame for one in ends if one is not None)
    paths = (Path(tuple(map(tuple, one)), (_FLANK + 1) / max(frame)) for one in lines)
    return hole.joined_by(*(painted(one, hole.place.frame) for one in paths))


def upright_lines(lab: Array) -> Array:
    """How far each pixel differs, the same way, from both its sides. Colours come last."""
    left, right = (lab - np.roll(lab, step, axis=1) for step in (_FLANK, -_FLANK))
    ridge = np.minimum(*(np.linalg.norm(one, axis=2) for one in (left, right)))
    return ridge * ((left * right).sum(axis=2) > 0)


def _limbs(inside: Array) -> Iterator[tuple[Array, Array]]:
    """The root and the tip of each one that is thin and straight."""
    core = distance_to(~inside) > _THIN
    if not core.any():
        return
    away = distance_to(core)
    numbers = pieces(inside & (away > _THIN + 2))
    for number in np.unique(numbers[inside & (away > _THIN + _SHORTEST)]):
        places = np.argwhere(numbers == number)[:, ::-1].astype(float)
        middle = places.mean(axis=0)
        variances, axes = np.linalg.eigh(np.cov(places.T))
        if variances[1] > 2.5 * variances[0]:
            along = (places - middle) @ axes[:, 1]
            outward = np.sign(along @ away[numbers == number]) * axes[:, 1]
            half = np.ptp(along) / 2
            yield middle - half * outward, middle + half * outward


def _followed(lab: Array, root: Array, tip: Array) -> Array | None:
    """From the root to where it ends. None if it stops at the tip, or runs on as a wire does."""
    length, heading = float(np.hypot(*tip - root)), np.arctan2(*(tip - root)[::-1])
    steps, sides = np.arange(round(length) + _SIDE // 4), np.arange(-_FLANK - 6, _FLANK + 7)
    best, most = None, 0.0
    for angle in heading + np.radians(np.linspace(-12, 12, 25)):
        along = np.array([np.cos(angle), np.sin(angle)])
        places = root + steps[:, None, None] * along + sides[:, None] * along[::-1] * (-1, 1)
        x, y = np.moveaxis(places, -1, 0).astype(np.float32)
        strip = cv2.remap(lab, x, y, cv2.INTER_LINEAR)
        in_view = ((places >= 0) & (places < lab.shape[1::-1])).all(axis=(1, 2))
        count = int(np.append(in_view, False).argmin())
        for plainness, column, end in _runs(strip[:count], length):
            if plainness > most:
                ends = end + _LONGEST_GAP < count
                best, most = places[[0, end + 2], column] if ends else None, plainness
    return best


def _runs(strip: Array, length: float) -> Iterator[tuple[float, int, int]]:
    """Lines that go on past the limb in its own colour: how plain, the column and the last row."""
    if len(strip) <= length:
        return
    middle, ridge = strip[:, _FLANK:-_FLANK], upright_lines(strip)[:, _FLANK:-_FLANK]
    own = slice(round(0.15 * length), round(0.7 * length) + 1)
    for column in np.flatnonzero(np.percentile(ridge[own], 30, axis=0) > _PLAINLY).tolist():
        apart = np.linalg.norm(middle[:, column] - np.median(middle[own, column], axis=0), axis=1)
        seen = np.flatnonzero((ridge[:, column] > _PLAINLY) & (apart < 0.8 * ridge[:, column]))
        seen = np.split(seen, np.flatnonzero(np.diff(seen) > _LONGEST_GAP) + 1)[0]
        further = seen[seen > length]
        if len(further) >= max(_LEAST_SEEN, 0.5 * (further.max(initial=0) - length)):
            yield float(ridge[seen, column].sum()), column + _FLANK, int(further[-1])
