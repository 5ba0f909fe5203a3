"""The unedited photo, as the vision model sees it."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import srgb_of
from darkroom.imaging.filters import resized
from darkroom.imaging.geometry import Size
from darkroom.methods.regions.guide import printed
from darkroom.methods.stage import WORKING_SIDE, Scene
from darkroom.vision.dinov2 import PATCH, forward

PATCHES = 1024
_LONGEST = 128


@dataclass(frozen=True)
class Description:
    grid: Size
    features: Array
    """A unit vector for each patch, row by row."""

    def plane(self, values: Array) -> Plane:
        return values.reshape(self.grid[::-1]).astype(np.float32)


def describe(scene: Scene, patches: int = PATCHES) -> Description:
    scale = (patches / (scene.size[0] * scene.size[1])) ** 0.5
    columns, rows = (min(max(round(length * scale), 2), _LONGEST) for length in scene.size)
    pixels = np.moveaxis(resized(on_white(scene), (columns * PATCH, rows * PATCH)), 0, -1)
    features = forward(pixels, scene.check)
    return Description((columns, rows), unit(features.reshape(columns * rows, -1)))


def on_white(scene: Scene) -> Planes:
    """In sRGB, as both networks are shown it."""
    pixels, opacity = srgb_of(printed(scene, WORKING_SIDE)), scene.opacity(WORKING_SIDE)
    return pixels if opacity is None else 1 + (pixels - 1) * opacity


def unit(vectors: Array) -> Array:
    length = np.sqrt(np.einsum("...c,...c->...", vectors, vectors))[..., None]
    return vectors / np.maximum(length, np.float32(1e-9))
