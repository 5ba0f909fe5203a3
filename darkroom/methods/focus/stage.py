"""A region is blurred from its own pixels only, so a sharp subject does not bleed into it."""

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import blur, erode, resized, size_of, smoothstep, wide_blur
from darkroom.imaging.resample import resample
from darkroom.methods.focus.discs import defocused, with_lights
from darkroom.methods.focus.regrain import grain_left, with_grain
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.selection.sides import Sides
from darkroom.methods.selection.varying import Varying
from darkroom.methods.stage import WORKING_SIDE, Scene, Step, Tile

_WIDEST_BLUR = 0.015
_FITTED_FROM = 1.5 / WORKING_SIDE
"""Blurs and radii are fractions of the longer side. From this one up, the small picture serves."""
_SHARPEN_RADIUS = 0.0005


def focus(edit: Rendition, scene: Scene) -> Step | None:
    regions = live_regions(edit)
    sigmas = {i: _WIDEST_BLUR * region.blur**1.5 for i, region in enumerate(regions) if region.blur}
    is_earlier = not scene.choices.sharpens_above_noise
    sharpen = Varying(edit, scene, 0, [region.sharpen * is_earlier for region in regions])
    if not sigmas and sharpen.is_zero:
        return None
    selection = Selected.of(edit, scene)
    fitted = {
        index: scene.fit(_blurred_region, selection, index, sigma)
        for index, sigma in sigmas.items()
        if sigma >= _FITTED_FROM
    }
    radius = 0 if sharpen.is_zero else max(_SHARPEN_RADIUS, 0.8 / max(scene.size))

    grain = grain_left(edit) * scene.choices.blurs_as_a_lens
    sides = Sides(scene, selection, list(sigmas))

    def apply(rgb: Planes, tile: Tile) -> Planes:
        side, weights = max(tile.view.frame), selection.weights(tile)
        crisper = _sharpened(rgb, sharpen.on(tile), radius * side) - rgb if radius else 0

        def blurred(index: int) -> Planes:
            if index in fitted:
                smooth = resample(fitted[index], tile.view)
                return with_grain(smooth, scene, tile.view, grain) if grain else smooth
            own = weights[index] ** 4 + np.float32(1e-5)
            return blur(rgb * own, sigmas[index] * side) / blur(own, sigmas[index] * side)

        soft = {index: blurred(index) for index in sigmas}

        def change(colors: Planes, own: Planes) -> Planes:
            shares = {index: smoothstep(own[index], 0.1, 0.9) for index in sigmas}
            out, whole = colors + crisper, np.maximum(sum(shares.values()), 1)
            for index, share in shares.items():
                out += share / whole * (soft[index] - colors)
            return out

        return sides.apply(change, rgb, tile, selection.every, weights)

    widest = max([radius, *(sigma for sigma in sigmas.values() if sigma < _FITTED_FROM)])
    return Step((selection.key, *sigmas.items(), sharpen.key, grain), apply, margin=4 * widest)


def _blurred_region(scene: Scene, selection: Selected, index: int, sigma: float) -> Planes:
    rgb = scene.image(WORKING_SIDE)
    inside = resized(selection.maps[index], size_of(rgb))
    # Pixels on the outline are part subject, so they count only where nothing else is near.
    own = erode(inside, 2) ** 4 + np.float32(1e-3) * inside**4 + np.float32(1e-6)
    pixels = sigma * max(size_of(rgb))
    if scene.choices.blurs_as_a_lens:
        rgb = with_lights(rgb) if scene.kind == "display" else rgb
        return defocused(rgb, erode(inside, 2) ** 4, np.full_like(inside, 2 * pixels))
    return np.stack([wide_blur(plane * own, pixels) for plane in rgb]) / wide_blur(own, pixels)


def _sharpened(rgb: Planes, amount: Plane, sigma: float) -> Planes:
    light = np.maximum(luminance(rgb), 0) + np.float32(0.01)
    contrast = light / blur(light, sigma) - 1
    # Strong edges get little more, which would only ring.
    return rgb * (1 + 2 * amount * contrast / (1 + 8 * np.abs(contrast)))
