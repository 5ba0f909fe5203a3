"""Finds a sensor's dust: soft, round, faint and colourless shadows, where all about is smooth."""

import cv2
import numpy as np

from darkroom.edit.removing import Spot
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import blur, dilate
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.regions.guide import printed
from darkroom.methods.stage import Scene

_SIDE = 1600
_SIGMAS = 1.7, 2.4, 3.4, 4.8, 6.8, 9.6, 13.6
_FAINTEST, _DARKEST = 0.016, 0.5
"""In the natural logarithm of light. A bird is darker."""
_MOST_TRIED, _MOST_FOUND = 700, 300
_GRID = np.mgrid[-12:13, -12:13].astype(np.float32) / 3
"""Round a spot, in its own sigmas: (down, across)."""


def dust_in(scene: Scene) -> tuple[Spot, ...]:
    rgb = printed(scene, _SIDE)
    logs = np.log(np.concatenate([luminance(rgb)[None], rgb[::2]]).clip(0) + np.float32(0.004))
    soft = parallel_map(lambda sigma: blur(logs, sigma / 3.4), _SIGMAS[::2])
    height, width = logs.shape[1:]
    found: list[Spot] = []
    for level, y, x in _candidates(logs[0]):
        scene.check()
        seen = _judged(soft[level // 2], x, y, _SIGMAS[level])
        is_new = all(
            np.hypot(x + 0.5 - a * width, y + 0.5 - b * height) > r * max(width, height)
            for a, b, r in found
        )
        if seen and is_new:
            found.append(
                (
                    round((x + 0.5) / width, 5),
                    round((y + 0.5) / height, 5),
                    round(seen / max(width, height), 5),
                )
            )
    return tuple(found[:_MOST_FOUND])


def _candidates(light: Plane) -> list[list[int]]:
    """The dips that stand out most from what is round them, each with its scale."""
    blurs = parallel_map(lambda one: blur(light, one), [0.84 * one for one in (*_SIGMAS, 19.2)])
    dips = np.diff(blurs, axis=0)
    peaks, rows = np.array([dilate(one, 2) for one in dips]), []
    for level, dip in enumerate(dips):
        is_peak = (dip >= peaks[max(level - 1, 0) : level + 2].max(axis=0)) & (dip > _FAINTEST / 8)
        y, x = np.nonzero(is_peak & (dip < _DARKEST / 4))
        side = 2 * round(5 * _SIGMAS[level]) + 1
        clarity = dip[y, x] / (cv2.blur(np.abs(dip), (side, side))[y, x] + 1e-4)
        rows.append(np.column_stack([clarity, np.full(len(y), level), y, x])[clarity > 2.5])
    every = np.vstack(rows)
    return every[np.argsort(-every[:, 0])[:_MOST_TRIED], 1:].astype(int).tolist()


def _judged(logs: Planes, x: int, y: int, sigma: float) -> float | None:
    """The radius that heals it, if a round shadow on a smooth ground explains what is there."""
    down, across = _GRID
    xs, ys = x + sigma * across, y + sigma * down
    light, red, blue = (
        cv2.remap(one, xs, ys, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT) for one in logs
    )
    far = np.hypot(across, down)
    within = far <= 4
    a, d, r = across[within], down[within], far[within]
    # A bell and a disc between them give every softness that a lens gives dust.
    bell, disc = np.exp(-(r**2) / 2), 1 / (1 + np.exp((r - 1.45) * 4.5))
    terms = np.column_stack([bell, disc, a * bell, d * bell, a**0, a, d, a * a, a * d, d * d, d**3])
    values = np.column_stack([light[within], (red - blue)[within]])
    weights = np.linalg.solve(terms.T @ terms, terms.T @ values)
    shadow = -terms[:, :2] @ weights[:2]
    depth, tint = shadow[r < 0.8].mean(axis=0)
    left = (values - terms @ weights)[:, 0]
    unevenness = max(left.std(), left[r < 2.2].std())
    is_dust = _FAINTEST < depth < _DARKEST and abs(tint) < 0.004 + 0.3 * depth
    is_smooth = unevenness < min(depth / 8, 0.022) and light[within].mean() > np.log(0.025)
    return 2.6 * sigma + 1 if is_dust and is_smooth else None
