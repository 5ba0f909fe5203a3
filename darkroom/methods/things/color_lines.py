"""Hair, twigs and railings: what is finer than a region's map is told by its colour.

Near an outline, the colours on each side are averaged. Where they are plainly different, a pixel
belongs to the region by how far it lies along the line from one to the other.
"""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import blur, dilate, erode, smoothstep, spread
from darkroom.imaging.jit import ONE, ZERO, clamp, exp2, f32, kernel, vectorise

_BAND = 3
"""How far from the map's outline the true one is looked for, in the map's pixels."""


def color_lines(inside: Plane, see_through: Plane, guide: Planes) -> Planes:
    """For each place: how far to trust them, the inside's colour, and the step to it from the
    outside's. Then where along the step mixing starts and stops, and how far each side strays."""
    within, beyond = erode(_flag(inside > 0.8), 1), erode(_flag(inside < 0.2), 1)
    near = dilate(_flag(inside > 0.5), _BAND) * dilate(_flag(inside <= 0.5), _BAND)
    if (within * see_through).sum() < (beyond * see_through).sum():
        within, beyond = _purest(within, beyond, see_through, guide)
    elif see_through.any():
        beyond, within = _purest(beyond, within, see_through, guide)
    own, other = spread(guide, within), spread(guide, beyond)
    step = own - other
    length = _length(step) + np.float32(1e-3)
    along = ((guide - other) * step).sum(axis=0) / length**2
    (inner, own_spread), (outer, other_spread) = (
        np.sqrt(spread(np.stack([toward, _length(guide - mean)]) ** 2, side))
        for toward, mean, side in (
            (np.minimum(along - 1, 0), own, within),
            (np.maximum(along, 0), other, beyond),
        )
    )
    start, stop = np.minimum(2.5 * outer + 0.03, 0.45), np.maximum(0.97 - 2.5 * inner, 0.55)
    clear = smoothstep(length, 0.15, 0.35) * (1 - smoothstep(inner + outer, 0.22, 0.35))
    backdrop = np.minimum(own_spread, other_spread)
    in_gaps = smoothstep(length, 0.4, 0.8) * (1 - smoothstep(backdrop / length, 0.25, 0.45))
    # A broad pale patch of some other colour is no gap, but a forehead or snow.
    other_color = _length(guide - np.where(inside > 0.5, other, own)) > 0.25
    broad = dilate(erode(_flag((np.abs(along - inside) > 0.65) & other_color), 1), 4)
    trust = blur(np.maximum(near * clear, dilate(see_through, 2) * in_gaps * (1 - broad)), 1)
    trust[trust < 0.01] = 0
    slack = 0.12 + 0.25 * length * erode(see_through, 1)  # Small gaps have coloured fringes.
    ends = (slack + np.minimum(side, 0.3) for side in (own_spread, other_spread))
    return np.stack([trust, *own, *step, start, stop, *ends])


def _purest(
    backdrop: Plane, front: Plane, see_through: Plane, guide: Planes
) -> tuple[Plane, Plane]:
    """In hair or leaves most pixels are mixtures. The backdrop's colour is taken from further out,
    and the leaves' from those that are least like it."""
    backdrop = backdrop * (1 - np.float32(0.999) * dilate(see_through, 5))
    unlike = np.minimum(_length(guide - spread(guide, backdrop)) / 2.5, 1)
    return backdrop, front * (1 + see_through * (unlike**4 - 1))


def _length(planes: Planes) -> Plane:
    return np.sqrt((planes * planes).sum(axis=0))


def _flag(where: Array) -> Plane:
    return where.astype(np.float32)


@kernel
def refine(weights: Plane, guide: Planes, lines: Planes) -> None:
    """In place, where the lines are trusted."""
    vectorise()
    out, pixel, line = weights.reshape(-1), guide.reshape(3, -1), lines.reshape(len(lines), -1)
    for i in range(out.size):
        u, v, w = pixel[0, i] - line[1, i], pixel[1, i] - line[2, i], pixel[2, i] - line[3, i]
        a, b, c = line[4, i], line[5, i], line[6, i]
        along = (u * a + v * b + w * c) / (a * a + b * b + c * c + f32(1e-4))
        mixed = clamp(
            (ONE + along - line[7, i]) / max(line[8, i] - line[7, i], f32(0.1)), ZERO, ONE
        )
        # A pixel that is half sky and half twig has nearly all of its light from the sky.
        stops = f32(0.6) * clamp(a, f32(-5), f32(5))
        stops = stops if abs(stops) > f32(0.01) else f32(0.01)
        share = (ONE - exp2(-mixed * stops)) / (ONE - exp2(-stops))
        # Something else again, such as a cheek between dark hair and a white wall, is off the line.
        astray = (u - along * a) ** 2 + (v - along * b) ** 2 + (w - along * c) ** 2
        part = clamp(ONE + along, ZERO, ONE)
        bow = f32(0.25) * part * (ONE - part) * np.sqrt(a * a + b * b + c * c)
        usual = max(part * line[9, i] + (ONE - part) * line[10, i], f32(0.1))
        on_line = clamp(f32(2) - np.sqrt(astray) / (bow + usual), ZERO, ONE)
        out[i] += clamp(line[0, i], ZERO, ONE) * on_line * (share - out[i])
