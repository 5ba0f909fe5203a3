"""Adds up the photo's clarity, texture and sharpening and its regions', and applies them."""

from collections.abc import Callable

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Light, Sharpen
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.jit import ZERO, f32, kernel, vectorise
from darkroom.methods.denoise.measure import noise_of
from darkroom.methods.detail.bands import (
    LEAST_SIGMA,
    TEXTURE_SIGMA,
    clarity_on,
    edges_of,
    relief,
    texture_of,
)
from darkroom.methods.light.layers import lightness_of
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.stage import Scene, Step, Tile

_CLARITY, _TEXTURE, _SHARPENING = (0.75, 1.1), (0.75, 1.2), 2.5
"""How much of its band each takes away at -1, and adds at 1."""
_NOISE_IN_L = 110
"""The L* that a unit of the measured noise spans, in the middle tones."""
_LEAST_FLOOR, _MASKING = 0.3, 2.5
_SMALLEST_SEEN = 0.3


def detail(edit: Rendition, scene: Scene) -> Step | None:
    light = edit.light if edit.light.enabled else Light()
    sharpen = edit.sharpen if edit.sharpen.enabled else Sharpen()
    rows = [(light.clarity, light.texture, sharpen.amount)] + [
        (one.clarity, one.texture, one.sharpen * scene.choices.sharpens_above_noise)
        for one in live_regions(edit)
    ]
    table = np.array(rows, np.float32)
    if not table.any():
        return None
    selection = Selected.of(edit, scene) if table[1:].any() else None
    has_clarity, has_texture, has_sharpening = map(np.any, table.T)
    noise = _NOISE_IN_L * float(noise_of(scene)[0, 0]) if table[:, 1:].any() else 0
    sigma = max(TEXTURE_SIGMA * max(scene.size), LEAST_SIGMA)
    if has_clarity:
        scene.broad.fit(relief)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        def kept(make: Callable[[], Array], *name: object) -> Array:
            return tile.remember(Key(scene.key, detail, *name), make)

        clarity, texture, sharpening = _amounts(table, selection, tile)
        if not (np.any(clarity) or np.any(texture) or np.any(sharpening)):
            return rgb.copy()
        lightness = kept(lambda: lightness_of(rgb))
        scale, change = max(tile.view.frame) / max(scene.size), np.zeros_like(lightness)
        seen = noise * min(1, 1.5 * scale)
        if np.any(clarity):
            band = kept(lambda: clarity_on(scene.broad, lightness, tile.view), "clarity")
            change += np.where(clarity < 0, *map(f32, _CLARITY)) * clarity * band
        if np.any(texture):
            whole, real = kept(lambda: texture_of(lightness, sigma * scale, seen), "texture")
            change += f32(_TEXTURE[0]) * np.clip(texture, -1, 0) * whole
            change += f32(_TEXTURE[1]) * np.maximum(texture, 0) * real
        if np.any(sharpening) and (radius := sharpen.radius * scale) > _SMALLEST_SEEN:
            floor = max(1.8 * seen, _LEAST_FLOOR) + _MASKING * sharpen.masking**2
            edges, down, up = kept(lambda: edges_of(lightness, radius, floor), radius, floor)
            change += np.clip(f32(_SHARPENING) * sharpening * edges, down, up)
        return _lightened(rgb, lightness, change)

    reach = max(4 * sigma * has_texture, (10 * sharpen.radius + 4) * has_sharpening)
    key = table.tobytes(), sharpen, selection and selection.key
    return Step(key, apply, margin=reach / max(scene.size))


def _amounts(table: Array, selection: Selected | None, tile: Tile) -> list[Array]:
    """Of each slider: a number, or a plane where a region has a say."""
    amounts = [*table[0]]
    if selection:
        chosen, weights = selection.reaching(tile)
        for row, weight in zip(table[1:][chosen], weights, strict=True):
            for column in np.flatnonzero(row) if row.any() and weight.any() else ():
                amounts[column] = amounts[column] + row[column] * weight
    return amounts


@kernel
def _lightened(rgb: Planes, lightness: Plane, change: Plane) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    before, added = lightness.reshape(-1), change.reshape(-1)
    for i in range(before.size):
        ratio = max(before[i] + f32(16) + added[i], ZERO) / (before[i] + f32(16))
        for channel in range(3):
            target[channel, i] = source[channel, i] * ratio * ratio * ratio
    return out
