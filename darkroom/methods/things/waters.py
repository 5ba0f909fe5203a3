"""Where water ends.

The vision model doubts a far shore, and takes smooth sand for more water. The outline model takes
a house and its reflection for one thing.
"""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, dilate, erode, mean_among, resized, size_of, spread
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.stage import Scene
from darkroom.methods.things import coarse, readings, votes
from darkroom.methods.things.description import describe
from darkroom.methods.things.guessing import guess
from darkroom.methods.things.looking import Look, Reading, deep_points, glance, whole_look
from darkroom.methods.things.outlines import SURE
from darkroom.methods.things.probes import probe_map
from darkroom.methods.things.questions import Question

_POSSIBLY, _HINTED, _BARELY, _PLAINLY = -2.5, -0.8, 0.2, 0.9
"""What the vision model's scores say of a place's being water."""
_MOST_IN_IT, _STANDS_OUT = 10, 1.5
_BROAD = 0.07
"""A share of the photo. A glance would lose the far reach of a narrow river."""


def water(scene: Scene, belief: Plane) -> Plane:
    """Its odds. `belief` is the vision model's guess."""
    look = scene.fit(glance if np.mean(belief > 0) > _BROAD else whole_look)
    size = size_of(belief)
    found = readings.things_in(look, belief, may_grow=True)
    if not found:
        return 2 * belief
    scores = probe_map(scene.fit(describe), "water", size)
    hinted = np.maximum(belief, (scores - _HINTED).clip(-1, 0.5))
    odds = _without_what_it_mirrors(2 * hinted + readings.joined(found), hinted > 0)
    odds = _without_sand(look, odds, scores)
    lab = resized(scene.fit(colors, SOLVE_SIDE), size)
    odds = _settled(_run_on(odds, scores, lab), lab)
    odds = _without_sky(scene, odds, belief)
    standing = probe_map(scene.fit(describe), "subject", size)
    return _without_what_stands_in_it(look, odds, standing - scores, scores)


def _settled(odds: Plane, lab: Planes) -> Plane:
    """Where both models waver, a place goes with its own colour nearby, or it would be a blotch."""
    belief = votes.swayed(odds + 1, lab, 15, 5)
    return np.where(np.abs(odds) < SURE, np.arctanh(0.998 * belief), odds)


def _without_sky(scene: Scene, odds: Plane, belief: Plane) -> Plane:
    """A cloud that touches a wave would pass for its foam."""
    guessed = coarse.decoded(scene.fit(guess, Question("sky")))
    assert guessed is not None
    is_sky = (resized(guessed.belief, size_of(odds)) > 0.5) & (belief < 0)
    return np.where(is_sky, np.minimum(odds, -SURE / 2), odds)


def _without_what_stands_in_it(look: Look, odds: Plane, oddness: Plane, scores: Plane) -> Plane:
    """Such as a rock or a bird: less like water than all round it, and with a firm outline."""
    inside = (odds > 0).astype(np.float32)
    soft = blur(oddness, 2)
    is_peak = soft >= dilate(soft, 4)  # Toward a shore it only rises, and at the frame it errs.
    is_peak[:5] = is_peak[-5:] = is_peak[:, :5] = is_peak[:, -5:] = False
    lead = (soft - mean_among(oddness, inside, 16, 0.01)) * erode(inside, 2) * is_peak
    for _ in range(_MOST_IN_IT):
        if lead.max() < _STANDS_OUT:
            break
        y, x = np.unravel_index(lead.argmax(), lead.shape)
        point = np.array([[x + 0.5, y + 0.5]]) / lead.shape[::-1]
        asked = np.zeros_like(inside)
        asked[y, x] = 1
        found = [one for one in look.read(point) if _stands_in(one, inside, oddness)]
        best = max(found, key=lambda one: one.area, default=None)
        if best and np.median(scores[best.inside]) < _BARELY:  # A mirrored dome stands out too.
            odds = np.minimum(odds, -readings.touching(best.odds, point))
            asked += best.inside
        lead[dilate(asked, 8) > 0] = 0
    return odds


def _stands_in(thing: Reading, inside: Plane, oddness: Plane) -> bool:
    if not (thing.score * thing.firmness > 0.7 and 0 < thing.area < 0.06 * inside.sum()):
        return False
    own = thing.inside.astype(np.uint8)
    ring = dilate(own, 10) > dilate(own, 4)
    lead = np.median(oddness[thing.inside]) - np.median(oddness[ring])
    return bool(inside[ring].mean() > 0.7 and lead > _STANDS_OUT)


def _without_what_it_mirrors(odds: Plane, believed: Array) -> Plane:
    """A river may wind on above what was believed, but it is not half the photo wide there."""
    widths = believed.sum(axis=1)
    shore = np.argmax(widths > 0.2 * widths.max())
    if np.count_nonzero((odds[:shore] > -2).mean(axis=1) > 0.4) < len(odds) / 12:
        return odds
    return np.where(np.arange(len(odds))[:, None] < shore, np.float32(-SURE), odds)


def _without_sand(look: Look, odds: Plane, scores: Plane) -> Plane:
    """Where the plainest water has an outline of its own, and much more is barely water at all."""
    inside, plain = odds > 0, (odds > 0) & (blur(scores, 3) > _PLAINLY)
    if not plain.any() or np.percentile(scores[inside], 30) > _BARELY:
        return odds
    for one in sorted(look.read(deep_points(plain, 3)), key=lambda one: -one.area):
        rest = inside & ~one.inside
        is_firm = one.score * one.firmness > 0.75 and one.share_of(plain) > 0.6
        if is_firm and rest.sum() > 0.4 * inside.sum() and np.median(scores[rest]) < _BARELY:
            return np.minimum(odds, one.odds)
    return odds


def _run_on(odds: Plane, scores: Plane, lab: Planes) -> Plane:
    """Water that brightens toward the sun goes on until there is an edge."""
    sure = erode(odds, 1) > 0
    if not sure.any():
        return odds
    is_bright = lab[0] > np.maximum(spread(lab[:1], sure.astype(np.float32))[0] - 8, 30)
    is_level = sure.any(axis=1, keepdims=True)
    may_be = is_bright & (scores > _POSSIBLY) & (is_level | (dilate(scores, 4) > _HINTED))
    slope = np.where(may_be, votes.sharp_slope(lab), np.float32(30))
    reached = (votes.flooded(sure, slope, 1.5) > 0.5).astype(np.uint8)
    further = dilate(erode(reached & (odds < 0), 1), 2) * reached
    return np.where(further, np.maximum(odds, 2.5), odds)
