"""What Eyes and Teeth add to a face's logarithms, at their full strength."""

import numpy as np

from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import blur, smoothstep
from darkroom.methods.portrait.sitters import Sitter


def brightened(sitter: Sitter) -> Planes:
    """Whites lose some of their red, and the iris gains light and contrast."""
    if not (inside := sitter.eyes > 0.5).any():
        return np.zeros_like(sitter.logs)
    calm = blur(sitter.logs, max(0.002 * sitter.width, 0.5))
    grey = luminance(calm)
    white = _whiteness(calm, grey, inside, sitter)
    detail = (grey - blur(grey, 0.014 * sitter.width)).clip(-0.6, 0.6)
    iris = (1 - white) * smoothstep(
        grey, *np.percentile(grey[inside], (3, 25)) + np.array([0, 0.01])
    )
    redder = (calm[0] - calm[1]).clip(0, 0.5) * np.reshape([-0.45, 0.2, 0.2], (3, 1, 1))
    change = white * (0.22 + redder) + iris * 0.25 + 0.4 * detail * (1 - white)
    return (change * blur(sitter.eyes, 0.003 * sitter.width) ** 2).astype(np.float32)


def whitened(sitter: Sitter) -> Planes:
    """Blue rises toward green and never past it."""
    if not (inside := sitter.teeth > 0.5).any():
        return np.zeros_like(sitter.logs)
    calm = blur(sitter.logs, max(0.002 * sitter.width, 0.5))
    red, green, blue = calm
    yellow = (green - blue - 0.04).clip(0, 0.7)
    warm = np.minimum((red - green - 0.04).clip(0), yellow)
    change = np.array([-0.35 * warm, 0 * yellow, 0.75 * yellow]) + np.float32(0.1)
    near = blur(sitter.teeth, 0.005 * sitter.width).clip(0, 0.6) / np.float32(0.6)
    return change * near * _whiteness(calm, luminance(calm), inside, sitter)


def _whiteness(calm: Planes, grey: Plane, inside: Plane, sitter: Sitter) -> Plane:
    """As light as the part's lightest, and less red than a gum or an eyelid."""
    redness, lightest = calm[0] - calm[1], np.percentile(grey[inside], 90)
    usual = np.median(redness[inside & (grey >= np.percentile(grey[inside], 70))])
    of_skin = np.average(redness, weights=sitter.skin)
    limit = usual + max(0.12, 0.7 * (of_skin - usual))
    is_light = smoothstep(grey, lightest - 1.2, lightest - 0.5)
    return (is_light * smoothstep(redness, limit + 0.1, limit - 0.06)).astype(np.float32)
