"""What each slider would add at its end, in L*.

None of it depends on a slider's value, so a drag only weighs planes that are already made.
"""

import cv2
import numpy as np

from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.filters import blur, dilate, erode, gradient_size, smoothstep
from darkroom.imaging.geometry import View
from darkroom.imaging.upsample import upsample
from darkroom.methods.light.layers import layers
from darkroom.methods.stage import Scene

TEXTURE_SIGMA, LEAST_SIGMA = 0.0014, 1.4
"""As a fraction of the longer side, and in a small photo's own pixels."""
_PORES, _RELIEF, _STEP = 4.5, 9, 7
"""In L*: the spread that counts as an edge for texture, the most relief, and an edge for maps."""
_OVERSHOOT = 1.2


def relief(scene: Scene) -> Planes:
    """The detail layer without its finest grain, and without what a strong edge leaks into it."""
    found = scene.fit(layers)
    lightness, base = found.guide[0], found.maps[0]
    detail = cv2.bilateralFilter(lightness, 5, _STEP, 1) - base
    # A smooth sky differs from its base only by that leak, which is what would draw a halo.
    own = cv2.bilateralFilter(lightness, 9, _STEP, 4)
    busy = blur(erode(blur(np.abs(lightness - own), 2.5), 6), 2)
    near_edge = smoothstep(blur(dilate(base, 12) - erode(base, 12), 6), 1.5, 5)
    detail *= 1 - near_edge * (1 - smoothstep(busy, 0.15, 0.6))
    return (_RELIEF * np.tanh(detail / _RELIEF))[None]


def clarity_on(scene: Scene, lightness: Plane, view: View) -> Plane:
    found = upsample(scene.fit(relief), scene.fit(layers).guide, lightness[None], view, _STEP)[0]
    room = np.where(found > 0, 100 - lightness, lightness) * np.float32(0.5) + np.float32(1e-3)
    return found * np.minimum(np.maximum(room, 0) / _RELIEF, 1)


def texture_of(lightness: Plane, sigma: float, noise: float) -> Planes:
    """All that is finer than `sigma` away from edges, and the part of that which is not noise."""
    fine = lightness - (mean := blur(lightness, sigma))
    variance = np.maximum(blur(lightness * lightness, sigma) - mean * mean, 0)
    fine /= 1 + (variance / np.float32(_PORES**2)) ** 2
    real = smoothstep(variance, 1.5 * noise**2, 6 * noise**2 + 0.05)
    return np.stack([fine, fine * real])


def edges_of(lightness: Plane, sigma: float, floor: float) -> Planes:
    """The unsharp mask where it stands above `floor`, and how far down and up a pixel may go."""
    fine = lightness - (smooth := blur(lightness, sigma))
    # A soft edge may have no more fine detail than noise has, but it has a slope.
    slope = gradient_size((smooth if sigma >= 1 else blur(lightness, 1))[None])
    energy = np.maximum(blur(fine * fine, max(1.5 * sigma, 1)), 5 * slope * slope)
    fine *= smoothstep(energy, floor**2, 4 * floor**2)
    reach = max(round(sigma), 1)
    down, up = erode(lightness, reach) - lightness, dilate(lightness, reach) - lightness
    return np.stack([fine, down - np.float32(_OVERSHOOT), up + np.float32(_OVERSHOOT)])
