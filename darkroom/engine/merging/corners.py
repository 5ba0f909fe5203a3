"""Fills what no frame of a panorama saw, as Remove would."""

from dataclasses import replace

import cv2
import numpy as np

from darkroom.engine.merging.frames import Merged
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.interpret import paint_over_the_hidden
from darkroom.imaging.filters import dilate, size_of
from darkroom.imaging.geometry import View
from darkroom.imaging.spaces import SRGB
from darkroom.methods.remove.filling import fill_for
from darkroom.methods.remove.holes import Hole
from darkroom.methods.remove.laying import patches_of
from darkroom.methods.remove.preparing import NothingToFillFrom, Task
from darkroom.methods.stage import Progress

_SIDE, _PIECE = 1024, 256


def with_corners_filled(merged: Merged, progress: Progress) -> Merged:
    """A piece at a time, since a long edge is best filled from what lies beside each part."""
    light, alpha, matrix = merged.light, merged.alpha, SRGB.from_working.astype(np.float32)
    assert alpha is not None
    paint_over_the_hidden(light, alpha)  # Or black would bleed from the pieces still to come.
    opacity = Pipeline(merged.picture()).original().opacity(_SIDE)
    assert opacity is not None
    empty = dilate((opacity < 0.99).astype(np.uint8), 2) > 0
    tiles = View.whole(size_of(empty)).split(_PIECE, _PIECE)
    picture = replace(merged.picture(), alpha=None)
    for tile in sorted(tiles, key=lambda one: empty[one.slices].mean()):
        near = tile.grown(_PIECE // 8)
        if not empty[tile.slices].any() or not (hole := Hole.within(near, empty[near.slices])):
            continue
        scene = Pipeline(picture).original(progress=lambda done: progress(1))
        scene = replace(scene, opacity=lambda side: (~empty).astype(np.float32))
        try:
            fill = fill_for(scene, Task(hole, [], [], None))
        except NothingToFillFrom as error:
            error.args = ("the corners are too large to fill; crop or keep them",)
            raise
        for patch in patches_of(fill, scene.read_original, scene.size):
            light[patch.place.slices] += cv2.transform(cv2.merge([*patch.change]), matrix)
        empty[tile.slices] = False
    return replace(merged, alpha=None)
