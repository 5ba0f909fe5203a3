"""The outline model's looks at a photo: one at all of it, and closer ones at small things."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import srgb_of
from darkroom.imaging.filters import distance_to, resized
from darkroom.imaging.geometry import View
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import on_white
from darkroom.methods.things.outlines import WHOLE, Box
from darkroom.vision.sam_decoder import decode
from darkroom.vision.sam_encoder import SIDE, Encoded, encode

GRID = SIDE // 4
"""The side of a reading of the whole photo, which is stretched to a square."""
_CLOSE_SIDE = 512
Points = Sequence[Array] | Array


@dataclass(frozen=True, eq=False)
class Reading:
    odds: Plane
    score: float
    """The model's own opinion of it."""
    is_whole: bool = False
    """Whether the model means it for a whole thing, and not for a part."""
    is_hinted: bool = False
    """Whether the prompt held more than points."""

    @cached_property
    def inside(self) -> Array:
        return self.odds > 0

    @cached_property
    def area(self) -> int:
        return _count(self.inside)

    @cached_property
    def firmness(self) -> float:
        """How little of it hangs on the threshold."""
        return _count(self.odds > 1) / (_count(self.odds > -1) + 1)

    def share_of(self, other: Array) -> float:
        return _count(self.inside & other) / max(_count(other), 1)

    def overlap(self, other: Array) -> float:
        return _count(self.inside & other) / max(_count(self.inside | other), 1)


@dataclass(frozen=True)
class Look:
    """Its points and planes are relative to its own box."""

    picture: Encoded
    box: Box = WHOLE
    grid: int | None = None
    """The side of its readings, if that is not a quarter of the picture's."""

    def read(
        self,
        on: Points = (),
        off: Points = (),
        around: Array | None = None,
        prior: Plane | None = None,
    ) -> list[Reading]:
        """For a prompt that leaves no doubt, then the whole, a small part and a larger part."""
        box = () if around is None else np.reshape(bounds(around), (2, 2)).tolist()
        prior = None if prior is None else resized(prior, (self.picture.side // 4,) * 2)
        found = decode(self.picture, np.asarray(on).tolist(), np.asarray(off).tolist(), box, prior)
        is_hinted = around is not None or prior is not None
        logits = resized(found.logits, (self.grid, self.grid)) if self.grid else found.logits
        return [
            Reading(odds, float(found.scores[rank]), rank == 1, is_hinted)
            for rank, odds in enumerate(logits)
        ]


def whole_look(scene: Scene) -> Look:
    return Look(encode(_square(on_white(scene), SIDE), scene.check))


def glance(scene: Scene) -> Look:
    """A quarter of the work, for what is broad. Its readings are enlarged to the usual grid."""
    return Look(encode(_square(on_white(scene), _CLOSE_SIDE), scene.check), grid=GRID)


def close_look(scene: Scene, box: Box) -> Look:
    """`box` should be a view's: see `view_of`."""
    rgb = scene.read_original(view_of(scene, box, _CLOSE_SIDE**2))
    return Look(encode(_square(srgb_of(as_printed(rgb, scene)), _CLOSE_SIDE), scene.check), box)


def view_of(scene: Scene, box: Box, pixels: int) -> View:
    """The box, at the scale that gives it about so many pixels."""
    area = (box[2] - box[0]) * (box[3] - box[1]) * scene.size[0] * scene.size[1]
    frame = scene.size_at(max(round(max(scene.size) * (pixels / area) ** 0.5), 1))
    left, top = (
        np.minimum(np.round(np.multiply(box[:2], frame)), np.subtract(frame, 1))
        .astype(int)
        .tolist()
    )
    right, bottom = np.round(np.multiply(box[2:], frame)).astype(int).tolist()
    return View(frame, left, top, max(right - left, 1), max(bottom - top, 1))


def bounds(inside: Array) -> Array:
    """As fractions."""
    x, y, width, height = cv2.boundingRect(inside.astype(np.uint8))
    return np.divide((x, y, x + width, y + height), inside.shape[::-1] * 2)


def deep_points(inside: Array, count: int) -> Array:
    """Well inside, and far from each other."""
    depth = distance_to(np.pad(inside, 1) == 0, roughly=True)[1:-1, 1:-1]
    rows, columns = np.nonzero(depth)
    depths, apart, points = depth[rows, columns], np.full(len(rows), 1e3), []
    for _ in range(count if len(rows) else 0):
        best = np.argmax(np.minimum(depths, 0.6 * depths.max()) * np.sqrt(apart) + 0.01 * depths)
        points.append((columns[best], rows[best]))
        apart = np.minimum(apart, np.hypot(rows - rows[best], columns - columns[best]))
    return (np.reshape(points, (-1, 2)) + 0.5) / inside.shape[::-1]


def at_points(plane: Array, points: Array) -> Array:
    size = plane.shape[::-1]
    x, y = np.clip(points * size, 0, np.subtract(size, 1)).astype(int).T
    return plane[y, x]


def _count(chosen: Array) -> int:
    return int(np.count_nonzero(chosen))


def _square(pixels: Planes, side: int) -> Array:
    method = cv2.INTER_AREA if min(pixels.shape[1:]) > side else cv2.INTER_LINEAR
    return cv2.resize(cv2.merge(list(pixels)), (side, side), interpolation=method)
