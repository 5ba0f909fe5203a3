"""From a stroke to its hole: what it covers, or the wire or thing under it."""

from dataclasses import replace

import numpy as np

from darkroom.edit.strokes import Removal, Stroke
from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import dilate, distance_to, pieces, resized
from darkroom.imaging.geometry import View
from darkroom.methods.regions.guide import as_printed, printed
from darkroom.methods.remove.bystanders import sparing_people
from darkroom.methods.remove.echoes import echo_of
from darkroom.methods.remove.holes import (
    HOLE_SIDE,
    Hole,
    joined,
    painted,
    view_round,
)
from darkroom.methods.remove.masts import with_masts
from darkroom.methods.remove.remnants import with_remnants
from darkroom.methods.remove.rigging import rigged
from darkroom.methods.remove.wires import wire_along
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description, describe, unit
from darkroom.methods.things.drawing import rough_outline
from darkroom.methods.things.guessing import guess, patches_under
from darkroom.methods.things.looking import (
    GRID,
    Look,
    at_points,
    bounds,
    close_look,
    view_of,
    whole_look,
)
from darkroom.methods.things.outlines import NOTHING, WHOLE, Box, Outline, decoded, moved
from darkroom.methods.things.probes import probe
from darkroom.methods.things.questions import Question
from darkroom.methods.things.readings import tidied, touching
from darkroom.vision.registry import OUTLINE
from darkroom.vision.weights import may_use_weights

_SQUARE = GRID, GRID
_WHOLE_PERSON = 0.45
_LARGEST = 0.4
"""A thing that is more of the photo than this is what the meant one stands against."""
_LARGEST_DOUBT = 0.15
"""As a share of what is surely the thing."""
_SMALL, _CLOSE = 0.002, 0.07
"""The share of the photo that a small thing is under, and how far round a click it may reach."""


def hole_of(scene: Scene, removal: Removal, *, draft: bool = False) -> Hole | None:
    frame = scene.size_at(HOLE_SIDE)
    covered = painted(removal, frame)
    if covered is None:
        return None
    wire = scene.fit(wire_along, removal.points, removal.radius)
    if removal.brush == "paint":
        return joined([covered, wire], frame) if wire else covered
    stroke = Stroke(removal.points, removal.radius, "thing")
    if wire and not _is_part_of_a_thing(scene, stroke, wire, draft):
        return wire
    if draft or not may_use_weights(OUTLINE):
        parts = [thing] if (thing := thing_under(scene, stroke, draft=draft)) else []
    else:
        parts = scene.fit(_exactly, stroke, removal.shadow)
    whole = joined([hole for one in parts if (hole := _with_margin(one, frame))], frame)
    if whole is None:
        return covered
    # Between stays, the horizon would pass for a remnant.
    whole = rigged(scene, whole) or with_masts(scene, with_remnants(scene, whole))
    return whole if draft else sparing_people(scene, whole, parts[0])


def _is_part_of_a_thing(scene: Scene, stroke: Stroke, wire: Hole, draft: bool) -> bool:
    """A stroke along a ship finds its rail, and one down a walker the strap of his bag."""
    if not may_use_weights() or (thing := thing_under(scene, stroke, draft=draft)) is None:
        return False
    inside, line = thing.odds_over(WHOLE, _SQUARE) > 0, wire.over(View.whole(_SQUARE))
    return bool(inside[line].mean() > 0.75 and inside.sum() > 1.5 * line.sum())


def thing_under(scene: Scene, stroke: Stroke, *, draft: bool = False) -> Outline | None:
    """From the one look at the whole photo. None on a backdrop, such as the sky or the ground."""
    photo = scene.fit(describe)
    if np.any(probe(photo, "people")[patches_under(stroke, photo.grid)] > 0):
        stroke = replace(stroke, extent=_WHOLE_PERSON)
    question = Question(None, stroke)
    if not (may_use_weights(OUTLINE) and (scene.has_fit(whole_look) or not draft)):
        outline = decoded(scene.fit(guess, question)) or NOTHING
        return outline if _is_thing(photo, outline.odds_over(WHOLE, _SQUARE) > 0) else None
    outline = scene.fit(rough_outline, question, ())
    if _is_thing(photo, inside := outline.odds_over(WHOLE, _SQUARE) > 0):
        return None if not stroke.extent and _is_on_a_speck(scene, stroke, inside) else outline
    # To the vision model a ring in the sand, or a shadow on it, is sand.
    on = np.clip(stroke.points, 0, 1)[len(stroke.points) // 2][None]
    firm = [one for one in scene.fit(whole_look).read(on) if one.score * one.firmness > 0.6]
    found = [odds for one in firm if _is_thing(photo, (odds := touching(one.odds, on)) > 0)]
    best = max(found, key=lambda odds: np.count_nonzero(odds > 0), default=None)
    return None if best is None else Outline(best, best > np.inf)


def _is_on_a_speck(scene: Scene, stroke: Stroke, inside: Array) -> bool:
    """Such as a far car, on a road that runs off the photo at both ends."""
    sides = inside[1], inside[-2], inside[:, 1], inside[:, -2]
    if sum(one.any() for one in sides) < 2:
        return False
    lab = resized(to_lab(printed(scene, 2 * GRID)), _SQUARE)
    odd = np.linalg.norm(lab - np.median(lab[:, inside], axis=1)[:, None, None], axis=0)
    under = at_points(dilate(odd, 1), np.clip(stroke.points, 0, 1))
    return bool(np.median(under) > max(np.percentile(odd[inside], 90), 20))


def _is_thing(photo: Description, inside: Array) -> bool:
    return bool(0 < inside.mean() < _LARGEST and not _is_ground(photo, inside))


def _is_ground(photo: Description, inside: Array) -> bool:
    """It runs off the photo, and is much like what lies beside it, or is wide and no subject."""
    border = np.r_[inside[1], inside[-2], inside[:, 1], inside[:, -2]].sum()
    own = resized(inside.astype(np.float32), photo.grid)
    beside = dilate(own, 1) * (own < 0.1)
    alike = unit(own.ravel() ** 2 @ photo.features) @ unit(beside.ravel() @ photo.features)
    kinds = max(np.average(probe(photo, one), weights=own.ravel()) for one in ("sky", "water"))
    is_subject = np.average(probe(photo, "subject"), weights=own.ravel()) > 0
    is_backdrop = alike > 0.75 or kinds > 0 or (inside.any(axis=0).mean() > 0.7 and not is_subject)
    return bool(border > 0.25 * inside.sum() ** 0.5 and is_backdrop)


def _exactly(scene: Scene, stroke: Stroke, with_echo: bool) -> list[Outline]:
    thing = thing_under(scene, stroke)
    inside = thing.odds_over(WHOLE, _SQUARE) > 0 if thing else None
    if thing and inside is not None and inside.mean() > _SMALL:
        look, found = scene.fit(whole_look), [thing]
    else:
        look, closer = _looked_at_closely(scene, stroke)
        found = [one for one in (closer, thing) if one]
    if not (found and with_echo):
        return found
    size = (look.picture.side // 4,) * 2
    inside = np.max([one.odds_over(look.box, size) for one in found], axis=0) > 0
    if not inside.any():
        return found
    photo, view = scene.fit(describe), view_of(scene, look.box, 4 * inside.size)
    lab = resized(to_lab(as_printed(scene.read_original(view), scene)), size)
    water = moved(photo.plane(probe(photo, "water")), WHOLE, look.box, size, 0)
    on_water = np.percentile(water[dilate(inside.astype(np.uint8), len(inside) // 12) > 0], 70) > 0
    echo = echo_of(look, photo, lab, inside, on_water=bool(on_water))
    return found if echo is None else [*found, Outline(echo, echo > np.inf, look.box)]


def _looked_at_closely(scene: Scene, stroke: Stroke) -> tuple[Look, Outline | None]:
    """A far bird is smaller than one of the vision model's patches."""
    points, reach = np.clip(stroke.points, 0, 1), _CLOSE * max(scene.size) / np.array(scene.size)
    corners = np.r_[points.min(axis=0) - reach, points.max(axis=0) + reach]
    box: Box = view_round(corners, scene.size).box
    on = (points[len(points) // 2][None] - box[:2]) / np.subtract(box[2:], box[:2])
    look = close_look(scene, box)
    found = [
        one
        for one in look.read(on)
        if one.score > 0.5 and 0 < one.inside.mean() < 0.2 and at_points(one.inside, on).all()
    ]
    best = max(found, key=lambda one: one.area * one.firmness**4, default=None)
    return look, Outline(tidied(best.odds, on), best.odds > np.inf, box) if best else None


def _with_margin(outline: Outline, frame: tuple[int, int]) -> Hole | None:
    """A soft edge, or the glow round a thing, would otherwise be spread over its hole."""
    own, outline = np.array(outline.box), replace(outline, odds=_without_doubts(outline.odds))
    corners = np.tile(own[:2], 2) + bounds(outline.odds > -1) * np.tile(own[2:] - own[:2], 2)
    view = view_round(corners, frame, 0.04 * max(frame))
    inside = outline.odds_over(view.box, (view.width, view.height)) > -1
    if not inside.any():
        return None
    cell = (own[2] - own[0]) * max(frame) / outline.odds.shape[1]
    margin = min(1.2 * cell + 0.035 * inside.sum() ** 0.5, 0.014 * max(frame)) + 1.5
    # Closed, since a gap between two legs holds too little to go by.
    wide = distance_to(inside) <= 2 * margin
    return Hole.within(view, _without_islands(distance_to(~wide) > margin))


def _without_doubts(odds: Plane) -> Plane:
    """A doubtful tail goes with its owner, but not a doubtful road, nor a speck that lies apart."""
    sure, numbers = odds > 0, pieces(odds > -1)
    kept = np.isin(numbers, numbers[sure])
    further = pieces(kept & (dilate(odds, 3) <= 0))
    is_broad = (np.bincount(further.ravel()) > _LARGEST_DOUBT * sure.sum())[further] & (further > 0)
    return np.where(kept & ~is_broad, odds, np.float32(-4))


def _without_islands(inside: Array) -> Array:
    """The road between a car and the photo's edge is none. It is all that says what lay beneath."""
    numbers = pieces(~inside)
    largest = np.full(numbers.max() + 1, 0.1 * inside.sum())
    largest[np.r_[numbers[0], numbers[-1], numbers[:, 0], numbers[:, -1]]] /= 20
    return inside | (np.bincount(numbers.ravel()) < largest)[numbers]
