"""Fits resources/fitted/grades.json, with which Match guesses the grade that a model wears.

    python fitting/grades.py            # on every grade of the corpus
    python fitting/grades.py FOLDER     # once without each film family

Crops of everyday photos are put through real and made-up grades, and a small network learns to
tell the controls from their statistics. Those in FOLDER are for measuring on unseen grades.
"""

import json
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
from everyday import CORPUS, CREDIT, photos

from darkroom.files.color.luts import cube_of, read_lut
from darkroom.imaging.arrays import Array
from darkroom.imaging.color import lab_of_srgb
from darkroom.methods.grade.colors import graded
from darkroom.methods.grade.table import looked_up
from darkroom.methods.match.estimate import ESTIMATOR, SAMPLES, Layers, statistics, with_neighbours
from darkroom.methods.match.fit import PARTS, SIZE, controls_of, fitted, slopes

EXAMPLES, HIDDEN, EPOCHS, BATCH = 140_000, 160, 12, 256
FAMILIES = (
    "fp-100c", "px-70", "669", "portra", "superia|fuji_\\d", "fuji35|kodak23", "fade",
    "golden|sunny|summer|warm", "vibrant|vivid|crome|velvia", "",
)  # fmt: skip
FOLDS = len(FAMILIES)
NOISE, DECAY = 0.04, 0.7
KEY_AND_CONTRAST = np.array([[0.5, 0.9, 1, 0.9, 0.5], [-0.7, -1, 0, 1, 0.7]])


def crop_of(picture: Array, count: int, chance: np.random.Generator) -> Array:
    sides = chance.integers(200, 513, 2)
    places = np.array([chance.integers(0, n, count) + chance.integers(513 - n) for n in sides])
    rows, columns = with_neighbours(places, picture.shape, chance)
    colors = picture[rows, columns].T / np.float32(255)
    if chance.random() < 0.8:  # Many of the photos have a fade of their own, which is a grade too.
        low, high = np.percentile(picture[::8, ::8], [0.1, 99.9], axis=(0, 1))[..., None] / 255
        low, high = np.minimum(low, 0.2), np.maximum(high, 0.85)
        colors = ((colors - low) / (high - low)).clip(0, 1)
    return colors ** np.exp(chance.normal(0, 0.15))


def example(seed: int) -> tuple[Array, Array, int]:
    pictures, cubes, vectors, folds = material()
    chance = np.random.default_rng(seed)
    # Parts of several photos make new subjects, which so few photos lack.
    counts = chance.multinomial(
        SAMPLES // 2, chance.dirichlet(np.ones(chance.choice([1, 1, 2, 3])))
    )
    colors = np.hstack(
        [crop_of(pictures[chance.integers(len(pictures))], n, chance) for n in counts]
    )
    # Small families count for as much as large ones.
    used = [chance.choice(np.flatnonzero(folds == fold)) for fold in chance.integers(FOLDS, size=2)]
    kind, amount = chance.random(), chance.uniform(0.7, 1.15)
    if kind < 0.05:
        vector, used = np.zeros(SIZE), []
    elif kind < 0.35:
        vector, used = amount * vectors[used[0]], used[:1]
        colors = colors + amount * (looked_up(colors, cubes[used[0]]) - colors)
    else:
        if kind < 0.72:
            vector = (made_up if kind < 0.5 else shuffled)(*vectors[used], chance)
        else:
            vector, used = curves_only(chance), []
        colors = graded(colors, controls_of(vector))
    seen = statistics(np.round(255 * colors.clip(0, 1)).astype("f4") / 255)
    return seen, vector, sum({1 << folds[number] for number in used})


def made_up(tones: Array, hues: Array, chance: np.random.Generator) -> Array:
    """One grade's tones and another's hues, with casts and saturation that neither has."""
    points, master, *_ = np.split(tones * chance.uniform(0.2, 1.2), PARTS)
    _, _, channels, tints, mixer = np.split(hues * chance.uniform(0, 1), PARTS)
    channels = channels.reshape(3, -1)
    shared = channels.mean(axis=0)
    if chance.random() < 0.6:
        channels = shared + (channels - shared)[chance.permutation(3)] * chance.choice([-1, 1])
        tints = chance.normal(0, 0.2, 6) + np.tile(chance.normal(0, 0.15, 2), 3)
    channels = channels + chance.normal(0, 0.06, (3, 2)) @ [
        np.linspace(1, 0, 5),
        np.linspace(0, 1, 5),
    ]
    mixer = mixer + chance.normal(0, 0.1, 24) + np.repeat([0, chance.normal(0, 0.22), 0], 8)
    master = master + chance.normal(0, 0.1, 2) @ KEY_AND_CONTRAST
    points = points + chance.normal(0, 0.1, 2)
    return np.concatenate([points, master, channels.ravel(), tints, mixer]).clip(-1, 1)


def shuffled(first: Array, second: Array, chance: np.random.Generator) -> Array:
    """Each group of controls is its own mixture of two grades."""
    shares = chance.normal(0.45, 0.45, (2, 7)).repeat([2, 5, 15, 6, 8, 8, 8], axis=1)
    return (shares[0] * first + shares[1] * second).clip(-1, 1)


def curves_only(chance: np.random.Generator) -> Array:
    """From no real grade, so that the network learns to read a cast and not to know a film."""
    fade, dim = np.abs(chance.normal(0, [0.3, 0.25])) * (chance.random(2) < [0.7, 0.6])
    channels = fade * np.array([1, 0.6, 0.3, 0.1, 0]) - dim * np.array([0, 0.05, 0.2, 0.55, 1])
    bends = [[1, 0.7, 0.3, 0.1, 0], [0, 0.1, 0.3, 0.7, 1], [0, 0.8, 1, 0.8, 0], [0, -1, 0, 1, 0]]
    casts = chance.uniform(0.3, 1.5) * chance.normal(0, [0.1, 0.1, 0.1, 0.07], (3, 4)) @ bends
    master = chance.normal([0.05, 0.12], [0.2, 0.17]) @ KEY_AND_CONTRAST
    mixer = chance.normal(0, 0.15, 24) + np.repeat([0, chance.normal(-0.08, 0.25), 0], 8)
    parts = chance.normal(0, 0.1, 2), master, (channels + casts).ravel(), np.zeros(6), mixer
    return np.concatenate(parts).clip(-1, 1)


def trained(inputs: Array, targets: Array, metric: Array) -> Layers:
    """By Adam, for the least error in ΔE as a share of the grade's own. `metric` gives that ΔE."""
    chance, mean, spread = np.random.default_rng(0), inputs.mean(axis=0), inputs.std(axis=0) + 0.05
    inputs, targets = (inputs - mean) / spread, targets @ metric / 10
    shares = 1 / (np.linalg.norm(targets, axis=1, keepdims=True) + 0.5)
    shapes = (inputs.shape[1], HIDDEN), (1, HIDDEN), (HIDDEN, SIZE), (1, SIZE)
    values = [chance.normal(0, 0.03, shape).astype(np.float32) for shape in shapes]
    speeds, squares = [0 * one for one in values], [0 * one + 1e-4 for one in values]
    steps = EPOCHS * len(inputs) // BATCH
    for step in range(steps):
        batch, (first, lift, second, bias) = chance.integers(len(inputs), size=BATCH), values
        # Noise keeps it from learning the photos by heart.
        noisy = inputs[batch] + NOISE * chance.standard_normal((BATCH, len(first)), np.float32)
        hidden = np.maximum(noisy @ first + lift, 0)
        miss = hidden @ second + bias - targets[batch]
        outer = shares[batch] * miss / (np.linalg.norm(miss, axis=1, keepdims=True) + 0.05) / BATCH
        inner = outer @ second.T * (hidden > 0)
        slopes_now = noisy.T @ inner, inner.sum(axis=0), hidden.T @ outer, outer.sum(axis=0)
        for value, speed, square, slope in zip(values, speeds, squares, slopes_now, strict=True):
            speed += 0.1 * (slope - speed)
            square += 0.01 * (slope * slope - square)
            value -= 0.002 * (1 - step / steps) * (speed / (np.sqrt(square) + 1e-8) + DECAY * value)
    first, lift, second, bias = values
    back = 10 * np.linalg.inv(metric)
    return [
        (first / spread[:, None], lift[0] - mean / spread @ first),
        (second @ back, bias[0] @ back),
    ]


def write(path: Path, layers: Layers) -> None:
    stored = [[part.astype(float).round(4).tolist() for part in layer] for layer in layers]
    credit = f"{CREDIT}, under grades by Pat David, Marc Roovers, Juan Melara and others (the same)"
    path.write_text(json.dumps({"credit": credit, "layers": stored}, separators=(",", ":")))


@cache
def usual_colors() -> Array:
    return (
        np.concatenate([one[50::130, 50::170].reshape(-1, 3) for one in photos().values()]).T / 255
    )


@cache
def material() -> tuple[list[Array], list[Array], Array, Array]:
    """The photos, and each real grade's cube, controls and fold."""
    paths, usual = sorted((CORPUS / "grades").glob("*.png")), usual_colors()
    cubes, evenly = [cube_of(read_lut(path)) for path in paths], np.ones(usual.shape[1])
    wanted = (lab_of_srgb(looked_up(usual, cube)) for cube in cubes)
    vectors = np.array([fitted(usual, lab, evenly, np.zeros(SIZE), 0.3) for lab in wanted])
    return list(photos().values()), cubes, vectors, np.array([fold_of(one.stem) for one in paths])


def fold_of(name: str) -> int:
    """A family's members are near twins, so they stay together."""
    return next(i for i, family in enumerate(FAMILIES) if re.search(family, name))


def as_seen(moves: Array, colors: Array) -> Array:
    """Moves in CIELab, weighted about as CIEDE2000 weights them."""
    lightness, a, b = lab_of_srgb(colors)
    chroma, (light, across, up) = np.hypot(a, b) + 1e-3, moves.swapaxes(0, 1)
    outward, around = (across * a + up * b) / chroma, (up * a - across * b) / chroma
    scales = 0.77 + 0.011 * np.abs(lightness - 50), 0.79 + 0.03 * chroma, 0.71 + 0.01 * chroma
    return np.stack([light, outward, around], axis=1) / np.array(scales)


def prepared() -> tuple[Array, Array, Array, Array]:
    """Statistics, controls, a bit for each family that went into them, and the metric."""
    usual = usual_colors()
    jacobian = as_seen(slopes(usual, material()[2].mean(axis=0)), usual).reshape(SIZE, -1)
    metric = np.linalg.cholesky(jacobian @ jacobian.T / usual.shape[1] + 0.5 * np.eye(SIZE))
    with ProcessPoolExecutor() as pool:
        inputs, targets, used = zip(*pool.map(example, range(EXAMPLES), chunksize=500), strict=True)
    return np.array(inputs), np.array(targets, "f4"), np.array(used), metric.astype("f4")


def main(folder: Path | None) -> None:
    inputs, targets, used, metric = prepared()
    if folder is None:
        write(ESTIMATOR, trained(inputs, targets, metric))
    else:
        folder.mkdir(parents=True, exist_ok=True)
        for fold in range(FOLDS):
            kept = used & (1 << fold) == 0
            write(folder / f"{fold}.json", trained(inputs[kept], targets[kept], metric))
        names = {
            path.name: f"{fold_of(path.stem)}.json" for path in (CORPUS / "grades").glob("*.png")
        }
        (folder / "unseen.json").write_text(json.dumps(names))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
