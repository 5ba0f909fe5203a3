"""What a reader hands back: the pixels as the file stores them, and what it says about them."""

from dataclasses import dataclass

from darkroom.files.color.encodings import Encoding
from darkroom.files.metadata.resolution import Resolution
from darkroom.files.sensor.facts import Sensor
from darkroom.imaging.arrays import Array, Pixels

MAX_PIXELS = 250_000_000


class Unreadable(Exception):
    """The message is the cause, in the user's words; the file's name is added later."""


class Truncated(Unreadable):
    def __init__(self) -> None:
        super().__init__("truncated: the file ends before the picture does")


@dataclass(frozen=True)
class Stored:
    format: str
    pixels: Pixels
    """Unsigned integers or floats. A channel beyond those of the model is alpha."""
    model: str = ""
    """`gray`, `rgb`, `cmyk` (0 is no ink) or `lab` (as ICC). By default, gray or RGB by count."""
    bits: int = 0
    """How many low bits of each integer are used, if not all."""
    depth: str = ""
    """What to tell the user, if not the bits."""
    premultiplied: bool = False
    orientation: int = 1
    """As in EXIF."""
    icc: bytes | None = None
    encoding: Encoding | None = None
    """Applies if there is no usable profile."""
    resolution: Resolution | None = None
    sensor: Sensor | None = None
    """Of a RAW."""
    gain_map: Array | None = None
    """In stops, at any size."""
    depth_map: Array | None = None
    """Larger is nearer, at any size."""
    jpeg_steps: tuple[float, float] | None = None
    warnings: tuple[str, ...] = ()
    opens_as: str = ""
    """The kind of picture that a merge says it is."""


def check_size(width: int, height: int) -> None:
    if width < 1 or height < 1:
        raise Unreadable(f"damaged: its header gives a size of {width} x {height}")
    if width * height > MAX_PIXELS:
        raise Unreadable(
            f"too large: {width} x {height} is {width * height / 1e6:.0f} megapixels, "
            f"and the limit is {MAX_PIXELS // 1_000_000}"
        )
