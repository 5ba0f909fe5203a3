"""A photo's noise by plane, scale, frequency and brightness, from where it has no structure."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from darkroom.imaging.arrays import Array, Planes
from darkroom.methods.denoise.planes import halved

LEVELS = 4
KNOTS = np.array([0.06, 0.14, 0.24, 0.36, 0.52, 0.72, 1.0])
"""Of the first plane."""
_N = np.arange(8)
_COSINES = (np.cos(np.pi * np.outer(_N, _N + 0.5) / 8) / np.where(_N, 2, 8**0.5)[:, None]).astype(
    "f4"
)
_RADIUS = np.hypot(*np.indices((8, 8)))
_IS_FINE, _IS_COARSE = _RADIUS > 1.5, (_RADIUS > 0) & (_RADIUS < 1.5)
_QUIET = 0.1
"""The share of the squares that are taken to hold nothing but noise."""
_RISE = np.array([1.1, 2, 2])
"""How much more noise each plane may have in the next octave down."""
_STIFFNESS, _GREY_GRAIN = 0.15, 0.014


@dataclass(frozen=True)
class Noise:
    spectra: Array
    """(level, plane, 8, 8): each cosine's variance, in the picture halved so many times."""
    by_brightness: Array
    """(plane, knot): what that is multiplied by."""
    is_of_mosaic: bool = False
    """Whether it is a Bayer sensor's, with nothing but our demosaic after it."""

    @property
    def spreads(self) -> Array:
        """Of each plane's pixels."""
        return np.sqrt(self.spectra[0].mean(axis=(1, 2)))

    def times(self, factor: float) -> "Noise":
        return replace(self, spectra=self.spectra * factor**2 + 1e-14)

    def at_most(self, spread: float) -> "Noise":
        return self.times(min(spread / self.spreads[0], 1))

    def at(self, level: float) -> Array:
        """Between levels too, as in a preview."""
        first = min(int(level), LEVELS - 2)
        near, far = self.spectra[first], self.spectra[first + 1]
        share = level - first
        return near ** (1 - share) * far**share if share <= 1 else far / 4 ** (share - 1)


def noise_in(patches: list[Planes], *, are_flat: bool = False) -> Noise:
    share = 1 if are_flat else _QUIET
    spectra, curve = list[Array](), np.ones((3, len(KNOTS)))
    for level in range(LEVELS):
        if min(patches[0].shape[1:]) < 8:
            spectra.append(spectra[-1] / 4 if spectra else np.full((3, 8, 8), 1e-12))
            continue
        powers, brightness, busy = _squares(patches, 7 if level == 0 else 5)
        if level == 0:
            curve = _by_brightness(powers, brightness, busy, share)
        usual = np.array([np.interp(brightness, KNOTS, one) for one in curve]).T
        quiet = _quietest(busy / usual[:, 0], share if are_flat else share / 1.3**level)
        spectrum = np.mean(powers[quiet] / usual[quiet, :, None, None], axis=0)
        spectrum = (
            np.minimum(spectrum, 2 * spectrum.swapaxes(1, 2)) + 1e-12
        )  # Streaks are no noise.
        spectra.append(np.minimum(spectrum, _most_after(spectra[-1])) if spectra else spectrum)
        patches = [np.array([*map(halved, one)]) for one in patches]
    noise = Noise(np.array(spectra), curve)
    return noise if are_flat else _without_texture(noise)


def _without_texture(noise: Noise) -> Noise:
    """Gravel passes for noise, but noise as strong as that is white, or else coloured too."""
    finest = noise.spectra[0, 0]
    if finest[_IS_COARSE].mean() < 5 * finest[_RADIUS > 4].mean():
        return noise
    return noise.at_most(_GREY_GRAIN + 0.5 * noise.spreads[1])


def _squares(patches: list[Planes], step: int) -> tuple[Array, Array, Array]:
    """Of each: its cosines' powers, its brightness, and how busy it and its neighbours are."""
    squares = sliding_window_view(np.array(patches), (8, 8), (2, 3))[:, :, ::step, ::step]
    flat = np.moveaxis(squares, 1, 3).reshape(-1, 64) @ np.kron(_COSINES, _COSINES).T
    powers = (flat * flat).reshape(len(patches), *squares.shape[2:4], 3, 64)
    brightness = flat[::3, 0] / 8
    powers[..., 0] = 0
    own = powers[..., 0, :].sum(axis=-1)
    # By its neighbours too, or the squares whose noise happens to be weak would be chosen.
    busy = np.array([cv2.blur(one, (3, 3), borderType=cv2.BORDER_REFLECT) for one in own])
    busy = np.where(own > 1e-9, busy, np.inf)  # It is clipped.
    return powers.reshape(-1, 3, 8, 8), brightness, busy.ravel()


def _quietest(busy: Array, share: float) -> Array:
    return np.argsort(busy)[: max(round(share * np.isfinite(busy).sum()), 1)]


def _by_brightness(powers: Array, brightness: Array, busy: Array, share: float) -> Array:
    fine = powers[:, :, _IS_FINE].mean(axis=2) + 1e-12
    overall = np.log(fine[_quietest(busy, share)].mean(axis=0))
    place, logs, trust = np.interp(brightness, KNOTS, range(len(KNOTS))), [], []
    for knot in range(len(KNOTS)):
        near = np.flatnonzero((np.abs(place - knot) < 0.7) & np.isfinite(busy))
        quiet = near[_quietest(busy[near], share)]
        logs.append(np.log(fine[quiet].mean(axis=0)) - overall if len(near) else np.zeros(3))
        trust.append(len(near) / (len(near) + 150))
    bends = np.diff(np.eye(len(KNOTS)), axis=0)
    system = np.diag(trust) + _STIFFNESS * bends.T @ bends + 1e-3 * np.eye(len(KNOTS))
    # Where all of one brightness is textured, it would seem far noisier than it is.
    believed = np.clip(logs, -np.log(4), np.log(2.5 if share < 1 else 20))
    return np.exp(np.linalg.solve(system, np.array(trust)[:, None] * believed)).T


def _most_after(finer: Array) -> Array:
    """Noise levels off toward the lowest frequencies, and a scene's detail goes on rising."""
    lowest = finer[:, _IS_COARSE].mean(axis=1) / 4
    return (_RISE * lowest)[:, None, None]
