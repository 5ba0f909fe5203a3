"""A decoded photo, kept as small as its file stored it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from darkroom.files.resolution import Resolution
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.spaces import SRGB

Kind = Literal["display", "raw", "hdr"]


@dataclass(frozen=True)
class Picture:
    """Upright samples, and the recipe that makes them linear Rec.2020: `matrix @ curves[samples]`.

    The engine converts a tile at a time, so an 8-bit photo costs three bytes a pixel.
    """

    samples: Pixels
    """(height, width, 3), C-contiguous and writable: uint8, uint16, or finite, linear float32."""
    curves: Array | None
    """float32, (3, 256) or (3, 65536): each channel's linear values. None for float samples."""
    matrix: Array
    """3x3, from the linear samples to the working space."""
    alpha: Array | None = None
    """(height, width) uint16, straight (not premultiplied). None when every pixel is opaque."""
    kind: Kind = "display"
    """`display` is finished, with white at 1. `raw` and `hdr` are scene light, and may pass 1."""
    format: str = ""
    depth: str = ""
    profile: str = ""
    warnings: tuple[str, ...] = ()
    resolution: Resolution | None = None
    wraps: bool = False
    """It is a panorama whose ends meet."""

    @classmethod
    def of_srgb(cls, pixels: Pixels) -> "Picture":
        """From 8-bit sRGB."""
        curve = SRGB.transfer.to_linear(np.arange(256) / 255).astype(np.float32)
        return cls(np.array(pixels, order="C"), np.tile(curve, (3, 1)), SRGB.to_working)

    @property
    def size(self) -> tuple[int, int]:
        return self.samples.shape[1], self.samples.shape[0]
