"""Find how the camera moved between the frames of a bracket or a stack."""

from collections.abc import Sequence

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane

DARKEST, BRIGHTEST = 0.004, 0.8
"""The light, as a share of a frame's white, between which it shows detail."""
COARSEST_SIDE = 160
SMALLEST_SIDE = 32
NEGLIGIBLE_PIXELS = 0.2
LARGEST_MOVE = 0.2
WORTHWHILE = 0.9
"""A freer motion must bring the mismatch down to this share, or it is only following noise."""
UNTIL = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 25, 1e-5)


def align(frames: Sequence[Plane], exposures: Array, reference: int) -> list[Array]:
    """For each frame of linear light, the homography from the reference's pixels to its own.

    Frames come in order of exposure. Each is matched to its neighbour, which is most like it.
    """
    motions = [np.eye(3) for _ in frames]
    for index in sorted(range(len(frames)), key=lambda index: abs(index - reference))[1:]:
        neighbour = index + (1 if index < reference else -1)
        pair = _alike(frames[neighbour], frames[index], exposures[index] / exposures[neighbour])
        motions[index] = motion_between(*pair) @ motions[neighbour]
    return motions


def likeliest(ways: Sequence[Plane], other: Plane) -> int:
    """Which way up a frame is most like another. The first is kept unless one is plainly better."""

    def ranks(plane: Plane) -> Array:
        small = cv2.resize(plane, (32, 32), interpolation=cv2.INTER_AREA).ravel().round(2)
        ordered = np.sort(small)
        middles = np.searchsorted(ordered, small) + np.searchsorted(ordered, small, "right")
        return (middles - middles.mean()) / (middles.std() + 1e-9)

    likeness = np.array([(ranks(way) * ranks(other)).mean() for way in ways])
    return int(np.argmax(likeness >= likeness.max() - 0.1)) if likeness.max() > 0.5 else 0


def rescaled(motion: Array, across: float, down: float) -> Array:
    """The same motion for a picture enlarged by these factors."""
    scale = rescaled_pixels(across, down)
    return scale @ motion @ np.linalg.inv(scale)


def rescaled_pixels(across: float, down: float) -> Array:
    return np.array([[across, 0, (across - 1) / 2], [0, down, (down - 1) / 2], [0, 0, 1]])


def _alike(fixed: Plane, moving: Plane, ratio: float) -> tuple[Plane, Plane]:
    """Both at one exposure, cut to the tones that both record, and in stops."""
    low, high = DARKEST * max(1, 1 / ratio), BRIGHTEST * min(1, 1 / ratio)

    def stops(light: Plane) -> Plane:
        return np.log2(np.clip(light, min(low, high / 2), high)).astype(np.float32)

    return stops(fixed), stops(moving / ratio)


def motion_between(fixed: Plane, moving: Plane, *, breathes: bool = False) -> Array:
    """A lens that `breathes` changes its scale as it focuses."""
    best = np.eye(3)
    if min(fixed.shape) < SMALLEST_SIDE:
        return best
    rigid = _rigid(fixed, moving, cv2.MOTION_AFFINE if breathes else cv2.MOTION_EUCLIDEAN)
    worthwhile = 0.98 if breathes else WORTHWHILE  # Focus leaves a mismatch that nothing mends.
    for candidate in (rigid, _refined(fixed, moving, rigid, cv2.MOTION_HOMOGRAPHY)):
        is_plausible = _farthest(candidate, fixed) < LARGEST_MOVE * max(fixed.shape)
        if is_plausible and (
            _mismatch(fixed, moving, candidate) < worthwhile * _mismatch(fixed, moving, best)
        ):
            best = candidate
    # Resampling softens a frame, so one from a tripod is left exactly as it is.
    return best if _farthest(best, fixed) > NEGLIGIBLE_PIXELS else np.eye(3)


def _rigid(fixed: Plane, moving: Plane, model: int) -> Array:
    """From coarse to fine."""
    if max(fixed.shape) > 2 * COARSEST_SIDE and min(fixed.shape) > 2 * SMALLEST_SIDE:
        guess = rescaled(_rigid(cv2.pyrDown(fixed), cv2.pyrDown(moving), model), 2, 2)
    else:
        window = cv2.createHanningWindow(fixed.shape[::-1], cv2.CV_32F)
        shift, _ = cv2.phaseCorrelate(fixed - fixed.mean(), moving - moving.mean(), window)
        shifted = np.array([[1, 0, shift[0]], [0, 1, shift[1]], [0, 0, 1]])
        guess = min(np.eye(3), shifted, key=lambda motion: _mismatch(fixed, moving, motion))
    return _refined(fixed, moving, guess, model)


def _refined(fixed: Plane, moving: Plane, guess: Array, model: int) -> Array:
    rows = 3 if model == cv2.MOTION_HOMOGRAPHY else 2
    try:
        _, found = cv2.findTransformECC(
            fixed, moving, guess[:rows].astype(np.float32), model, UNTIL
        )
    except cv2.error:  # It did not converge: there is too little detail to go by.
        return guess
    return np.vstack([found, np.eye(3)[rows:]])


def _mismatch(fixed: Plane, moving: Plane, motion: Array) -> float:
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    moved = cv2.warpPerspective(moving, motion, fixed.shape[::-1], flags=flags, borderValue=np.nan)
    # Blurred, or resampling would win just by smoothing the noise.
    difference = cv2.GaussianBlur(moved - fixed, (0, 0), 1.5)
    overlap = difference[np.isfinite(difference)]
    if overlap.size <= fixed.size / 2:
        return np.inf
    # Not squared, or following one thing that moved would outweigh spoiling all the rest.
    return float(np.abs(overlap - np.median(overlap[::7])).mean())


def _farthest(motion: Array, frame: Plane) -> float:
    """How far the corner that moves most is carried."""
    height, width = frame.shape
    corners = np.array([[[0, 0], [width, 0], [0, height], [width, height]]], float)
    return float(np.abs(cv2.perspectiveTransform(corners, motion) - corners).max())
