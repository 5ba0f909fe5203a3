"""Dodging and burning that stays near the brush, and on the thing beneath its centre."""

import numpy as np

from darkroom.edit.strokes import Touch
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, size_of
from darkroom.imaging.jit import exp2, f32, kernel
from darkroom.methods.regions.brushes import in_pixels
from darkroom.methods.regions.guide import SOLVE_SIDE, colors
from darkroom.methods.stage import Scene

_FEATHER = 1.5
"""How many radii away a pass fades to nothing."""
_OTHER_THING = 14.0
"""The difference in colour, in ΔE, at which a pixel gets half of the light."""


def painted_exposure(scene: Scene, touches: tuple[Touch, ...]) -> Planes:
    """In stops, at the size that strokes are solved at."""
    total = np.zeros((1, *scene.size_at(SOLVE_SIDE)[::-1]), np.float32)
    for touch in touches:
        if touch.points:
            scene.check()
            where, stops = scene.fit(_one_pass, touch)
            total[0][where] += stops
    return np.clip(total, -10, 10)


def _one_pass(scene: Scene, touch: Touch) -> tuple[tuple[slice, slice], Plane]:
    lab = scene.fit(_softened_colors)
    points, radius = in_pixels(touch, size_of(lab))
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    steps = np.linspace(0, along[-1], min(int(along[-1] / max(radius / 4, 0.5)) + 2, 20_000))
    tracks = (*points.T, touch.pressures or np.ones(len(points)))
    cover = _dab(np.stack([np.interp(steps, along, track) for track in tracks], 1), radius, lab)
    rows, columns = np.flatnonzero(cover.any(axis=1)), np.flatnonzero(cover.any(axis=0))
    where = (
        np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if rows.size else np.s_[:0, :0]
    )
    return where, cover[where] * np.float32(touch.strength * (1 if touch.brush == "dodge" else -1))


def _softened_colors(scene: Scene) -> Planes:
    return blur(scene.fit(colors, SOLVE_SIDE), 0.6)


@kernel
def _dab(dabs: Array, radius: float, lab: Planes) -> Plane:
    _, height, width = lab.shape
    cover, reach = np.zeros((height, width), np.float32), radius * _FEATHER
    for i in range(len(dabs)):
        centre_x, centre_y, pressure = dabs[i, 0], dabs[i, 1], dabs[i, 2]
        row = min(max(int(centre_y + 0.5), 0), height - 1)
        column = min(max(int(centre_x + 0.5), 0), width - 1)
        for y in range(max(int(centre_y - reach), 0), min(int(centre_y + reach) + 1, height)):
            for x in range(max(int(centre_x - reach), 0), min(int(centre_x + reach) + 1, width)):
                near = max(1 - ((x - centre_x) ** 2 + (y - centre_y) ** 2) / reach**2, 0.0)
                unlike = f32(0)
                for channel in range(3):
                    unlike += (lab[channel, y, x] - lab[channel, row, column]) ** 2
                like = exp2(f32(-((unlike / _OTHER_THING**2) ** 2)))
                cover[y, x] = max(cover[y, x], pressure * near * near * like)
    return cover
