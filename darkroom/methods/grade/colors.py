"""What the grade's controls do to a colour. Colours here are sRGB values from 0 to 1, (3, n)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from darkroom.edit.grade import CURVES, HUES, WHEELS, Grade
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import (
    Color,
    as_matrix,
    from_srgb,
    gamut_excess,
    into_gamut,
    to_srgb,
    transform,
)
from darkroom.imaging.histograms import read_between
from darkroom.imaging.jit import ONE, ZERO, clamp, cube_root, f32, inline, kernel, vectorise
from darkroom.imaging.spline import curve_values

STEPS, _HUE_STEPS = 129, 72
_DIAGONAL = np.linspace(0, 1, STEPS)
_POINT_REACH = 0.3
"""How far the black and white points move, at the ends of their sliders."""
_GENTLEST = 0.05
"""The least slope of a curve, so that tones are never merged."""
_TURN, _TINT = np.radians(35), 0.16
_LUMA = np.array([0.2126, 0.7152, 0.0722])
# Oklab (Ottosson 2020), whose hues stay true as blue grows paler.
_CONES = np.array(
    [[0.41222147, 0.53633254, 0.05144599], [0.2119035, 0.68069955, 0.10739696],
     [0.08830246, 0.28171884, 0.6299787]]
)  # fmt: skip
_OPPONENTS = np.array(
    [[0.21045426, 0.79361779, -0.00407205], [1.9779985, -2.42859221, 0.45059371],
     [0.02590404, 0.78277177, -0.80867577]]
)  # fmt: skip
_TO_CONES, _FROM_CONES = as_matrix(_CONES), as_matrix(np.linalg.inv(_CONES))
_TO_OKLAB, _FROM_OKLAB = as_matrix(_OPPONENTS), as_matrix(np.linalg.inv(_OPPONENTS))


@dataclass(frozen=True)
class Controls:
    """A grade as arrays, which add and scale."""

    points: Array
    """Black and white."""
    curves: Array
    """(4, steps): how far the master and each channel's curve are from the diagonal."""
    tints: Array
    """(3, 2): each wheel's position."""
    mixer: Array
    """(4, 8): hue, saturation, lightness and grey."""
    monochrome: float = 0

    @classmethod
    def of(cls, grade: Grade) -> "Controls":
        amount = grade.amount
        curves = [curve_values(getattr(grade, name), STEPS) - _DIAGONAL for name in CURVES]
        tints = [
            tint.strength * np.array([np.cos(hue := np.radians(tint.hue)), np.sin(hue)])
            for tint in (getattr(grade, name) for name in WHEELS)
        ]
        mixer = [list(vars(getattr(grade.mixer, name)).values()) for name in HUES]
        arrays = [grade.black, grade.white], curves, tints, np.transpose(mixer)
        points, bends, wheels, bands = (amount * np.array(one, float) for one in arrays)
        return cls(points, bends, wheels, bands, min(amount, 1) * grade.monochrome)


def graded(colors: Array, controls: Controls) -> Array:
    return next(graded_each(colors, [controls]))


def graded_each(colors: Array, series: Iterable[Controls]) -> Iterator[Array]:
    """A table is made again only when its controls differ from the last ones."""
    colors, last = np.ascontiguousarray(colors, np.float32), None
    for one in series:
        if last is None or (one.mixer != last.mixer).any():
            by_hue = _by_hue(one.mixer)
        if last is None or (one.points != last.points).any() or (one.curves != last.curves).any():
            curves = _channel_curves(one.points, one.curves)
        tints, last = (_TINT * one.tints @ tint_axes()).astype(np.float32), one
        yield _graded(colors, by_hue, curves, tints, f32(one.monochrome))


@cache
def tint_axes() -> Array:
    """What a wheel's two directions add to red, green and blue. They leave luma alone."""
    angles = np.radians([0, 120, 240])
    axes = np.array([np.cos(angles), np.sin(angles)])
    return axes - (axes @ _LUMA)[:, None]


def band_shares(color: Array) -> Array:
    """How much each band of the mixer acts on one colour, in linear sRGB."""
    _, a, b = _OPPONENTS @ np.cbrt(_CONES @ color)
    return _bands()[:, round((np.arctan2(b, a) / np.pi + 1) * _HUE_STEPS / 2) % _HUE_STEPS]


def _channel_curves(points: Array, curves: Array) -> Array:
    steps, (black, white) = _DIAGONAL, _POINT_REACH * points
    # What a point would clip is eased into the last few levels instead.
    levelled = black + steps * (1 + white - black)
    for overshoot in (-black, white):
        if (knee := max(overshoot, 0)) > 1e-6:
            levelled = levelled + knee * np.maximum(1 - (levelled + knee) / (2 * knee), 0) ** 2
        levelled = 1 - levelled
    master = _rising(levelled + np.interp(levelled, steps, curves[0]))
    channels = [_rising(master + np.interp(master, steps, one)) for one in curves[1:]]
    return np.array(channels, np.float32)


def _rising(values: Array) -> Array:
    least = _GENTLEST * _DIAGONAL
    over = np.clip(values - least, 0, 1 - _GENTLEST)
    return least + (np.maximum.accumulate(over) + np.minimum.accumulate(over[::-1])[::-1]) / 2


def _softened(circle: Array) -> Array:
    return (np.roll(circle, 1, -1) + 2 * circle + np.roll(circle, -1, -1)) / 4


@cache
def _bands() -> Array:
    """Each band's share of each hue."""
    hues, centres = np.arange(_HUE_STEPS) * 360 / _HUE_STEPS - 180, list(HUES.values())
    shares = [np.interp(hues, centres, one, period=360) for one in np.eye(len(HUES))]
    return _softened(_softened(np.array(shares)))


def _by_hue(mixer: Array) -> Array:
    """The cosine and sine of the turn, the gain in chroma, and the two lightnesses."""
    turn, saturation, lightness, grey = mixer @ _bands()
    turn = turn * _TURN
    while (np.diff(turn, append=turn[0]) < -0.7 * 2 * np.pi / _HUE_STEPS).any():
        turn = _softened(turn)  # Hues that overtook each other would fold.
    table = np.array([np.cos(turn), np.sin(turn), np.maximum(1 + saturation, 0), lightness, grey])
    return np.column_stack([table, table[:, 0]]).astype(np.float32)


@inline
def _luma(r: float, g: float, b: float) -> float:
    return f32(0.2126) * r + f32(0.7152) * g + f32(0.0722) * b


@inline
def _angle(y: float, x: float) -> float:
    """atan2, in half turns, within a tenth of a degree. The library's would not vectorise."""
    ratio = min(abs(x), abs(y)) / max(abs(x), abs(y), f32(1e-12))
    angle = ratio * (f32(0.25) + (ONE - ratio) * (f32(0.07789) + f32(0.0211) * ratio))
    angle = f32(0.5) - angle if abs(y) > abs(x) else angle
    angle = ONE - angle if x < 0 else angle
    return -angle if y < 0 else angle


@inline
def _mixed(red: float, green: float, blue: float, by_hue: Array, monochrome: float) -> Color:
    """In linear light."""
    long, medium, short = transform(_TO_CONES, red, green, blue)
    floor = f32(1e-12)
    long, medium = cube_root(max(long, floor)), cube_root(max(medium, floor))
    light, a, b = transform(_TO_OKLAB, long, medium, cube_root(max(short, floor)))
    at, chroma = (_angle(b, a) + ONE) * f32(_HUE_STEPS / 2), np.sqrt(a * a + b * b)
    cos, sin = read_between(by_hue[0], at), read_between(by_hue[1], at)
    lift = read_between(by_hue[3], at) + monochrome * read_between(by_hue[4], at)
    # Near grey a hue is mostly noise, so it sways lightness little.
    colorful = chroma * chroma / (chroma * chroma + f32(0.006))
    new = light + f32(0.9) * clamp(lift, -ONE, ONE) * colorful * light * max(ONE - light, ZERO)
    gain = read_between(by_hue[2], at) * (ONE - monochrome)
    a, b = gain * (a * cos - b * sin), gain * (a * sin + b * cos)
    long, medium, short = transform(_FROM_OKLAB, new, a, b)
    r, g, b = transform(_FROM_CONES, long**3, medium**3, short**3)
    # A colour that is pushed toward the gamut's wall slows down, and never reaches it.
    grey = clamp(_luma(r, g, b), ZERO, ONE)
    was = min(gamut_excess(_luma(red, green, blue), red, green, blue), ONE)
    now = max(gamut_excess(grey, r, g, b), f32(1e-6))
    more, room = max(now - was, ZERO), ONE - was + f32(1e-6)
    kept = (now - more + more * room / np.sqrt(room * room + more * more)) / now
    return grey + (r - grey) * kept, grey + (g - grey) * kept, grey + (b - grey) * kept


@kernel
def _graded(colors: Array, by_hue: Array, curves: Array, tints: Array, monochrome: float) -> Array:
    vectorise()
    out, last = np.empty_like(colors), f32(curves.shape[1] - 1)
    for i in range(colors.shape[1]):
        r, g, b = from_srgb(colors[0, i]), from_srgb(colors[1, i]), from_srgb(colors[2, i])
        r, g, b = _mixed(r, g, b, by_hue, monochrome)
        r, g = (
            read_between(curves[0], last * to_srgb(r)),
            read_between(curves[1], last * to_srgb(g)),
        )
        b = read_between(curves[2], last * to_srgb(b))
        y = _luma(r, g, b)
        # Each fades out at black and white, which stay as the curves left them.
        dark, light = f32(9.5) * y * (ONE - y) ** 3, f32(9.5) * y**3 * (ONE - y)
        dark, middle = f32(0.6) * dark, f32(16) * (y * (ONE - y)) ** 2
        r += dark * tints[0, 0] + middle * tints[1, 0] + light * tints[2, 0]
        g += dark * tints[0, 1] + middle * tints[1, 1] + light * tints[2, 1]
        b += dark * tints[0, 2] + middle * tints[1, 2] + light * tints[2, 2]
        out[0, i], out[1, i], out[2, i] = into_gamut(y, r, g, b)
    return out
