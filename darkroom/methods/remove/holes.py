"""A part of the photo that is to be filled, or taken from."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from darkroom.edit.strokes import Path
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size, View
from darkroom.methods.regions.brushes import in_pixels, squared_distances
from darkroom.methods.things.outlines import Box, moved

HOLE_SIDE = 2048
"""The longer side of the frame on which holes are drawn."""


@dataclass(frozen=True)
class Hole:
    place: View
    inside: Array

    @classmethod
    def within(cls, view: View, inside: Array) -> "Hole | None":
        """Cut down to its box. None if nothing is inside."""
        x, y, width, height = cv2.boundingRect(inside.astype(np.uint8))
        place = View(view.frame, view.x + x, view.y + y, width, height)
        return cls(place, inside[place.within(view)].astype(bool)) if width else None

    @property
    def area(self) -> float:
        """As a share of the photo."""
        return int(np.count_nonzero(self.inside)) / (self.place.frame[0] * self.place.frame[1])

    def side_for(self, cells: int, size: Size) -> float:
        """The longer side of a photo of this shape, in which its area is `cells` square."""
        return max(size) * cells / (self.area * size[0] * size[1]) ** 0.5

    def joined_by(self, *others: "Hole | None") -> "Hole":
        return joined([self, *filter(None, others)], self.place.frame) or self

    def over(self, view: View) -> Array:
        """Every pixel of the view that it touches."""
        inside, size = np.pad(self.inside, 4).astype(np.float32), (view.width, view.height)
        x, y = self.place.x - 4, self.place.y - 4
        own = View(self.place.frame, x, y, *inside.shape[::-1]).box
        return moved(inside, own, view.box, size, 0) > 0.15


def view_round(box: Box | Array, frame: Size, margin: float = 0) -> View:
    low = np.clip(np.floor(np.multiply(box[:2], frame) - margin), 0, np.subtract(frame, 1))
    high = np.clip(np.ceil(np.multiply(box[2:], frame) + margin), low + 1, frame)
    return View(frame, *map(int, low), *map(int, high - low))


def box_round(holes: Iterable[Hole]) -> Array:
    boxes = np.array([one.place.box for one in holes])
    return np.r_[boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)]


def all_over(holes: Iterable[Hole], view: View) -> Array:
    inside = np.zeros((view.height, view.width), bool)
    for hole in holes:
        inside |= hole.over(view)
    return inside


def joined(holes: list[Hole], frame: Size) -> Hole | None:
    if len(holes) < 2:
        return next(iter(holes), None)
    view = view_round(box_round(holes), frame, 1)
    return Hole.within(view, all_over(holes, view))


def painted(path: Path, frame: Size) -> Hole | None:
    points, radius = in_pixels(path, frame)
    corners = np.r_[points.min(axis=0), points.max(axis=0) + 1] / np.tile(frame, 2)
    view = view_round(corners, frame, radius + 1)
    squared = squared_distances(points - (view.x, view.y), radius, view.width, view.height)
    return Hole.within(view, squared <= radius * radius)
