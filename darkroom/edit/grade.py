"""The settings of the grade, a colourist's controls, and of an imported LUT."""

from dataclasses import dataclass
from itertools import pairwise

from darkroom.edit.measurements import Table
from darkroom.edit.settings import flag, number, points, section, text
from darkroom.edit.strokes import Points

CURVES = ("curve", "red_curve", "green_curve", "blue_curve")
WHEELS = ("shadows", "midtones", "highlights")
HUES = {
    "red": 25, "orange": 58, "yellow": 100, "green": 140,
    "aqua": 195, "blue": 255, "purple": 300, "magenta": 340,
}  # fmt: skip
"""The middle of each band of the mixer, as a hue in Oklab."""


@dataclass(frozen=True)
class Tint:
    hue: float = number(0, 0, 360, "Hue", "0 is red, 120 green and 240 blue.", unit="°")
    strength: float = number(0, 0, 1, "Strength", "How much of that colour.")


@dataclass(frozen=True)
class Band:
    hue: float = number(0, -1, 1, "Hue", "Turns it toward the band before, or the one after.")
    saturation: float = number(0, -1, 1, "Saturation", "-1 is grey.")
    lightness: float = number(0, -1, 1, "Lightness", "Darkens or lightens it.")
    grey: float = number(0, -1, 1, "Black and white", "How light it is in black and white.")


@dataclass(frozen=True)
class Mixer:
    red: Band = section(Band, "Red", "Lips and brick.")
    orange: Band = section(Band, "Orange", "Skin and wood.")
    yellow: Band = section(Band, "Yellow", "Sand and sunlit leaves.")
    green: Band = section(Band, "Green", "Foliage.")
    aqua: Band = section(Band, "Aqua", "Shallow water.")
    blue: Band = section(Band, "Blue", "Sky.")
    purple: Band = section(Band, "Purple", "Dusk.")
    magenta: Band = section(Band, "Magenta", "Flowers.")


def _curve(label: str, of: str) -> Points:
    return points(0, 1, label, f"[in, out] for {of}, as sRGB values. It never falls.", 32)


@dataclass(frozen=True)
class Grade:
    enabled: bool = flag(True, "Grade", "Switches the grade on or off.")
    amount: float = number(1, 0, 1.5, "Amount", "Scales all of it.")
    black: float = number(0, -1, 1, "Black point", "Deepens the blacks, or fades them.")
    white: float = number(0, -1, 1, "White point", "Dims the whites, or brightens them.")
    curve: Points = _curve("Curve", "all channels")
    red_curve: Points = _curve("Red curve", "red")
    green_curve: Points = _curve("Green curve", "green")
    blue_curve: Points = _curve("Blue curve", "blue")
    shadows: Tint = section(Tint, "Shadows", "A tint for the shadows.")
    midtones: Tint = section(Tint, "Midtones", "A tint for the midtones.")
    highlights: Tint = section(Tint, "Highlights", "A tint for the highlights.")
    mixer: Mixer = section(Mixer, "Mixer", "Changes to eight bands of hue.")
    monochrome: bool = flag(False, "Black and white", "Mixes the colours down to grey.")

    def __post_init__(self) -> None:
        for name in CURVES:
            if any(left[0] >= right[0] for left, right in pairwise(getattr(self, name))):
                raise ValueError(f"{name} points must run from left to right")


@dataclass(frozen=True)
class Lut:
    enabled: bool = flag(True, "LUT", "Switches the LUT on or off.")
    file: str = text("File", "A .cube file or a HaldCLUT picture, from sRGB to sRGB.", most=4096)
    amount: float = number(1, 0, 1.5, "Amount", "How much of its change.")
    measured: Table | None = section(Table, "Table", "Read from the file.", optional=True)
