"""Fits resources/fitted/judge.json, which tells a filled hole from what was really there.

It needs no labels: each hole is cut from a photo and filled, in one manner after another.
"""

import json

import cv2
import numpy as np
from everyday import CREDIT, photos, scene_of

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.filters import dilate
from darkroom.imaging.geometry import View
from darkroom.imaging.parallel import parallel_map
from darkroom.methods.remove.filling import Site
from darkroom.methods.remove.holes import Hole
from darkroom.methods.remove.judging import JUDGE, features_in, with_fill
from darkroom.methods.remove.manners import MANNERS
from darkroom.methods.remove.preparing import Task

HOLES_A_PHOTO, STIFFNESS = 2, 0.1
Pair = tuple[Array, Array]
"""The features of a hole's patches, as they were and as they are filled."""


def blob(shape: tuple[int, ...], chance: np.random.Generator) -> Array:
    drawn, radius = np.zeros(shape, np.uint8), chance.uniform(35, 75)
    middle = chance.integers(80, np.subtract(shape[::-1], 80))
    for _ in range(3):
        centre = (middle + chance.normal(0, radius / 3, 2)).astype(int).tolist()
        axes = int(radius), int(radius * chance.uniform(0.3, 0.7))
        cv2.ellipse(drawn, centre, axes, chance.uniform(0, 180), 0, 360, 1, -1)
    return drawn


def hole_in(pixels: Pixels, chance: np.random.Generator) -> Hole:
    """One that is like its rim, or the judge would learn that real holes have things in them."""
    calm = cv2.GaussianBlur(pixels, (0, 0), 3).astype(np.float32)

    def oddness(drawn: Array) -> float:
        inside, rim = calm[drawn > 0][::40], calm[dilate(drawn, 12) > drawn][::20]
        nearest = np.linalg.norm(inside[:, None] - rim, axis=2).min(axis=1)
        return float(nearest.mean() / (inside.std(axis=0).mean() + 6))

    drawn = min((blob(pixels.shape[:2], chance) for _ in range(4)), key=oddness)
    hole = Hole.within(View.whole((pixels.shape[1], len(pixels))), drawn > 0)
    assert hole is not None
    return hole


def pair_from(pixels: Pixels, seed: int) -> Pair:
    chance, scene = np.random.default_rng(seed), scene_of(pixels)
    site = Site(scene, Task(hole_in(pixels, chance), [], [], None))
    fill = site.filled(MANNERS[seed % len(MANNERS)])
    real, filled = (
        features_in(fill.hole, rgb, site.window, scene.check)
        for rgb in (site.rgb, with_fill(site.rgb, site.window, fill))
    )
    return real, filled


def fitted(pairs: list[Pair]) -> Array:
    """Ridge regression to -1 and 1. The last weight is the offset."""
    real, filled = map(np.vstack, zip(*pairs, strict=True))
    inputs, labels = np.vstack([real, filled]), np.repeat([-1, 1], len(real))
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
    inputs = (inputs - mean) / spread
    system = inputs.T @ inputs + STIFFNESS * len(inputs) * np.eye(len(mean))
    weights = np.linalg.solve(system, inputs.T @ labels) / spread
    return np.append(weights, -mean @ weights)


def main() -> None:
    pictures = [one for one in photos().values() for _ in range(HOLES_A_PHOTO)]
    pairs = parallel_map(lambda seed: pair_from(pictures[seed], seed), range(len(pictures)))
    split = len(pairs) // 4 // HOLES_A_PHOTO * HOLES_A_PHOTO
    trial = fitted(pairs[split:])[:-1]
    told = np.mean([np.mean((filled - real) @ trial) > 0 for real, filled in pairs[:split]])
    print(f"On photos that it was not fitted on, it tells {told:.0%} of the fills.")
    JUDGE.write_text(json.dumps({"credit": CREDIT, "weights": fitted(pairs).round(5).tolist()}))


if __name__ == "__main__":
    main()
