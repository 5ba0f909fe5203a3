"""Tells when a repair's brush has caught something else, such as a collar beside a chin."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, dilate, pieces

_OTHER = 0.13
"""In roots of light: how far another surface differs, where a source does not show it too."""
_LEAST_SHARE, _MOST_SHARE = 0.1, 0.48
"""Of the rim. Less is a wire or a hair that runs on."""


def beyond_edge(own: Planes, source: Planes, known: Array, outward: Plane) -> Plane | None:
    """How surely each pixel belongs to the other surface. None if there is none."""
    rim = known & (outward < 1.6)
    if np.count_nonzero(rim) < 12:
        return None
    calm = blur(own, max(min(outward.shape) / 40, 0.7))
    apart = calm - blur(source, max(min(outward.shape) / 40, 0.7))
    apart -= np.median(apart[:, rim], axis=1)[:, None, None]
    odd = rim & (np.linalg.norm(apart, axis=0) > _OTHER)
    numbers = pieces(odd)
    sizes = np.bincount(numbers[odd], minlength=1)
    odd &= numbers == sizes.argmax()
    if not _LEAST_SHARE < sizes.max() / np.count_nonzero(rim) < _MOST_SHARE:
        return None
    theirs, ours = (np.median(calm[:, one], axis=1)[:, None, None] for one in (odd, rim & ~odd))
    to_theirs, to_ours = (np.linalg.norm(calm - one, axis=0) for one in (theirs, ours))
    roughness = np.median(to_ours[rim & ~odd]) + np.median(to_theirs[odd])
    if np.linalg.norm(theirs - ours) < max(1.5 * _OTHER, 2.5 * roughness):  # Grass, or shading.
        return None
    numbers = pieces(like := to_theirs < 1.5 * to_ours)
    other = like & np.isin(numbers, numbers[odd & like])
    if other[outward < 0.25].any():  # Then it is what was to be healed.
        return None
    return blur(dilate(other.astype(np.float32), 1), 0.7)


def is_matched(own: Planes, source: Planes, ring: Array, other: Array) -> bool:
    """Whether a source shows the edge of the other surface where the ring does."""
    theirs, ours = ring & other, ring & ~other
    if not (theirs.any() and ours.any()):
        return True
    step = np.linalg.norm(own[:, theirs].mean(axis=1) - own[:, ours].mean(axis=1))
    apart = blur(own - source, 0.7)[:, ring]
    apart -= np.median(apart, axis=1, keepdims=True)
    return bool(np.mean(np.linalg.norm(apart, axis=0) > 0.6 * step) < 0.04)
