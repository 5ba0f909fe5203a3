"""Tells the parts of people from the vision model's patches. `fitting/parts.py` fits the numbers.

A patch's features say where in it an edge lies, so each gives the odds for a square of cells.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from darkroom.files.resources import RESOURCES
from darkroom.imaging.arrays import Array, Pixels, Planes
from darkroom.imaging.filters import blur, dilate, resized
from darkroom.methods.things.description import Description

NUMBERS = RESOURCES / "fitted" / "parts.npz"
CLASSES = ("other", "hair", "body", "clothes", "face", "brows", "eyes", "lips", "mouth", "teeth")
CELLS = 4
"""Along each side of a patch."""
FINE_SIDE = 256
OF_A_FACE = slice(CLASSES.index("face"), None)


def parsed(photo: Description, numbers: Sequence[Array] | None = None) -> Planes:
    """Each class's chance, at `CELLS` times the size of the photo's grid."""
    columns, rows = photo.grid
    scores = layers(photo.features, *(numbers or _numbers()[:2]))[1]
    chances = softmax(scores.reshape(rows, columns, CELLS, CELLS, len(CLASSES)))
    return np.ascontiguousarray(chances.transpose(4, 0, 2, 1, 3)).reshape(
        len(CLASSES), CELLS * rows, CELLS * columns
    )


def to_the_pixel(chances: Planes, pixels: Pixels) -> Planes:
    """A second, small network places each edge of a face's crop by the colours round it."""
    chances = resized(chances, (FINE_SIDE,) * 2).copy()
    rows, columns = np.nonzero(near_a_face(chances))
    scores = layers(signs(chances, pixels, rows, columns), *_numbers()[2:])[1]
    chances[:, rows, columns] = softmax(scores).T
    return chances


def near_a_face(chances: Planes) -> Array:
    return dilate(chances[OF_A_FACE].sum(axis=0), 4) > 0.3


def signs(chances: Planes, pixels: Pixels, rows: Array, columns: Array) -> Array:
    """For each of these places: the colours round it against the face's own, and the chances."""
    small = resized(np.moveaxis(pixels, -1, 0).astype(np.float32), (FINE_SIDE,) * 2)
    skin = chances[OF_A_FACE.start] + np.float32(1e-4)
    red, green, blue = np.log(
        small.clip(0) + np.float32(0.15 * np.average(small[1], weights=skin) + 0.01)
    )
    planes = np.array([3 * green, 8 * (red - green), 8 * (green - blue)])
    planes -= blur(planes * skin, 14) / blur(skin, 14)
    (light, redness, yellowness), soft = np.arcsinh(planes), 3 * blur(chances, 1.5)
    looks = [(light, 1, 2), (light, 3, 2), (light, 7, 1), (redness, 1, 1), (redness, 3, 2)]
    looks += [
        (yellowness, 2, 1),
        *((one, 5, int(at >= OF_A_FACE.start)) for at, one in enumerate(soft)),
    ]
    found = []
    for plane, step, reach in looks:
        wide, offsets = (
            np.pad(blur(plane, step / 3), 8, "edge"),
            step * np.arange(-reach, reach + 1),
        )
        at = (rows + 8) * len(wide) + columns + 8
        found.append(wide.take(at[:, None] + np.add.outer(offsets * len(wide), offsets).ravel()))
    return np.hstack(found).astype(np.float32)


def layers(features: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """The last row of each matrix is its bias."""
    hidden = np.maximum(features @ first[:-1] + first[-1], 0)
    return hidden, hidden @ second[:-1] + second[-1]


def softmax(scores: Array) -> Array:
    raised = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return raised / raised.sum(axis=-1, keepdims=True)


@cache
def _numbers() -> list[Array]:
    with np.load(NUMBERS) as stored:
        return [stored[f"arr_{at}"].astype(np.float32) for at in range(4)]
