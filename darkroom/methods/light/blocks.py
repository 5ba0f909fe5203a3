"""Darkening that holds whites stretches the steps between them, and so brings up a JPEG's blocks.

Beforehand, what differs only faintly from the smooth colour of its place loses its tint, and as
much of its contrast as the darkening will add.
"""

import cv2
import numpy as np

from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import luminance_of
from darkroom.imaging.filters import dilate, erode, resized, smoothstep
from darkroom.imaging.geometry import fitted
from darkroom.imaging.jit import ONE, ZERO, clamp, exp2, f32, kernel, vectorise
from darkroom.methods.stage import WORKING_SIDE, Scene

_SIDE, _PIXELS_A_SAMPLE = 512, 4
_EDGE = 0.12, 0.25
_FAINT, _REAL = f32(0.02), f32(0.05)
"""Differences between the square roots of light, in which a level of 255 is about 0.004."""


def smooth_colors(scene: Scene) -> Planes:
    """Square roots of light without blocks or thin lines, and then how plain each place is."""
    side = min(_SIDE, max(max(scene.size) // _PIXELS_A_SAMPLE, 1))
    small = resized(scene.image(WORKING_SIDE), fitted(scene.size, side))
    roots = cv2.medianBlur(cv2.merge(list(np.sqrt(np.maximum(small, 0)))), 3)
    for _ in range(2):
        roots = cv2.bilateralFilter(roots, 15, 1.5 * float(_FAINT), 5)
    # Beside an edge, an enlarged map is lighter or darker than the photo, and would leave a glow.
    plain = 1 - smoothstep(dilate(roots[..., 1], 2) - erode(roots[..., 1], 2), *_EDGE)
    return np.stack([*np.moveaxis(roots, -1, 0), erode(plain, 1)]).astype(np.float32)


@kernel
def without_blocks(rgb: Planes, stops: Plane, smooth: Planes, white_held: float) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, target, usual = rgb.reshape(3, -1), out.reshape(3, -1), smooth.reshape(4, -1)
    exposure = stops.reshape(-1)
    for i in range(exposure.size):
        r, g, b = source[0, i], source[1, i], source[2, i]
        x, y, z = np.sqrt(max(r, ZERO)), np.sqrt(max(g, ZERO)), np.sqrt(max(b, ZERO))
        u, v, w = x - usual[0, i], y - usual[1, i], z - usual[2, i]
        faint = clamp((_REAL - max(abs(u), abs(v), abs(w))) / (_REAL - _FAINT), ZERO, ONE)
        white = clamp(min(r, g, b), ZERO, ONE)
        held = white_held * white * max(ONE - exp2(exposure[i]), ZERO)
        lighter, tint = luminance_of(u, v, w), faint * min(f32(10) * held, ONE)
        plain = clamp(usual[3, i], ZERO, ONE)
        flatter = plain * faint * lighter * f32(2) * held * white / (ONE + held * white)
        u, v, w = tint * (u - lighter), tint * (v - lighter), tint * (w - lighter)
        target[0, i] = r - (u + flatter) * (x + x - u - flatter)
        target[1, i] = g - (v + flatter) * (y + y - v - flatter)
        target[2, i] = b - (w + flatter) * (z + z - w - flatter)
    return out
