"""Splits a picture into base and detail, and measures its textureness (sections 3.1 and 4.2)."""

from dataclasses import dataclass, replace

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.bilateral import bilateral
from darkroom.imaging.color import from_lightness, to_lightness
from darkroom.imaging.filters import differences, gradient_size, wide_blur
from darkroom.imaging.histograms import percentile
from darkroom.imaging.poisson import integrate

FLARE = 0.02
"""Added to luminance before its log, so that black is finite and shadow noise is not texture."""
_FAINTEST_EDGE, _SKYLINE = 0.02, 0.6


def to_log(lightness: Array) -> Array:
    return np.log(np.maximum(from_lightness(lightness), 0) + FLARE)


def from_log(log: Array) -> Array:
    return to_lightness(np.exp(log) - FLARE)


@dataclass(frozen=True)
class Layers:
    """In log luminance."""

    image: Plane
    base: Plane
    sigma_space: float
    sigma_range: float
    counts: Plane | None
    """Which pixels count in statistics."""

    @property
    def detail(self) -> Plane:
        return self.image - self.base

    def textureness(self, layer: Plane) -> Plane:
        """The local amount of high frequencies, averaged up to the image's edges (Eq. 6)."""
        high = np.abs(layer - wide_blur(layer, self.sigma_space / np.sqrt(2)))
        return bilateral(high, self.image, 8 * self.sigma_space, self.sigma_range)


def rough_split(lightness: Plane, counts: Plane | None) -> Layers:
    """By the bilateral filter alone, which is enough for a model's statistics."""
    image = to_log(lightness)
    sigma_space = max(min(image.shape) / 16, 1)
    sigma_range = max(percentile(gradient_size(image[None]), 90, counts), _FAINTEST_EDGE)
    base = bilateral(image, image, sigma_space, sigma_range)
    return Layers(image, base, sigma_space, sigma_range, counts)


def split(lightness: Plane, counts: Plane | None) -> Layers:
    rough = rough_split(lightness, counts)
    detail = without_reversals(rough.detail, rough.image, rough.sigma_space)
    return replace(rough, base=rough.image - detail)


def without_reversals(detail: Plane, image: Plane, reach: float) -> Plane:
    """Detail may only run the way the image does, and no more steeply (Eq. 5)."""
    across, down = (
        np.clip(own, np.minimum(bound, 0), np.maximum(bound, 0))
        for own, bound in zip(differences(detail), differences(image), strict=True)
    )
    return with_gradients(across, down, detail, image, reach)


def with_gradients(across: Array, down: Array, layer: Plane, image: Plane, reach: float) -> Plane:
    """A Poisson reconstruction, less its broad part, which would glow along a skyline."""
    change = integrate(across, down, layer, reach) - layer
    return layer + change - bilateral(change, image, reach / 3, _SKYLINE)
