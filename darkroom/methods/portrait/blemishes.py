"""Small spots on a face. One that passes is red, and a freckle or a mole is brown."""

from dataclasses import dataclass

import numpy as np

from darkroom.edit.removing import Spot
from darkroom.imaging.arrays import Planes
from darkroom.imaging.filters import blur, dilate, smoothstep
from darkroom.methods.portrait.sitters import Sitter

_SIZES = 0.006, 0.01, 0.016
"""As shares of a face's width."""
_MOST = 150


@dataclass(frozen=True)
class Blemish:
    x: int
    y: int
    radius: float
    setting: float
    """The slider's, from which it goes."""
    depth: float
    """Greatest at the size that fits it."""

    def spot(self, sitter: Sitter) -> Spot:
        view = sitter.view
        x, y = np.add((self.x, self.y), (view.x + 0.5, view.y + 0.5)) / view.frame
        return round(float(x), 5), round(float(y), 5), self.radius / max(view.frame)


def blemishes_of(sitter: Sitter) -> list[Blemish]:
    found = [one for size in _SIZES if size * sitter.width > 0.8 for one in _of_size(sitter, size)]
    kept: list[Blemish] = []
    for one in sorted(found, key=lambda one: -one.depth):
        if all(np.hypot(one.x - other.x, one.y - other.y) > other.radius for other in kept):
            kept.append(one)
    return kept[:_MOST]


def _of_size(sitter: Sitter, size: float) -> list[Blemish]:
    sigma = size * sitter.width
    calm, turns = blur(sitter.logs, 0.7 * sigma), np.arange(12) * np.pi / 6
    dips = blur(calm[1], 1.6 * sigma) - calm[1]
    ys, xs = np.nonzero(
        (dips >= dilate(dips, round(sigma) + 1)) & (dips > 0.02) & (sitter.inner > 0.8)
    )
    ring_y = np.round(ys[:, None] + 2.6 * sigma * np.sin(turns)).astype(int).clip(0, len(dips) - 1)
    ring_x = (
        np.round(xs[:, None] + 2.6 * sigma * np.cos(turns)).astype(int).clip(0, dips.shape[1] - 1)
    )
    ring = calm[:, ring_y, ring_x]
    opposite = (ring[..., :6] + ring[..., 6:]) / 2 - calm[:, ys, xs][..., None]
    (red, green, blue), least = opposite.mean(axis=2), opposite[1].min(axis=1)
    # A fold is dark along its length, and a nostril is far darker than any spot.
    is_spot = (least > 0.5 * green) & (green > 0.03) & (ring[1].std(axis=1) < 0.06 + 0.6 * green)
    is_spot &= (green < 0.9) & (sitter.skin[ring_y, ring_x].min(axis=1) > 0.5)
    # Blood takes green most, and pigment takes blue most.
    is_passing = (red < 0.62 * green) & (blue < 1.12 * green) & (green < 0.6)
    settings = np.where(
        is_passing, np.interp(green, (0.03, 0.06, 0.2), (0.9, 0.5, 0.1)),
        np.interp(green, (0.04, 0.12, 0.3, 0.7), (1.3, 0.85, 0.7, 0.9)),
    )  # fmt: skip
    rows = zip(xs[is_spot].tolist(), ys[is_spot].tolist(), settings[is_spot].tolist(), strict=True)
    return [Blemish(x, y, 2.6 * sigma, setting, float(dips[y, x])) for x, y, setting in rows]


def cleared(sitter: Sitter, blemishes: tuple[Blemish, ...]) -> Planes:
    """What to add to its logarithms. The finest texture stays."""
    change, skin = np.zeros_like(sitter.logs), sitter.skin
    for one in blemishes:
        reach = round(1.7 * one.radius) + 1
        near = np.s_[
            max(one.y - reach, 0) : one.y + reach + 1, max(one.x - reach, 0) : one.x + reach + 1
        ]
        down, across = np.indices(skin[near].shape, float)
        down, across = (
            (down + near[0].start - one.y) / one.radius,
            (across + near[1].start - one.x) / one.radius,
        )
        away, own = np.hypot(across, down), sitter.logs[:, *near] + change[:, *near]
        terms = np.stack([away**0, across, down], axis=-1)
        ring = (away > 1) & (away < 1.6)
        ground = terms @ np.linalg.lstsq(terms[ring], own[:, ring].T, rcond=None)[0]
        apart = np.moveaxis(ground, -1, 0) - blur(own, max(one.radius / 9, 0.5))
        change[:, *near] += apart * smoothstep(away, 1.3, 0.8)
    return change
