"""Finds skin: with the vision model, or by finding faces and learning each one's own colour."""

import numpy as np

from darkroom.edit.sections import Region
from darkroom.edit.strokes import Found
from darkroom.imaging import scipy_process
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import blur, dilate, erode, resized, size_of, smoothstep
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.faces import Face, faces_in
from darkroom.methods.kinds import could_be_skin
from darkroom.methods.stage import Scene
from darkroom.methods.things.answers import found_for, is_answered
from darkroom.methods.things.coarse import decoded
from darkroom.methods.things.questions import SKIN
from darkroom.vision.weights import may_use_weights

_SIDE = 400


def skin_by_faces(scene: Scene) -> Plane | None:
    """A small map from 0 to 1, or None if the photo shows no face."""
    lab = to_lab(scene.image(_SIDE) * np.float32(normalising_gain(scene)))
    faces = scipy_process.call(faces_in, lab[0])
    maps = [found for face in faces if (found := _skin_around(scene, face, lab)) is not None]
    return blur(np.max(maps, axis=0), 1) if maps else None


def skin_at(scene: Scene, like: Planes, held: Found | None = None) -> Plane | None:
    """`held` is the look's `skin`."""
    answered = skin_found(held, scene.original)
    if answered and answered.answers:
        found = scene.original.fit(_skin_by_vision, answered.answers[0].map)
    else:
        found = scene.cleared.fit(skin_by_faces)
    return None if found is None else resized(found, size_of(like))


def skin_found(held: Found | None, scene: Scene) -> Found | None:
    """The answer for this photo. Skin is a safeguard, so with no weights faces have to do."""
    asking = Region(select=SKIN, found=held)
    if held is None or not (is_answered(asking, scene) or may_use_weights()):
        return None
    return found_for(asking, scene)


def _skin_by_vision(scene: Scene, answer: str) -> Plane | None:
    coarse = decoded(answer)
    if coarse is None or coarse.belief.max() < 0:
        return None
    # Eyes and lips belong with the face.
    return blur(erode(dilate((coarse.belief > 0).astype(np.float32), 2), 2), 0.8)


def _skin_around(scene: Scene, face: Face, lab: Planes) -> Plane | None:
    x, y, width = face
    rows, columns = np.indices(lab.shape[1:], np.float32)
    across, down = (columns - x) / width, (rows - y) / width
    cheeks = np.hypot(across, down) < 0.3
    lightness, a, b = np.median(lab[:, cheeks], axis=1)
    outward = np.hypot(across, down / 1.3)
    if np.abs(lab[1:]).mean() < 2:  # A photo without colour gives no more to go on.
        return (1 - smoothstep(outward, 0.3, 0.55)).astype(np.float32)
    chroma = np.hypot(a, b)
    if not scene.method(could_be_skin)(np.array([lightness, a, b])):
        return None
    # A face's light and shade share their hue, and roughly their colour over lightness.
    tint = blur(lab[1:], 1) / (np.maximum(lab[0], 0) + 16) * (lightness + 16)
    along, aside = (tint[0] * a + tint[1] * b) / chroma, (tint[1] * a - tint[0] * b) / chroma
    unlike = np.hypot(
        np.hypot((along - chroma) / np.clip(chroma / 22, 0.6, 1.6), aside), (lab[0] - lightness) / 8
    )
    nearby = 1 - smoothstep(np.hypot(across, (down - 0.5) / 1.5), 1, 2.5)
    like = (nearby * (1 - smoothstep(unlike, 8, 15))).astype(np.float32)
    # Outlines pass through skin's colour by chance. Eyes and lips belong with the face.
    gap = max(2, round(width / 12))
    like = np.maximum(erode(like, 2), 1 - smoothstep(outward, 0.1, 0.2)).astype(np.float32)
    return erode(dilate(like, gap + 2), gap + 1)
