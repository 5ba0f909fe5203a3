"""A decoded photo, kept as small as its file stored it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from darkroom.files.metadata.resolution import Resolution
from darkroom.files.sensor.facts import WHOLE, Camera, Sensor
from darkroom.files.sensor.optics import Optics
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.spaces import SRGB

Kind = Literal["display", "raw", "hdr", "developed"]


@dataclass(frozen=True)
class Picture:
    """Upright samples, and the tables that make them linear Rec.2020: `matrix @ curves[samples]`.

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
    """`display` is finished, with white at 1. `raw` and `hdr` are scene light, and may pass 1.

    `developed` is a merge that has its camera's tones, and still has highlights past 1.
    """
    format: str = ""
    depth: str = ""
    profile: str = ""
    warnings: tuple[str, ...] = ()
    resolution: Resolution | None = None
    wraps: bool = False
    """It is a panorama whose ends meet."""
    orientation: int = 1
    """EXIF's number for the turn that its samples have been given."""
    sensor: Sensor | None = None
    gain_map: Array | None = None
    """The stops by which a phone would brighten each place on an HDR screen, at a smaller size."""
    depth_map: Array | None = None
    """A phone's own, at a smaller size. Larger is nearer."""
    jpeg_steps: tuple[float, float] | None = None
    """In levels: how coarsely a JPEG saved its lightness, and its colour."""
    camera: Callable[[], Camera] = Camera
    find_optics: "Callable[[Picture], Optics | None] | None" = None
    """In place of the usual search for its lens."""
    by_libraw: "Callable[[bool], Picture | None] | None" = None
    """Reads a RAW again, mended or not. It gives None if the file is no longer the same."""

    @classmethod
    def of_srgb(cls, pixels: Pixels) -> "Picture":
        """From 8-bit sRGB."""
        curve = SRGB.transfer.to_linear(np.arange(256) / 255).astype(np.float32)
        return cls(np.array(pixels, order="C"), np.tile(curve, (3, 1)), SRGB.to_working)

    def of_halves(self) -> "Picture":
        """With its floats as halves, which are read through a table as whole numbers are."""
        halves = self.samples if self.samples.dtype == np.float16 else self.samples.clip(-6e4, 6e4)
        values = np.nan_to_num(np.arange(65536, dtype=np.uint16).view(np.float16)).astype("f4")
        samples = halves.astype(np.float16, copy=False).view(np.uint16)
        return replace(self, samples=samples, curves=np.tile(values, (3, 1)))

    @property
    def size(self) -> tuple[int, int]:
        return self.samples.shape[1], self.samples.shape[0]

    def linear(self, samples: Pixels) -> Pixels:
        """Some of its samples, through its curves."""
        if self.curves is None:
            return samples
        return np.dstack([curve.take(samples[..., n]) for n, curve in enumerate(self.curves)])

    @property
    def size_with_margins(self) -> tuple[int, int]:
        if not (self.sensor and self.sensor.margins):
            return self.size
        above, below, _, _ = self.sensor.margins
        return above.shape[1], len(above) + self.size[1] + len(below)

    def with_margins(self) -> "Picture":
        """All that the sensor saw, outside the camera's crop too."""
        if not (self.sensor and self.sensor.margins):
            return self
        above, below, left, right = self.sensor.margins
        samples = np.vstack([above, np.hstack([left, self.samples, right]), below])
        return replace(self, samples=samples, sensor=replace(self.sensor, box=WHOLE, margins=()))

    def shrunk_to(self, light: Pixels) -> "Picture":
        """With these floats, of the working space, for its samples."""
        sensor = self.sensor and replace(self.sensor, margins=(), noise=None)
        return replace(
            self,
            samples=light,
            curves=None,
            matrix=np.eye(3),
            alpha=None,
            sensor=sensor,
            jpeg_steps=None,
            by_libraw=None,
        )

    @cached_property
    def optics(self) -> Optics | None:
        """The file's own, or else lensfun's, which is slow to look up."""
        if self.sensor and self.sensor.optics:
            return self.sensor.optics.within(self.sensor.box)
        if self.find_optics:
            return self.find_optics(self)
        from darkroom.files.sensor.lenses import look_up_lens

        return look_up_lens(self.camera(), self.size, self.sensor)
