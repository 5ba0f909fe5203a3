"""Where one frame gives way to the next (Kwatra et al. 2003), and what hides the step there."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.filters import blur, dilate, erode, resized, size_of, smoothstep
from darkroom.imaging.min_cut import min_cut
from darkroom.imaging.poisson import integrate

TOE = 0.01
"""Added to light before its logarithm is taken, so that black can be shifted too."""
_CELLS, _FIRM = 60_000, 1e4


def taken_by_new(old: Pixels, has_old: Array, new: Pixels, has_new: Array, blown: Array) -> Array:
    """`blown` is 1 where only the new frame is blown, and -1 where only the old ones are."""
    overlap, taken = has_old & has_new, has_new & ~has_old
    x, y, width, height = cv2.boundingRect(dilate(overlap.astype(np.uint8), 4))
    if min(width, height) < 3:
        return taken
    box = np.s_[y : y + height, x : x + width]
    scale = min((_CELLS / np.count_nonzero(overlap)) ** 0.5, 1)
    size = max(round(width * scale), 1), max(round(height * scale), 1)
    cost = resized(_mismatch(old[box], new[box], overlap[box]), size)
    only_old, only_new, both, blown = (
        resized(one[box].astype(np.float32), size)
        for one in (has_old & ~has_new, taken, overlap, blown * overlap)
    )
    pull = np.pad(_FIRM * (np.sign(only_old) - np.sign(only_new)) + 0.02 * blown, 1)
    cost = np.pad(cost, 1)
    is_node = np.pad(both + only_old + only_new > 0, 1)
    links = np.zeros((*cost.shape, 4), np.float32)
    for side, (step, axis) in enumerate(((-1, 1), (1, 1), (-1, 0), (1, 0))):
        is_joined = is_node & np.roll(is_node, step, axis)
        links[..., side] = is_joined * (cost + np.roll(cost, step, axis))
    chosen = min_cut(pull.astype(np.float32).ravel(), links.reshape(-1, 4), cost.shape[1])
    share = resized(chosen.reshape(cost.shape)[1:-1, 1:-1].astype(np.float32), (width, height))
    taken[box] |= overlap[box] & (share > 0.5)
    return taken


def _mismatch(old: Pixels, new: Pixels, overlap: Array) -> Array:
    """Widened, so that a seam keeps clear of whatever moved. A mere shade will be evened out."""
    inside = overlap.astype(np.float32)
    apart = np.moveaxis(np.sqrt(np.maximum(old, 0)) - np.sqrt(np.maximum(new, 0)), 2, 0) * inside
    shade = (blur(apart, 10) / (blur(inside, 10) + 1e-3)).clip(-0.04, 0.04)
    unlike = np.linalg.norm(blur((apart - 0.8 * shade) * inside, 0.8), axis=0)
    wide = blur(dilate(unlike, 2), 1.5)
    rim = 1 - blur(erode(inside, 2), 2)
    return 0.01 + wide + 25 * wide**2 + 0.1 * rim


class Steps:
    """The steps in tone across all the seams, and the smooth offsets that undo them."""

    def __init__(self, mosaic: Pixels, owners: Array) -> None:
        self._logs, self._owners = _log(mosaic), owners
        self._slopes = np.zeros((2, 3, *owners.shape), np.float32)

    def add(self, owner: int, place: tuple[Array, ...], light: Pixels, covered: Array) -> None:
        """Each of the two frames at a seam tells half of its step."""
        owners = self._owners[place]
        own, beyond = owners == owner, (owners != owner) & (owners >= 0)
        apart = np.moveaxis(self._logs[place] - _log(light), 2, 0)
        near = (beyond & covered & (dilate(own.astype(np.uint8), 5) > 0)).astype(np.float32)
        step = np.zeros_like(apart)
        for sigma, tolerance in ((10, 0.6), (5, 0.15)):  # A thing that is in one frame is no step.
            weights = near * (1.02 - smoothstep(np.abs(apart - step).max(axis=0), 0, tolerance))
            step = blur(apart * weights, sigma) / (blur(weights, sigma) + 1e-6)
        for slopes, axis in zip(self._slopes, (1, 0), strict=True):
            leaving = (own & np.roll(beyond, -1, axis)).astype(np.float32)
            entering = beyond & np.roll(own, -1, axis)
            slopes[:, *place] += 0.5 * step * (entering - leaving)

    def offsets(self, reach: float, *, wraps: bool) -> Array:
        """(3, height, width), in logarithms."""
        width = size_of(self._owners)[0]
        margin = min(round(3 * reach), width) * wraps
        across, down = np.pad(self._slopes, ((0, 0), (0, 0), (0, 0), (margin, margin)), "wrap")
        flat = np.zeros_like(across[0])
        planes = [
            integrate(x[:, :-1], y[:-1], flat, reach) for x, y in zip(across, down, strict=True)
        ]
        return np.array(planes)[..., margin : margin + width]


def _log(light: Pixels) -> Pixels:
    return np.log(np.maximum(light, 0) + TOE)
