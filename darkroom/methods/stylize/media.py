"""What the illustration is made with: flat print, dabs of paint, a pen and a wash.

Pictures are display values from 0 to 255. Sizes follow the picture's, so drafts look alike.
"""

import cv2
import numpy as np

from darkroom.edit.sections import Stylize
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import blur, resized, size_of, smoothstep
from darkroom.imaging.histograms import percentile
from darkroom.imaging.jit import kernel

_PAPER = np.array([250, 246, 236], np.float32)[:, None, None]
_INK = np.array([22, 20, 28], np.float32)[:, None, None]


def in_medium(picture: Planes, photo: Planes, settings: Stylize) -> Planes:
    unit = max(size_of(picture)) / 1024
    picture = picture.clip(0, 255)
    if settings.flatten:
        picture = _flattened(picture, settings.flatten, unit)
    if settings.dabs:
        picture += np.float32(min(2 * settings.dabs, 1)) * (
            _dabbed(picture, settings.dabs, unit) - picture
        )
    if settings.wash:
        grey = luminance(picture)
        thinned = _PAPER * (1 - 0.62 * (1 - smoothstep(grey, -40, 170))) + 0.3 * (picture - grey)
        picture += np.float32(settings.wash) * (thinned - picture)
    if settings.ink:
        picture += _lines(luminance(photo), settings.ink, unit) * (_INK - picture)
    return picture.clip(0, 255).astype(np.float32)


def _flattened(picture: Planes, amount: float, unit: float) -> Planes:
    """Shapes lose their shading, and lightness goes in a few steps of bolder colour."""
    pixels = np.ascontiguousarray(np.moveaxis(picture, 0, -1))
    for _ in range(3):
        pixels = cv2.bilateralFilter(
            pixels, 2 * max(round(4 * unit), 1) + 1, 25 + 45 * amount, 6 * unit
        )
    picture = np.moveaxis(pixels, -1, 0)
    grey, step = blur(luminance(picture), (0.6 + 1.2 * amount) * unit), np.float32(18 + 30 * amount)
    # The steps end at the picture's own lightest tone, so that a white wall is one flat white.
    top = np.float32(percentile(grey, 97))
    whole, part = np.divmod((grey - top) / step, 1)
    stepped = np.maximum(top + step * (whole + smoothstep(part, 0.44, 0.56)), 16)
    own = luminance(picture)
    flat = stepped + (picture - own) * np.minimum(stepped / (own + 8), 1) * (1 + 0.25 * amount)
    return picture + np.float32(min(2.5 * amount, 1)) * (flat - picture)


def _dabbed(picture: Planes, amount: float, unit: float) -> Planes:
    """Broad dabs first, and finer ones only where those miss (after Hertzmann 1998)."""
    chance, canvas, (width, height) = (
        np.random.RandomState(0),
        blur(picture, 6 * unit),
        size_of(picture),
    )
    grey = luminance(picture)
    picture = grey + (picture - grey) * np.float32(1.2)
    for radius, tolerance in ((11, 0), (5.5, 13), (2.6, 20)):
        radius *= 0.5 + 0.5 * amount
        count = round(width * height / (unit * radius) ** 2 / 2.2)
        x, y, mixing = chance.rand(count, 3).T
        at = (y * height).astype(int), (x * width).astype(int)
        colors, slopes = blur(picture, 0.35 * radius * unit), _flow(grey, 1.2 * radius * unit)
        misses = blur(np.abs(canvas - colors).max(axis=0), 0.4 * radius * unit)[at] >= tolerance
        loaded = colors[:, *at] * (0.955 + 0.09 * mixing)  # No two loads of the brush are alike.
        dabs = np.vstack([at[1], at[0], slopes[at] + 0.5 * (mixing[::-1] - 0.5), loaded])
        _lay(canvas, np.ascontiguousarray(dabs[:, misses].T), radius * unit, colors)
    return canvas


def _flow(grey: Plane, sigma: float) -> Plane:
    """The direction in which edges run. Where there are none, a slant."""
    small = resized(grey, (max(grey.shape[1] // 2, 1), max(grey.shape[0] // 2, 1)))
    across, down = (cv2.Sobel(blur(small, 1), cv2.CV_32F, x, 1 - x) for x in (1, 0))
    doubled = blur(np.stack([across**2 - down**2 - 3, 2 * across * down + 4]), sigma / 2)
    cos, sin = resized(doubled, size_of(grey))
    return np.arctan2(sin, cos) / 2 + np.pi / 2


def _lines(grey: Plane, amount: float, unit: float) -> Plane:
    """On the dark side of each edge, by a difference of Gaussians (Winnemöller et al. 2012)."""
    tone, sigma = np.sqrt(np.maximum(grey, 0) + 12), max((1.1 + 0.5 * amount) * unit, 0.5)
    darker = blur(tone, 1.8 * sigma) - blur(tone, sigma)
    # A busy scene is drawn with its strongest edges only.
    faintest = max(percentile(darker, 94 - 7 * amount), 0.07)
    return smoothstep(darker, 0.7 * faintest, 1.3 * faintest) * np.float32(min(1.5 * amount, 1))


@kernel
def _lay(canvas: Planes, dabs: Array, radius: float, colors: Planes) -> None:
    """Each dab is an ellipse, which stops where the colour beneath is quite another."""
    _, height, width = canvas.shape
    reach = int(2.3 * radius) + 1
    for dab in dabs:
        x0, y0, cos, sin = int(dab[0]), int(dab[1]), np.cos(dab[2]), np.sin(dab[2])
        for y in range(max(y0 - reach, 0), min(y0 + reach + 1, height)):
            for x in range(max(x0 - reach, 0), min(x0 + reach + 1, width)):
                along, aside = (x - x0) * cos + (y - y0) * sin, (y - y0) * cos - (x - x0) * sin
                cover = min(radius * 0.8 + 0.5 - np.sqrt((along / 2.6) ** 2 + aside**2), 1.0)
                if cover > 0:
                    unlike = abs(colors[1, y, x] - dab[4]) + abs(colors[0, y, x] - dab[3])
                    cover *= min(max((110 - unlike) / 20, 0.0), 1.0)
                    for channel in range(3):
                        canvas[channel, y, x] += cover * (dab[3 + channel] - canvas[channel, y, x])
