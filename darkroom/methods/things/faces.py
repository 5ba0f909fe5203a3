"""Finds each face, and has the vision model look at it again, on its own crop."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import srgb_of
from darkroom.imaging.filters import blur, dilate, erode, pieces, size_of
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description, describe, unit
from darkroom.methods.things.looking import bounds, view_of
from darkroom.methods.things.outlines import Box, moved
from darkroom.methods.things.parsing import OF_A_FACE, parsed, to_the_pixel
from darkroom.methods.things.probes import probe_map
from darkroom.vision.dinov2 import PATCH, forward

_MOST_FACES, _FEW = 24, 3
_SPAN = 0.54
"""The share of its crop that a face spans."""
_SMALLEST = 12


@dataclass(frozen=True)
class Face:
    box: Box
    """Of its crop, which may run off the photo."""
    chances: Planes
    own: Plane
    """1 on and near this face, and 0 on its neighbours in the crop."""
    centre: Array


def faces(scene: Scene) -> list[Face]:
    photo = scene.fit(describe)
    face = parsed(photo)[OF_A_FACE].sum(axis=0)
    people = probe_map(photo, "people", size_of(face))
    numbers = pieces((blur(face, 0.7) > 0.35) & (people > -0.3))
    areas = np.bincount(numbers.ravel())[1:]
    largest = [1 + one for one in np.argsort(-areas)[:_MOST_FACES] if areas[one] > 3]
    patches, found = 32 if len(largest) <= _FEW else 22, list[Face]()
    for number in largest:
        corners = bounds(numbers == number)
        if any(_covers(one, (corners[:2] + corners[2:]) / 2) for one in found):
            continue
        for _ in range(2):  # A small face's first box is rough.
            seen = _looked_at(scene, _crop_round(corners, scene), patches)
            if seen is None:
                break
            box, inner = np.array(seen.box), bounds(seen.own > 0.9)
            corners = np.tile(box[:2], 2) + inner * np.tile(box[2:] - box[:2], 2)
            if 0.38 < np.prod(inner[2:] - inner[:2]) ** 0.5 < 0.72:
                break
        if seen and not any(_covers(one, seen.centre) for one in found):
            found.append(_looked_at_again(scene, seen, patches) if len(largest) <= _FEW else seen)
    return found


def _covers(face: Face, point: Array) -> bool:
    return bool(moved(face.own, face.box, (*point - 1e-4, *point + 1e-4), (1, 1), 0).max() > 0.5)


def _crop_round(corners: Array, scene: Scene) -> Box:
    side = max(float(np.prod((corners[2:] - corners[:2]) * scene.size)) ** 0.5, _SMALLEST) / _SPAN
    centre, half = (corners[:2] + corners[2:]) / 2, side / 2 / np.array(scene.size)
    left, top, right, bottom = np.r_[centre - half, centre + half].tolist()
    return left, top, right, bottom


def _parsed_in(scene: Scene, box: Box, patches: int, way: int = 1) -> Planes:
    """A `way` of -1 shows it mirrored."""
    left, top, right, bottom = np.clip(box, 0, 1).tolist()
    view, side = view_of(scene, (left, top, right, bottom), (patches * PATCH) ** 2), patches * PATCH
    seen = np.divide((view.x, view.y, view.x + view.width, view.y + view.height), view.frame * 2)
    shown = srgb_of(as_printed(scene.read_original(view), scene))
    pixels = cv2.merge([moved(one, tuple(seen), box, (side, side), 0.5)[:, ::way] for one in shown])
    features = unit(forward(pixels, scene.check).reshape(patches**2, -1))
    chances = to_the_pixel(parsed(Description((patches, patches), features)), pixels)
    return np.ascontiguousarray(chances[..., ::way])


def _looked_at_again(scene: Scene, face: Face, patches: int) -> Face:
    """Closer, and mirrored. The two looks go wrong in different places."""
    start, end = np.array(face.box[:2]), np.array(face.box[2:])
    left, top, right, bottom = np.r_[
        start + 0.13 * (end - start), end - 0.13 * (end - start)
    ].tolist()
    box, size = (left, top, right, bottom), size_of(face.chances)
    closer = np.array(
        [moved(one, box, face.box, size, 0) for one in _parsed_in(scene, box, patches, -1)]
    )
    say = 0.5 * blur(erode(closer.sum(axis=0), 8), 4)
    return replace(face, chances=face.chances + say * (closer - face.chances))


def _looked_at(scene: Scene, box: Box, patches: int) -> Face | None:
    chances = _parsed_in(scene, box, patches)
    numbers = pieces(chances[OF_A_FACE].sum(axis=0) > 0.5)
    middle = numbers[len(numbers) // 3 : -len(numbers) // 3, len(numbers) // 3 : -len(numbers) // 3]
    counts = np.bincount(middle.ravel(), minlength=2)[1:]
    own = numbers == 1 + counts.argmax()
    if counts.max() < 0.15 * middle.size:
        return None
    centre = box[:2] + (np.argwhere(own).mean(axis=0)[::-1] + 0.5) / len(own) * np.subtract(
        box[2:], box[:2]
    )
    near = np.maximum(own, 0.9 * (dilate(own.astype(np.uint8), 5) > 0) * ((numbers == 0) | own))
    return Face(box, chances, near.astype(np.float32), centre)
