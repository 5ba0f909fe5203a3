"""From a question to an outline: the vision model says what is meant, the outline model where."""

from dataclasses import replace

import numpy as np

from darkroom.edit.selections import PARTS_OF_PEOPLE
from darkroom.edit.strokes import Stroke
from darkroom.imaging.arrays import Array, Plane
from darkroom.imaging.filters import blur, dilate, erode, resized, size_of
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.stage import Scene
from darkroom.methods.things import coarse, outlines, readings, shapeless
from darkroom.methods.things.description import describe
from darkroom.methods.things.guessing import guess, patches_under
from darkroom.methods.things.looking import (
    GRID,
    Reading,
    at_points,
    bounds,
    close_look,
    deep_points,
    whole_look,
)
from darkroom.methods.things.outlines import NOTHING, SURE, WHOLE, Box, Outline
from darkroom.methods.things.parts import OF_BODIES, outline_of
from darkroom.methods.things.peepholes import with_gaps_between_limbs, with_peepholes
from darkroom.methods.things.people import persons, subject
from darkroom.methods.things.probes import probe, probe_map
from darkroom.methods.things.questions import Question
from darkroom.methods.things.shoes import with_shoes
from darkroom.methods.things.waters import water
from darkroom.vision import sam_decoder

Earlier = tuple[tuple[bool, str], ...]
"""The answers before this one, each with whether it takes away."""
_SQUARE = GRID, GRID
_WHOLE_HEAD, _WHOLE_PERSON = 0.2, 0.4
"""The extents from which a click on a face takes more."""
_LONGEST_FACE = 2.0
"""In widths, with its neck. Longer skin is a bare chest or an arm, and stands for its owner."""
_SMALL = 0.3
"""A thing whose box is less than this of the photo's sides gets a second look."""
_OVERLAP = 7
"""How far an answer runs on where that changes nothing, so that it leaves no seam. In cells."""


def at_once(scene: Scene, question: Question, earlier: Earlier) -> str | None:
    """What a draft can show without waiting, such as the outline that the pointer showed."""
    if not scene.has_fit(rough_outline, question, _relevant(question, earlier)):
        return None
    return outlines.encoded(scene.fit(rough_outline, question, _relevant(question, earlier)))


def _relevant(question: Question, earlier: Earlier) -> Earlier:
    return earlier if question.takes_away else ()


def draw(scene: Scene, question: Question, earlier: Earlier) -> str:
    if question.select in PARTS_OF_PEOPLE:
        return _of_part(scene, question)
    outline = scene.fit(rough_outline, question, _relevant(question, earlier))
    if _is_shapeless(scene, question):
        outline = scene.fit(shapeless.shapeless, question)
        if question.stroke and question.takes_away and not outline.is_empty:
            had = erode(_so_far(earlier, WHOLE, size_of(outline.odds)), 2)
            if at_points(had, along(question.stroke, 12)).max() <= 0:  # It is on no fault.
                outline = replace(outline, odds=np.minimum(outline.odds, -had))
    elif not (outline.is_empty or outline.is_backdrop):
        outline = _looked_at_closely(scene, _seen_through(scene, outline, question))
    if earlier and not outline.is_empty:
        outline = _overlapping(outline, earlier, question.takes_away)
    return outlines.encoded(NOTHING if outline.is_empty else outline)


def _seen_through(scene: Scene, outline: Outline, question: Question) -> Outline:
    if question.takes_away:
        return outline
    look = scene.fit(whole_look)
    odds = with_gaps_between_limbs(look, scene.fit(describe), outline.odds)
    if question.stroke is None:  # It takes one more reading, for which a click has no time.
        odds = with_peepholes(look, resized(scene.fit(colors, SOLVE_SIDE), _SQUARE), odds)
    return replace(outline, odds=shapeless.without_sky_in_leaves(scene, odds))


def _of_part(scene: Scene, question: Question) -> str:
    assert question.select is not None
    if not question.person and question.select not in OF_BODIES:
        return scene.fit(guess, question)
    sam_decoder.load(4 * GRID)
    owner = _of_kind(scene, Question("people", person=question.person), np.zeros(_SQUARE))
    return outlines.encoded(outline_of(scene, question.select, owner))


def rough_outline(scene: Scene, question: Question, earlier: Earlier) -> Outline:
    """From the one look at the whole photo, which is quick enough to follow a pointer."""
    text = scene.fit(guess, replace(question, person=None))
    rough, stroke = coarse.decoded(text), question.stroke
    assert rough is not None
    belief = resized(rough.belief, _SQUARE)
    if belief.max() <= 0:
        return NOTHING
    if _is_shapeless(scene, question):
        return Outline(SURE * rough.belief, rough.see_through, WHOLE, rough.is_backdrop)
    if question.select == "water" and stroke is None:
        odds = water(scene, belief)
        return Outline(odds, _see_through(scene, odds, True), WHOLE, is_backdrop=True)
    sam_decoder.load(4 * GRID)
    if stroke is None:
        odds = _of_kind(scene, question, belief)
    elif stroke.exclude:
        odds = _unwanted(scene, question, belief, _so_far(earlier, WHOLE, _SQUARE))
    else:
        odds = _wanted(scene, question, belief, rough.is_backdrop)
    if not (rough.is_backdrop or question.takes_away):
        odds = with_shoes(scene.fit(whole_look), scene.fit(describe), odds)
    odds = _with_solid_skin(scene, odds)
    is_backdrop = rough.is_backdrop and not (stroke and np.mean(odds > 0) < readings.SMALL)
    return Outline(odds, _see_through(scene, odds, is_backdrop), WHOLE, is_backdrop)


def _is_shapeless(scene: Scene, question: Question) -> bool:
    if question.stroke is None:
        return question.select in shapeless.KINDS
    rough = coarse.decoded(scene.fit(guess, question))
    return bool(rough and rough.is_backdrop and _lies_on(scene, question.stroke, "sky"))


def _of_kind(scene: Scene, question: Question, belief: Plane) -> Plane:
    if question.select == "subject":
        return subject(scene, belief)
    everyone = scene.fit(persons)
    chosen = everyone[question.person - 1 : question.person] if question.person else everyone
    if not chosen:
        return np.full(_SQUARE, -SURE, np.float32)
    return chosen[0] if question.person else readings.joined(chosen)


def _wanted(scene: Scene, question: Question, belief: Plane, is_backdrop: bool) -> Plane:
    stroke, look = question.stroke, scene.fit(whole_look)
    assert stroke is not None
    line, on = along(stroke, 12), along(stroke, 3)
    is_face = _lies_on(scene, stroke, "skin") and stroke.extent < _WHOLE_PERSON
    if is_face and stroke.extent < _WHOLE_HEAD:
        belief = _bare_skin(scene, belief, line)
    if stroke.extent > 0.6:
        return readings.joined([*readings.things_in(look, belief), _wanted_one(scene, question)])
    if not is_face and stroke.extent >= 0 and _lies_on(scene, stroke, "people"):
        touched = [one for one in scene.fit(persons) if np.mean(at_points(one, line) > 0) > 0.15]
        is_wanted = touched and (stroke.extent >= _WHOLE_HEAD or len(scene.fit(persons)) > 1)
        if is_wanted and np.mean(at_points(whole := readings.joined(touched), line) > 0) > 0.8:
            return whole
    off = [
        point
        for one in question.rivals
        for point in along(one, 1)
        if at_points(belief, point[None]) < 0
    ]
    found = readings.offered(look, on, belief, off[-2:])
    if is_face or stroke.extent or is_backdrop:
        best = readings.likest(found, belief, line)
    else:
        best = readings.whole_thing(found, belief, line)
        best = readings.alone(look, scene.fit(describe), best, found, line)
    odds = readings.firmed(look, best, on, off[-2:]) if len(on) > 1 else best.odds
    if len(on) == 1 and stroke.extent <= 0 and not is_face:
        small = readings.small_thing(found, odds, on, is_backdrop=is_backdrop)
        odds = odds if small is None else small
    runs_off = is_backdrop and np.ptp(bounds(odds > 0)[::2]) > 0.6  # As a wall does behind a face.
    if stroke.extent <= 0 and not runs_off:
        odds = readings.without_others(odds, scene.fit(describe), found, line)
    return readings.tidied(_holding(scene, odds, line), line)


def _bare_skin(scene: Scene, belief: Plane, line: Array) -> Plane:
    """A small face is so few patches that the guess runs on into the whole person."""
    photo = scene.fit(describe)
    skin, hair = probe(photo, "skin"), probe(photo, "hair")
    bare, hair = (resized(photo.plane(one), _SQUARE) for one in (skin - hair, hair))
    bare = np.minimum(belief, bare)
    own = readings.touching(np.minimum(bare, resized(photo.plane(skin + 0.7), _SQUARE)), line)
    if (own > 0).any() and (hair[dilate(own, 6) > 0] > 0).any():
        width, height = np.diff(bounds(own > 0).reshape(2, 2), axis=0)[0] * scene.size
        if height < _LONGEST_FACE * width and (at_points(own, line) > 0).all():
            return own.clip(-1)
    return bare if (bare > 0).any() else belief


def _wanted_one(scene: Scene, question: Question) -> Plane:
    assert question.stroke is not None
    usual = replace(question, stroke=replace(question.stroke, extent=0))
    return scene.fit(rough_outline, usual, ()).odds_over(WHOLE, _SQUARE)


def _holding(scene: Scene, odds: Plane, line: Array) -> Plane:
    """A stroke over several things means them all. One that strays a little does not."""
    look, near = scene.fit(whole_look), at_points(dilate(odds, 3), line) > 0
    for _ in range(3):
        if near.mean() > 0.7:
            break
        missed = line[~near]
        point = missed[len(missed) // 2 :][:1]
        best = max(
            look.read(point), key=lambda one: one.score + at_points(one.inside, missed).mean()
        )
        odds = readings.joined([odds, best.odds])
        near = at_points(dilate(odds, 3), line) > 0
    return odds


def _unwanted(scene: Scene, question: Question, belief: Plane, had: Plane) -> Plane:
    """The thing under the stroke, and what the selection gives up when it is told of its fault."""
    stroke, look = question.stroke, scene.fit(whole_look)
    assert stroke is not None
    line = along(stroke, 12)
    kept = [
        point
        for one in question.rivals
        for point in along(one, 3)
        if one.brush == "thing" or at_points(belief, point[None]) < 0
    ]
    on = np.array(kept[-6:]) if kept else deep_points((had > 0) & (belief < 0), 3)
    wrong = line[at_points(erode(had, 1), line) > 0]
    found = readings.offered(look, along(stroke, 3), belief, on[:2])
    if len(on):
        found = [one for one in found if not at_points(one.inside, on).any()]
    parts = [np.full(_SQUARE, -SURE, np.float32)]
    if found:
        best = readings.likest(found, belief, line)
        own = readings.tidied(best.odds, line)
        may_bite = len(wrong) > len(line) / 2
        # Clear of what was outlined, it still takes from what the other brushes picked.
        parts.append(own if may_bite else np.minimum(own, -dilate(had, _OVERLAP + 2)))
    if len(wrong) and len(on) and (at_points(parts[-1], wrong) <= 0).any():
        again = look.read(on, wrong[:: max(len(wrong) // 2, 1)], prior=had)[0]
        parts.append(readings.touching(np.minimum(had, -again.odds), wrong))
    odds = readings.joined(parts)
    if len(wrong) and np.mean(at_points(odds, wrong) > 0) < 0.5:
        odds = readings.touching(SURE * belief, wrong)
    if len(wrong) and kept:
        return readings.joined([odds, readings.cut_off(look, had, odds, np.array(kept), wrong)])
    return odds


def _looked_at_closely(scene: Scene, outline: Outline) -> Outline:
    """Cut down to its box, and drawn again from that part of the photo if it is small."""
    corners = bounds(outline.odds > -1.5)
    span = corners[2:] - corners[:2]
    longest = (span * scene.size).max()
    is_small = longest < _SMALL * max(scene.size)
    margin = 0.2 * (span if is_small else longest / np.array(scene.size)) + 0.025  # For strands.
    box = outlines.rounded_box(corners + np.r_[-margin, margin])
    cells = np.maximum(np.round(np.subtract(box[2:], box[:2]) * GRID), 1).astype(int).tolist()
    size = (160, 160) if is_small else (cells[0], cells[1])
    odds = outline.odds_over(box, size)
    if is_small and (odds > 0).any():
        look, prior = close_look(scene, box), outline.odds_over(box, _SQUARE)
        found = look.read(deep_points(odds > 0, 3), around=odds > 0, prior=prior)
        best = max(found, key=lambda one: one.overlap(resized(odds, size_of(one.odds)) > 0))
        if (closer := Reading(resized(best.odds, size), best.score)).overlap(odds > 0) > 0.6:
            odds = readings.tidied(0.7 * closer.odds + 0.3 * odds.clip(-SURE, SURE))
    odds = np.where(dilate(odds, 4) > -2, odds, np.float32(-SURE))  # It is shorter to write.
    return Outline(odds, outline.see_through_over(box, size) > 0.5, box)


def _overlapping(outline: Outline, earlier: Earlier, takes_away: bool) -> Outline:
    """Two soft edges that meet would leave a line, so this one is moved out of the other's way."""
    had = _so_far(earlier, outline.box, size_of(outline.odds))
    idle = -had if takes_away else had
    near = dilate(outline.odds, _OVERLAP)
    return replace(outline, odds=readings.joined([outline.odds, np.minimum(idle, near)]))


def _so_far(earlier: Earlier, box: Box, size: tuple[int, int]) -> Plane:
    total = np.full(size[::-1], -SURE, np.float32)
    for takes_away, text in earlier:
        odds = (outlines.decoded(text) or NOTHING).odds_over(box, size)
        total = np.minimum(total, -odds) if takes_away else np.maximum(total, odds)
    return total


def _with_solid_skin(scene: Scene, odds: Plane) -> Plane:
    """Doubt would let the matte open a face, wherever it has the wall's colour."""
    photo = scene.fit(describe)
    skin, hair, people = (probe_map(photo, one, _SQUARE) for one in ("skin", "hair", "people"))
    is_solid = (skin > -0.3) | ((people > 0) & (hair < -1))  # A hand is too small to be skin.
    return np.where(is_solid & (erode(odds, 1) > 0), np.float32(SURE), odds)


def _see_through(scene: Scene, odds: Plane, is_backdrop: bool) -> Array:
    """The hair and leaves of whatever stands in front."""
    photo = scene.fit(describe)
    hair, skin, leaves = (probe_map(photo, kind, _SQUARE) for kind in ("hair", "skin", "foliage"))
    front = ((odds > 0) != is_backdrop).astype(np.float32)
    wispy = ((hair > -0.5) & (skin < hair + 0.3)) | (leaves > (0 if is_backdrop else 0.8))
    if is_backdrop:
        wispy &= dilate(odds, 3 * _OVERLAP) > 0
    return blur(wispy * erode(front, 2), 2) > 0.15


def _lies_on(scene: Scene, stroke: Stroke, kind: str) -> bool:
    photo = scene.fit(describe)
    under = probe(photo, kind)[patches_under(stroke, photo.grid)]
    return bool(under.size and np.mean(under > 0) > 0.7)


def along(stroke: Stroke, count: int) -> Array:
    """Points at even steps, on the photo. A click has only one."""
    points = np.clip(stroke.points, 0, 1)
    walked = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    count = count if walked[-1] > 0.01 else 1
    steps = (np.arange(count) + 0.5) / count * walked[-1]
    return np.column_stack([np.interp(steps, walked, axis) for axis in points.T])
