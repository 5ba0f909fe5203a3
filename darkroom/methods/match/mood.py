"""A model's mood: some of its light, its warmth and its hues. All colours are CIELab, (3, n)."""

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.filters import smoothstep
from darkroom.methods.match.sample import Sample

_SHARES = np.linspace(2, 98, 17)
_HUES = np.radians(np.arange(-180, 180, 10))
_MOST_TINT, _MOST_KEY = 13, 11
_MOST_LIGHT, _MOST_TURN, _MOST_CAST = 12, np.radians(20), 9


def moodiness(model: Sample) -> float:
    """From 0 to 1. A plain scene's colours are only its subject's, and lend nothing.

    It is the vivid, the very dark or light, and the sunset that are admired for their mood.
    """
    lightness, a, b = model.lab
    lit = (lightness / 25).clip(0.01, 1)
    vivid = smoothstep(np.average(np.hypot(a, b) / (lightness + 16), weights=lit), 0.44, 0.6)
    keyed = smoothstep(np.abs(np.median(lightness) - 50), 33, 44)
    sky = model.things.is_sky if model.things else lightness > np.percentile(lightness, 75)
    glowing = smoothstep(np.mean(sky & (a > 10) & (b > -8)), 0.02, 0.1)
    return float(max(vivid, keyed, glowing))


def with_mood(photo: Array, model: Array, amount: float) -> Array:
    lightness = photo[0] + amount * _light(photo[0], model[0])
    chroma, hue = np.hypot(*photo[1:]), np.arctan2(photo[2], photo[1])
    turn, gain = (np.interp(hue, _HUES, row, period=2 * np.pi) for row in _by_hue(photo, model))
    colorful = chroma**2 / (chroma**2 + 100)  # Greys have no hue to turn.
    hue, chroma = hue + amount * colorful * turn, chroma * gain**amount
    cast = _cast(model) - 0.5 * _cast(photo)
    cast *= amount * _MOST_CAST / np.hypot(np.hypot(*cast), 2 * _MOST_CAST)
    # A warm cast would only turn a blue sky mauve or green.
    agreeing = smoothstep(cast @ photo[1:] / (np.hypot(*cast) + 1e-6), -12, 0)
    tinted = cast[:, None] * agreeing * np.sin(np.pi * (lightness / 100).clip(0, 0.999)) ** 0.7
    return np.vstack([lightness, chroma * [np.cos(hue), np.sin(hue)] + tinted])


def in_its_light(photo: Array, model: Array, amount: float) -> Array:
    """What a viewer knows a model by: its key, the tints of its shades and lights, and its hues."""
    lightness, chroma, hue = photo[0], np.hypot(*photo[1:]), np.arctan2(photo[2], photo[1])
    order = np.argsort(model[0])
    parts = [
        model[:, one] for one in np.split(order, (np.array([0.45, 0.8]) * len(order)).astype(int))
    ]
    tints = np.array([one[1:].mean(axis=1) * 40 / max(one[0].mean() + 10, 25) for one in parts])
    tints *= _MOST_TINT / np.hypot(np.hypot(*tints.T), 1.2 * _MOST_TINT)[:, None]
    tint = np.array([np.interp(lightness, [15, 45, 75], one) for one in tints.T])
    middle = np.sin(np.pi * (lightness / 104).clip(0, 1))
    # A colour that the light opposes is dulled by it. One that has its hue already gets no more.
    along = (tint * photo[1:]).sum(axis=0) / (np.hypot(*tint) + 1e-6)
    against, room = smoothstep(-along, 4, 16), 1 - smoothstep(along, 8, 28)
    turn = np.interp(hue, _HUES, _by_hue(photo, model)[0], period=2 * np.pi)
    hue = hue + 0.7 * amount * turn * (hue > np.radians(85)) * chroma**2 / (chroma**2 + 100)
    colors = chroma * (1 - 0.25 * min(amount, 1) * against) * [np.cos(hue), np.sin(hue)]
    key = _MOST_KEY * np.tanh(0.3 * (np.median(model[0]) - np.median(lightness)) / _MOST_KEY)
    return np.vstack(
        [
            lightness + amount * key * middle,
            colors + amount * tint * (1 - against) * room * middle**0.5,
        ]
    )


def _light(own: Array, model: Array) -> Array:
    """Half-way to the model's contrast, and less to its key, by a curve that keeps its ends."""
    start, end = np.percentile(own, _SHARES), np.percentile(model, _SHARES)
    wanted = 0.5 * (end - start) - 0.2 * np.mean(end - start)

    def waves(lightness: Array) -> Array:
        return np.sin(np.pi * np.outer(lightness.clip(0, 100) / 100, [1, 2]))

    sizes = np.linalg.solve(waves(start).T @ waves(start) + np.diag([2, 3]), wanted @ waves(start))
    return _MOST_LIGHT * np.tanh(waves(own) @ sizes / _MOST_LIGHT)


def _by_hue(photo: Array, model: Array) -> tuple[Array, Array]:
    """A turn toward the model's nearby hues, and a gain toward its chroma there."""

    def near(lab: Array, width: float) -> tuple[Array, Array, Array]:
        chroma, apart = (
            np.hypot(*lab[1:, ::3]),
            np.arctan2(lab[2, ::3], lab[1, ::3]) - _HUES[:, None],
        )
        weights = (
            np.exp((np.cos(apart) - 1) / np.radians(width) ** 2) * np.minimum(chroma / 15, 1) ** 2
        )
        return weights / len(chroma), np.sin(apart), chroma

    weights, aside, _ = near(model, 40)
    pull = (weights * aside).sum(axis=1) / (weights.sum(axis=1) + 0.01)
    # A hue that the model lacks counts as muted in it.
    theirs, own = (
        (weights @ chroma + 0.01 * absent) / (weights.sum(axis=1) + 0.01)
        for (weights, _, chroma), absent in ((near(model, 25), 12), (near(photo, 25), 18))
    )
    return _MOST_TURN * np.tanh(0.8 * pull / _MOST_TURN), np.sqrt(theirs / own).clip(0.6, 1.35)


def _cast(lab: Array) -> Array:
    """The tint of its duller colours, which is the light's more than the subject's."""
    return np.average(lab[1:], axis=1, weights=1 / (1 + (np.hypot(*lab[1:]) / 25) ** 2))


def without_pink_or_fog(before: Array, after: Array) -> Array:
    """A warm or a cool road passes for light, and a pink one never does. Nor does a brown black."""
    change, is_grey = after - before, smoothstep(np.hypot(*before[1:]), 30, 12)
    pink = np.maximum(change[1] - 1.5 - 0.45 * np.maximum(change[2], 0), 0)
    change[1] -= 0.75 * pink * is_grey * smoothstep(before[0], 8, 30)
    change[0] -= np.maximum(change[0] - 3, 0) * smoothstep(before[0], 25, 8)
    return before + change
