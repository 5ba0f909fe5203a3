"""One stroke on a thing selects it. The strokes and the boxes are model-labelled."""
# ruff: noqa: E501

import numpy as np
import pytest
from corpus import corpus_photo, needs_corpus, thorough
from measures import part, stops_between

from darkroom import Edit

pytestmark = needs_corpus

# The photo, the stroke, boxes that lie inside the thing, and boxes that lie outside it.
# fmt: off
THINGS = {
    "sunset sky": ("pier-sunset", [(.15, .12), (.5, .1)], [(.02, .02, .98, .34)], [(0, .5, 1, 1)]),
    "desert sky": ("desert-dunes", [(.1, .15), (.45, .12)],
                   [(.02, .02, .98, .45), (.02, .45, .3, .62)], [(0, .78, 1, 1), (.7, .62, 1, .78)]),
    "dune": ("desert-dunes", [(.3, .88), (.7, .8)],
             [(.02, .8, .98, .98), (.75, .6, .98, .8)], [(0, 0, 1, .48)]),
    "dusk sky": ("half-dome", [(.1, .12), (.5, .1)],
                 [(.02, .02, .98, .27), (.72, .27, .98, .42)], [(0, .6, 1, 1), (.42, .36, .6, .55)]),
    "flower's backdrop": ("yellow-petals", [(.6, .15), (.9, .4)],
                          [(.35, .02, .98, .3), (.78, .3, .98, .98)], [(.02, .72, .12, .98)]),
    "flower": ("yellow-petals", [(.05, .6), (.12, .85), (.3, .93)],
               [(.02, .6, .15, .98), (.15, .9, .4, .98)], [(.35, .02, .98, .3), (.78, .3, .98, .98)]),
    "studio backdrop": ("portrait-studio", [(.07, .1), (.06, .6)],
                        [(.01, .02, .1, .95), (.94, .02, .99, .5)],
                        [(.3, .1, .7, .3), (.45, .7, .9, .98)]),
    "grass": ("white-dog", [(.1, .9), (.8, .92)],
              [(.02, .85, .98, .98), (.02, .2, .55, .28), (.9, .2, .98, .85)], [(.32, .42, .58, .55)]),
    "hazy sky": ("hazy-city", [(.1, .05), (.6, .04)], [(.02, .01, .98, .08)], [(0, .35, 1, 1)]),
    "sky behind a tower": ("tower-bridge", [(.8, .1), (.88, .4)],
                           [(.75, .02, .98, .5), (.02, .02, .18, .3)],
                           [(.3, .35, .6, .45), (.45, .75, .75, .95)]),
    "snow": ("flat-snowy", [(.2, .85), (.7, .8)], [(.05, .75, .95, .98), (.35, .6, .65, .75)],
             [(.02, .45, .2, .6), (.8, .45, .98, .62)]),
    "backlit sky": ("backlit", [(.1, .15), (.5, .12)], [(.02, .02, .98, .35)],
                    [(0, .6, .35, 1), (.65, .6, 1, 1)]),
    "cloudy sky": ("red-sunset", [(.1, .15), (.5, .35), (.8, .55)],
                   [(.02, .02, .98, .7)], [(0, .92, 1, 1)]),
    "sky over a lake": ("mountain-lake", [(.05, .12), (.45, .08)],
                        [(.02, .02, .55, .2)], [(.75, .2, 1, .45)]),
    "butterfly": ("butterfly", [(.33, .45), (.52, .5), (.72, .35)],
                  [(.4, .42, .65, .58)], [(0, 0, .22, 1), (.85, 0, 1, 1)]),
    "table": ("laptop", [(.1, .88), (.8, .85)], [(.02, .78, .98, .98)],
              [(.1, .3, .3, .55), (.42, .15, .62, .4)]),
    "pebbles": ("boats", [(.35, .85), (.85, .8)], [(.3, .78, .98, .98)], [(0, 0, 1, .3)]),
    "stormy sky": ("boats", [(.1, .1), (.5, .2), (.85, .12)], [(.02, .02, .98, .22)], [(0, .5, 1, 1)]),
    "red parrot": ("kodim23", [(.72, .28), (.75, .55), (.68, .8)], [(.66, .5, .78, .85)],
                   [(0, 0, .5, .3), (.2, .72, .33, .95)]),
}
# fmt: on
BEYOND = {"basic": "cloudy sky", "thing": "grass"}
"""Basic cannot tell clouds from hazy land, and the model tells lawn from the weeds behind it."""


def within(picture, boxes):
    return np.concatenate([part(picture, box).ravel() for box in boxes])


@pytest.mark.parametrize(
    ("thing", "brush"), [(one, brush) for one in THINGS for brush in BEYOND if BEYOND[brush] != one]
)
@thorough
def test_one_stroke_selects_the_whole_thing_and_nothing_else(thing, brush, figure, request):
    if brush == "thing":
        request.getfixturevalue("vision")
    name, points, inside, outside = THINGS[thing]
    edit = Edit.from_dict({"regions": [{"strokes": [{"points": points, "brush": brush}]}]})
    share = corpus_photo(name).mask(edit, 0, size=512)
    least, most = np.percentile(within(share, inside), 5), np.percentile(within(share, outside), 95)
    figure(f"{least:.2f} inside, {most:.2f} outside")
    assert least >= 0.75
    assert most <= 0.1


@pytest.mark.parametrize("thing", ["sunset sky", "desert sky", "dusk sky"])
@pytest.mark.parametrize("hold_rest", [True, False])
@thorough
def test_darkening_the_sky_leaves_the_ground_alone(thing, hold_rest, figure):
    name, points, sky, ground = THINGS[thing]
    regions = [
        {"exposure": -1, "strokes": [{"points": [points[0], (0.9, 0.12)]}]},
        {"exposure": 0, "strokes": [{"points": [(0.1, 0.8), (0.9, 0.8)]}]},
    ]
    edit = Edit.from_dict({"regions": regions, "propagation": {"hold_rest": hold_rest}})
    photo = corpus_photo(name)
    stops = stops_between(photo.render(size=1024), photo.render(edit, size=1024))
    in_sky, on_ground = within(stops, sky).mean(), within(stops, ground[:1]).mean()
    figure(f"sky {in_sky:.2f} stops, ground {on_ground:.2f}")
    assert in_sky == pytest.approx(-1, abs=0.15)
    assert on_ground == pytest.approx(0, abs=0.1)
