"""The settings that make up for a sensor and a lens."""

from dataclasses import dataclass

from darkroom.edit.settings import choice, flag, number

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
