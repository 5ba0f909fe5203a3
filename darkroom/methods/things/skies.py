"""Mends a sky's outline by its own colours. A patch of 14 pixels cannot see through a lattice."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import (
    blur,
    dilate,
    erode,
    joined_to,
    pieces,
    size_of,
    smoothstep,
    spread,
)
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.stage import Scene
from darkroom.methods.things import snapping, votes
from darkroom.methods.things.description import describe
from darkroom.methods.things.probes import probe_map

_ROUNDS, _REACH = 4, 14
_ALIKE, _UNLIKE = 3.5, 14
"""In ΔE from the sky nearby."""
_GLOWING = 32
"""A chroma that haze leaves no land, and that the last streaks of a sunset have."""
_NO_SKY = -2.2
"""A score that the vision model gives no open sky."""
_BLUE = -8
"""In b*."""
_BIN, _BINS = 3, (36, 64, 64)
_RARE = 2e-5
"""A share of the sky's pixels."""


def burnt_out(scene: Scene) -> Plane:
    """Blank white has nothing for the vision model to go by, so a hint of sky is enough."""
    lab = scene.fit(colors, SOLVE_SIDE)
    odds = probe_map(scene.fit(describe), "sky", size_of(lab))
    is_blank = (lab[0] > 93) & (np.hypot(*lab[1:]) < 8) & (votes.sharp_slope(lab) < 1.5)
    numbers = pieces(erode(is_blank.astype(np.uint8), 1))
    counts = np.bincount(numbers.ravel())
    heights = np.broadcast_to(np.linspace(0, 1, len(odds))[:, None], odds.shape)
    mean, hinted, height = (
        np.bincount(numbers.ravel(), one.ravel()) / counts.clip(1)
        for one in (odds, odds > 0, heights)
    )
    is_sky = (counts > 0.002 * odds.size) & (mean > -0.8) & (hinted > 0.15) & (height < 0.55)
    is_sky[0] = False
    return dilate(is_sky[numbers].astype(np.float32), 2) * (lab[0] > 85)


@dataclass(frozen=True)
class _Survey:
    """What the part that is surely sky says of every pixel."""

    lab: Planes
    odds: Plane
    is_open: Array
    """Sure, and clear of every edge."""
    is_smooth: Array
    is_reached: Array
    """No edge parts it from the sky."""
    apart: Plane
    """In ΔE from the sky nearby."""
    common: Plane
    """The share of the open sky that has about this colour."""
    on_land: Plane
    """The same of what is surely land."""

    @property
    def is_dull(self) -> Array:
        return dilate(np.hypot(*self.lab[1:]), 2) < _GLOWING

    @property
    def is_cloud(self) -> Array:
        return (self.lab[0] > 80) & (self.on_land < _RARE) & (self.odds > _NO_SKY)


def mended(scene: Scene, inside: Plane) -> Plane:
    lab, photo, blank = scene.fit(colors, SOLVE_SIDE), scene.fit(describe), scene.fit(burnt_out)
    odds, water, leaves = (
        probe_map(photo, one, size_of(lab)) for one in ("sky", "water", "foliage")
    )
    inside = np.maximum(inside, blank)
    sure = (erode(inside, 2) > 0.9) & ((odds > 1) | (blank > 0))
    if not sure.any():
        return inside
    sky = _surveyed(lab, odds, sure, (inside < 0.1) & (odds < -1.5) & (water < -1))
    inside = _without_spires(scene, _without_land(inside, sky), sky, leaves)
    # Below the sky's lowest point, what has its colour is snow or water.
    rows = np.arange(len(inside))[:, None] <= np.nonzero(inside > 0.5)[0].max(initial=0)
    high = rows & (water < 0)
    return np.maximum(_with_gaps(inside, sky, high), _among_leaves(sky, high, leaves))


def leafy(scene: Scene, inside: Plane, see_through: Array) -> Array:
    """Well below the skyline only leaves let the sky through, and not the cars beneath them."""
    leaves = probe_map(scene.fit(describe), "foliage", size_of(inside))
    leaves = (leaves > -0.3) | _is_wooded(leaves)
    beside = dilate(inside, 10) > 0.5
    overlooked = leaves & (dilate(inside, 2 * _REACH) > 0.5) & (erode(inside, 3) < 0.5)
    return overlooked | (see_through & (leaves | beside))


def _surveyed(lab: Planes, odds: Plane, sure: Array, land: Array) -> _Survey:
    slope = votes.sharp_slope(lab)
    usual = 2 * float(np.median(slope[sure]))
    is_smooth, is_reached = slope < 1 + usual, votes.flooded(sure, slope, 0.6 + usual) > 0.5
    is_open = is_smooth & (erode(sure.astype(np.uint8), 3) > 0)
    common = _commonness(lab, is_open if is_open.any() else sure)
    apart, on_land = _from_sky(lab, sure), _commonness(lab, land)
    return _Survey(lab, odds, is_open, is_smooth, is_reached, apart, common, on_land)


def _without_land(inside: Plane, sky: _Survey) -> Plane:
    """Far land in a haze may be taken for sky, but it lies beyond an edge in another colour."""
    land = (sky.odds < 0.3) & ~sky.is_reached & (sky.apart > _UNLIKE)
    land &= ~sky.is_cloud & (sky.is_dull | (sky.odds < _NO_SKY))
    is_landlike = (sky.apart > 2 * _UNLIKE) & (sky.on_land > 10 * (sky.common + _RARE))
    land |= is_landlike & (sky.odds < 1) & ~sky.is_reached
    return np.where(joined_to(land, inside < 0.5), np.float32(0), inside)


def _without_spires(scene: Scene, inside: Plane, sky: _Survey, leaves: Plane) -> Plane:
    """Part of one has a colour that the sky has nowhere, and the solver finds the rest of it."""
    strange = (sky.common < _RARE) & (erode(sky.odds, 3) < 0.6) & (sky.apart > 6) & sky.is_dull
    shining = sky.is_cloud | ((sky.lab[0] > 75) & (dilate(sky.lab[2], 8) > _GLOWING))
    denied = (sky.odds < _NO_SKY) & (sky.apart > 5)
    spires = (strange | denied) & ~(sky.is_reached | shining) & (leaves < 0) & (inside > 0.5)
    spires = dilate(erode(spires.astype(np.uint8), 1), 1) > 0
    spires = joined_to(spires, erode(inside, 2) < 0.5)
    if not spires.any():
        return inside
    kept = sky.is_open | shining | (sky.is_reached & (sky.apart < 5))
    is_free = (dilate(spires.astype(np.uint8), _REACH) > 0) & ~kept & (inside > 0.5)
    belief = np.where(spires, -1, np.where(is_free, 0.002, 2 * inside - 1)).astype(np.float32)
    solved = smoothstep(votes.filled_in(belief, scene.fit(snapping.ties)), -0.3, 0.3)
    return np.where(is_free | spires, np.minimum(inside, solved), inside)


def _with_gaps(inside: Plane, sky: _Survey, high: Array) -> Plane:
    """It spreads from gap to gap, as through a lattice."""
    lab, odds = sky.lab, sky.odds
    # A white wall has a white sky's colour too, so that takes more of a hint.
    hinted = odds > np.where(np.hypot(*lab[1:]) > 5, -6, -1.5)
    may_be = high & sky.is_smooth & (hinted | (sky.is_reached & (odds > -3)))
    may_be &= (sky.common > _RARE) | (odds > _NO_SKY) | (lab[2] < _BLUE)
    for _ in range(_ROUNDS):
        known = erode(inside, 1) > 0.9
        near = dilate(known.astype(np.uint8), _REACH) > 0
        inside = np.maximum(inside, _opened(may_be & near & (_from_sky(lab, known) < _ALIKE)))
    return inside


def _among_leaves(sky: _Survey, high: Array, leaves: Plane) -> Plane:
    """Glimpses, however small and far off. The matte then finds the rest of each."""
    if not sky.is_open.any():
        return np.zeros_like(leaves)
    lab, own = sky.lab, spread(sky.lab, sky.is_open.astype(np.float32))
    hue = own[1:] / (np.hypot(*own[1:]) + 1e-3)
    along, aside = (lab[1:] * hue).sum(axis=0), np.abs(lab[1] * hue[1] - lab[2] * hue[0])
    is_blue = (np.maximum(own[2], lab[2]) < _BLUE) & (aside < 0.35 * along)
    is_blue &= (along > 0.6 * np.hypot(*own[1:])) & (np.abs(lab[0] - own[0]) < 18)
    # White blossom is no cloud, unless the sky has clouds.
    dimmed = np.stack([np.minimum(lab[0], np.percentile(lab[0][sky.is_open], 98)), *lab[1:]])
    is_white = (_commonness(dimmed, sky.is_open) > 10 * _RARE) & (lab[0] > blur(lab[0], 8) + 20)
    is_glimpse = (is_blue & (sky.odds > -2.8)) | (is_white & (sky.odds > _NO_SKY))
    return (is_glimpse & high & _is_wooded(leaves)).astype(np.float32)


def _is_wooded(leaves: Plane) -> Array:
    return blur(leaves, 6) > -0.4


def _commonness(lab: Planes, among: Array) -> Plane:
    middle = np.array([0, _BINS[1] / 2, _BINS[2] / 2], np.float32)[:, None, None]
    bins = np.ravel_multi_index(tuple((lab / _BIN + middle).astype(int)), _BINS, mode="clip")
    shares = np.bincount(bins[among], minlength=np.prod(_BINS)).reshape(_BINS) / max(among.sum(), 1)
    for axis in range(3):
        shares = (2 * shares + np.roll(shares, 1, axis) + np.roll(shares, -1, axis)) / 4
    return shares.ravel()[bins]


def _opened(found: Array) -> Plane:
    plane = found.astype(np.float32)
    return blur(dilate(erode(plane, 1), 2) * dilate(plane, 1), 0.6)


def _from_sky(lab: Planes, known: Array) -> Plane:
    return np.sqrt(((lab - spread(lab, known.astype(np.float32))) ** 2).sum(axis=0))
