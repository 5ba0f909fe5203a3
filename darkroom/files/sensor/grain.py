"""A sensor's noise, measured on its mosaic, where it is still white (Colom and Buades 2013)."""

from statistics import NormalDist

import cv2
import numpy as np

from darkroom.imaging.arrays import Array

_MOST_SQUARES, _BANDS = 120, 8
_COSINES = np.array([cv2.dct(one.reshape(8, 8)).ravel() for one in np.eye(64, dtype=np.float32)])
_FREQUENCY = np.indices((8, 8)).sum(axis=0).ravel()


def shot_and_read(mosaic: Array, pattern: Array, black: float, white: float) -> tuple[float, float]:
    """The variance for each unit of light, and that in the dark. White is 1."""
    sites = [mosaic[y::2, x::2] for y, x in np.argwhere(pattern == 1)]
    squares = (np.concatenate([*map(_squares, sites)]).astype(np.float32) - black) / (white - black)
    squares = squares[squares.max(axis=1) < 0.95]
    cosines, lowest = squares @ _COSINES, min(squares.min(initial=0), 0)
    if len(cosines) < 5 * _BANDS:
        return 0, 0
    low, middle, high = (
        np.mean(cosines[:, (first <= _FREQUENCY) & (last > _FREQUENCY)] ** 2, axis=1)
        for first, last in ((1, 3), (3, 7), (8, 15))
    )
    light, levels, variances = cosines[:, 0].clip(0) / 8, [], []
    for band in np.array_split(np.argsort(light), _BANDS):
        calm = band[np.argsort(low[band])[: len(band) // 8 + 4]]
        fine, coarser = high[calm].mean(), middle[calm].mean()
        if 0 < coarser < 1.6 * fine:  # Or else even its calmest places are texture.
            variance = fine - 0.4 * max(coarser - fine, 0)
            cut_off = float(np.mean(squares[calm] <= lowest))
            level, variance = _uncut(light[calm].mean(), variance, cut_off)
            levels.append(level)
            variances.append(variance)
    return _line_through(np.array(levels), np.array(variances)) if levels else (0, 0)


def _uncut(mean: float, variance: float, cut_off: float) -> tuple[float, float]:
    """Some cameras store nothing below black, which raises the mean and narrows the spread."""
    if cut_off < 0.01:
        return mean, variance
    kept, bell = max(1 - cut_off, 0.5), NormalDist()
    z = bell.inv_cdf(kept)
    first = z * kept + bell.pdf(z)
    whole = variance / ((z * z + 1) * kept + z * bell.pdf(z) - first * first)
    return max(mean - (first - z) * whole**0.5, 0), whole


def _squares(plane: Array) -> Array:
    ys, xs = (
        np.linspace(0, extent - 8, min(extent // 8, _MOST_SQUARES)).astype(int)[:, None] + range(8)
        for extent in plane.shape
    )
    return plane[ys[:, None, :, None], xs[None, :, None, :]].reshape(-1, 64)


def _line_through(levels: Array, variances: Array) -> tuple[float, float]:
    """Of the lines that fit as well, the one with the most usual share of read noise."""
    knees = np.geomspace(1e-4, 10, 31)
    shots = np.log(variances / (levels + knees[:, None]))
    middles = np.percentile(shots, 30, axis=1)  # Texture only ever adds.
    misfits = np.abs(shots - middles[:, None]).mean(axis=1) + 0.05 * np.abs(np.log(knees / 0.01))
    shot = float(np.exp(middles[misfits.argmin()]))
    return shot, shot * float(knees[misfits.argmin()])
