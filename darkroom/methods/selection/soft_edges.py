"""A pixel on a soft edge is two things. This says what each of them is selected by.

Hair that is half in Subject and half in Sky is in both nowhere, and in one or the other
everywhere. The weights of whole pixels cannot tell that.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur
from darkroom.imaging.jit import ONE, ZERO, kernel, vectorise

_WINDOW = 4
_LEAST_VARIANCE = 1e-5


@dataclass(frozen=True)
class SoftEdge:
    share: Plane
    """How much of each pixel lies inside the matte that is softest there."""
    leads: tuple[tuple[int, Array], ...]
    """The number of each such matte, and where it is the one."""
    inside: Planes
    outside: Planes
    """All the planes, as they are on each side."""


def soft_edge(
    planes: Planes,
    numbers: Sequence[int],
    matted: Sequence[int],
    agreement_of: Callable[[int, int], Plane] | None,
) -> SoftEdge | None:
    """`numbers` name the planes, and `matted` are the places of those to go by."""
    soft = [at for at in matted if _is_soft(planes[at].ravel())]
    if not soft:
        return None
    most, softest = np.zeros_like(planes[0]), np.full(planes.shape[1:], -1, np.int16)
    for at in soft:
        softness = planes[at] * (1 - planes[at])
        softest[softness > most] = at
        np.maximum(most, softness, out=most)
    inside, outside = planes.copy(), planes.copy()
    if len(soft) == 1:
        share, is_soft = planes[soft[0]], most > 0
        inside[soft[0]], outside[soft[0]] = share > 0, share >= 1
        return SoftEdge(share, ((numbers[soft[0]], is_soft),), inside, outside)
    share, leads = np.zeros_like(planes[0]), []
    for lead in soft:
        where = softest == lead
        if not where.any():
            continue
        leads.append((numbers[lead], where))
        own = share[where] = planes[lead][where]
        for other in soft:
            theirs = planes[other][where]
            if not (theirs * (1 - theirs)).any():  # It is the same on both sides.
                continue
            agreement: Array | float = float(other == lead)
            if agreement_of and other != lead:
                agreement = agreement_of(numbers[lead], numbers[other])[where]
            both = _in_both(own, theirs, agreement)
            inside[other][where] = np.clip(both / own, 0, 1)
            outside[other][where] = np.clip((theirs - both) / (1 - own), 0, 1)
    return SoftEdge(share, tuple(leads), inside, outside)


@kernel
def _is_soft(shares: Array) -> bool:
    vectorise()
    count = 0
    for i in range(shares.size):
        count += shares[i] * (ONE - shares[i]) != ZERO
    return count > 0


def agreement(first: Plane, second: Plane) -> Plane:
    """1 where two maps share an edge and a side of it, -1 where they face each other, else 0."""
    means = blur(first, _WINDOW), blur(second, _WINDOW)
    own, theirs, together = (
        blur(a * b, _WINDOW) - means[i] * means[j]
        for a, b, i, j in ((first, first, 0, 0), (second, second, 1, 1), (first, second, 0, 1))
    )
    spreads = np.maximum(own, _LEAST_VARIANCE) * np.maximum(theirs, _LEAST_VARIANCE)
    return np.clip(1.5 * together / np.sqrt(spreads), -1, 1)


def _in_both(first: Array, second: Array, agreement: Array | float) -> Array:
    """Between the least and the most that two shares of a pixel can overlap."""
    by_chance = first * second
    utmost = np.where(agreement > 0, np.minimum(first, second), np.maximum(first + second - 1, 0))
    return by_chance + np.abs(agreement) * (utmost - by_chance)
