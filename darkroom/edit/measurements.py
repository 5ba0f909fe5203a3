"""What is measured from a model photo, and stored in the edit so that the model is not needed."""

import base64
import zlib
from dataclasses import dataclass
from functools import lru_cache

from darkroom.edit.settings import flag, number, numbers, section, text

Numbers = tuple[float, ...]
_LARGEST_TABLE = 6 * 65**3


def _check_counts(**lists: Numbers) -> None:
    for name, values in lists.items():
        if len(values) < 2:
            raise ValueError(f"{name} needs at least two numbers")


@dataclass(frozen=True)
class Measurements:
    made_from: str = text("Made from", "A digest of the model's name and marked part.")
    thumbnail: str = text("Thumbnail", "A small JPEG of the model, in base64.", most=200_000)
    monochrome: bool = flag(False, "Monochrome", "Whether the model is grey or toned.")


@dataclass(frozen=True)
class Grain:
    """The histograms that Heeger and Bergen's synthesis imposes on noise."""

    across: int = number(1024, 16, 4096, "Across", "Grain samples on the longer side.", whole=True)
    values: Numbers = numbers(-100, 100, "Values", "Quantiles of the grain, in L*.")
    fine: Numbers = numbers(-100, 100, "Fine", "Quantiles of its finest octave.")
    medium: Numbers = numbers(-100, 100, "Medium", "Quantiles of its second octave.")
    coarse: Numbers = numbers(-100, 100, "Coarse", "Quantiles of its third octave.")

    def __post_init__(self) -> None:
        _check_counts(values=self.values, fine=self.fine, medium=self.medium, coarse=self.coarse)


@dataclass(frozen=True)
class LookMeasurements(Measurements):
    tones: Numbers = numbers(0, 100, "Tones", "Evenly spaced quantiles of L*.")
    base: Numbers = numbers(0, 100, "Base", "Quantiles of the base layer, in L*.")
    textureness: Numbers = numbers(0, 10, "Textureness", "Quantiles of the textureness map.")
    sharpness: Numbers = numbers(0, 100, "Sharpness", "ζ of three octaves, finest first.", most=3)
    toning_a: Numbers = numbers(-150, 150, "Toning a*", "a* at even steps of L*.")
    toning_b: Numbers = numbers(-150, 150, "Toning b*", "b* at even steps of L*.")
    grain: Grain | None = section(Grain, "Grain", "Absent if it has none.", optional=True)

    def __post_init__(self) -> None:
        _check_counts(tones=self.tones, base=self.base, textureness=self.textureness)
        _check_counts(toning_a=self.toning_a, toning_b=self.toning_b)
        if len(self.sharpness) != 3:
            raise ValueError("sharpness needs three numbers")


@dataclass(frozen=True)
class PaletteMeasurements(Measurements):
    lightness: Numbers = numbers(0, 10_000, "L*", "Evenly spaced quantiles of L*.")
    a: Numbers = numbers(-10_000, 10_000, "a*", "Quantiles of a*.")
    b: Numbers = numbers(-10_000, 10_000, "b*", "Quantiles of b*.")
    hdr_lightness: Numbers = numbers(0, 10_000, "HDR L*", "An HDR model's, before tone mapping.")
    hdr_a: Numbers = numbers(-10_000, 10_000, "HDR a*", "The same for a*.")
    hdr_b: Numbers = numbers(-10_000, 10_000, "HDR b*", "The same for b*.")
    run: Numbers = numbers(
        -200, 200, "Run",
        "A sky's or a lake's colours from top to bottom, used in place of the quantiles. "
        "At each height, the L*, a* and b* of its darker, middle and lighter parts.",
        most=144,
    )  # fmt: skip

    def __post_init__(self) -> None:
        _check_counts(lightness=self.lightness, a=self.a, b=self.b)
        if len(self.run) % 9 or len(self.run) == 9:
            raise ValueError("run needs nine numbers for each of at least two heights")
        if self.hdr_lightness:
            _check_counts(hdr_a=self.hdr_a, hdr_b=self.hdr_b)


@dataclass(frozen=True)
class Table(Measurements):
    """A LUT's numbers, each list as 16-bit steps, deflated, in base64."""

    curves: str = text("Curves", "Its 1D part, which comes first.", most=100_000)
    cube: str = text("Cube", "Its 3D part, red changing fastest.", most=3_000_000)

    def __post_init__(self) -> None:
        count = len(_inflated(self.cube, "cube")) // 6
        if count == 1 or round(count ** (1 / 3)) ** 3 != count:
            raise ValueError("cube is damaged")
        if len(_inflated(self.curves, "curves")) == 6:
            raise ValueError("curves is damaged")

    def steps(self, name: str) -> bytes:
        return _inflated(getattr(self, name), name)


@lru_cache(8)
def _inflated(packed: str, name: str) -> bytes:
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(packed), _LARGEST_TABLE)
    except (ValueError, zlib.error):
        raise ValueError(f"{name} is damaged") from None
    if len(data) % 6:
        raise ValueError(f"{name} is damaged")
    return data
