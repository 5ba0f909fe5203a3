"""Fits a rendering to the JPEG that the camera made of the same exposure."""

from dataclasses import replace

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import luminance, to_lab
from darkroom.imaging.filters import gradient_size, resized, size_of
from darkroom.methods.develop.rendering import CHANGES, KNOTS, Rendering, render
from darkroom.methods.light.adjust import rolled_off

_CELLS = 40, 40
_SAME_PICTURE = 0.8
_LIMITS = np.array([3, *[1.5] * len(KNOTS), 0.6, 0.6, *[0.4] * 6])
_STIFFNESS = np.array([0.3, *[0.6] * len(KNOTS), 1.5, 1.5, *[2.5] * 6])
"""The ΔE, all over the picture, that a change of 1 must gain to be worth making."""
_OUTLIER = 4


def like_the_cameras(standard: Rendering, image: Planes, preview: Planes) -> Rendering:
    """The standard one, if the preview is of something else."""
    if (pair := _aligned(image, preview)) is None:
        return standard
    own, wanted = pair[0], to_lab(pair[1])
    # Corrections that the camera made move edges, and a monochrome style says nothing of colour.
    calm = 1 / (1 + gradient_size(wanted[:1]) / 6)
    has_color = np.percentile(np.hypot(wanted[1], wanted[2]), 98) > 3
    calm = calm * np.array([1, has_color, has_color])[:, None, None] / np.sqrt((calm**2).sum())
    free = np.flatnonzero(has_color | (np.arange(CHANGES) <= len(KNOTS)))
    peaks = image.max(axis=0).ravel()
    brightest = image.reshape(3, 1, -1)[..., [np.argsort(peaks)[int(0.999 * peaks.size)]]].copy()

    def errors(changes: Array) -> Array:
        tables = replace(standard, changes=tuple(changes)).tables()
        white = max(1, render(brightest, *tables).max())
        return to_lab(rolled_off(render(own, *tables), white)) - wanted

    changes = np.zeros(CHANGES)
    for _ in range(8):  # Gauss and Newton's method, reweighted against outliers.
        error = errors(changes)
        weights = calm / np.sqrt(1 + np.sqrt((error**2).sum(axis=0)) / _OUTLIER)
        slopes = np.array(
            [
                ((errors(changes + 0.02 * one) - error) / 0.02 * weights).ravel()
                for one in np.eye(CHANGES)[free]
            ]
        )
        stiffness = _STIFFNESS[free] ** 2
        pull = slopes @ (error * weights).ravel() + stiffness * changes[free]
        step = np.linalg.solve(slopes @ slopes.T + np.diag(stiffness + 0.3), pull)
        changes[free] -= step / max(1, np.abs(step).max())
        changes = changes.clip(-_LIMITS, _LIMITS)
    return replace(standard, changes=tuple(changes.tolist()))


def _aligned(image: Planes, preview: Planes) -> tuple[Planes, Planes] | None:
    """A preview of another shape may have bars, be cropped, or be stretched."""
    pairs = [
        (resized(own, _CELLS), resized(theirs, _CELLS))
        for own, theirs in (
            (image, preview),
            (image, _cut_to(preview, image)),
            (_cut_to(image, preview), preview),
        )
    ]
    likeness = [_correlation(*pair) for pair in pairs]
    return pairs[int(np.argmax(likeness))] if max(likeness) > _SAME_PICTURE else None


def _cut_to(planes: Planes, other: Planes) -> Planes:
    (width, height), (across, down) = size_of(planes), size_of(other)
    x = max(round((width - height * across / down) / 2), 0)
    y = max(round((height - width * down / across) / 2), 0)
    return planes[:, y : max(height - y, y + 1), x : max(width - x, x + 1)]


def _correlation(first: Planes, second: Planes) -> float:
    a, b = (np.cbrt(luminance(one)).ravel() for one in (first, second))
    return float(np.corrcoef(a, b)[0, 1]) if min(a.std(), b.std()) > 1e-3 else 0
