"""From a stroke to its hole: what it covers, or the wire or thing under it."""

import numpy as np

from darkroom.edit.strokes import Removal, Stroke
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import dilate, erode, resized
from darkroom.imaging.geometry import View
from darkroom.methods.regions.guide import as_printed
from darkroom.methods.remove.bystanders import Target, sparing_others
from darkroom.methods.remove.echoes import echo_of
from darkroom.methods.remove.holes import HOLE_SIDE, Hole, joined, painted
from darkroom.methods.remove.margins import with_margin, without_slivers
from darkroom.methods.remove.masts import with_masts
from darkroom.methods.remove.pointing import looked_at_closely, thing_under
from darkroom.methods.remove.poles import head_of
from darkroom.methods.remove.remnants import with_remnants
from darkroom.methods.remove.rigging import rigged
from darkroom.methods.remove.shade import with_glow, with_shade
from darkroom.methods.remove.wires import wire_along
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import describe
from darkroom.methods.things.drawing import along
from darkroom.methods.things.looking import GRID, at_points, view_of, whole_look
from darkroom.methods.things.outlines import WHOLE, Outline, moved
from darkroom.methods.things.probes import probe
from darkroom.vision.registry import OUTLINE
from darkroom.vision.weights import may_use_weights

_SQUARE = GRID, GRID
_A_SCRAP = 0.08
"""A shadow that is less of its thing than this is only the deepest of its shade."""
_SMALL = 0.002
"""A thing that is less of the photo than this is looked at closely."""


def target_of(scene: Scene, removal: Removal, *, draft: bool = False) -> Target | None:
    frame = scene.size_at(HOLE_SIDE)
    covered = painted(removal, frame)
    if covered is None:
        return None
    wire = scene.fit(wire_along, removal.points, removal.radius)
    if removal.brush == "paint":
        return Target(covered.joined_by(wire))
    stroke = Stroke(removal.points, removal.radius, "thing")
    if wire and not _is_part_of_a_thing(scene, stroke, wire, draft):
        head = None if draft or not may_use_weights(OUTLINE) else head_of(scene, wire)
        top = with_margin(head, frame) if head else None
        return Target(wire.joined_by(top and with_remnants(scene, top)))
    if draft or not may_use_weights(OUTLINE):
        parts, echo = [thing] if (thing := thing_under(scene, stroke, draft=draft)) else [], None
    else:
        parts, echo = scene.fit(_exactly, stroke, removal.shadow)
    core = joined([hole for one in parts if (hole := with_margin(one, frame))], frame)
    if core is None:
        return Target(covered)
    line, whole = along(stroke, 24), core.joined_by(with_margin(echo, frame) if echo else None)
    if len(line) > 1 and at_points(whole.over(View.whole(_SQUARE)), line).mean() < 0.5:
        return Target(whole.joined_by(covered))  # It ran over a row of things, and found only one.
    # Between stays, the horizon would pass for a remnant.
    whole = rigged(scene, whole) or with_masts(scene, with_remnants(scene, whole))
    whole = with_glow(scene, whole)
    if removal.shadow and not (draft or (echo and _area(echo) > _A_SCRAP * _area(parts[0]))):
        whole = with_shade(scene, whole)
    if draft:
        return Target(whole)
    return sparing_others(scene, without_slivers(whole), core, parts[0], line)


def _area(outline: Outline) -> int:
    return int(np.count_nonzero(outline.odds_over(WHOLE, _SQUARE) > 0))


def _is_part_of_a_thing(scene: Scene, stroke: Stroke, wire: Hole, draft: bool) -> bool:
    """A stroke along a ship finds its rail, and one down a walker the strap of his bag."""
    if not may_use_weights() or (thing := thing_under(scene, stroke, draft=draft)) is None:
        return False
    inside, line = thing.odds_over(WHOLE, _SQUARE) > 0, wire.over(View.whole(_SQUARE))
    # The rim of a broad thing is its own too. A wire's rough outline is not broad.
    own = inside | (dilate(erode(inside.astype(np.uint8), 2), 5) > 0)
    return bool(own[line].mean() > 0.75 and inside.sum() > 1.5 * line.sum())


def _exactly(scene: Scene, stroke: Stroke, with_echo: bool) -> tuple[list[Outline], Outline | None]:
    """The thing, and its shadow or reflection."""
    thing = thing_under(scene, stroke)
    inside = thing.odds_over(WHOLE, _SQUARE) > 0 if thing else None
    if thing and inside is not None and inside.mean() > _SMALL:
        look, found = scene.fit(whole_look), [thing]
    else:
        look, closer = looked_at_closely(scene, stroke)
        found = [one for one in (closer, thing) if one]
    if not (found and with_echo):
        return found, None
    size = (look.picture.side // 4,) * 2
    inside = np.max([one.odds_over(look.box, size) for one in found], axis=0) > 0
    if not inside.any():
        return found, None
    photo, view = scene.fit(describe), view_of(scene, look.box, 4 * inside.size)
    lab = resized(to_lab(as_printed(scene.read_original(view), scene)), size)
    water = moved(photo.plane(probe(photo, "water")), WHOLE, look.box, size, 0)
    on_water = np.percentile(water[dilate(inside.astype(np.uint8), len(inside) // 12) > 0], 70) > 0
    echo = echo_of(look, photo, lab, inside, on_water=bool(on_water))
    return found, None if echo is None else Outline(echo, echo > np.inf, look.box)
