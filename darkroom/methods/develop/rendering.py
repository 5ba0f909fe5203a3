"""A camera's way with tones and colours: one curve for each of three mixed channels."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import Matrix, as_matrix
from darkroom.imaging.filters import blur
from darkroom.imaging.jit import clamp, f32, kernel, vectorise
from darkroom.methods.develop.balance import unless_blown

KNOTS = np.array([-10, -7.5, -5.5, -4, -2.5, -1.25, 0, 1.5])
"""In stops, where white is 0."""
_STANDARD = np.array([-1.0, -0.95, -0.6, -0.2, 0.12, 0.25, 0.2, 0.1])
"""The stops that are added at each: a toe, and a little contrast about middle grey."""
CHANGES = 1 + len(KNOTS) + 8
_LOWEST, _PER_STOP, _ENTRIES = -11, 16, 224
_DARKEST, _BRIGHTEST = f32(2.0**_LOWEST), f32(7.99)
_FIRST, _DROPPED = (127 + _LOWEST) << 23, 14
_TABULATED = np.log2(
    np.arange(_FIRST, _FIRST + (14 << 23), 1 << _DROPPED, dtype=np.int32).view(np.float32)
)
_FLATTEST = 0.4


@dataclass(frozen=True)
class Rendering:
    gain: float
    clips_at: float = 1
    changes: tuple[float, ...] = (0.0,) * CHANGES
    """To the standard one: exposure, knots, balance, and the matrix off its diagonal."""

    def tables(self) -> tuple[Matrix, Array, float, float]:
        exposure, lifts, (red, blue), mixing = np.split(self.changes, np.cumsum([1, len(KNOTS), 2]))
        matrix = np.zeros((3, 3))
        matrix[~np.eye(3, dtype=bool)] = mixing
        matrix += np.diag(1 - matrix.sum(axis=1))  # Grey stays grey.
        stops = _LOWEST + np.arange(_ENTRIES + 1) / _PER_STOP
        lifted = blur(np.interp(stops, KNOTS, _STANDARD + lifts)[None], _PER_STOP / 3)[0]
        steps = np.maximum(np.diff(lifted), (_FLATTEST - 1) / _PER_STOP)
        curve = np.exp2(np.interp(_TABULATED, stops, lifted[0] + np.cumsum([0, *steps])))
        return (
            as_matrix(matrix * np.exp2([red, 0, blue])),
            curve.astype(np.float32),
            f32(self.gain * 2 ** exposure[0]),
            f32(self.clips_at),
        )


@kernel
def render(rgb: Planes, matrix: Matrix, gains: Array, exposure: float, clip: float) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        r, g, b = unless_blown(matrix, source[0, i], source[1, i], source[2, i], clip)
        target[0, i], target[1, i], target[2, i] = r * exposure, g * exposure, b * exposure
    values = out.reshape(-1)
    for i in range(values.size):
        # A float's bits are nearly its logarithm.
        entry = (
            np.float32(clamp(values[i], _DARKEST, _BRIGHTEST)).view(np.int32) - _FIRST
        ) >> _DROPPED
        values[i] *= gains[np.uint32(entry)]
    return out
