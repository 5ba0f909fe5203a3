"""An upright wire is a pole, whose lamp or sign would be left floating."""

import numpy as np

from darkroom.methods.remove.holes import Hole, view_round
from darkroom.methods.stage import Scene
from darkroom.methods.things.looking import close_look
from darkroom.methods.things.outlines import Outline
from darkroom.methods.things.readings import tidied

_REACH, _BELOW_THE_TOP = 0.07, np.array([0.005, 0.02, 0.04])
"""As shares of the photo's longer side."""


def head_of(scene: Scene, wire: Hole) -> Outline | None:
    place = wire.place
    rows = np.round(_BELOW_THE_TOP * max(place.frame)).astype(int)
    if place.height < max(3 * place.width, rows[-1] + 1) or not place.y:
        return None
    middles = [(np.mean(wire.inside[row].nonzero()), row) for row in rows]
    points = np.add((place.x, place.y), middles) / place.frame
    reach = _REACH * max(scene.size) / np.array(scene.size)
    box = view_round(np.r_[points[0] - reach, points[0] + reach], scene.size).box
    look, on = close_look(scene, box), (points - box[:2]) / np.subtract(box[2:], box[:2])
    ending = [
        one
        for one in look.read(on) + look.read(on[:1])
        if one.score > 0.5 and 0 < one.inside.mean() < 0.2
        if not (one.inside[0].any() or one.inside[:, [0, -1]].any())
    ]
    best = max(ending, key=lambda one: one.area * one.firmness**2, default=None)
    return Outline(tidied(best.odds, on), best.odds > np.inf, box) if best else None
