"""The controls that Match sets, as one vector, and the vector that best gives some colours."""

from functools import cache
from typing import Any

import numpy as np

from darkroom.edit.grade import CURVES, HUES, WHEELS, Band, Grade, Mixer, Tint
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import lab_of_srgb
from darkroom.imaging.spline import curve_values
from darkroom.methods.grade.colors import STEPS, Controls, graded, graded_each

_MASTER_AT, _CHANNEL_AT = np.array([0.1, 0.25, 0.5, 0.75, 0.9]), np.array([0, 0.25, 0.5, 0.75, 1])
_BEND = 0.25
"""How far a curve's point moves for a control of 1."""
PARTS = np.cumsum([2, 5, 15, 6])
SIZE, ROUNDS = 52, 8
_STIFFNESS = np.repeat([1.5, 2.5, 6, 3, 3, 2, 3], [2, 5, 15, 6, 8, 8, 8])
"""What moving each control to its end costs, in ΔE. Wheels are preferred to channels' curves."""


def lab_after(colors: Array, vector: Array) -> Array:
    return lab_of_srgb(graded(colors, controls_of(vector)))


def controls_of(vector: Array) -> Controls:
    points, master, channels, tints, mixer = np.split(vector, PARTS)
    curves = np.vstack([master @ _bumps(True), channels.reshape(3, -1) @ _bumps(False)])
    bands = np.vstack([mixer.reshape(3, -1), np.zeros(len(HUES))])
    return Controls(points, curves, tints.reshape(3, 2), bands)


def slopes(colors: Array, vector: Array) -> Array:
    """How each control moves each colour in CIELab: (controls, 3, n)."""
    steps = 0.05 * np.eye(SIZE)
    up, down = (
        np.array([*map(lab_of_srgb, graded_each(colors, map(controls_of, vectors)))])
        for vectors in (vector + steps, vector - steps)
    )
    return (up - down) / np.float32(0.1)


def fitted(
    colors: Array,
    wanted: Array,
    weights: Array,
    prior: Array,
    pull: float,
    noise: float = 1e3,
    rounds: int = ROUNDS,
) -> Array:
    """The controls that take sRGB colours nearest to CIELab ones, pulled toward a prior.

    Colours that miss by much more than `noise`, in ΔE, are taken for mistakes.
    """
    penalty, shares = pull * _penalty(), weights / max(weights.sum(), 1e-9)

    def squared_misses(vector: Array) -> Array:
        return ((wanted - lab_after(colors, vector)) ** 2).sum(axis=0)

    def cost(vector: Array) -> float:
        misses = scale * np.log1p(squared_misses(vector) / scale)
        return float(shares @ misses + (vector - prior) @ penalty @ (vector - prior))

    vector = prior
    for round in range(rounds):  # Gauss and Newton's method, with the weights remade each time.
        if round in (0, 1, 3, 5):
            jacobian = slopes(colors, vector).reshape(SIZE, -1)
        scale = max(noise**2, float(np.median(misses := squared_misses(vector))))
        weighted = jacobian * np.tile(shares / (1 + misses / scale), 3).astype(np.float32)
        downhill = weighted @ (wanted - lab_after(colors, vector)).ravel()
        downhill = downhill - penalty @ (vector - prior)
        at_end = (np.abs(vector) >= 1) & (downhill * vector > 0)
        step = np.linalg.solve(
            weighted @ jacobian.T + penalty + np.diag(1 + 1e6 * at_end), downhill
        )
        vector = min(((vector + part * step).clip(-1, 1) for part in (1, 0.5, 0.2, 0)), key=cost)
    return vector


def grade_of(vector: Array) -> Grade:
    points, master, channels, tints, mixer = np.split(vector.clip(-1, 1).round(3), PARTS)
    curves: dict[str, Any] = {}
    for name, bends in zip(CURVES, [master, *channels.reshape(3, -1)], strict=True):
        at = _MASTER_AT if name == "curve" else _CHANNEL_AT
        heights = np.maximum.accumulate((at + _BEND * bends).clip(0, 1)).round(4)
        curves[name] = tuple(zip(at.tolist(), heights.tolist(), strict=True)) if bends.any() else ()
    wheels: dict[str, Any] = {
        name: Tint(
            round(np.degrees(np.arctan2(y, x)).item() % 360, 1),
            round(min((x * x + y * y) ** 0.5, 1), 3),
        )
        for name, (x, y) in zip(WHEELS, tints.reshape(3, 2).tolist(), strict=True)
    }
    bands = Mixer(*(Band(*band) for band in mixer.reshape(3, -1).T.tolist()))
    black, white = points.tolist()
    return Grade(black=black, white=white, mixer=bands, **curves, **wheels)


@cache
def _bumps(is_master: bool) -> Array:
    """What each of a curve's points adds to it. Small bends add up nearly as the spline does."""
    at = _MASTER_AT if is_master else _CHANNEL_AT
    bent = [curve_values(list(zip(at, at + 0.01 * one, strict=True)), STEPS) for one in np.eye(5)]
    return (np.array(bent) - np.linspace(0, 1, STEPS)) * _BEND / 0.01


@cache
def _penalty() -> Array:
    """For the size of each control, and for kinks in a curve or between neighbouring hues."""
    rows, eye = [np.diag(_STIFFNESS) * 0.5], np.eye(SIZE)
    _, master, channels, _, mixer = np.split(eye, PARTS)
    rows += [3 * np.diff(curve, 2, axis=0) for curve in (master, *np.split(channels, 3))]
    rows += [1.2 * (band - np.roll(band, 1, axis=0)) for band in np.split(mixer, 3)]
    return np.vstack(rows).T @ np.vstack(rows)
