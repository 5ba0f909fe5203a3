"""Smooths luminance and colour wherever they vary by no more than the photo's measured noise."""

from itertools import pairwise

import numpy as np

from darkroom.edit.recipe import Rendition
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import blur, box
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.stage import Scene, Step, Tile

_SIGMAS = (1.0, 2.0, 4.0)
"""Of the blurs that split a plane into octaves, in the photo's own pixels."""
_PATCH = 48


def denoise(edit: Rendition, scene: Scene) -> Step | None:
    settings = edit.denoise
    if not settings.enabled or not (settings.luminance or settings.color):
        return None
    gain, noise = normalising_gain(scene), scene.fit(_noise_by_octave)
    strengths = (4.5 * settings.luminance, 6 * settings.color, 6 * settings.color)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        scale = max(tile.view.frame) / max(scene.size)
        planes = _even_noise(rgb, gain)
        for plane, levels, strength in zip(planes, noise, strengths, strict=True):
            if strength:
                for octave, level in zip(_octaves(plane, scale), levels, strict=True):
                    plane -= _noisy_part(octave, strength * level * min(1, 2 * scale))
        return _to_rgb(planes, gain)

    return Step(settings, apply, margin=(4 * max(_SIGMAS) + 3) / max(scene.size))


def _even_noise(rgb: Planes, gain: float) -> Planes:
    """Brightness and two colour differences, in square roots, where shot noise is level."""
    red, green, blue = roots = np.sign(rgb) * np.sqrt(np.abs(rgb) * np.float32(gain))
    grey = luminance(roots)
    return np.stack([grey, red - green, blue - green])


def _to_rgb(planes: Planes, gain: float) -> Planes:
    grey, red, blue = planes
    offsets = np.stack([red, np.zeros_like(red), blue])
    roots = offsets + (grey - luminance(offsets))
    return roots * np.abs(roots) / np.float32(gain)


def _octaves(plane: Plane, scale: float) -> list[Plane]:
    blurs = [plane, *(blur(plane, sigma * scale) for sigma in _SIGMAS)]
    return [finer - coarser for finer, coarser in pairwise(blurs)]


def _noisy_part(octave: Plane, level: float) -> Plane:
    """All of it where its neighbourhood is as quiet as noise, and none where it is loud."""
    loudness = box(octave * octave, 1) / np.float32(max(level * level, 1e-14))
    return octave / (1 + np.minimum(loudness, 1e6) ** 2)


def _noise_by_octave(scene: Scene) -> Array:
    """For each plane and octave, the spread in the quieter of 64 full-size patches."""
    patches = [_even_noise(patch, normalising_gain(scene)) for patch in scene.patches(_PATCH)]
    spreads = [[np.std(_octaves(plane, 1), axis=(1, 2)) for plane in patch] for patch in patches]
    return np.maximum(np.percentile(spreads, 40, axis=0), 5e-4)
