"""Splits a picture into base and detail, and measures its textureness (sections 3.1 and 4.2)."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.bilateral import bilateral
from darkroom.imaging.color import from_lightness, to_lightness
from darkroom.imaging.filters import blur, box, differences, gradient_size, guided, wide_blur
from darkroom.imaging.histograms import percentile
from darkroom.imaging.poisson import integrate

FLARE = 0.02
"""Added to luminance before its log, so that black is finite and shadow noise is not texture."""
_FAINTEST_EDGE = 0.02
_LEAST_NOISE, _MOST_NOISE = 0.3, 1.0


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


def split(lightness: Plane, counts: Plane | None) -> Layers:
    image = to_log(lightness)
    sigma_space = max(min(image.shape) / 16, 1)
    sigma_range = max(percentile(gradient_size(image[None]), 90, counts), _FAINTEST_EDGE)
    detail = image - bilateral(image, image, sigma_space, sigma_range)
    detail = without_reversals(detail, image, sigma_space)
    return Layers(image, image - detail, sigma_space, sigma_range, counts)


def without_reversals(detail: Plane, image: Plane, reach: float) -> Plane:
    """Detail may only run the way the image does, and no more steeply (Eq. 5)."""
    across, down = (
        np.clip(own, np.minimum(bound, 0), np.maximum(bound, 0))
        for own, bound in zip(differences(detail), differences(image), strict=True)
    )
    return integrate(across, down, detail, reach)


def roughness(lightness: Plane) -> Plane:
    """The local spread of the finest detail, in L*."""
    return np.sqrt(np.maximum(box((lightness - blur(lightness, 1.5)) ** 2, 3), 0))


def noise_level(lightness: Plane, rough: Plane) -> float:
    """The roughness of the smoothest parts: noise, JPEG blocks and 8-bit steps."""
    unclipped = (lightness > 3) & (lightness < 97)
    return float(np.clip(percentile(rough, 15, unclipped), _LEAST_NOISE, _MOST_NOISE))


def calmed(lightness: Plane, noise: float) -> Plane:
    """Without what is as faint as noise, so that the method cannot amplify it."""
    once = guided(lightness, lightness, 2, 2 * noise)
    return guided(once, once, 6, 1.5 * noise)
