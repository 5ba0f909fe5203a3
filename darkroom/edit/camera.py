"""The settings that make up for a sensor, a lens and a film."""

from dataclasses import dataclass

from darkroom.edit.settings import choice, flag, number, numbers

LIGHTS = {
    "Daylight": (5500, 10), "Cloudy": (6500, 10), "Shade": (7500, 10), "Tungsten": (2850, 0),
    "Fluorescent": (3800, 21), "Flash": (5500, 0),
}  # fmt: skip
"""The kelvin and tint of each."""


@dataclass(frozen=True)
class Raw:
    enabled: bool = flag(True, "RAW", "Off, a RAW is as shot, with no sharpening or smoothing.")
    rendering: str = choice(
        ("camera", "standard"), "Rendering",
        "Tones and colours like the camera's own JPEG, or the same for every camera.",
    )  # fmt: skip
    kelvin: float | None = number(
        None, 2000, 25_000, "Kelvin", "The light's colour temperature. Unset, it is as shot.",
        whole=True, span=(2000, 12_000),
    )  # fmt: skip
    tint: float | None = number(
        None, -150, 150, "Tint", "From green to magenta. Unset, it is as shot.", whole=True
    )
    noise: float = number(1, 0, 2, "Smooth noise", "1 is what the measured noise calls for.")
    sharpen: float = number(0.3, 0, 1, "Sharpen", "Makes up for the sensor's own softness.")


@dataclass(frozen=True)
class Lens:
    enabled: bool | None = flag(
        None, "Lens", "Lens corrections. Unset, the profile is used for a RAW only."
    )
    distortion: float = number(
        0, -1, 1, "Distortion", "Above 0 mends a barrel, below a pincushion."
    )
    vignetting: float = number(0, -1, 1, "Vignetting", "Brightens the corners, by up to two stops.")
    red: float = number(0, -1, 1, "Red fringe", "Resizes red, against red and cyan fringes.")
    blue: float = number(0, -1, 1, "Blue fringe", "Resizes blue, against blue and yellow fringes.")
    defringe: float = number(0, 0, 1, "Defringe", "Takes purple from beside very bright edges.")


@dataclass(frozen=True)
class Negative:
    enabled: bool = flag(False, "Film negative", "Turns the scan of a negative into a positive.")
    monochrome: bool | None = flag(
        None, "Black-and-white film", "Prints it in greys. Unset, the scan decides."
    )
    base: tuple[float, ...] = numbers(
        -5, 5, "Base", "The red, green and blue density of unexposed film. Unset, it is found.",
        most=3,
    )  # fmt: skip
    layers: tuple[float, ...] = numbers(
        -1, 4, "Layers", "Each layer's gain, and then each one's bend. Unset, they are found.",
        most=6,
    )  # fmt: skip

    def __post_init__(self) -> None:
        if len(self.base) not in (0, 3) or len(self.layers) not in (0, 6):
            raise ValueError("base needs three numbers, and layers six")
