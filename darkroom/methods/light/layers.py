"""The smooth layers that the tone sliders move: lightness without its detail, and the haze."""

from dataclasses import dataclass

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import luminance, to_lightness
from darkroom.imaging.filters import erode
from darkroom.imaging.histograms import percentiles
from darkroom.imaging.jit import exp2, f32, kernel
from darkroom.imaging.upsample import upsample
from darkroom.methods.stage import Scene, Tile

SIDE = 512
_REACH = 30
"""How far the smoothing goes where nothing stops it, in pixels at that side."""
_EDGE = 9
"""The step in L* that mostly stops it. Less would flatten texture, and more would draw halos."""
_FINE_EDGE = 7
_THICKEST_HAZE = 0.85


@dataclass(frozen=True)
class Layers:
    maps: Planes
    """The base's L*, and the share of the light that is haze."""
    guide: Planes
    dark: float
    light: float
    """The base's L* just inside its darkest fifth, and its brightest."""
    air: tuple[float, float, float]
    """The colour of the haze."""

    def on(self, rgb: Planes, view_of: Tile) -> Planes:
        return upsample(self.maps, self.guide, lightness_of(rgb)[None], view_of.view, _FINE_EDGE)


def lightness_of(rgb: Planes) -> Plane:
    return to_lightness(np.maximum(luminance(rgb), 0))


def layers(scene: Scene) -> Layers:
    rgb, counts = np.maximum(scene.image(SIDE), 0), scene.opacity(SIDE)
    lightness = lightness_of(rgb)
    outline = cv2.medianBlur(cv2.medianBlur(lightness, 5), 5)  # Texture goes, and steps stay.
    base = _smoothed(lightness, outline)
    dark, light = percentiles(base, [17, 82], counts)
    air = _air(rgb)
    # He, Sun and Tang (2009): a patch with no haze has something dark in some channel.
    weakest = (rgb / air[:, None, None]).min(axis=0)
    opened = cv2.dilate(erode(weakest, 3), np.ones((7, 7), np.uint8))
    haze = _smoothed(np.minimum(opened, _THICKEST_HAZE), outline)
    red, green, blue = map(f32, air)
    return Layers(
        np.stack([base, haze]), lightness[None], float(dark), float(light), (red, green, blue)
    )


def _air(rgb: Planes) -> Array:
    """Half way to grey, since a blue sky is easily taken for it."""
    weakest = erode(rgb.min(axis=0), 3)
    color = rgb[:, weakest >= np.percentile(weakest, 98)].mean(axis=1)
    return np.maximum((color + color.mean()) / 2, 0.02).astype(np.float32)


def _smoothed(plane: Plane, outline: Plane) -> Plane:
    """The domain transform (Gastal and Oliveira 2011)."""
    plane, turned = np.array(plane, np.float32), np.ascontiguousarray(outline.T)
    for share in (0.87, 0.44, 0.22):
        for guide in (outline, turned):
            _smooth_down(plane, guide, f32(share))
            plane = np.ascontiguousarray(plane.T)
    return plane


@kernel
def _smooth_down(plane: Plane, guide: Plane, share: float) -> None:
    kept = np.empty_like(plane)
    for y in range(1, len(plane)):
        for x in range(plane.shape[1]):
            distance = f32(1 / _REACH) + abs(guide[y, x] - guide[y - 1, x]) * f32(1 / _EDGE)
            kept[y, x] = exp2(f32(-2.04) * distance / share)
            plane[y, x] += kept[y, x] * (plane[y - 1, x] - plane[y, x])
    for y in range(len(plane) - 2, -1, -1):
        for x in range(plane.shape[1]):
            plane[y, x] += kept[y + 1, x] * (plane[y + 1, x] - plane[y, x])
