"""A run of colours from the top of a sky to its horizon, or down a lake. All are CIELab.

One histogram cannot say which colours lie low. So each height is reshaped by itself, and what
stands out from its height, such as a cloud, goes on standing out.
"""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.jit import ONE, ZERO, clamp, f32, kernel, vectorise

HEIGHTS, _STEPS = 7, 64
_THIRDS = 1.09
"""How many deviations lie between the middle third of a bell's values and either outer one."""
_LEAST_SPREAD = 5.0
"""In L*. A clear sky has no clouds, and its noise must not stand in for them."""
_LIGHTER, _DARKER = 34, 40


@dataclass(frozen=True)
class Run:
    colors: Array
    """(height, darker to lighter, 3)"""
    top: float
    bottom: float
    """As fractions of the picture's height."""
    share: float
    """Of the picture."""


def run_of(lab: Planes, inside: Plane) -> Run | None:
    """None if there is next to nothing inside."""
    rows, columns = np.nonzero(inside > 0.6 * max(inside.max(), 0.5))
    if len(rows) < 20:
        return None
    top, bottom = np.percentile(rows, [0.5, 99]) + np.array([0, 1])
    values, down = lab[:, rows, columns], (rows + 0.5 - top) / (bottom - top)
    found = []
    for height in np.linspace(0, 1, HEIGHTS):
        apart = np.abs(down - height)
        near = values[:, apart <= max(0.1, np.sort(apart)[min(30, len(apart) - 1)])]
        thirds = np.array_split(near[:, np.argsort(near[0])], 3, axis=1)
        found.append([one.mean(axis=1) for one in thirds])
    return Run(np.array(found), top / len(inside), bottom / len(inside), len(rows) / inside.size)


def table_for(own: Run, wanted: Array, keep: float) -> Array:
    """For each of many heights, the numbers that `recolored` needs."""
    source, target = _at_every_height(own.colors), _at_every_height(wanted)
    middle, aim = source.mean(axis=1), target.mean(axis=1)
    spread, theirs = ((one[:, 2, 0] - one[:, 0, 0]) / (2 * _THIRDS) for one in (source, target))
    move = aim[:, 0] - middle[:, 0]
    most = np.where(move > 0, _LIGHTER, _DARKER)
    lightness = middle[:, 0] + most * np.tanh(move / most)
    # Yellow that stays darker than the model's would be olive, unless it reddens as dusk does.
    short = np.clip((lightness + 16) / (aim[:, 0] + 16), 0.3, 1)[:, None]
    target[..., 1] += 0.9 * (1 - short) * np.maximum(target[..., 2], 0)
    target[..., 1:] *= short[..., None] ** 0.7
    aim = target.mean(axis=1)
    gain = np.clip(((theirs.mean() + 2) / (spread.mean() + 2)) ** 0.5, 1, 1.4)
    reach = _THIRDS * np.hypot(spread, _LEAST_SPREAD)
    columns = (
        middle.T,
        lightness,
        aim[:, 1:].T,
        (target[:, (0, 2), 1:] - aim[:, None, 1:]).reshape(-1, 4).T,
    )
    constants = np.broadcast_to([[gain], [keep]], (2, _STEPS))
    return np.vstack([*columns, 1 / reach, constants]).T.astype(np.float32)


def rows_of(table: Array, own: Run, down: Array) -> Array:
    """The table at these fractions of the picture's height."""
    place = np.clip((down - own.top) / (own.bottom - own.top), 0, 1) * (_STEPS - 1)
    rows = [np.interp(place, np.arange(_STEPS), column) for column in table.T]
    return np.ascontiguousarray(np.transpose(rows), np.float32)


def _at_every_height(colors: Array) -> Array:
    """Smoothly, or a clear sky would show a band at each height that was measured."""
    apart = np.linspace(-0.1, 1.1, _STEPS)[:, None] - np.linspace(0, 1, len(colors))
    weights = np.exp(-0.5 * (apart * (len(colors) - 1) / 0.65) ** 2)
    return np.einsum("sh,htc->stc", weights / weights.sum(axis=1, keepdims=True), colors)


@kernel
def recolored(lab: Planes, rows: Array, share: Plane, light: float, color: float) -> Planes:
    """What to add. `light` and `color` are how much of each is taken."""
    vectorise()
    out = np.empty_like(lab)
    for y in range(lab.shape[1]):
        (
            own_l,
            own_a,
            own_b,
            aim_l,
            aim_a,
            aim_b,
            dark_a,
            dark_b,
            pale_a,
            pale_b,
            scale,
            gain,
            keep,
        ) = rows[y]
        for x in range(lab.shape[2]):
            old, a, b = lab[0, y, x], lab[1, y, x], lab[2, y, x]
            over = old - own_l
            # Black stays black, and what is lighter than its height has only so much room.
            lower = aim_l + over * gain + (own_l * gain - aim_l) * (over / max(own_l, ONE)) ** 2
            room = max(f32(101) - aim_l, f32(4))
            higher = aim_l + over * gain / np.sqrt(ONE + f32(0.6) * (over * gain / room) ** 2)
            new = max(higher if over > 0 else lower, ZERO)
            tone = over * scale / np.sqrt(ONE + f32(0.4) * (over * scale) ** 2)
            pale = f32(0.5) + f32(0.5) * tone / np.sqrt(tone * tone + f32(0.1))
            lit = clamp(f32(1.4) * new / max(aim_l, ONE), ZERO, ONE)
            new_a = lit * (aim_a + tone * (pale * pale_a - (ONE - pale) * dark_a))
            new_b = lit * (aim_b + tone * (pale * pale_b - (ONE - pale) * dark_b))
            moved_a = color * share[y, x] * (new_a + keep * (a - lit * own_a) - a)
            moved_b = color * share[y, x] * (new_b + keep * (b - lit * own_b) - b)
            # On the way from cyan to orange lies green, unless red comes first.
            greenest = min(new_a, a if b > 0 else ZERO, ZERO) - ONE
            warmth = clamp((b + moved_b + f32(8)) * f32(0.1), ZERO, ONE)
            moved_a += warmth * max(greenest - a - moved_a, ZERO) * min(f32(3) * share[y, x], color)
            out[0, y, x] = light * share[y, x] * (new - old)
            out[1, y, x], out[2, y, x] = moved_a, moved_b
    return out
