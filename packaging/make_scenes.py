"""Writes the built-in scenes. Each is a sky that was designed here, and the light that it gives."""

import json
from dataclasses import replace

import numpy as np

from darkroom.edit import codec
from darkroom.edit.measurements import PaletteMeasurements
from darkroom.edit.plain import PlainEdit
from darkroom.files.resources import RESOURCES
from darkroom.imaging.color import lab_of_srgb
from darkroom.methods.match.fit import SIZE, fitted, grade_of
from darkroom.methods.match.scenes import Parts, light_of, regions_for
from darkroom.methods.mixing import rounded

Lab = tuple[float, float, float]
# From zenith to horizon, the CIELab of a sky's darker and lighter parts. Then the land's L*.
SCENES: dict[str, tuple[list[tuple[Lab, Lab]], float]] = {
    "sunset": (
        [((40, 10, -26), (58, 26, -8)), ((48, 20, -16), (68, 34, 8)), ((58, 32, 8), (76, 30, 34)),
         ((68, 32, 38), (84, 18, 52)), ((74, 26, 56), (90, 8, 58))], 34,
    ),
    "blue-hour": (
        [((20, 9, -36), (30, 7, -36)), ((27, 7, -39), (38, 5, -36)), ((37, 4, -37), (48, 4, -30)),
         ((48, 5, -28), (58, 9, -18)), ((58, 12, -12), (68, 17, 2))], 22,
    ),
    "storm": (
        [((20, 0, -8), (42, -1, -7)), ((24, 0, -10), (48, -1, -7)), ((30, -1, -11), (56, -1, -5)),
         ((40, -1, -9), (66, 0, 1)), ((56, 0, -1), (78, 1, 9))], 36,
    ),
    "autumn": (
        [((52, -2, -26), (76, 2, -4)), ((58, -3, -22), (80, 3, 2)), ((66, -2, -14), (84, 4, 10)),
         ((75, 2, 0), (88, 5, 18)), ((82, 6, 16), (91, 5, 26))], 48,
    ),
    "winter-morning": (
        [((62, 0, -24), (78, 2, -12)), ((68, 0, -20), (83, 4, -8)), ((75, 2, -15), (87, 7, -3)),
         ((81, 6, -7), (90, 9, 3)), ((86, 9, 2), (93, 7, 9))], 58,
    ),
}  # fmt: skip
LEAVES = {"autumn": ((0, 9, 22), (8, 22, 44)), "winter-morning": ((-6, -2, 2), (-6, 0, 7))}
"""The least, middle and most of their a*, and of their b*."""
CASTS = {
    "blue-hour": (0.8, -2, -12),
    "autumn": (1, 4, 8),
    "winter-morning": (0.7, 0, -9),
    "storm": (0.85, -1, -3),
}
"""Beyond what the sky gives: a gain for chroma, and what is added to a* and b*."""
ENDS = (0.0, 100.0)


def scene(name: str) -> PlainEdit:
    ends, land = SCENES[name]
    run = [(dark, np.mean([dark, light], axis=0), light) for dark, light in ends]
    kinds = {"sky": PaletteMeasurements(lightness=ENDS, a=ENDS, b=ENDS, run=rounded(np.ravel(run)))}
    if name in LEAVES:
        kinds["foliage"] = PaletteMeasurements(lightness=ENDS, a=LEAVES[name][0], b=LEAVES[name][1])
    model = Parts(kinds, np.array([land, 0, 0]))
    relit = light_of(Parts({}, np.array([45, 0, 0])), model)
    assert relit is not None
    chance = np.random.default_rng(0)
    colors = (chance.random(2000) + chance.normal(0, 0.08, (3, 2000))).clip(0, 1).astype(np.float32)
    wanted, (gain, *cast) = relit(lab_of_srgb(colors)), CASTS.get(name, (1, 0, 0))
    wanted[1:] = gain * wanted[1:] + np.outer(cast, np.sin(np.pi * wanted[0] / 105))
    grade = grade_of(fitted(colors, wanted, np.ones(2000), np.zeros(SIZE), 0.2))
    regions = tuple(
        replace(one, palette=replace(one.palette, amount=0.9)) if one.select == "foliage" else one
        for one in regions_for(model, grade)
    )
    return PlainEdit(grade=grade, regions=regions)


def main() -> None:
    (folder := RESOURCES / "scenes").mkdir(exist_ok=True)
    for place, name in enumerate(SCENES, 1):
        written = codec.to_dict(scene(name))
        kept = {key: written[key] for key in ("version", "grade", "regions")}
        (folder / f"{place}.{name}.json").write_text(json.dumps(kept) + "\n")


if __name__ == "__main__":
    main()
