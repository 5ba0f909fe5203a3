"""How much light each frame was given, and how the camera turned light into levels.

A level is a sample as sRGB would encode it: 0 is black, and 1 is where the camera clips. Frames
are compared by their histograms, since the same share of the scene lies below corresponding
levels. That needs no alignment, and noise and small movements hardly disturb it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.spaces import SRGB

SHARES = 1 / (1 + np.exp(-np.linspace(-8, 8, 400)))
"""Dense towards both ends, since a few lamps may be all that the darkest frames show."""
KNOTS = np.linspace(0, 1, 33)
USABLE, MIDTONES = (0.04, 0.97), (0.15, 0.8)
MIDDLE_GREY = 0.46
STIFFNESS = 4.0
_ROUNDING = 0.3
"""The stops by which a true tag may be out."""
_CONTRAST = 0.8, 1.85
"""How far a camera's own curve can stretch the step that its pixels show."""


@dataclass(frozen=True)
class Response:
    """The camera's curve, as the stops by which it departs from sRGB at each knot."""

    departures: Array

    @classmethod
    def linear(cls) -> "Response":
        return cls(np.zeros(len(KNOTS)))

    def light(self, levels: Array) -> Array:
        return SRGB.transfer.to_linear(levels) * 2 ** np.interp(levels, KNOTS, self.departures)


def quantiles(levels: Pixels) -> Array:
    """Each channel's level at each of the `SHARES`: all that is needed of a frame here."""
    ordered = np.sort(levels.reshape(-1, 3).T)
    return ordered[:, (SHARES * ordered.shape[1]).astype(int)].ravel().astype(float)


def estimate_exposures(frames: Sequence[Array]) -> Array | None:
    """Relative exposures from the frames' quantiles. None if two neighbours share no tones."""
    order = np.argsort([frame.mean() for frame in frames])
    stops = np.zeros(len(frames))
    for darker, lighter in pairwise(order):
        for tones in (MIDTONES, USABLE):
            low, high = _shared(frames[darker], frames[lighter], tones)
            if len(low):
                stops[lighter] = stops[darker] + np.median(_stops(high) - _stops(low))
                break
        else:
            return None
    return 2**stops


def reconciled(stated: Array, estimated: Array, *, is_linear: bool, has_aperture: bool) -> Array:
    """The stated exposures, but for each step between frames that the pixels contradict."""
    order = np.argsort(estimated)
    said, seen = (np.diff(np.log2(one[order])) for one in (stated, estimated))
    agrees = np.abs(seen - said) < _ROUNDING
    if not is_linear:
        stretches = seen / np.maximum(said, 1e-3)
        is_contrast = (stretches > _CONTRAST[0]) & (stretches < _CONTRAST[1])
        usual = (
            np.percentile(stretches[is_contrast], 50, method="lower") if is_contrast.any() else 1
        )
        is_like_the_rest = np.abs(np.log2(stretches / usual + 1e-9)) < 0.5
        agrees |= is_contrast & (has_aperture | is_like_the_rest)
        seen = seen / usual
    stops = np.zeros(len(order))
    stops[order[1:]] = np.cumsum(np.where(agrees, said, seen))
    return 2**stops


def recover_response(frames: Sequence[Array], exposures: Array) -> Response:
    """The smooth curve by which corresponding levels differ as their exposures do.

    This is the least squares of Debevec and Malik (1997), with the scene's light eliminated. One
    curve serves all channels, so that greys stay grey.
    """
    order = np.argsort(exposures)
    rows = [STIFFNESS * np.diff(np.eye(len(KNOTS)), 2, axis=0), 10 * _basis([MIDDLE_GREY])]
    rows.append(0.01 * np.eye(len(KNOTS)))  # Where the frames say nothing, believe the profile.
    targets = [np.zeros(len(block)) for block in rows]
    for darker, lighter in pairwise(order):
        low, high = _shared(frames[darker], frames[lighter], USABLE)
        trust = np.minimum(4 * low, 1)  # One step of a dark level is a large part of a stop.
        rows.append(trust[:, None] * (_basis(high) - _basis(low)))
        step = np.log2(exposures[lighter] / exposures[darker])
        targets.append(trust * (step - _stops(high) + _stops(low)))
    departures = np.linalg.lstsq(np.vstack(rows), np.concatenate(targets))[0]
    rising = np.maximum.accumulate(_stops(KNOTS[1:]) + departures[1:])
    departures[1:] = rising - _stops(KNOTS[1:])
    return Response(departures)


def _shared(first: Array, second: Array, tones: tuple[float, float]) -> tuple[Array, Array]:
    inside = (np.minimum(first, second) > tones[0]) & (np.maximum(first, second) < tones[1])
    return first[inside], second[inside]


def _stops(levels: Array) -> Array:
    return np.log2(SRGB.transfer.to_linear(levels))


def _basis(levels: Array | list[float]) -> Array:
    """The weight of each knot in the curve's value at each level."""
    return np.maximum(1 - np.abs(np.subtract.outer(levels, KNOTS)) * (len(KNOTS) - 1), 0)
