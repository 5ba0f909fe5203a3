"""A smooth first guess at a hole, in which horizons and other edges carry on.

Lines run through each cell to the rim, and their ends vote on what the cell is. A small network
of our own reads the rim, and says how much each vote counts. `fitting/bridges.py` fits it.
"""

from collections.abc import Callable, Sequence
from functools import cache
from types import ModuleType
from typing import Any, NamedTuple

import cv2
import numpy as np

from darkroom.files.resources import RESOURCES
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.filters import blur, dilate, resized, spread
from darkroom.imaging.geometry import Size
from darkroom.imaging.jit import keep_plain, kernel
from darkroom.vision.runtime import Graph, Program, Value

NETWORK = RESOURCES / "fitted" / "bridges.safetensors"
_DEPTH, _MARGIN = 12, 20
"""In cells: the holes that it was fitted on, and how much of their surroundings it reads."""
SEEN, WAVES, KINDS, CLUES = 5, 9, 5, 10
"""It sees colour and texture. At each cell it says which ways the edges run, what kind of surface
lies there, and how the colour and texture should be corrected."""
LAYERS = {"fine": 1, "middle": 1, "coarse": 3, "middle_again": 2, "fine_again": 1}
_CELL = 8
"""The side of a cell of its coarsest layers."""
_MOST_LINES, _AT_ONCE = 150_000, 1024
_ONE_SURFACE = 17.0
"""In ΔE. Colours that are further apart are not mixed."""


class Guesses(NamedTuple):
    soft: Planes
    """Where it is unsure which surface a cell is of, it mingles them."""
    crisp: Planes
    """It takes the likelier one."""


class Evidence(NamedTuple):
    seen: Planes
    """What the network reads."""
    calm: Planes
    """The features that the rim votes with, less `mean` and in units of `contrast`."""
    mean: Array
    contrast: float


def evidence(features: Planes, hole: Array, on_photo: Array) -> Evidence:
    known = (on_photo & ~hole).astype(np.float32)
    filled = np.where(hole, spread(features, known), features)
    mean = filled[:, hole].mean(axis=1)[:, None, None]
    near = on_photo & (dilate(hole.astype(np.uint8), 4) > 0)
    contrast = float(np.sqrt(((filled - mean)[:SEEN, near] ** 2).sum(axis=0).mean())) + 3
    filled = (filled - mean) * on_photo / contrast
    calm = blur(filled * known, 0.65) / (blur(known, 0.65) + 1e-6)
    return Evidence(np.concatenate([filled[:SEEN], [hole, on_photo]]), calm, mean, contrast)


def guesses_at(features: Planes, hole: Array, depth: float) -> Guesses:
    """Over all of the window, at the size that the network knows. `depth` is the hole's."""
    shrink = max(depth / _DEPTH, 1)
    size = max(round(hole.shape[1] / shrink), 1), max(round(len(hole) / shrink), 1)
    small, inside = shrunken(features, hole, size)
    x, y, width, height = cv2.boundingRect(dilate(inside.astype(np.uint8), _MARGIN))
    box, guesses = np.s_[y : y + height, x : x + width], np.array([small, small])
    guesses[:, :, *box] = _bridged(small[:, *box], inside[box])
    return Guesses(*guesses)


def shrunken(features: Planes, hole: Array, size: Size) -> tuple[Planes, Array]:
    """A cell that is partly known is known, for the last of the rim says most."""
    known = resized((~hole).astype(np.float32), size)
    return resized(features * ~hole, size) / np.maximum(known, 1e-3), known < 0.1


def _bridged(features: Planes, hole: Array) -> Array:
    height, width = hole.shape
    spare = (0, -height % _CELL), (0, -width % _CELL)
    inside, on_photo = np.pad(hole, spare), np.pad(np.ones_like(hole), spare)
    found = evidence(np.pad(features, ((0, 0), *spare)), inside, on_photo)
    read, weigh = _network()
    (said,) = read(found.seen[None])
    said, calm = (one.reshape(len(one), -1).T.copy() for one in (said[0], found.calm))
    cells = np.flatnonzero(inside)
    count = 2 * int(np.clip(_MOST_LINES // len(cells) // 2, 4, 16))
    turns = np.linspace(0, np.pi, count, endpoint=False, dtype=np.float32)
    values = np.zeros((2, len(cells), len(features)), np.float32)
    for start in range(0, len(cells), _AT_ONCE):
        own = cells[start : start + _AT_ONCE]
        ends, far = line_ends(inside, on_photo, own, np.tile(turns, (len(own), 1)))
        votes, theirs = calm[ends], said[ends]
        odds = log_odds(np, weigh, said[own], theirs, votes[..., :SEEN], far, waves(turns))
        votes[..., :SEEN] += theirs[..., -SEEN:]
        counted = _counted(
            votes.reshape(len(own), 2 * count, -1),
            odds.reshape(len(own), -1),
            _ONE_SURFACE / found.contrast,
        )
        counted[0, :, :SEEN] += said[own, -SEEN:]
        values[:, start : start + _AT_ONCE] = counted * (far.max(axis=(1, 2)) > 0)[:, None]
    guesses = np.array([features, features])
    guesses[:, :, hole] = values.transpose(0, 2, 1) * found.contrast + found.mean[..., 0]
    return guesses


def waves(turns: Array) -> Array:
    """How edges run is said as a sum of these, so that it can be read in any direction."""
    angles = turns[..., None] * np.arange(0, WAVES, 2, dtype=np.float32)
    return np.concatenate([np.cos(angles), np.sin(angles[..., 1:])], axis=-1)


def log_odds(
    xp: ModuleType, weigh: Callable[[Any], Any], own: Any, theirs: Any, votes: Any, far: Any,
    ways: Any,
) -> Any:  # fmt: skip
    """Of each cell's each line's two ends. `xp` is NumPy here, and PyTorch when it is fitted."""

    def apart(first: Any, second: Any) -> Any:
        return xp.log(((first - second) ** 2).sum(-1) + 0.01) / 2 + 1

    def of_both(ends: Any) -> Any:
        return apart(ends[..., :1, :], ends[..., 1:, :]) * both

    both = xp.ones_like(far) * (far[..., :1] * far[..., 1:] > 0)
    own, ways, kind = own[:, None, None], 2 * ways[..., None, :], slice(WAVES, WAVES + KINDS)
    length = xp.log(far + 0.5) - 2
    each = length, (theirs[..., :WAVES] * ways).sum(-1), apart(theirs[..., kind], own[..., kind])
    clues: Sequence[Any] = (
        *each,
        *(xp.flip(one, (-1,)) * both for one in each),
        both,
        of_both(votes),
        of_both(theirs[..., kind]),
        (own[..., :WAVES] * ways).sum(-1) * xp.ones_like(far),
    )
    scores = weigh(xp.stack(clues, -1).reshape(-1, CLUES)).reshape(far.shape)
    return 3 * scores - length - 99 * (far == 0)


@kernel
def line_ends(hole: Array, on_photo: Array, cells: Array, turns: Array) -> tuple[Array, Array]:
    """Where each line meets the rim, flat, and how far off. That is 0 if it leaves the photo."""
    keep_plain()
    height, width = hole.shape
    ends = np.zeros((len(cells), turns.shape[1], 2), np.int64)
    lengths = np.zeros(ends.shape, np.float32)
    for n in range(len(cells)):
        for line in range(turns.shape[1]):
            dx, dy = np.cos(turns[n, line]), np.sin(turns[n, line])
            for end in range(2):
                for far in range(1, 400):
                    way = far * (2 * end - 1)
                    x = int(cells[n] % width + way * dx + 1.5) - 1
                    y = int(cells[n] // width + way * dy + 1.5) - 1
                    if not (0 <= x < width and 0 <= y < height and on_photo[y, x]):
                        break
                    if not hole[y, x]:
                        ends[n, line, end], lengths[n, line, end] = y * width + x, far
                        break
    return ends, lengths


def _counted(votes: Array, odds: Array, one_surface: float) -> Array:
    """Their mean, and then one that leans to the colour which most of them have."""
    weights = np.exp(np.maximum(odds - odds.max(axis=1, keepdims=True), -40))

    def mean(weights: Array) -> Array:
        return (weights[:, None] @ votes)[:, 0] / weights.sum(axis=1, keepdims=True)

    soft = crisp = mean(weights)
    for _ in range(4):
        apart = votes[..., :3] - crisp[:, None, :3]
        crisp = mean(weights / (1 + np.einsum("nvc,nvc->nv", apart, apart) / one_surface**2) ** 2)
    return np.array([soft, crisp])


@cache
def _network() -> tuple[Program, Callable[[Array], Array]]:
    """The part that reads a picture, and the part that weighs a vote."""

    def through(value: Value, name: str) -> Value:
        for number in range(LAYERS[name]):
            value += value.convolved(f"{name}.{number}", pads=[1] * 4).op("Relu")
        return value

    def halved(value: Value, name: str) -> Value:
        return through(value.convolved(f"to_{name}", strides=(2, 2), pads=[1] * 4).op("Relu"), name)

    def doubled(value: Value) -> Value:
        return value.op("Resize", np.zeros(0), np.array([1, 1, 2, 2]), mode="linear")

    graph = Graph(NETWORK)
    fine = halved(graph.input(), "fine")
    middle = halved(fine, "middle")
    middle += doubled(halved(middle, "coarse").convolved("from_coarse"))
    fine += doubled(through(middle, "middle_again").convolved("from_middle"))
    said = doubled(through(fine, "fine_again").convolved("last", pads=[1] * 4))
    second = Graph(NETWORK)
    weigh = second.compiled(second.input().linear("clues").op("Relu").linear("score"), threads=1)
    return graph.compiled(said, threads=1), lambda clues: weigh(clues)[0]
