"""Which of the details that the filter removed are worth drawing (sections 3.1 and 3.2)."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import blur, box
from darkroom.imaging.histograms import percentile

_STICK, _DIRECTIONS = 5, 8
_FAINTEST = 5.0
_TERRITORY = 10


def sticks(residual: Plane) -> Plane:
    """How line-like each pixel's surroundings are, from 0 to 1 (Eq. 1 to 3)."""
    around = box(residual, _STICK // 2)
    response = np.zeros_like(residual)
    for direction in range(_DIRECTIONS):
        along = cv2.filter2D(residual, -1, _stick(direction), borderType=cv2.BORDER_REFLECT)
        np.maximum(response, np.abs(along - around), out=response)
    return np.minimum(response / max(percentile(response, 97), _FAINTEST), 1)


def _stick(direction: int) -> Array:
    angle, middle = np.pi * direction / _DIRECTIONS, _STICK // 2
    step = np.array([np.sin(angle), np.cos(angle)])
    cells = np.round(np.outer(np.arange(-middle, middle + 1), step / np.abs(step).max()))
    stick = np.zeros((_STICK, _STICK), np.float32)
    stick[tuple(cells.astype(int).T + middle)] = 1 / _STICK
    return stick


def scores(residual: Plane) -> Plane:
    """Each component's rank from 0 to 1, by the residual of its own sign in its territory.

    The rank is by area, so that a threshold removes that share of the detail in any photo.
    """
    ranks = np.zeros_like(residual)
    for signed in (residual, -residual):
        strong = signed >= _FAINTEST
        count, labels = cv2.connectedComponents(strong.view(np.uint8), connectivity=8)
        members: Array = labels[strong]
        areas = np.bincount(members, minlength=count)
        density = box(signed * strong, _TERRITORY)[strong]
        score = (
            np.bincount(members, density, count)
            / np.maximum(areas, 1)
            * _territories(labels, strong)
        )
        order = np.argsort(score, kind="stable")
        rank = np.empty(count)
        rank[order] = (np.cumsum(areas[order]) - areas[order] / 2) / max(members.size, 1)
        ranks[strong] = rank[members]
    return ranks


def _territories(labels: Array, strong: Array) -> Array:
    """The area within reach of each component, from its area and outline (Steiner's formula)."""
    inner = cv2.erode(strong.view(np.uint8), np.ones((3, 3), np.uint8)).view(bool)
    count = int(labels.max()) + 1
    areas = np.bincount(labels[strong], minlength=count)
    outlines = np.bincount(labels[strong & ~inner], minlength=count)
    return areas + _TERRITORY * outlines + np.pi * _TERRITORY**2


def kept_share(ranks: Plane, threshold: float) -> Plane:
    """s of Eq. 8: whole above the threshold, and falling away quickly below it."""
    below = np.minimum((ranks + np.float32(1e-3)) / np.float32(threshold + 1e-3), 1)
    squared = below * below
    return blur(squared * squared * (ranks > 0), 0.6)
