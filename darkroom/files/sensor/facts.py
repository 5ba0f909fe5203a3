"""What is known of the camera that made a picture."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from darkroom.files.sensor.optics import Box, Optics
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.spaces import WORKING_TO_XYZ

WHOLE: Box = (0, 0, 1, 1)
DAYLIGHT = 6504


@dataclass(frozen=True)
class Camera:
    name: str = ""
    lens: str = ""
    seconds: float | None = None
    f_number: float | None = None
    iso: float | None = None
    focal_length: float | None = None
    make: str = ""
    model: str = ""
    taken: datetime | None = None
    lens_by_number: str = ""
    """What the maker's notes call the lens. It may say more than the name does."""
    crop_factor: float | None = None
    """By the focal length that it states for 35 mm film."""
    crop_factor_by_pixels: float | None = None
    """By the size and number of the pixels."""
    already_corrected: tuple[str, ...] = ()
    """The parts of `Optics` that the picture has had."""

    @property
    def exposure(self) -> str:
        seconds = self.seconds and (
            f"1/{1 / self.seconds:.0f} s" if self.seconds < 0.3 else f"{self.seconds:g} s"
        )
        parts = (
            seconds,
            self.f_number and f"f/{self.f_number:.3g}",
            self.iso and f"ISO {self.iso:.0f}",
        )
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class SensorNoise:
    """A photosite's variance is `shot` times its level, plus `read`. White is 1."""

    shot: float
    read: float
    gains: tuple[float, ...]
    """By which the balance then multiplied each colour."""
    is_cut_at_black: bool = False

    @property
    def in_the_dark(self) -> float:
        """The spread of the noisiest colour, once balanced."""
        return float(self.read**0.5 * max(self.gains))


@dataclass(frozen=True, eq=False)
class Sensor:
    matrices: tuple[tuple[float, Array], ...]
    """From XYZ to the sensor's colours, under lights of these temperatures, the warmest first."""
    neutral: Array
    """What it saw of the white that the picture is balanced for."""
    came_balanced: bool = False
    """The camera balanced its numbers before storing them, so `neutral` is only daylight's."""
    clips_at: float = 1
    exposure: float | None = None
    """The stops by which its maker would brighten it, if stated."""
    is_monochrome: bool = False
    preview: Array | None = None
    """The camera's own picture: tiny, upright, and linear in the working space."""
    optics: Optics | None = None
    """Of the whole sensor."""
    may_state_optics: bool = False
    """Its maker's own tags may describe the lens."""
    noise: SensorNoise | None = None
    box: Box = WHOLE
    """The camera's crop."""
    margins: tuple[Pixels, ...] = ()
    """The samples above, below, left and right of that crop."""

    def matrix_at(self, kelvin: float) -> Array:
        (warm, first), (cool, second) = self.matrices[0], self.matrices[-1]
        share = np.clip((1 / kelvin - 1 / warm) / (1 / cool - 1 / warm), 0, 1) if cool > warm else 1
        return first + share * (second - first)

    @property
    def from_working(self) -> Array:
        """To its own colours, balanced."""
        matrix = self.matrices[-1][1] @ WORKING_TO_XYZ
        return matrix / matrix.sum(axis=1, keepdims=True)
