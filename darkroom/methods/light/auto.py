"""Auto: the light sliders that mend what is plainly wrong, and leave a mood alone."""

from typing import Any

import numpy as np

from darkroom.edit.sections import Light
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import from_lightness, luminance, to_lab
from darkroom.imaging.filters import blur
from darkroom.imaging.jit import f32
from darkroom.methods.exposure import white_level
from darkroom.methods.light.adjust import NO_WEIGHTS, adjust, neutralising, rolled_off
from darkroom.methods.stage import Scene

_SIDE = 384
_WHITE, _MIDDLE = 93, 46
"""The L* that the brightest tones, and the median, are brought toward."""
_HIGH_KEY = 72
_SHARE = 0.7
"""Of the way there. What is dark may be meant to be."""
_MOST_STOPS = 2.5
_CAST_UNSEEN = 0.12
"""Of a slider. Less is taken to be the light's own colour."""


def automatic(scene: Scene) -> Light:
    rgb = rolled_off(np.maximum(scene.image(_SIDE), 0), scene.fit(white_level))
    opacity = scene.opacity(_SIDE)
    shown = (
        np.ones(rgb.shape[1:], bool) if opacity is None or opacity.max() < 0.5 else opacity > 0.5
    )
    lab = to_lab(rgb)[:, shown]
    plain = 1 - max(_night(rgb, lab), _sunset(lab))
    temperature, tint = _balance(rgb, shown)
    balanced = np.array([[0, 0, 0, temperature * plain, tint * plain]], np.float32)
    rgb = adjust(rgb, balanced[0], balanced[:0], NO_WEIGHTS, f32(0), False)
    exposure = _exposure(rgb[:, shown], lab) * plain
    lit = to_lab(np.minimum(rgb * np.float32(2**exposure), 1))[:, shown]
    dark, middle, light = np.percentile(lit[0], [20, 50, 85])
    darkest = np.percentile(lab[0], 0.5)  # Blacks acts before exposure does.
    dull = np.interp(np.hypot(*lit[1:]).mean(), [1, 4, 14, 24], [0, 1, 1, 0])
    flat = np.interp(lit[0].std(), [12, 22], [1, 0]) * np.interp(middle, [60, 75], [1, 0])
    sliders = {
        "temperature": temperature,
        "tint": tint,
        "shadows": np.interp(middle, [10, 30], [0.35, 0]) * (dark > 1.5),
        "highlights": np.interp(light, [88, 99], [0, -0.3]) * (middle < 80),
        "whites": np.interp(np.percentile(lit[0], 99.5), [70, 92], [0.6, 0]),
        "blacks": np.interp(darkest, [3, 11, 30, 45], [0, -1, -1, 0]),
        "contrast": 0.25 * flat,
        "vibrance": 0.25 * dull,
        "saturation": 0.2 * dull * min(flat + max(exposure, 0), 1),  # A flat photo is pale too.
    }
    values: dict[str, Any] = {
        name: round(float(one) * plain, 2) + 0.0 for name, one in sliders.items()
    }
    return Light(exposure=round(exposure, 2) + 0.0, **values)


def _exposure(rgb: Array, lab: Array) -> float:
    """Most of the unused room at the top is taken up, as far as the middle tones bear it."""
    middle = max(float(np.median(lab[0])), 1)
    if middle > _HIGH_KEY:  # Snow and white walls are meant to be light.
        return -0.3 * float(np.interp(np.mean(lab[0] > 98), [0.1, 0.3], [0, 1]))
    white, wanted, own = from_lightness(np.array([_WHITE, _MIDDLE, middle], float))
    room = np.log2(white / max(np.percentile(rgb.max(axis=0), 99.5), 1e-3))
    to_middle = max(np.log2(wanted / own), 0)
    return float(np.clip(_SHARE * min(room, (room + to_middle) / 2 + 0.2), 0, _MOST_STOPS))


def _night(rgb: Planes, lab: Array) -> float:
    """Dark nearly all over, with lights that stand far above the rest."""
    usual, lights = np.percentile(rgb.max(axis=0), [80, 99.9])
    darkness = np.interp(np.percentile(lab[0], 70), [25, 40], [1, 0])
    return float(darkness * np.interp(lights / (usual + 0.01), [2.5, 5], [0, 0.9]))


def _sunset(lab: Array) -> float:
    """Its brightest parts glow warm, and are well exposed."""
    bright = lab[:, lab[0] >= np.percentile(lab[0], 80)]
    glowing = (np.hypot(bright[1], bright[2]) > 20) & (bright[1] > 8) & (bright[2] > 0)
    return float(
        np.interp(glowing.mean(), [0.1, 0.35], [0, 0.9])
        * np.interp(bright[0].mean(), [35, 50], [0, 1])
    )


def _balance(rgb: Planes, shown: Array) -> Array:
    """As much of a cast as the whites, the edges and the whole picture all agree on."""
    light, usable = luminance(rgb), shown & (rgb.max(axis=0) < 0.97)
    if usable.sum() < 50 or min(light.shape) < 3:
        return np.zeros(2)
    edges = np.hypot(*np.gradient(blur(rgb, 1), axis=(1, 2)))[:, usable]
    whites = rgb[:, usable & (light >= np.percentile(light[usable], 97))]
    lights = whites.mean(axis=1), np.sqrt((edges**2).mean(axis=1)), rgb[:, usable].mean(axis=1)
    guesses = np.array([neutralising(one) for one in lights])
    agreed = np.maximum(guesses.min(axis=0), 0) + np.minimum(guesses.max(axis=0), 0)
    # Where the brightest things are vivid, as in a close-up of leaves, they are no whites.
    trust = np.interp(np.abs(guesses[0]).max(), [0.5, 0.8], [0.8, 0])
    return np.clip(trust * (agreed - agreed.clip(-_CAST_UNSEEN, _CAST_UNSEEN)), -0.6, 0.6)
