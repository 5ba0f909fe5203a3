"""Writes the gallery's looks, each a grade that was designed here, or one of the built-in prints."""
# ruff: noqa: E501

import json
from typing import Any

import numpy as np

from darkroom.edit import codec
from darkroom.edit.grade import WHEELS, Grade
from darkroom.edit.plain import PlainEdit
from darkroom.engine.models.builtin import built_in
from darkroom.files.resources import RESOURCES
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import lab_of_srgb
from darkroom.methods.grade.colors import Controls, graded
from darkroom.methods.match.fit import SIZE, fitted, grade_of
from darkroom.methods.match.guards import SKIN_DIMMING, Guard, guarded

Settings = dict[str, Any]


def grade(
    tones: tuple[float, float, float],
    ends: tuple[float, float] = (0, 0),
    tints: tuple[tuple[float, float], ...] = (),
    grain: float = 0,
    **bands: tuple[float, ...],
) -> Settings:
    """`tones` are where 0.25, 0.5 and 0.75 go. A band is hue, saturation and lightness."""
    settings = {
        "black": ends[0],
        "white": ends[1],
        "curve": list(zip((0.25, 0.5, 0.75), tones, strict=True)),
        "mixer": {
            name: dict(zip(("hue", "saturation", "lightness", "grey"), band, strict=False))
            for name, band in bands.items()
        },
    }
    for wheel, (hue, strength) in zip(WHEELS, tints, strict=False):
        settings[wheel] = {"hue": hue, "strength": 0.75 * strength}
    return {"grade": settings} | ({"look": {"grain_amount": grain}} if grain else {})


def mono(*arguments: Any, **greys: float) -> Settings:
    made = grade(*arguments, **{name: (0, 0, 0, grey) for name, grey in greys.items()})
    return made | {"grade": made["grade"] | {"monochrome": True}}


def printed(name: str, **changes: Any) -> Settings:
    return {"look": codec.to_dict(built_in("looks")[name])["look"] | changes}


def everywhere(saturation: float, **bands: tuple[float, ...]) -> dict[str, Any]:
    names = "red", "orange", "yellow", "green", "aqua", "blue", "purple", "magenta"
    return dict.fromkeys(names, (0, saturation)) | bands


# fmt: off
GALLERY = {
    "golden-hour": grade((.24, .53, .8), (.05, -.06), ((25, .35), (42, .62), (46, .38)),
                         yellow=(-.35, .3), green=(-.7, 0), aqua=(0, -.3), blue=(-.25, .15), orange=(0, -.12)),
    "teal-and-orange": grade((.19, .5, .8), (.06, -.03), ((190, .75), (185, .15), (38, .3)),
                             red=(.25, .15), orange=(0, .35), yellow=(-.7, .05), green=(.8, -.55, -.25),
                             aqua=(0, .4), blue=(-.5, .15, -.15), purple=(-.5, -.6), magenta=(.4, -.5)),
    "deep-landscape": printed("deep-landscape"),
    "slide-film": grade((.16, .47, .8), (-.06, .02), ((250, .2), (0, 0), (50, .08)),
                        **everywhere(.6, orange=(0, .15), red=(0, .35, -.15), green=(.2, .55, -.2), blue=(0, .7, -.35))),
    "portrait-film": grade((.3, .58, .82), (.14, -.08), ((175, .3), (40, .25), (42, .25)), .15,
                           red=(.2, -.1), orange=(0, -.12, .1), yellow=(-.15, -.25), green=(.45, -.4), blue=(-.35, -.15, .15)),
    "documentary": printed("documentary"),
    "faded-pastel": grade((.33, .59, .81), (.36, -.06), ((265, .25), (340, .12), (45, .12)),
                          **everywhere(-.15, green=(.6, -.3, .35), blue=(-.4, .1, .35), orange=(0, -.05, .1))),
    "blue-hour": grade((.19, .42, .69), (.04, -.08), ((225, .75), (218, .4), (215, .2)),
                       red=(.15, .1), orange=(.1, .4), yellow=(-.3, 0), green=(.6, -.4, -.25), blue=(0, .15, -.2)),
    "noir": mono((.19, .45, .84), (-.04, .04), (), .3, blue=-.9, aqua=-.6, green=-.3, orange=.45, red=.2),
    "seventies": grade((.27, .54, .77), (.22, -.2), ((15, .5), (45, .55), (58, .45)), .3,
                       orange=(0, -.2), yellow=(-.3, 0), green=(-.8, -.3), aqua=(0, -.2), blue=(-.4, .05), purple=(0, -.5)),
    "nordic": grade((.25, .55, .82), (.1, .02), ((205, .4), (205, .25), (210, .12)),
                    **everywhere(-.6, red=(0, -.2), orange=(0, -.05), green=(.5, -.7, -.2), blue=(-.25, -.5, .1))),
    "warm-sepia": mono((.24, .53, .8), (.12, -.1), ((25, .5), (35, .55), (42, .4)), .15, orange=.25, blue=-.3),
    "forest": grade((.17, .42, .71), (.16, -.12), ((160, .55), (130, .15), (50, .12)),
                    orange=(-.1, .1), red=(0, -.1, -.15), yellow=(.2, -.4, -.2), green=(.55, -.25, -.5), aqua=(0, -.4),
                    blue=(-.2, -.55, -.15), purple=(0, -.6), magenta=(0, -.5)),
    "bleach-bypass": grade((.14, .47, .85), (-.03, .03), ((200, .25), (0, 0), (55, .1)), .25,
                           **everywhere(-.65, orange=(0, -.48), red=(0, -.5))),
    "silver": mono((.25, .57, .85), (0, 0), (), 0, orange=.3, yellow=.3, green=.2, blue=-.4),
    "instant": grade((.24, .55, .8), (.34, -.24), ((205, .7), (100, .1), (35, .42)), .15,
                     red=(.1, 0), orange=(-.1, .05), yellow=(-.2, -.2), green=(.6, -.35, -.2), blue=(-.3, -.05)),
    "autumn": grade((.2, .48, .77), (.08, -.05), ((12, .35), (32, .3), (42, .2)),
                    red=(0, .2, -.15), orange=(-.1, 0), yellow=(-1, .3), green=(-1, -.35, -.1), aqua=(0, -.5), blue=(-.2, -.35, -.1)),
    "antique-portrait": printed("antique-portrait"),
    "cross-process": grade((.17, .52, .85), (.04, -.02), ((235, .95), (120, .2), (66, .5)),
                           red=(0, .3), orange=(-.25, .1), yellow=(0, .35), green=(0, .3), aqua=(0, .5), blue=(-.45, .35)),
    "airy": grade((.34, .63, .87), (.08, .03), ((215, .12), (30, .05), (0, 0)),
                  orange=(0, 0, -.1), yellow=(0, -.3, .2), green=(.35, -.4, .35), aqua=(0, -.1, .3), blue=(-.25, -.1, .35)),
    "pushed-film": mono((.17, .5, .84), (.12, -.03), (), .7, orange=.2, blue=-.3),
    "cinema-print": grade((.15, .45, .78), (.1, -.16), ((185, .6), (70, .12), (45, .3)), .15,
                          red=(.1, .15, -.25), orange=(0, .05), yellow=(-.3, 0, -.1), green=(.25, -.35, -.35), blue=(-.45, -.1, -.3)),
    "rose": grade((.28, .56, .81), (.2, -.05), ((300, .4), (345, .35), (15, .3)),
                  orange=(.1, -.15), yellow=(-.5, -.3), green=(.4, -.5, .1), aqua=(0, -.1), blue=(-.2, -.05, .2), magenta=(0, .2)),
    "platinum": mono((.32, .57, .78), (.28, -.14), ((30, .2), (42, .22), (48, .2)), 0, orange=.2, green=.3),
    "neon-night": grade((.16, .44, .77), (.1, -.02), ((255, 1), (275, .25), (190, .18)),
                        red=(-.15, .3), orange=(.15, .15), yellow=(-.5, -.2), green=(1, -.1, -.25), aqua=(0, .6),
                        blue=(-.1, .35, -.15), purple=(0, .6), magenta=(0, .6)),
    "desert": grade((.27, .55, .8), (.1, -.1), ((30, .3), (36, .35), (40, .3)),
                    **everywhere(-.45, orange=(0, -.25), red=(.2, -.2), yellow=(-.6, -.35), green=(-.9, -.65), blue=(-.5, -.2))),
    "sunlit-adobe": printed("sunlit-adobe"),
}
# fmt: on


def made_safe(designed: Grade) -> Grade:
    """The nearest grade that keeps Match's guards for skin of every tone, for whites and for skies."""
    chance = np.random.RandomState(0)

    def around(colors: list[tuple[int, int, int]], spread: float) -> Array:
        values = np.repeat(colors, 40, axis=0) * chance.uniform(0.9, 1.05, (40 * len(colors), 1))
        return ((values + chance.normal(0, spread, values.shape)).T / 255).clip(0, 1)

    skin = around(
        [
            (242, 205, 185),
            (232, 190, 180),
            (225, 170, 140),
            (190, 130, 95),
            (130, 80, 55),
            (85, 50, 34),
        ],
        2,
    )
    # It has so little chroma that a small error is a large turn, so it weighs the most.
    dark_skin = around([(100, 72, 56), (72, 55, 45), (55, 40, 33)], 1)
    whites = around([(243, 243, 241), (225, 225, 227)], 1.5)
    skies = around(
        [
            (165, 200, 215),
            (120, 160, 215),
            (70, 105, 130),
            (55, 85, 105),
            (40, 100, 170),
            (180, 205, 235),
        ],
        2,
    )
    grey = chance.rand(1500)
    others = (
        grey + chance.normal(0, 0.3, (3, 1500)) * chance.rand(1500) * np.sqrt(grey * (1 - grey))
    ).clip(0, 1)
    groups = others, skin, whites, skies, dark_skin
    colors, group = np.hstack(groups), np.repeat(range(5), [one.shape[1] for one in groups])
    guards = [
        Guard(np.isin(group, (1, 4)), 11, 9, (0.6, 1.15), 6, SKIN_DIMMING),
        Guard(group == 2, 12, tint=8),
        Guard(group == 3, 25, 17, (0.65, 1.5)),
    ]
    wanted = guarded(
        lab_of_srgb(colors), lab_of_srgb(graded(colors, Controls.of(designed))), guards
    )
    return grade_of(
        fitted(colors, wanted, np.array([1, 9, 4, 16, 40])[group], np.zeros(SIZE), 0.25)
    )


def main() -> None:
    folder = RESOURCES / "gallery"
    for old in folder.glob("*.json"):
        old.unlink()
    for place, (name, settings) in enumerate(GALLERY.items(), 1):
        designed = codec.from_dict(PlainEdit, settings).grade
        if designed != Grade() and not designed.monochrome:
            settings = settings | {
                "grade": codec.to_dict(PlainEdit(grade=made_safe(designed)))["grade"]
            }
        text = json.dumps({"version": codec.VERSION} | settings)
        (folder / f"{place:02}.{name}.json").write_text(text + "\n")


if __name__ == "__main__":
    main()
