"""Small filters on planes, by way of OpenCV."""

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.geometry import Size


def size_of(planes: Array) -> Size:
    return planes.shape[-1], planes.shape[-2]


def resized(planes: Array, size: Size) -> Array:
    if size_of(planes) == size:
        return planes
    if planes.ndim == 3:
        return np.stack([resized(plane, size) for plane in planes])
    method = cv2.INTER_AREA if size[0] < planes.shape[1] else cv2.INTER_LINEAR
    return cv2.resize(planes, size, interpolation=method)


def sampled(plane: Plane, x: Array, y: Array, beyond: float | None = None) -> Array:
    """Between its pixels. Off it, its edge runs on unless `beyond` is given."""
    rows = (x.size + 1023) // 1024 or 1  # OpenCV takes no more than 32,767 places in a row.
    across, down = (np.resize(one.astype(np.float32).clip(-9, 3e4), (rows, 1024)) for one in (x, y))
    border = cv2.BORDER_REPLICATE if beyond is None else cv2.BORDER_CONSTANT
    found = cv2.remap(plane, across, down, cv2.INTER_LINEAR, None, border, (beyond or 0,))
    return found.ravel()[: x.size].reshape(x.shape)


def blur(planes: Array, sigma: float) -> Array:
    if planes.ndim == 3:
        return np.stack([blur(plane, sigma) for plane in planes])
    return cv2.GaussianBlur(planes, (0, 0), max(sigma, 0.01), borderType=cv2.BORDER_REFLECT)


def wide_blur(plane: Plane, sigma: float) -> Plane:
    """A large Gaussian, taken at a smaller size. For whole planes, not tiles."""
    width, height = size_of(plane)
    step = max(1, int(sigma / 3))
    small = resized(plane, (max(1, width // step), max(1, height // step)))
    return resized(blur(small, sigma / step), (width, height))


def mean_among(plane: Plane, weights: Plane, sigma: float, fade: float) -> Plane:
    """A wide blur of what has weight. It tends to zero where there is less of that than `fade`."""
    return wide_blur(plane * weights, sigma) / (wide_blur(weights, sigma) + np.float32(fade))


def blur_among(planes: Array, known: Plane, sigma: float, least: float) -> Array:
    """A blur of what is known alone. It tends to zero where there is less of that than `least`."""
    return blur(planes * known, sigma) / np.maximum(blur(known, sigma), least)


def box(plane: Plane, radius: int) -> Plane:
    return cv2.blur(plane, (2 * radius + 1,) * 2, borderType=cv2.BORDER_REFLECT)


def dilate(plane: Plane, radius: int) -> Plane:
    return cv2.dilate(plane, np.ones((2 * radius + 1,) * 2, np.uint8))


def erode(plane: Plane, radius: int) -> Plane:
    return cv2.erode(plane, np.ones((2 * radius + 1,) * 2, np.uint8))


def guided(plane: Plane, guide: Plane, radius: int, flat: float | Plane) -> Plane:
    """The guided filter (He et al. 2010). It smooths where the guide varies by less than `flat`."""
    guide_mean = box(guide, radius)
    mean = guide_mean if guide is plane else box(plane, radius)
    variance = np.maximum(box(guide * guide, radius) - guide_mean * guide_mean, 0)
    covariance = variance if guide is plane else box(guide * plane, radius) - guide_mean * mean
    slope = covariance / (variance + flat * flat)
    return box(slope, radius) * guide + box(mean - slope * guide_mean, radius)


def differences(planes: Array) -> tuple[Array, Array]:
    """Forward differences across and down, each one shorter along its axis."""
    return np.diff(planes, axis=-1), np.diff(planes, axis=-2)


def gradient_size(planes: Planes) -> Plane:
    """Per pixel of distance, over all planes."""
    squared = np.zeros(planes.shape[1:], np.float32)
    for plane in planes:
        for across in (0, 1):
            slope = cv2.Sobel(plane, cv2.CV_32F, across, 1 - across, scale=1 / 8)
            squared += slope * slope
    return np.sqrt(squared)


def slope_products(planes: Planes, scale: float = 1) -> Planes:
    """The structure tensor's xx, xy and yy, summed over the planes and not yet smoothed."""
    across, down = (
        np.array([cv2.Sobel(one, -1, x, 1 - x, scale=scale) for one in planes]) for x in (1, 0)
    )
    pairs = (across, across), (across, down), (down, down)
    return np.array([(one * other).sum(axis=0) for one, other in pairs])


def smoothstep(values: Array, low: float | Array, high: float | Array) -> Array:
    t = np.clip((values - low) / (high - low), 0, 1)
    return t * t * (3 - 2 * t)


def spread(planes: Planes, known: Plane) -> Planes:
    """Everywhere, the mean of the nearest values that are known."""
    levels = [np.concatenate([planes * known, known[None]])]
    while max(size := size_of(levels[-1])) > 2:
        levels.append(resized(levels[-1], (-(-size[0] // 2), -(-size[1] // 2))))
    total = levels.pop() + np.float32(1e-9)
    for level in levels[:0:-1]:
        total = blur(level, 1.2) + np.float32(0.03) * resized(total, size_of(level))
    return resized(total[:-1] / np.maximum(total[-1], 1e-30), size_of(planes))


def pieces(chosen: Array) -> Array:
    """A number from 1 for each connected group of chosen pixels, and 0 for the others."""
    return cv2.connectedComponents(chosen.astype(np.uint8))[1]


def grown(chosen: Array, cells: int) -> Array:
    return dilate(chosen.astype(np.uint8), cells) > 0


def joined_to(chosen: Array, other: Array) -> Array:
    """The pieces of `chosen` that overlap `other`."""
    numbers = pieces(chosen)
    return chosen & np.isin(numbers, numbers[other & chosen])


def distance_to(chosen: Array, *, roughly: bool = False) -> Plane:
    """In pixels, to within 2%, or `roughly` 5%."""
    return cv2.distanceTransform((~chosen).astype(np.uint8), cv2.DIST_L2, 3 if roughly else 5)
