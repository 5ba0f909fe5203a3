"""Guesses the grade that a picture wears, from its colours alone. `fitting/grades.py` fits it."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from darkroom.files.resources import RESOURCES
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import lab_of_srgb

ESTIMATOR = RESOURCES / "fitted" / "grades.json"
SAMPLES = 6000
_APART = 4
"""The furthest that a pixel is from its neighbour each way, in a picture of about 512."""
_SHARES = np.array([0.001, 0.005, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.995, 0.999])
_BANDS = np.array([6, 20, 35, 50, 65, 80, 94], np.float32)[:, None]
_HUES = np.radians(np.arange(15, 360, 30, dtype=np.float32))[:, None]
Layers = list[tuple[Array, Array]]


def with_neighbours(places: Array, shape: tuple[int, ...], chance: np.random.Generator) -> Array:
    """Rows and columns, each followed by those of a pixel near it."""
    near = places + chance.integers(-_APART, _APART + 1, places.shape)
    return np.dstack([places, near.clip(0, np.subtract(shape[:2], 1)[:, None])]).reshape(2, -1)


def estimate(colors: Array) -> Array:
    """The controls, from sRGB colours that were sampled with their neighbours."""
    return answer(_layers(ESTIMATOR), statistics(colors))


def answer(layers: Layers, inputs: Array) -> Array:
    for weights, bias in layers[:-1]:
        inputs = np.maximum(inputs @ weights + bias, 0)
    return inputs @ layers[-1][0] + layers[-1][1]


def statistics(colors: Array) -> Array:
    """A subject decides which colours are common. A grade decides where they end, and the greys."""
    lightness, a, b = lab = lab_of_srgb(colors)
    chroma, (red, green, blue) = np.hypot(a, b), 100 * colors
    rows = np.array([red, green, blue, *lab, chroma, red - green, blue - green])
    rows = np.vstack([rows, 100 * colors.max(axis=0), 100 * colors.min(axis=0)])
    quantiles = np.sort(rows)[:, (_SHARES * (len(a) - 1)).astype(int)]

    order = np.argsort(lightness)
    counts = [max(1, len(order) // part) for part in (300, 30)]
    ends = [lab[:, part] for count in counts for part in (order[:count], order[-count:])]

    in_band, by_tone = _in_bands(lightness), _shading(lab)
    for weights in (in_band, in_band / (1 + (chroma / 8) ** 2) ** 2):
        total = weights.sum(axis=1, keepdims=True)
        mean = weights @ lab[1:].T / (total + 1)
        spread = np.sqrt(np.maximum(weights @ (lab[1:] ** 2).T / (total + 1) - mean**2, 0))
        by_tone += [mean, spread, 4 * np.log1p(total * SAMPLES / len(a))]

    along = np.cos(_HUES) * a + np.sin(_HUES) * b
    at_hue = np.maximum(along / (chroma + 3), 0) ** 12
    total = at_hue.sum(axis=1) + 1
    by_hue = [4 * np.log(total * SAMPLES / len(a)), at_hue @ chroma / total, along.max(axis=1)]
    by_hue.append(at_hue @ (lightness - 50) / total)
    parts = [quantiles, *(end.mean(axis=1) for end in ends), *(end.std(axis=1) for end in ends)]
    every = np.concatenate([np.ravel(part) for part in (*parts, *by_tone, *by_hue)])
    return np.arcsinh(every / 12).astype(np.float32)


def _shading(lab: Array) -> list[Array]:
    """Shade darkens a surface and keeps its colour, so a change of tint with it is the grade's."""
    middle, step = (lab[:, ::2] + lab[:, 1::2]) / 2, lab[:, ::2] - lab[:, 1::2]
    step *= np.sign(step[0])
    way, in_band = step / (np.linalg.norm(step, axis=0) + 2), _in_bands(middle[0])
    found = [20 * in_band @ np.log1p(step[0]) / (in_band.sum(axis=1) + 1)]
    found.append((middle[1:] * way[0]) @ in_band.T / (in_band @ way[0] + 1))
    for weights in (in_band, in_band / (1 + (np.hypot(*middle[1:]) / 15) ** 2)):
        found += [60 * one @ weights.T / (weights @ way[0] + 1) for one in (way[1:], abs(way[1:]))]
    return found


def _in_bands(lightness: Array) -> Array:
    return np.exp(-np.minimum(((lightness - _BANDS) / 10) ** 2, 30))


@cache
def _layers(path: Path) -> Layers:
    stored = json.loads(path.read_bytes())["layers"]
    return [(np.array(weights, np.float32), np.array(bias, np.float32)) for weights, bias in stored]
