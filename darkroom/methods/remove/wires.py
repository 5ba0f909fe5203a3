"""Follows the thin line that a rough stroke was drawn along."""

import cv2
import numpy as np

from darkroom.edit.strokes import Path, Points
from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.color import to_lab
from darkroom.imaging.jit import keep_plain, kernel
from darkroom.methods.regions.brushes import in_pixels
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.remove.holes import HOLE_SIDE, Hole, painted, view_round
from darkroom.methods.stage import Scene

_WIDTHS = 1.5, 2.5, 4.0, 6.5
"""How far to each side of a wire its background is looked for, in pixels."""
_STRAYING = 0.006
"""How far a hand may leave the wire, past the brush's edge, as a share of the longer side."""
_TURN = 0.6
"""What a step to one side costs, against the plainest bit of wire."""


def wire_along(scene: Scene, points: Points, radius: float) -> Hole | None:
    frame = scene.size_at(HOLE_SIDE)
    corners, brush = in_pixels(Path(points, radius), frame)
    reach = max(round(min(brush, 0.02 * max(frame)) + _STRAYING * max(frame)), 1)
    line = _smoothed(corners.clip(0, np.subtract(frame, 1)), reach)
    if line is None:
        return None
    along = np.gradient(line, axis=0)
    across = along[:, ::-1] * (1, -1) / np.maximum(np.hypot(*along.T), 1e-6)[:, None]
    steps = np.arange(-reach - 8, reach + 9)
    places = line[:, None] + steps[:, None] * across[:, None]
    box = np.r_[places.min(axis=(0, 1)), places.max(axis=(0, 1))] / np.tile(frame, 2)
    view = view_round(box, frame, 1)
    lightness = to_lab(as_printed(scene.read_original(view), scene))[0]
    at = (places - (view.x, view.y)).astype(np.float32)
    strip = cv2.remap(
        lightness, at[..., 0], at[..., 1], cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE
    )
    strip = cv2.GaussianBlur(strip, (0, 0), 0.5, sigmaY=1.5)
    best = max(
        (_traced(strip, width, sign) for width in _WIDTHS for sign in (1, -1)),
        key=lambda one: one[0],
    )
    plainness, width, track = best
    if plainness < 1:
        return None
    wire = places[np.arange(len(line)), track][np.r_[0 : len(line) : 3, -1]]
    path = Path(tuple(map(tuple, (wire + 0.5) / frame)), (1.4 * width + 1.7) / max(frame))
    return painted(path, frame)


def _smoothed(corners: Array, reach: int) -> Array | None:
    """Points two pixels apart, without the hand's wobble. None if it is short, or a scribble."""
    walked = np.r_[0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]
    if not 5 * reach < walked[-1] < 1.5 * np.hypot(*corners[-1] - corners[0]):
        return None
    steps = np.arange(0, walked[-1], 2)
    line = np.column_stack([np.interp(steps, walked, axis) for axis in corners.T])
    ends = min(2 * reach, len(line) - 1)
    longer = np.pad(line, ((ends, ends), (0, 0)), "reflect", reflect_type="odd")
    return cv2.GaussianBlur(longer, (1, 0), 0, sigmaY=0.6 * reach)[ends:-ends]


def _traced(strip: Plane, width: float, sign: int) -> tuple[float, float, Array]:
    """How plain the best line of this width is, from 1 for one to be believed, and its columns."""
    middle, apart = sign * cv2.GaussianBlur(strip, (0, 1), width / 3), round(width)
    # An edge is darker than one side only.
    ridge = np.minimum(np.roll(middle, apart, axis=1), np.roll(middle, -apart, axis=1)) - middle
    ridge[:, :7] = ridge[:, -7:] = 0
    strongest = max(float(np.median(ridge.max(axis=1))), 0.5)
    track = _best_track(np.clip(ridge / strongest, 0, 1).astype(np.float32))
    on = ridge[np.arange(len(ridge)), track]
    elsewhere = np.abs(np.arange(strip.shape[1]) - track[:, None]) > 2 * width
    clutter = float(np.percentile(np.maximum(ridge, 0)[elsewhere], 90)) if elsewhere.any() else 99
    # A wider look sees a thin wire too, so the narrowest that sees it as well is preferred.
    return float(np.percentile(on, 35)) / (1.2 + 2.5 * clutter) / width**0.15, width, track


@kernel
def _best_track(gains: Plane) -> Array:
    keep_plain()
    length, width = gains.shape
    came, totals = np.zeros((length, width), np.int32), np.zeros((length, width), np.float32)
    for y in range(1, length):
        for x in range(width):
            best = -1e9
            for before in range(max(x - 1, 0), min(x + 2, width)):
                if totals[y - 1, before] - _TURN * abs(before - x) > best:
                    best, came[y, x] = totals[y - 1, before] - _TURN * abs(before - x), before
            totals[y, x] = best + gains[y, x]
    track = np.zeros(length, np.int32)
    for x in range(width):
        if totals[-1, x] > totals[-1, track[-1]]:
            track[-1] = x
    for y in range(length - 1, 0, -1):
        track[y - 1] = came[y, track[y]]
    return track
