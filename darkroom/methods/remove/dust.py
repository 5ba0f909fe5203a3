"""Finds a sensor's dust: soft, round, faint and colourless shadows, where all about is smooth."""

import cv2
import numpy as np

from darkroom.edit.removing import Spot
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import luminance
from darkroom.imaging.filters import blur, dilate, size_of
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.regions.guide import printed
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import describe
from darkroom.methods.things.probes import probe_map
from darkroom.vision.weights import may_use_weights

_SIDE = 1600
_SIGMAS = 1.7, 2.4, 3.4, 4.8, 6.8, 9.6, 13.6
_FAINTEST, _DARKEST = 0.02, 0.5
"""In the natural logarithm of light. A bird is darker."""
_DIMMEST = 0.012
_ENOUGH = 33.7
"""Of evidence, whose weights are a logistic regression's on made-up dust in real skies."""
_NOT_SKY = 4
_MOST_TRIED, _MOST_FOUND = 700, 300
_GRID = np.mgrid[-12:13, -12:13].astype(np.float32) / 3
_DOWN, _ACROSS = _GRID[:, np.hypot(*_GRID) <= 4]
"""Places round a spot, in its own sigmas."""
_FAR = np.hypot(_DOWN, _ACROSS)


def _terms(a: Array, d: Array) -> Array:
    """A spot's shade, then how it may be off centre, then how it may be oval, then the ground."""
    # A bell and a disc between them give every softness that a lens gives dust.
    bell, disc = np.exp(-(_FAR**2) / 2), 1 / (1 + np.exp((_FAR - 1.45) * 4.5))
    ground = a**0, a, d, a * a, a * d, d * d, a**3, d**3, d**4
    return np.column_stack(
        [bell, disc, a * bell, d * bell, (a * a - d * d) * bell, 2 * a * d * bell, *ground]
    ).astype(float)


_TERMS = _terms(_ACROSS, _DOWN)


def dust_in(scene: Scene) -> tuple[Spot, ...]:
    rgb = printed(scene, _SIDE)
    logs = np.log(np.concatenate([luminance(rgb)[None], rgb[::2]]).clip(0) + np.float32(0.004))
    soft = parallel_map(lambda sigma: blur(logs, sigma / 2.6), _SIGMAS[::2])
    height, width = logs.shape[1:]
    found: list[Spot] = []
    doubts = _doubts(scene, soft[-1])
    for clarity, level, y, x in _candidates(logs[0]):
        scene.check()
        sigma = _SIGMAS[int(level)]
        needed = _ENOUGH + doubts[int(y), int(x)]
        is_new = all(np.hypot(x - a, y - b) > r for a, b, r in found)
        if is_new and _evidence(soft[int(level) // 2], x, y, sigma, clarity) > needed:
            found.append((x, y, 2.6 * sigma + 1))
    side = max(width, height)
    return tuple(
        (round((x + 0.5) / width, 5), round((y + 0.5) / height, 5), round(min(r / side, 0.1), 5))
        for x, y, r in found[:_MOST_FOUND]
    )


def _doubts(scene: Scene, logs: Planes) -> Plane:
    """How much more a spot must show. A mole looks just like dust, and so does a pit in snow."""
    if not may_use_weights():
        redness = logs[1] - logs[2]
        return np.where((redness > 0.15) & (redness < 1.8) & (logs[0] > logs[2]), 9, 0)
    photo = scene.fit(describe)
    sky, people = (probe_map(photo, one, size_of(logs)) for one in ("sky", "people"))
    return np.where(people > 0, np.inf, np.where(sky > -1, 0, _NOT_SKY))


def _candidates(light: Plane) -> list[list[float]]:
    """The dips that stand out most from what is round them, as [by how much, scale, y, x]."""
    blurs = parallel_map(lambda one: blur(light, one), [0.84 * one for one in (*_SIGMAS, 19.2)])
    dips = np.diff(blurs, axis=0)
    peaks, rows = np.array([dilate(one, 2) for one in dips]), []
    for level, dip in enumerate(dips):
        is_peak = (dip >= peaks[max(level - 1, 0) : level + 2].max(axis=0)) & (dip > _FAINTEST / 8)
        y, x = np.nonzero(is_peak & (dip < _DARKEST / 4))
        side = 2 * round(5 * _SIGMAS[level]) + 1
        # By the mean of roots, which one strong edge nearby does not sway.
        clarity = dip[y, x] / (cv2.blur(np.sqrt(np.abs(dip)), (side, side))[y, x] ** 2 + 1e-4)
        rows.append(np.column_stack([clarity, np.full(len(y), level), y, x])[clarity > 3])
    every = np.vstack(rows)
    return every[np.argsort(-every[:, 0])[:_MOST_TRIED]].tolist()


def _evidence(logs: Planes, x: float, y: float, sigma: float, clarity: float) -> float:
    """That a round shadow on a smooth ground explains what is there. 0 if it cannot."""
    xs, ys = (x + sigma * _ACROSS)[None], (y + sigma * _DOWN)[None]
    light, red, blue = (cv2.remap(one, xs, ys, cv2.INTER_LINEAR)[0] for one in logs)
    is_seen = ((xs >= 0) & (xs <= logs.shape[2] - 1) & (ys >= 0) & (ys <= logs.shape[1] - 1))[0]
    if not is_seen[_FAR < 2].all():
        return 0
    values, trust = np.column_stack([light, red - blue]), is_seen.astype(float)
    for _ in range(3):  # A cloud's edge, or a branch, some way off should not count against it.
        trusted = _TERMS.T * trust
        weights = np.linalg.solve(trusted @ _TERMS, trusted @ values)
        left = values - _TERMS @ weights
        usual = 4 * np.median(np.abs(left[is_seen, 0])) + 1e-4
        trust = is_seen / (1 + (_FAR > 2.2) * (left[:, 0] / usual) ** 2) ** 2
    depth, tint = -_TERMS[_FAR < 0.8, :2].mean(axis=0) @ weights[:2]
    unevenness, patchiness = np.sqrt(np.average(left**2, axis=0, weights=trust))
    is_colorless = abs(tint) < 0.004 + 0.3 * depth + patchiness
    is_plain = unevenness < min(0.03, depth / 5) and np.median(light) > np.log(_DIMMEST)
    is_a_shadow = np.abs(left[_FAR < 3, 0]).max() < 0.02 + depth / 8 + 2 * unevenness
    if not (_FAINTEST < depth < _DARKEST and is_colorless and is_plain and is_a_shadow):
        return 0
    signs = (
        (clarity, 6.45),
        (min(sigma, 6.8), 4),  # Grain and a JPEG's blocks make small dips.
        (depth, 0.85),
        (unevenness + 5e-4, -2.15),
        (np.hypot(*weights[4:6, 0]) / depth + 0.05, -1.5),
        (abs(tint) / depth + 0.1, -1.3),
        ((_TERMS[:, 9:] @ weights[9:, 0]).std() + 2e-3, -1),
    )
    return float(sum(weight * np.log(sign) for sign, weight in signs))
