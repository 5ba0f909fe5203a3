"""What the tests measure pictures with. None of it uses Darkroom's own colour code."""

import cv2
import numpy as np
from scipy import ndimage
from skimage.color import deltaE_ciede2000, rgb2lab

LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)


def linear(pixels):
    values = np.arange(256, dtype=np.float32) / 255
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)[pixels]


def encoded(light):
    light = np.clip(light, 0, 1)
    return np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def lab(pixels):
    return rgb2lab(pixels / np.float32(255))


def lightness(pixels):
    light = linear(pixels) @ LUMINANCE
    return np.where(light > 216 / 24389, 116 * np.cbrt(light) - 16, light * 24389 / 27)


def chroma(pixels):
    colors = lab(pixels)
    return np.hypot(colors[..., 1], colors[..., 2])


def stops_between(before, after):
    return np.log2((linear(after) @ LUMINANCE + 1e-4) / (linear(before) @ LUMINANCE + 1e-4))


def color_difference(first, second):
    return float(deltaE_ciede2000(lab(first), lab(second)).mean())


def levels_apart(first, second):
    return int(np.abs(first.astype(int) - second).max())


def disagreement(preview, export):
    """The mean CIEDE2000 from the export shrunk in linear light, both blurred by a pixel."""
    shrunk = cv2.resize(linear(export), preview.shape[1::-1], interpolation=cv2.INTER_AREA)
    first, second = (
        255 * encoded(cv2.GaussianBlur(light, (0, 0), 1)) for light in (linear(preview), shrunk)
    )
    return color_difference(first[::2, ::2], second[::2, ::2])


def distance(first, second):
    """Wasserstein's, between two sets of values."""

    def ranked(values):
        return np.sort(values, axis=None)[(np.arange(1000) * 2 + 1) * values.size // 2000]

    return float(np.abs(ranked(first) - ranked(second)).mean())


def palette_distance(first, second):
    first, second = lab(first), lab(second)
    return sum(distance(first[..., channel], second[..., channel]) for channel in range(3))


def fine_detail(plane, sigma=1.5):
    return np.abs(plane - cv2.GaussianBlur(plane, (0, 0), sigma))


def local_texture(plane):
    return np.log(cv2.GaussianBlur(fine_detail(plane, 3), (0, 0), 8) + 0.05)


def steepness(plane):
    return ndimage.gaussian_gradient_magnitude(plane, 1)


def part(picture, box):
    """`box` is left, top, right and bottom, as fractions."""
    left, top, right, bottom = np.round(np.multiply(box, picture.shape[1::-1] * 2)).astype(int)
    return picture[top:bottom, left:right]
