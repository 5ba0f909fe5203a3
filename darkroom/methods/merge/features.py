"""Which frames show the same things, and where.

A place on a frame is counted from its centre, in lengths of its longer side.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import wide_blur
from darkroom.imaging.parallel import parallel_map

_MOST_FEATURES, _FEWEST_MATCHES = 2500, 12
_DISTINCT = 0.8
"""The best match must be this much nearer than the next (Lowe 2004)."""
_EXACT, _PARALLAX = 0.005, 0.06


@dataclass(frozen=True)
class Features:
    places: Array
    descriptions: Array


@dataclass(frozen=True)
class Link:
    frames: tuple[int, int]
    places: Array
    """(2, count, 2): each match on both frames. Near things may be off the homography."""
    is_exact: Array
    homography: Array

    @property
    def strength(self) -> int:
        return int(self.is_exact.sum())


def features_of(light: Plane, most: int = _MOST_FEATURES) -> Features:
    """Contrast is evened out first, so that a pale sky's clouds count as much as a wall."""
    roots = np.sqrt(np.maximum(light, 0))
    roots /= max(np.percentile(roots[::4, ::4], 99), 1e-3)
    detail = roots - wide_blur(roots, 16)
    grey = (128 + 40 * detail / (wide_blur(np.abs(detail), 24) + 0.01)).clip(0, 255)
    finder = cv2.SIFT.create(most, 3, 0.008, 10, 1.6, True)
    points, described = finder.detectAndCompute(grey.astype(np.uint8), None)
    if not points:
        return Features(np.zeros((0, 2)), np.zeros((0, 128), np.float32))
    places = np.add([one.pt for one in points], 0.5) - np.divide(grey.shape[::-1], 2)
    # RootSIFT (Arandjelović and Zisserman 2012).
    rooted = np.sqrt(described / (described.sum(axis=1, keepdims=True) + 1e-6))
    return Features(places / max(grey.shape), rooted)


def links_among(features: Sequence[Features], check: Callable[[], None]) -> list[Link]:
    def link(pair: tuple[int, int]) -> Link | None:
        check()
        return linked(features, *pair)

    return [*filter(None, parallel_map(link, [*combinations(range(len(features)), 2)]))]


def linked(features: Sequence[Features], first: int, second: int) -> Link | None:
    places = _matches(features[first], features[second])
    if places.shape[1] < _FEWEST_MATCHES:
        return None
    homography, _ = cv2.findHomography(places[0], places[1], cv2.RANSAC, _EXACT, maxIters=4000)
    if homography is None:
        return None
    carried = cv2.perspectiveTransform(places[:1], homography)[0]
    misses = np.linalg.norm(carried - places[1], axis=1)
    is_exact, is_near = misses < _EXACT, misses < _PARALLAX
    in_overlap = np.count_nonzero(np.abs(carried).max(axis=1) < 0.5)
    distinct = len(np.unique(places[0, is_exact].round(2), axis=0))
    if distinct < _FEWEST_MATCHES or is_near.sum() < 8 + 0.3 * in_overlap:
        return None
    # How it scales areas there. Chance matches give a mirror image, or a collapse.
    scale = (
        np.linalg.det(homography) / (homography[2] @ (*places[0, is_exact].mean(axis=0), 1)) ** 3
    )
    if not 0.15 < scale < 7:
        return None
    return Link((first, second), places[:, is_near], is_exact[is_near], homography)


def _matches(first: Features, second: Features) -> Array:
    if min(len(first.places), len(second.places)) < _FEWEST_MATCHES:
        return np.zeros((2, 0, 2))
    likeness, own = first.descriptions @ second.descriptions.T, np.arange(len(first.places))
    best = likeness.argmax(axis=1)
    highest = likeness[own, best]
    is_mutual = highest >= likeness.max(axis=0)[best]
    likeness[own, best] = 0
    kept = is_mutual & (1 - highest < _DISTINCT**2 * (1 - likeness.max(axis=1)))
    return np.array([first.places[kept], second.places[best[kept]]])


def tree_of(links: Sequence[Link], start: int) -> list[tuple[int, Link]]:
    """Each other frame that can be reached, with the strongest link to one before it."""
    reached, steps = {start}, []
    while leaving := [one for one in links if len(reached & {*one.frames}) == 1]:
        link = max(leaving, key=lambda one: one.strength)
        (frame,) = {*link.frames} - reached
        reached.add(frame)
        steps.append((frame, link))
    return steps


def largest_group(links: Sequence[Link], count: int) -> list[int]:
    groups = ([start, *(frame for frame, _ in tree_of(links, start))] for start in range(count))
    largest: list[int] = max(groups, key=len)
    return sorted(largest)
