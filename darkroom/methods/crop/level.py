"""The angle and perspective that make lines upright and level."""

from dataclasses import replace

import cv2
import numpy as np

from darkroom.edit.sections import Crop
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import luminance, to_lightness
from darkroom.methods.crop.warp import Warp
from darkroom.methods.regions.guide import printed
from darkroom.methods.stage import WORKING_SIDE, Scene

_LIMITS = np.array([45, 1, 1])
_RELUCTANCE = np.array([0.002, 0.3, 0.3])
"""Of lines that can be set right in several ways, turning is the least harm."""
_MOST_TILT, _AGREEING = 12, 0.6
"""Degrees."""
_SHORTEST, _LEAST_EVIDENCE = 0.025, 0.22
"""In longer sides: of a line, and of all those that agree."""


def along(lines: Array, crop: Crop, lens: Warp) -> Crop:
    """`lines` are (n, 2, 2) fractions of the photo. Each is made upright or level."""
    is_upright = np.abs(_leans(lines, lens, np.zeros(3), np.zeros(len(lines), bool))) > 45
    can_tilt = [np.sum(kind) > 1 for kind in (is_upright, ~is_upright)]
    free = [0, 1, 2] if any(can_tilt) else [0]
    values = np.array([0, *((0, 0) if any(can_tilt) else (crop.vertical, crop.horizontal))], float)
    # With lines of one kind only, the other slider has nothing to go by.
    reluctance = (_RELUCTANCE * [1, *(1 if can else 30 for can in can_tilt)])[free]
    weights = np.sqrt(_lengths(lines, lens) / _lengths(lines, lens).mean())
    for _ in range(8):
        leans = _leans(lines, lens, values, is_upright)
        moved = (_leans(lines, lens, values + 1e-3 * one, is_upright) for one in np.eye(3)[free])
        slopes = np.array([(one - leans) / 1e-3 * weights for one in moved])
        pull = slopes @ (leans * weights) + reluctance**2 * values[free]
        values[free] -= np.linalg.solve(slopes @ slopes.T + np.diag(reluctance**2), pull)
        values = values.clip(-_LIMITS, _LIMITS)
    angle, vertical, horizontal = (values.round(3) + 0.0).tolist()
    return replace(
        crop, angle=round(angle, 2), vertical=vertical, horizontal=horizontal, enabled=True
    )


def levelled(scene: Scene, crop: Crop, lens: Warp, *, upright: bool) -> Crop | None:
    """By the straight edges that agree on one tilt. None if too few do."""
    lines = scene.fit(_straight_edges)
    if not len(lines):
        return None
    lengths, best = _lengths(lines, lens), (0.0, np.zeros(0, bool), 0.0)
    is_upright = np.abs(_leans(lines, lens, np.zeros(3), np.zeros(len(lines), bool))) > 45
    angles = np.arange(-_MOST_TILT, _MOST_TILT, 0.1)[:, None]
    # Level lines run to a vanishing point unless they are the horizon, so they count for less.
    votes = lengths * np.minimum(lengths / 0.1, 1) ** 0.5 * np.where(is_upright, 1, 0.6)
    for vertical in np.linspace(-0.6, 1, 33):
        leans = _leans(lines, lens, np.array([0, vertical, 0]), is_upright)
        agreement = np.exp(-(((leans + angles) / _AGREEING) ** 2))
        scores = agreement @ votes * (1 - 0.15 * abs(vertical)) * (1 - np.abs(angles[:, 0]) / 60)
        if scores.max() > best[0]:
            best = scores.max(), agreement[scores.argmax()] > 0.3, float(angles[scores.argmax(), 0])
    _, agreeing, angle = best
    # A hillside is likelier than a camera that was held far askew.
    needed = _LEAST_EVIDENCE * (1 + (angle / 10) ** 2)
    if lengths[agreeing].sum() < max(needed, (0.1 + (angle / 16) ** 2) * lengths.sum()):
        return None
    verticals = lines[agreeing & is_upright]
    if upright and len(verticals) > 3 and np.ptp(verticals[..., 0]) > 0.25:
        return along(verticals, crop, lens)
    return replace(crop, angle=round(angle, 1) + 0.0, enabled=True)


def _straight_edges(scene: Scene) -> Array:
    lightness = to_lightness(luminance(printed(scene, WORKING_SIDE)))
    if min(lightness.shape) < 16:
        return np.zeros((0, 2, 2))
    found = cv2.createLineSegmentDetector().detect(
        np.clip(2.55 * lightness, 0, 255).astype(np.uint8)
    )[0]
    ends = np.zeros((0, 2, 2)) if found is None else found.reshape(-1, 2, 2)
    lines = (ends + 0.5) / lightness.shape[::-1]
    is_long = np.hypot(*(ends[:, 1] - ends[:, 0]).T) > _SHORTEST * max(lightness.shape)
    is_border = np.abs(lines.mean(axis=1) - 0.5).max(axis=1) > 0.485
    return lines[is_long & ~is_border]


def _lengths(lines: Array, lens: Warp) -> Array:
    return np.hypot(*((lines[:, 1] - lines[:, 0]) * lens.size).T) / max(lens.size)


def _leans(lines: Array, lens: Warp, values: Array, is_upright: Array) -> Array:
    """The degrees clockwise of level, or of upright, with this angle and perspective."""
    warp = replace(lens, vertical=float(values[1]), horizontal=float(values[2]))
    x, y = warp.from_photo(lines[..., 0], lines[..., 1]) * np.reshape(lens.size, (2, 1, 1))
    degrees = np.degrees(np.arctan2(y[:, 1] - y[:, 0], x[:, 1] - x[:, 0])) + values[0]
    return (degrees + 90 * is_upright + 90) % 180 - 90
