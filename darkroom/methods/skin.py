"""Finds skin by finding faces and learning each one's own colour, so no skin tone is assumed."""

import numpy as np

from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import blur, resized, size_of, smoothstep
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.stage import Scene

_SIDE = 400
Face = tuple[float, float, float]
"""The centre's x and y, and the width, in pixels."""


def skin(scene: Scene) -> Plane | None:
    """A small map from 0 to 1, or None if the photo shows no face."""
    lab = to_lab(scene.image(_SIDE) * np.float32(normalising_gain(scene)))
    maps = [found for face in _faces(lab[0]) if (found := _skin_around(face, lab)) is not None]
    return blur(np.max(maps, axis=0), 1) if maps else None


def skin_at(scene: Scene, like: Planes) -> Plane | None:
    found = scene.original.fit(skin)
    return None if found is None else resized(found, size_of(like))


def _faces(lightness: Plane) -> list[Face]:
    from skimage import data
    from skimage.feature import Cascade

    if min(lightness.shape) < 24:
        return []
    found = Cascade(data.lbp_frontal_face_cascade_filename()).detect_multi_scale(
        lightness / 100,
        scale_factor=1.15,
        step_ratio=1.3,
        min_size=(24, 24),
        max_size=(min(lightness.shape),) * 2,
        min_neighbor_number=3,
    )
    return [(f["c"] + f["width"] / 2, f["r"] + f["height"] / 2, f["width"]) for f in found]


def _skin_around(face: Face, lab: Planes) -> Plane | None:
    x, y, width = face
    rows, columns = np.indices(lab.shape[1:], np.float32)
    across, down = (columns - x) / width, (rows - y) / width
    cheeks = np.hypot(across, down) < 0.3
    lightness, a, b = np.median(lab[:, cheeks], axis=1)
    # All skin lies between pink and yellow, unless the photo has no colour at all.
    colourless = np.abs(lab[1:]).mean() < 2
    if not colourless and not (np.hypot(a, b) > 3 and -20 < np.degrees(np.arctan2(b, a)) < 85):
        return None
    # Colour over lightness is the same in a face's light and its shade.
    tint = blur(lab[1:], 1) / (np.maximum(lab[0], 0) + 16) * (lightness + 16)
    unlike = np.hypot(np.hypot(tint[0] - a, tint[1] - b), (lab[0] - lightness) / 5)
    on_face = 1 - smoothstep(np.hypot(across, down / 1.3), 0.3, 0.45)
    nearby = 1 - smoothstep(np.hypot(across, (down - 0.5) / 1.5), 1, 2.5)
    return np.maximum(on_face, nearby * (1 - smoothstep(unlike, 8, 15))).astype(np.float32)
