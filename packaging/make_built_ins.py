"""Writes the built-in styles, looks and palettes: python packaging/make_built_ins.py [PRINTS]

PRINTS is a folder with scans of the five public-domain prints named below. Only numbers are kept.
Without it, only the styles are written.
"""

import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from darkroom.edit import codec
from darkroom.edit.measurements import Grain, LookMeasurements, PaletteMeasurements
from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import Look, Palette
from darkroom.engine.models.measuring import measure_file
from darkroom.engine.models.slots import LOOK, PALETTE
from darkroom.files.resources import RESOURCES
from darkroom.methods.mixing import rounded

PRINTS = {
    "deep-landscape": "adams-tetons-snake-river.jpg",
    "sunlit-adobe": "adams-church-taos-pueblo.jpg",
    "documentary": "lange-migrant-mother.jpg",
    "antique-portrait": "sepia-renoir-by-dornac.jpg",
    "pictorial-mist": "stieglitz-flatiron.jpg",
}


@dataclass(frozen=True)
class Design:
    """An imagined print."""

    tones: tuple[float, float, float, float]
    """L* runs from the first number to the second, in a beta distribution of the other two."""
    textureness: float
    sharpness: float
    grain: float = 0
    toner: tuple[float, float] | None = None
    """a* and b* of the midtones. A colour print has none."""


DESIGNED_LOOKS = {
    "warm-sepia": Design((8, 96, 1.2, 1.1), 0.36, 1, grain=1, toner=(5.5, 15)),
    "cyanotype": Design((10, 98, 1.1, 1.1), 0.38, 1, toner=(-4, -21)),
    "pushed-film": Design((1, 99, 0.75, 0.95), 0.5, 1.2, grain=4, toner=(0, 0)),
    "crisp-colour": Design((2, 99, 1.2, 1.25), 0.52, 1.5),
    "soft-focus": Design((12, 98, 1.9, 1.4), 0.18, 0.45),
}
# Each of a* and b* is a mixture of bells: (share, centre, spread).
DESIGNED_PALETTES = {
    "golden-hour": ([(1, 9, 7)], [(0.25, 2, 6), (0.75, 26, 12)]),
    "blue-hour": ([(1, 3, 5)], [(0.85, -20, 9), (0.15, 8, 10)]),
    "teal-and-orange": ([(0.6, -11, 5), (0.4, 14, 8)], [(0.55, -9, 5), (0.45, 24, 11)]),
    "faded-pastel": ([(1, 3, 5)], [(1, 4, 7)]),
    "forest": ([(0.8, -13, 7), (0.2, 2, 5)], [(0.3, 0, 6), (0.7, 17, 9)]),
}
STYLES = {
    "illustration": {
        "amount": 1,
        "brighten": 2,
        "detail": 2,
        "abstraction": 0.8,
        "flatten": 0.45,
        "ink": 0.55,
    },
    "poster": {"amount": 1, "detail": 0, "abstraction": 1, "mask_size": 400, "flatten": 1},
    "ink": {"amount": 1, "detail": 1, "abstraction": 0.8, "ink": 1, "wash": 0.9},
    "gouache": {
        "amount": 1,
        "brighten": 2,
        "detail": 1,
        "abstraction": 0.8,
        "dabs": 1,
        "wash": 0.12,
    },
}


def write(collection: str, name: str, key: str, section: dict[str, Any]) -> None:
    text = json.dumps({"version": codec.VERSION, key: section})
    (RESOURCES / collection / f"{name}.json").write_text(text + "\n")


def quantiles_of(bells: list[tuple[float, float, float]]) -> tuple[float, ...]:
    values = np.linspace(-100, 100, 2001)
    below = sum(share * stats.norm.cdf(values, centre, spread) for share, centre, spread in bells)
    return rounded(np.interp(np.linspace(0.002, 0.998, 129), below, values), 2)


def imagined(design: Design) -> LookMeasurements:
    black, white, *shape = design.tones
    tones = black + (white - black) * stats.beta.ppf(np.linspace(0, 1, 129), *shape)
    bell = stats.norm.ppf(np.linspace(0.01, 0.99, 33))
    midtones = np.sin(np.linspace(0, np.pi, 21)).clip(0) ** 0.7
    a, b = design.toner or (0, 0)
    octaves = (rounded(bell * design.grain * share) for share in (1, 0.65, 0.3, 0.14))
    return LookMeasurements(
        monochrome=design.toner is not None,
        tones=rounded(tones),
        base=rounded(tones.mean() + 0.9 * (tones - tones.mean())),
        textureness=rounded(design.textureness * np.exp(0.45 * bell), 5),
        sharpness=rounded(design.sharpness * np.array([0.085, 0.065, 0.075]), 5),
        toning_a=rounded(a * midtones),
        toning_b=rounded(b * midtones),
        grain=Grain(1600, *octaves) if design.grain else None,
    )


def write_released(prints: Path) -> None:
    """`--look` and `--palette` must keep giving what these gave."""
    looks: dict[str, Any] = {name: imagined(design) for name, design in DESIGNED_LOOKS.items()}
    looks |= {name: measure_file(prints / scan, "look", None) for name, scan in PRINTS.items()}
    for name, measured in looks.items():
        edit = LOOK.filled(PlainEdit(look=Look(model=name)), replace(measured, thumbnail=""))
        write("looks", name, "look", codec.to_dict(edit)["look"])
    for name, (a, b) in DESIGNED_PALETTES.items():
        lightness = quantiles_of([(1, 52, 16)])
        colors = PaletteMeasurements(lightness=lightness, a=quantiles_of(a), b=quantiles_of(b))
        edit = PALETTE.filled(PlainEdit(palette=Palette(model=name, channels="color")), colors)
        write("palettes", name, "palette", codec.to_dict(edit)["palette"])


if __name__ == "__main__":
    if sys.argv[1:]:
        write_released(Path(sys.argv[1]))
    for name, style in STYLES.items():
        write("styles", name, "stylize", style)
