"""How plainly a fill shows. `fitting/judge.py` fits the numbers that tell one from a photo."""

import json
from collections.abc import Callable
from functools import cache

import cv2
import numpy as np

from darkroom.files.resources import RESOURCES
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import srgb_of
from darkroom.imaging.filters import blur, dilate, distance_to, resized
from darkroom.imaging.geometry import View
from darkroom.methods.heal.patches import Patches
from darkroom.methods.remove.fills import Fill
from darkroom.methods.remove.holes import Hole, box_round, view_round
from darkroom.methods.remove.laying import patches_of
from darkroom.methods.remove.levels import GRAIN, TEXTURE, Level
from darkroom.vision.dinov2 import PATCH, midway

JUDGE = RESOURCES / "fitted" / "judge.json"
_PATCHES, _LONGEST = 256, 48


def flaw(rgb: Planes, window: View, hole: Hole, check: Callable[[], None]) -> float:
    """By the worse half of the hole: about -1 for a real photo, and 1 for an obvious fill."""
    seen = features_in(hole, rgb, window, check)
    scores = np.sort(seen @ _weights()[:-1] + _weights()[-1])
    return float(scores[len(scores) // 2 :].mean())


def misfit(fill: Fill, window: View, level: Level) -> float:
    """Gravel in calm water looks real, but it is unlike the rim, and is known again."""
    inside = fill.pieces > 0
    own = tuple(np.mgrid[fill.place.within(window)][:, inside])
    sources = tuple(one[inside] for one in fill.sources_in(window))
    texture = np.log(blur(level.features[TEXTURE].sum(axis=0), 3))
    grain = level.features[GRAIN] / 20
    unlike = sum(np.abs(one[sources] - one[own]).mean() for one in (texture, grain))
    repeated = 1 - len(np.unique(np.ravel_multi_index(sources, texture.shape))) / inside.sum()
    costs = level.reluctance[sources]
    return float(
        2 * unlike + 0.4 * repeated + 0.08 * costs.mean() + 0.02 * np.percentile(costs, 99)
    )


def straying(lab: Planes, guessed: Level) -> float:
    """Of two fills that look real, the one nearer to the smooth guess is likelier to be right."""
    apart = blur(lab - guessed.features[:3], 4)
    return 0.06 * float(np.linalg.norm(apart[:, guessed.hole], axis=0).mean())


def flatness(lab: Planes, hole: Array, depth: float) -> float:
    """Small pieces of a brick wall have its grain, but no bricks. `lab` has the fill on it."""
    x, y, width, height = cv2.boundingRect(dilate(hole.astype(np.uint8), round(depth)))
    lab, away = (
        lab[:, y : y + height, x : x + width],
        distance_to(hole)[y : y + height, x : x + width],
    )
    sigma, around = max(depth / 14, 1.5), (away > 0) & (away < 0.7 * depth)
    contrast = np.log(np.linalg.norm(blur(lab, sigma) - blur(lab, 3 * sigma), axis=0) + 0.7)
    return 2 * float(np.clip(contrast[around].mean() - contrast[away == 0].mean(), 0, 0.2))


def with_fill(rgb: Planes, window: View, fill: Fill) -> Planes:
    """`rgb` is the window, which holds the hole and all its sources."""

    def read(view: View) -> Planes:
        rows = np.arange(view.height) + view.y - window.y
        columns = np.arange(view.width) + view.x - window.x
        return rgb.take(rows, axis=1, mode="clip").take(columns, axis=2, mode="clip")

    return Patches([*patches_of(fill, read, window.frame)]).added_to(rgb, window)


def features_in(hole: Hole, rgb: Planes, window: View, check: Callable[[], None]) -> Array:
    """A row for each patch of the hole, as the vision model sees it in its surroundings."""
    margin = 0.25 * (hole.place.width * hole.place.height) ** 0.5 + 8
    rows, columns = view_round(box_round([hole]), window.frame, margin).slices
    box = np.s_[
        max(rows.start - window.y, 0) : rows.stop - window.y,
        max(columns.start - window.x, 0) : columns.stop - window.x,
    ]
    inside = hole.over(window)[box].astype(np.float32)
    scale = (_PATCHES / inside.size) ** 0.5
    down, across = (min(max(round(side * scale), 4), _LONGEST) for side in inside.shape)
    pixels = resized(srgb_of(np.ascontiguousarray(rgb[:, *box])), (across * PATCH, down * PATCH))
    cover = resized(inside, (across, down))
    features = midway(np.moveaxis(pixels, 0, -1), check)[cover > 0.3 * cover.max()]
    features -= features.mean(axis=1, keepdims=True)
    return features / features.std(axis=1, keepdims=True)


@cache
def _weights() -> Array:
    return np.array(json.loads(JUDGE.read_bytes())["weights"], np.float32)
