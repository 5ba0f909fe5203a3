"""The vision model's own answer to a question: what is meant, and roughly where it lies."""

from dataclasses import replace

import numpy as np

from darkroom.edit.selections import PARTS_OF_PEOPLE
from darkroom.edit.strokes import Stroke
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, dilate, erode, resized, size_of, smoothstep
from darkroom.imaging.geometry import Size
from darkroom.methods.kinds import could_be_skin
from darkroom.methods.regions.brushes import covered
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.regions.reach import terrain
from darkroom.methods.stage import Scene
from darkroom.methods.things import likeness, outlines, votes
from darkroom.methods.things.coarse import Coarse, encoded
from darkroom.methods.things.description import Description, describe
from darkroom.methods.things.parts import outline_of
from darkroom.methods.things.probes import probe, probe_map
from darkroom.methods.things.questions import SKIN, Question

_PIXELS_A_PATCH = 6
_THICKEST_SEED = 0.02
_SKY_FROM_EXTENT = -0.4
_BACKDROP = -1.2
"""What scores less than this as a subject is taken to lie behind other things."""


def prepare(scene: Scene) -> None:
    """All that answers need of the photo, so that the first stroke does not wait."""
    scene.fit(_slope)


def guess(scene: Scene, question: Question) -> str:
    if question.select in PARTS_OF_PEOPLE and not question.stroke:
        return outlines.encoded(outline_of(scene, question.select))
    photo, lab = scene.fit(describe), scene.fit(_colors)
    size = size_of(lab)
    if question.select == SKIN:
        return encoded(Coarse(_skin(photo, lab), np.zeros(size[::-1], bool), False))
    scores, is_sky = _scores(photo, question)
    standing = probe(photo, "subject")[scores >= min(scores.max(), 0)]
    is_backdrop = is_sky or bool(np.median(standing) < _BACKDROP)
    scores = scores if is_backdrop else likeness.without_holes(scores, photo.grid)
    odds = 3 * resized(photo.plane(scores), size)
    if question.stroke:  # What is right under a stroke is always meant, however small.
        odds[covered(replace(question.stroke, radius=0.003), size)] = 8
    elif scores.max() <= 0:
        return encoded(Coarse(np.full(size[::-1], -1), np.zeros(size[::-1], bool), False))
    slope = scene.fit(_slope)
    reached = votes.flooded(erode(odds, 3) > 1.5, slope, 0.7)
    if is_sky:  # The vision model is unsure of plain sky between buildings.
        possible = smoothstep(probe_map(photo, "sky", size), -2.5, -1.5)
        odds += np.maximum(3.5 * possible * reached, 7 * votes.glow(odds, lab, possible))
    else:
        odds += 3 * (reached - votes.flooded(dilate(odds, 3) < -1.5, slope, 0.7))
    belief = votes.swayed(odds, lab, 3 * _PIXELS_A_PATCH, 4)
    belief = votes.evened(belief, lab)
    see_through, side = _see_through(photo, belief, is_backdrop, is_sky), 1 if is_backdrop else -1
    if (gaps := votes.gaps(side * belief, see_through, lab, slope, is_sky)).any():
        belief = votes.evened(np.where(gaps, side, belief), lab)
    return encoded(Coarse(belief, see_through, is_backdrop))


def _scores(photo: Description, question: Question) -> tuple[Array, bool]:
    """For each patch, and whether what they pick is sky."""
    stroke = question.stroke
    if stroke is None:
        assert question.select is not None
        return likeness.of_kind(photo, question.select), question.select == "sky"
    seeds, sky = patches_under(stroke, photo.grid), probe(photo, "sky")
    if not seeds.any():
        return np.full_like(sky, -1), False
    rivals = np.zeros_like(seeds)
    for rival in question.rivals:
        rivals |= patches_under(rival, photo.grid) & ~seeds
    if question.select and (had := likeness.of_kind(photo, question.select) > 0).any():
        rivals |= likeness.unlike(photo, seeds, had)
    # A sky's features drift from zenith to horizon, so likeness would take only a band of it.
    on_sky = np.mean(sky[seeds] > 0) > 0.7 and stroke.extent > _SKY_FROM_EXTENT
    if on_sky and not (sky[rivals] > 0).any():
        return likeness.sky(photo, seeds), True
    if not rivals.any():
        return likeness.grown(photo, seeds, stroke.extent), False
    scores = likeness.contested(photo, seeds, rivals)
    if stroke.exclude and not stroke.extent:
        return scores, False
    return np.minimum(scores, likeness.grown(photo, seeds, stroke.extent)), False


def _skin(photo: Description, lab: Planes) -> Plane:
    """A hand may be smaller than a patch, so a hint is enough where the colour could be skin's."""
    odds, people = (probe_map(photo, one, size_of(lab)) for one in ("skin", "people"))
    if odds.max() < -0.6 or people.max() < 0.3:
        return np.full_like(odds, -1)
    if np.hypot(lab[1], lab[2]).mean() > 2:
        possible = could_be_skin(lab) & (people > -0.5)
        odds = odds + np.where(possible, np.float32(1.1), np.float32(-0.5))
    return votes.swayed(3 * odds, lab, 3, 1)


def patches_under(stroke: Stroke, grid: Size) -> Array:
    """Along its middle, since a broad brush strays over the outline."""
    thin = replace(stroke, radius=min(stroke.radius, _THICKEST_SEED) / 2)
    cover = resized(covered(thin, (8 * grid[0], 8 * grid[1])).astype(np.float32), grid).ravel()
    return (cover >= 0.4 * cover.max()) & (cover > 0)


def _see_through(photo: Description, belief: Plane, is_backdrop: bool, is_sky: bool) -> Array:
    """The hair and trees that stand against a backdrop. Deep inside, nothing shows through."""
    size, backdrop = size_of(belief), (belief > 0) == is_backdrop
    hair, skin, leaves, sky = (
        probe_map(photo, kind, size) for kind in ("hair", "skin", "foliage", "sky")
    )

    def near(chosen: Array) -> Array:
        return blur(dilate(chosen.astype(np.float32), 5 * _PIXELS_A_PATCH), 2) > 0.5

    trees = (dilate(leaves, 3) > -0.5) & near(backdrop & (is_sky | (sky > 0)))
    return (trees | ((hair > -0.7) & (skin < 0.2) & near(backdrop))) & ~backdrop


def _colors(scene: Scene) -> Planes:
    columns, rows = scene.fit(describe).grid
    size = columns * _PIXELS_A_PATCH, rows * _PIXELS_A_PATCH
    return resized(scene.fit(colors, SOLVE_SIDE), size)


def _slope(scene: Scene) -> Plane:
    return terrain(scene.fit(_colors)).slope
