"""A picture as Match sees it: a few thousand colours, and what the vision model makes of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from darkroom.edit.sections import Box
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import lab_of_srgb, srgb_of
from darkroom.imaging.filters import resized, size_of
from darkroom.methods.look.toning import measure_toning
from darkroom.methods.match.estimate import SAMPLES, with_neighbours
from darkroom.methods.regions.guide import SOLVE_SIDE
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description, describe
from darkroom.methods.things.likeness import sky
from darkroom.methods.things.probes import probe

_PIXELS_A_PATCH, TONES_A_PATCH = 9, 3
_MILD_TONER, _STRONGEST_TONER, _ANOTHER_COLOR = 9, 33, 8
"""In a*b*."""


@dataclass(frozen=True)
class Things:
    description: Description
    patches: Array
    """(3, patches, 3): the sRGB colours of each patch's darkest, middle and lightest third."""
    counts: Array
    """False for the patches that are transparent, or a scan's border."""
    is_sky: Array
    is_skin: Array
    is_subject: Array
    """For each of the sample's colours."""


@dataclass(frozen=True)
class Sample:
    colors: Array
    """(3, n), as sRGB values."""
    things: Things | None

    @cached_property
    def lab(self) -> Array:
        return lab_of_srgb(self.colors)

    @property
    def is_monochrome(self) -> bool:
        """Grey or toned. Ferns are all of one hue too, but less evenly so than a print is."""
        lightness, a, b = self.lab
        *curves, _ = measure_toning(self.lab[:, None], None)
        toned = [np.interp(lightness, np.linspace(0, 100, len(one)), one) for one in curves]
        stray, worst = np.percentile(np.hypot(a - toned[0], b - toned[1]), [97, 99.5])
        chroma = np.hypot(a, b).mean()
        # A heavy cast over a plain scene passes for a toner, but for its few other colours.
        is_cast = chroma > _STRONGEST_TONER or (chroma > _MILD_TONER and worst > _ANOTHER_COLOR)
        return bool(stray < np.clip(0.7 * chroma, 3, 6) and not is_cast)


def sampled(scene: Scene, area: Box, *, with_things: bool) -> Sample:
    shown, opacity = srgb_of(scene.image(SOLVE_SIDE)), scene.opacity(SOLVE_SIDE)
    width, height = size_of(shown)
    x, y = (np.arange(width) + 0.5) / width, (np.arange(height)[:, None] + 0.5) / height
    counts = (area.left < x) & (x < area.right) & (area.top < y) & (y < area.bottom)
    counts = counts if opacity is None else counts & (opacity > 0.5)
    chosen = _chosen(counts if counts.any() else ~counts)
    colors = np.ascontiguousarray(shown.reshape(3, -1)[:, chosen])
    if not with_things:
        return Sample(colors, None)
    photo = scene.cleared.fit(describe)
    is_sky, is_skin, is_subject = (
        resized(photo.plane(scores), (width, height)).ravel()[chosen] > 0
        for scores in (sky(photo), probe(photo, "skin"), probe(photo, "subject") - 0.3)
    )
    whole = resized(counts.astype(np.float32), photo.grid).ravel() > 0.9
    return Sample(colors, Things(photo, _patches(shown, photo), whole, is_sky, is_skin, is_subject))


def _chosen(counts: Array) -> Array:
    chance = np.random.default_rng(0)
    places = chance.choice(np.argwhere(counts), SAMPLES // 2).T
    chosen = np.ravel_multi_index(
        tuple(with_neighbours(places, counts.shape, chance)), counts.shape
    )
    return np.where(counts.ravel()[chosen], chosen, chosen[::2].repeat(2))


def _patches(shown: Planes, photo: Description) -> Array:
    (columns, rows), side = photo.grid, _PIXELS_A_PATCH
    laid_out = resized(shown, (columns * side, rows * side)).reshape(3, rows, side, columns, side)
    pixels = laid_out.swapaxes(2, 3).reshape(3, rows * columns, side * side)
    ordered = np.take_along_axis(pixels, np.argsort(pixels.sum(axis=0))[None], axis=2)
    return ordered.reshape(3, rows * columns, TONES_A_PATCH, -1).mean(axis=3)
