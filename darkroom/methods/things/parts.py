"""The outline of a part of people: everyone's, or one person's."""

import numpy as np

from darkroom.imaging.arrays import Plane
from darkroom.imaging.filters import blur, dilate, pieces, size_of, smoothstep
from darkroom.imaging.geometry import Size
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description, describe
from darkroom.methods.things.faces import Face, faces
from darkroom.methods.things.looking import at_points, bounds
from darkroom.methods.things.outlines import NOTHING, SURE, WHOLE, Box, Outline, moved, rounded_box
from darkroom.methods.things.parsing import CLASSES, parsed
from darkroom.methods.things.probes import probe_map

OF_BODIES = ("skin", "hair", "clothes")
_CLASSES_OF = {"skin": ("face", "body")}
_LEANING = {"eyes": -0.6, "brows": 0.8, "lips": 0.25, "teeth": 0.0}
"""What is added to the log odds of each small part."""
_LONGEST, _CELLS_A_CROP = 1000, 288


def outline_of(scene: Scene, part: str, owner: Plane | None = None) -> Outline:
    """`owner` is the odds of the people whose part is meant, over the whole photo."""
    found = scene.fit(faces)
    if owner is not None:
        found = [one for one in found if at_points(dilate(owner, 2), one.centre[None]) > 0]
    chosen = [CLASSES.index(one) for one in _CLASSES_OF.get(part, (part,))]
    far = _from_afar(scene.fit(describe), part) if part in OF_BODIES else None

    def chance(box: Box, size: Size) -> Plane:
        total = np.zeros(size[::-1], np.float32) if far is None else moved(far, WHOLE, box, size, 0)
        for face in found:
            own = face.chances[chosen].sum(axis=0)
            if far is None:
                total = np.maximum(
                    total, moved(_largest(own * (face.own > 0)), face.box, box, size, 0)
                )
            else:
                say = moved(_fading(face), face.box, box, size, 0)
                total += say * (moved(own, face.box, box, size, 0) - total)
        if owner is not None and far is not None:
            total *= smoothstep(moved(owner, WHOLE, box, size, 0), -3, 1)
        return total

    if not (anywhere := chance(WHOLE, scene.size_at(_LONGEST)) > 0.3).any():
        return NOTHING
    corners = bounds(anywhere)
    margin = 0.08 * (corners[2:] - corners[:2]) + 0.008
    box = rounded_box(corners + np.r_[-margin, margin])
    span = np.subtract(box[2:], box[:2]) * scene.size
    crop = min(((one.box[2] - one.box[0]) * scene.size[0] for one in found), default=span.max())
    scale = min(_CELLS_A_CROP / crop, (_LONGEST if far is None else _LONGEST / 2) / span.max())
    width, height = np.maximum(np.round(span * scale), 2).astype(int).tolist()
    shares = blur(chance(box, (width, height)), 0.8).clip(1e-4, 1 - 1e-4)
    odds = np.clip(1.5 * (np.log(shares / (1 - shares)) + _LEANING.get(part, 0)), -SURE, SURE)
    outline = Outline(odds, np.zeros(odds.shape, bool), box, is_exact=part in _LEANING)
    return NOTHING if outline.is_empty else outline


def _largest(chance: Plane) -> Plane:
    """A red earring is no lip."""
    numbers = pieces(chance > 0.25)
    areas = np.bincount(numbers.ravel(), chance.ravel()) * (np.arange(numbers.max() + 1) > 0)
    return chance * (dilate((areas > 0.22 * areas.max())[numbers].astype(np.uint8), 3) > 0)


def _fading(face: Face) -> Plane:
    edge = smoothstep(np.abs(np.linspace(-1, 1, len(face.own), dtype=np.float32)), 1, 0.8)
    return np.outer(edge, edge)


def _from_afar(photo: Description, part: str) -> Plane:
    """The faces that the parser was fitted on had no legs, so the older probes have a say."""
    chances = dict(zip(CLASSES, parsed(photo), strict=True))
    people, skin, hair = (
        (1 + np.tanh(probe_map(photo, one, size_of(chances["hair"])))) / 2
        for one in ("people", "skin", "hair")
    )
    head = sum(chances[one] for one in CLASSES[CLASSES.index("face") :])
    skin = np.maximum(chances["face"] + chances["body"], skin**0.7 * (1 - head) * (1 - hair))
    hair = 0.75 * chances["hair"] + 0.25 * hair
    clothes = np.maximum(
        chances["clothes"] * (1 - skin), people * (1 - np.maximum(skin, head) - hair)
    )
    own = {"skin": skin, "hair": hair, "clothes": clothes}[part]
    return (own * smoothstep(dilate(people, 4), 0.15, 0.5)).astype(np.float32)
