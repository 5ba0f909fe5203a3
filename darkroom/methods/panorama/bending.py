"""Bends a frame a little, so that near things meet although the camera moved.

The bend is a Gaussian process through the matches, as in Li et al. (2018), and dies away from them.
"""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.filters import blur, erode, gradient_size
from darkroom.imaging.geometry import Size

_MOST_POINTS, _STEP = 500, 8
_REACHES = (0.35, 1.0), (0.1, 0.06)
"""As shares of the frame's side, each with its part of the variance."""
_DOUBT = 0.01


def bend_through(points: Array, moves: Array, size: Size, side: float) -> Array:
    """(height, width, 2), in pixels. A move that its neighbours contradict is passed over."""
    if len(points) < 4:
        return np.zeros((size[1], size[0], 2), np.float32)
    every = -(-len(points) // _MOST_POINTS)
    points, moves = points[::every] / side, moves[::every]
    likeness, doubts = _likeness(points, points), np.full(len(points), 20 * _DOUBT)
    for _ in range(5):
        strengths = np.linalg.solve(likeness + np.diag(doubts), moves)
        misses = ((likeness @ strengths - moves) ** 2).sum(axis=1)
        doubts = _DOUBT * (1 + misses / (0.002 * side) ** 2) ** 1.5
    coarse = -(-size[0] // _STEP), -(-size[1] // _STEP)
    nodes = (grid_of(coarse) + 0.5) * size / coarse - 0.5
    bend = _likeness(nodes.reshape(-1, 2) / side, points) @ strengths
    return cv2.resize(bend.reshape(nodes.shape).astype(np.float32), size)


def grid_of(size: Size) -> Array:
    return np.stack(np.meshgrid(*(np.arange(one, dtype=np.float32) for one in size)), axis=-1)


def _likeness(first: Array, second: Array) -> Array:
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.sum([part * np.exp(squares / (-2 * reach**2)) for reach, part in _REACHES], axis=0)


def followed(fixed: Pixels, moving: Pixels, overlap: Array) -> tuple[Array, Array]:
    """Points of the overlap where optical flow is sure, and the flow there."""
    x, y, width, height = cv2.boundingRect(overlap.astype(np.uint8))
    if min(width, height) < 32:
        return np.zeros((0, 2)), np.zeros((0, 2))
    box = np.s_[y : y + height, x : x + width]
    inside, own, other = overlap[box], *(_grey(one[box]) for one in (fixed, moving))
    own, other = own * inside, other * inside
    finder = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    there, back = finder.calc(own, other, None), finder.calc(other, own, None)  # type: ignore[call-overload]
    landed = grid_of((width, height)) + there
    astray = np.linalg.norm(there + cv2.remap(back, landed, None, cv2.INTER_LINEAR), axis=2)
    unlike = blur(
        cv2.absdiff(own, cv2.remap(other, landed, None, cv2.INTER_LINEAR)).astype("f4"), 4
    )
    detail = blur(gradient_size(own[None].astype(np.float32)), 4)
    is_sure = (astray < 0.7) & (detail > 1) & (unlike < 3 + 1.2 * detail)
    is_sure &= erode(np.pad(inside, 1).astype(np.uint8), 6)[1:-1, 1:-1] > 0
    step = max(round((is_sure.sum() / _MOST_POINTS) ** 0.5 + 0.5), 6)
    rows, columns = (step * one for one in np.nonzero(is_sure[::step, ::step]))
    return np.column_stack([columns + x, rows + y]), there[rows, columns]


def _grey(light: Pixels) -> Array:
    return (255 * np.sqrt(light[..., 1].clip(0, 1))).astype(np.uint8)
