"""The surface that the frames are projected on, and how much of it they cover."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from darkroom.errors import DarkroomError
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size
from darkroom.methods.panorama.cameras import Camera

_FLAT, _TALL = np.tan(np.radians(52)), np.tan(np.radians(55))
"""How far out a plane, and a cylinder, stretch things too much to be chosen unasked."""
_MOST = np.tan(np.radians(80))


@dataclass(frozen=True)
class Surface:
    projection: str
    turn: Array
    """From the world's rays to its own."""
    is_on_end: bool = False
    """Its axis lies level, for a column of frames."""
    wraps: bool = False
    low: tuple[float, ...] = (0, 0)
    extent: tuple[float, ...] = (1, 1)

    def spots(self, rays: Array) -> Array:
        """In lengths of the surface's radius."""
        x, y, z = np.moveaxis(rays @ self.turn.T, -1, 0)
        x, y = (y, x) if self.is_on_end else (x, y)
        if self.projection == "perspective":
            spots = np.stack([x, y], axis=-1) / np.maximum(z, 1e-6)[..., None]
        else:
            height = y / np.maximum(np.hypot(x, z), 1e-6)
            height = np.arctan(height) if self.projection == "spherical" else height
            spots = np.stack([np.arctan2(x, z), height], axis=-1)
        return spots[..., ::-1] if self.is_on_end else spots

    def rays(self, pixels: Array, size: Size) -> Array:
        spots = self.low + (pixels + 0.5) / size * self.extent
        x, y = np.moveaxis(spots[..., ::-1] if self.is_on_end else spots, -1, 0)
        z = np.ones_like(x)
        if self.projection != "perspective":
            y = np.tan(y.clip(-1.57, 1.57)) if self.projection == "spherical" else y
            x, z = np.sin(x), np.cos(x)
        return np.stack([y, x, z] if self.is_on_end else [x, y, z], axis=-1) @ self.turn

    def pixels(self, rays: Array, size: Size, near: float | None = None) -> Array:
        """On a surface that wraps, `near` is the column that they should be nearest to."""
        pixels = (self.spots(rays) - self.low) / self.extent * size - 0.5
        if self.wraps and near is not None:
            pixels[..., 0] = (pixels[..., 0] - near + size[0] / 2) % size[0] + near - size[0] / 2
        return pixels

    def size_at(self, radius: float) -> Size:
        return max(round(self.extent[0] * radius), 1), max(round(self.extent[1] * radius), 1)


def all_over(size: Size) -> Array:
    """Places that cover a frame, out to its edges."""
    across, down = (np.linspace(-0.5, 0.5, 41) * side / max(size) for side in size)
    return np.stack(np.meshgrid(across, down), axis=-1).reshape(-1, 2)


def surface_for(cameras: Sequence[Camera], sizes: Sequence[Size], projection: str) -> Surface:
    rays = np.vstack([one.rays(all_over(size)) for one, size in zip(cameras, sizes, strict=True)])
    bearings = np.sort(np.arctan2(rays[:, 0], rays[:, 2]))
    gaps = np.diff(bearings, append=bearings[0] + 2 * np.pi)
    facing = _turned(1, -(bearings[gaps.argmax()] + gaps.max() / 2 + np.pi))
    ahead = rays.mean(axis=0)
    at_them = _turned(1, -np.arctan2(ahead[0], ahead[2]))
    at_them = _turned(0, np.arctan2(ahead[1], np.hypot(ahead[0], ahead[2]))) @ at_them
    flat, round_it = Surface("perspective", at_them), Surface("cylindrical", facing)
    on_end = Surface("cylindrical", at_them, is_on_end=True)
    reach, height, width = (
        np.abs(one.spots(rays)[:, axes]).max()
        for one, axes in ((flat, [0, 1]), (round_it, [1]), (on_end, [0]))
    )
    if projection == "auto":
        is_band = min(height, width) < _TALL
        projection = "perspective" if reach < _FLAT else "cylindrical" if is_band else "spherical"
    if {"perspective": reach, "cylindrical": min(height, width)}.get(projection, 0) > _MOST:
        raise DarkroomError(f"the view is too wide for the {projection} projection; try spherical")
    surface = (
        flat if projection == "perspective" else on_end if width < min(height, _TALL) else round_it
    )
    spots = (surface := replace(surface, projection=projection)).spots(rays)
    low, high = spots.min(axis=0), spots.max(axis=0)
    wraps = projection != "perspective" and not surface.is_on_end and gaps.max() < 0.04
    if wraps:
        low[0], high[0] = -np.pi, np.pi
        surface = replace(surface, turn=np.eye(3))
    return replace(surface, wraps=bool(wraps), low=tuple(low), extent=tuple(high - low))


def _turned(axis: int, angle: float) -> Array:
    return cv2.Rodrigues(np.eye(3)[axis] * angle)[0]
