"""Writes the built-in looks, palettes and styles: python packaging/make_built_ins.py PRINTS

PRINTS is a folder with scans of the five public-domain prints named below. Only numbers are kept.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from darkroom.edit import codec
from darkroom.edit.measurements import LookMeasurements, PaletteMeasurements
from darkroom.edit.recipe import Recipe
from darkroom.edit.sections import Look, Palette
from darkroom.engine.measuring import measure_file
from darkroom.engine.models import LOOK, PALETTE
from darkroom.files.resources import RESOURCES
from darkroom.methods.mixing import rounded

PRINTS = {
    "deep-landscape": "adams-tetons-snake-river.jpg",
    "sunlit-adobe": "adams-church-taos-pueblo.jpg",
    "documentary": "lange-migrant-mother.jpg",
    "antique-portrait": "sepia-renoir-by-dornac.jpg",
    "pictorial-mist": "stieglitz-flatiron.jpg",
}
DESIGNED_LOOKS = {
    "warm-sepia": Look(toning=1, curve=((0, 0.08), (0.5, 0.54), (1, 0.96)), grain_amount=0.2),
    "cyanotype": Look(toning=1, toning_hue=255, curve=((0, 0.1), (0.3, 0.3), (0.7, 0.76))),
    "pushed-film": Look(
        color="toned",
        curve=((0.25, 0.15), (0.7, 0.8)),
        detail=0.3,
        grain_amount=0.7,
        grain_size=1.4,
    ),
    "crisp-colour": Look(
        color="scale", curve=((0.25, 0.21), (0.7, 0.75)), textureness=0.5, sharpen_fine=0.3
    ),
    "soft-focus": Look(
        curve=((0, 0.06), (0.5, 0.57)), detail=-0.5, sharpen_medium=-0.9, sharpen_coarse=-1
    ),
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
    "illustration": {"amount": 1},
    "poster": {"amount": 1, "brighten": 1.5, "detail": 2, "abstraction": 0.9, "mask_size": 400},
    "ink": {"amount": 1, "brighten": 1.5, "detail": 6, "abstraction": 0.65, "edge_emphasis": 5},
    "gouache": {"amount": 1, "brighten": 2, "detail": 1, "abstraction": 0.8, "mask_size": 300},
}


def write(collection: str, name: str, key: str, section: dict[str, Any]) -> None:
    text = json.dumps({"version": codec.VERSION, key: section})
    (RESOURCES / collection / f"{name}.json").write_text(text + "\n")


def quantiles_of(bells: list[tuple[float, float, float]]) -> tuple[float, ...]:
    values = np.linspace(-100, 100, 2001)
    below = sum(share * stats.norm.cdf(values, centre, spread) for share, centre, spread in bells)
    return rounded(np.interp(np.linspace(0.002, 0.998, 129), below, values), 2)


def main(prints: Path) -> None:
    for name, scan in PRINTS.items():
        measured = measure_file(prints / scan, "look", None)
        assert isinstance(measured, LookMeasurements)
        edit = LOOK.filled(Recipe(look=Look(model=name)), replace(measured, thumbnail=""))
        write("looks", name, "look", codec.to_dict(edit)["look"])
    for name, look in DESIGNED_LOOKS.items():
        write("looks", name, "look", codec.to_dict(Recipe(look=look))["look"])
    for name, (a, b) in DESIGNED_PALETTES.items():
        lightness = quantiles_of([(1, 52, 16)])
        colours = PaletteMeasurements(lightness=lightness, a=quantiles_of(a), b=quantiles_of(b))
        edit = PALETTE.filled(Recipe(palette=Palette(model=name, channels="color")), colours)
        write("palettes", name, "palette", codec.to_dict(edit)["palette"])
    for name, style in STYLES.items():
        write("styles", name, "stylize", style)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
