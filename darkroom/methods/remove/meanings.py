"""What the vision model says of the places that a hole could be filled from."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, dilate, resized, smoothstep
from darkroom.imaging.geometry import View
from darkroom.methods.remove.holes import Hole
from darkroom.methods.things.description import Description, unit
from darkroom.methods.things.outlines import WHOLE, moved
from darkroom.methods.things.probes import probe

_MEANING, _STRANGENESS = 8, 8
"""In ΔE: the distance between wholly unlike things, and the cost of what is unlike all the rim."""


@dataclass(frozen=True)
class Meanings:
    features: Planes
    """Two numbers that tell apart the things round the hole."""
    reluctance: Plane
    forbidden: Array
    """People, and other such things as the one that is being removed."""

    @classmethod
    def unknown(cls, view: View) -> "Meanings":
        zeros = np.zeros((3, view.height, view.width), np.float32)
        return cls(zeros[:2], zeros[2], zeros[2] > 0)


def meanings_round(photo: Description, hole: Hole, view: View) -> Meanings:
    columns, rows = photo.grid
    cover = resized(hole.over(View.whole((4 * columns, 4 * rows))).astype(np.float32), photo.grid)
    rim = ((dilate(cover, 1) > 0) & (cover < 0.1)).ravel()
    if not rim.any():
        return Meanings.unknown(view)
    around = photo.features[rim]
    # One stray patch of the rim should not vouch for all that is like it.
    like_rim = np.sort(photo.features @ around.T, axis=1)[:, -3:].mean(axis=1)
    thing = unit(cover.ravel() ** 3 @ photo.features)
    like_thing = photo.features @ thing
    is_distinct = cover.max() > 0.3 and np.median(like_thing[rim]) < 0.75
    forbidden = is_distinct & (like_thing > np.maximum(like_rim - 0.03, 0.5)) & ~rim
    is_on_somebody = 0.5 if cover.sum() < 30 else 0.8  # A whole person may stand in a crowd.
    if (is_person := probe(photo, "people") > 0)[rim].mean() < is_on_somebody:
        forbidden |= is_person & (cover.ravel() == 0)
    axes = np.zeros((2, around.shape[1]), np.float32)
    axes[: len(around)] = np.linalg.svd(around - around.mean(axis=0), full_matrices=False)[2][:2]

    def on_view(values: Array) -> Plane:
        plane = blur(resized(photo.plane(values), (2 * columns, 2 * rows)), 0.7)
        return moved(plane, WHOLE, view.box, (view.width, view.height), 0)

    return Meanings(
        np.array([on_view(_MEANING * photo.features @ axis) for axis in axes]),
        on_view(_STRANGENESS * smoothstep(like_rim, 0.7, 0.25)),
        on_view(forbidden) > 0.25,
    )
