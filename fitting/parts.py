"""Fits resources/fitted/parts.npz, which tells the parts of people that parts.json outlines.

Twelve faces are enough, since each is shown turned, mirrored, relit, and at many sizes.
"""

import json
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
import skimage.data
from everyday import CREDIT, described, photos

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.filters import blur, dilate, resized
from darkroom.methods.things.description import Description
from darkroom.methods.things.parsing import (
    CELLS,
    CLASSES,
    FINE_SIDE,
    NUMBERS,
    OF_A_FACE,
    layers,
    near_a_face,
    parsed,
    signs,
    softmax,
)

HERE = Path(__file__).parent
LABELS = json.loads((HERE / "parts.json").read_bytes())
UNKNOWN, SIDE = len(CLASSES), 448
VIEWS, CROWDS, EMPTY, FOLDS, STEPS = 16, 24, 30, 4, 4000


def drawn(parts: dict[str, str]) -> Array:
    classes = np.zeros((512, 512), np.uint8)
    for part, outlines in parts.items():
        for outline in outlines.split(";"):
            corners = np.array([corner.split(",") for corner in outline.split()], np.int32)
            cv2.fillPoly(classes, [corners], (*CLASSES, "unknown").index(part))
    eyes = (classes == CLASSES.index("eyes")).astype(np.uint8)  # Less the lashes.
    classes[eyes > cv2.erode(eyes, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3)))] = (
        CLASSES.index("face")
    )
    return classes


def made_up(pixels: Pixels, classes: Array, chance: np.random.Generator) -> Pixels:
    """With eyeliner, shadow, lipstick and paler brows, each now and then. Few of them wear any."""
    eyes, lips, brows, face = (
        classes == CLASSES.index(one) for one in ("eyes", "lips", "brows", "face")
    )
    width, rgb = face.sum() ** 0.5, pixels.astype(np.float32)

    def lay(where: Array, color: Array, most: float) -> None:
        share = where.clip(0, 1)[..., None] * chance.uniform(0, most) * (chance.random() < 0.7)
        rgb[:] += share * (color - rgb)

    for reach, above in ((0.035, 0.02), (0.012, 0.004)):
        near = blur(eyes.astype(np.float32), reach * width * chance.uniform(0.6, 1.4))
        shade = rgb * chance.uniform(0.05, 0.5) * chance.uniform(0.8, 1.2, 3)
        lay(
            np.roll(5 * near, -round(above * width), axis=0) * blur(face.astype("f4"), 0.6),
            shade,
            1.0,
        )
    lay(blur(lips.astype(np.float32), 0.8), rgb * (0.9, 0.35, 0.45), 1.0)
    lay(blur(brows.astype(np.float32), 2), np.median(rgb[face], axis=0), 0.6)
    return rgb.astype(np.uint8)


def varied(
    pixels: Pixels, classes: Array, behind: Pixels, width: float, chance: np.random.Generator
) -> tuple[Pixels, Array]:
    """`width` is the share of the view that the face then spans."""
    x, y, across, down = cv2.boundingRect((classes == CLASSES.index("face")).astype(np.uint8))
    centre = x + across / 2, y + down / 2
    turn = cv2.getRotationMatrix2D(
        centre, chance.normal(0, 10), width * SIDE / (across * down) ** 0.5
    )
    turn[:, 2] += SIDE * chance.normal(0.5, 0.05, 2) - centre
    pixels = made_up(pixels, classes, chance)
    pixels = cv2.GaussianBlur(
        pixels, (0, 0), 0.3 / min(np.hypot(*turn[0, :2]), 1) * chance.uniform(1, 2)
    )
    view, labels = cv2.resize(behind, (SIDE, SIDE)), np.zeros((SIDE, SIDE), np.uint8)
    cv2.warpAffine(pixels, turn, (SIDE, SIDE), view, cv2.INTER_LINEAR, cv2.BORDER_TRANSPARENT)
    cv2.warpAffine(classes, turn, (SIDE, SIDE), labels, cv2.INTER_NEAREST, cv2.BORDER_TRANSPARENT)
    grey, way = view.mean(axis=2, keepdims=True), chance.choice([-1, 1])
    rgb = (grey + chance.choice([0, 0.6, 1, 1, 1]) * (view - grey)) * chance.uniform(0.85, 1.15, 3)
    rgb = 255 * (rgb.clip(0, 255) / 255) ** np.exp(chance.normal(0, 0.3))
    return rgb[:, ::way].astype(np.uint8), labels[:, ::way]


def views() -> Iterator[tuple[Pixels, Array]]:
    chance, everyday = np.random.default_rng(0), photos()
    people = json.loads((HERE / "labels.json").read_bytes())["people"]
    peopled = {*people["outlines"], *people["unsure"].split()}
    empty = [pixels for name, pixels in everyday.items() if name not in peopled]
    everyday["astronaut"] = cv2.resize(skimage.data.astronaut()[:256, 96:352], (512, 512))
    faces = [(everyday[name], drawn(parts)) for name, parts in LABELS.items() if name != "about"]

    def one(face: tuple[Pixels, Array], least: float, most: float) -> tuple[Pixels, Array]:
        return varied(
            *face, empty[chance.integers(len(empty))], chance.uniform(least, most), chance
        )

    for face in faces * VIEWS:
        yield one(face, 0.33, 0.62)
    for count in (2, 3, 4) * (CROWDS // 3):
        crowd = [one(faces[at], 0.25, 0.6) for at in chance.integers(len(faces), size=count**2)]
        pixels, labels = (
            np.vstack([np.hstack(part[row::count]) for row in range(count)])
            for part in zip(*crowd, strict=True)
        )
        yield cv2.resize(pixels, (SIDE, SIDE), interpolation=cv2.INTER_AREA), labels
    for at in chance.choice(len(empty), EMPTY, replace=False):
        yield empty[at], np.zeros((SIDE, SIDE), np.uint8)


Seen = tuple[Pixels, Array, Description]


def patch_numbers(seen: list[Seen], steps: int) -> list[Array]:
    """From a patch's features to the class of each of its cells."""
    targets = []
    for _, labels, photo in seen:
        (columns, rows), nearest = photo.grid, cv2.INTER_NEAREST_EXACT
        cells = cv2.resize(labels, (CELLS * columns, CELLS * rows), interpolation=nearest)
        targets.append(
            cells.reshape(rows, CELLS, columns, CELLS).swapaxes(1, 2).reshape(-1, CELLS**2)
        )
    inputs, wanted = np.concatenate([one.features for *_, one in seen]), np.concatenate(targets)
    # Patches that hold an edge, or a small part, are shown more often.
    interest = 1 + (np.ptp(wanted, axis=1) > 0) + 2 * (wanted > CLASSES.index("face")).any(axis=1)
    gain = np.float32(inputs.shape[1] ** 0.5)
    first, second = fitted(gain * inputs, wanted, interest, 192, 0.7, steps)
    first[:-1] *= gain
    return [first, second]


def pixel_numbers(seen: list[Seen]) -> list[Array]:
    """Each face is parsed by numbers that have not seen it, so that the faults are real ones."""
    chance, inputs, targets = np.random.default_rng(0), [], []
    for fold in range(FOLDS):
        numbers = patch_numbers(
            [one for at, one in enumerate(seen) if at % FOLDS != fold], STEPS // 3
        )
        for pixels, labels, photo in seen[fold::FOLDS]:
            chances = resized(parsed(photo, numbers), (FINE_SIDE,) * 2)
            wanted = cv2.resize(labels, (FINE_SIDE,) * 2, interpolation=cv2.INTER_NEAREST_EXACT)
            # By the chances alone, since choosing by the truth would bias the fit.
            interest = near_a_face(chances) * (
                1 + 8 * dilate(chances[OF_A_FACE.start + 1 :].sum(axis=0), 3)
            )
            places = chance.choice(
                interest.size, 3000, p=interest.ravel().astype(float) / interest.sum(dtype=float)
            )
            inputs.append(signs(chances, pixels / 255, *np.divmod(places, FINE_SIDE)))
            targets.append(wanted.ravel()[places, None])
    every = np.concatenate(targets)
    return fitted(np.concatenate(inputs), every, np.ones(len(every)), 96, 0.15, 3 * STEPS)


def fitted(
    inputs: Array, targets: Array, interest: Array, width: int, noise: float, steps: int
) -> list[Array]:
    """Two layers, by Adam."""
    chance = np.random.default_rng(0)
    shapes = (inputs.shape[1] + 1, width), (width + 1, targets.shape[1] * len(CLASSES))
    numbers = [chance.normal(0, shape[0] ** -0.5 / 2, shape).astype(np.float32) for shape in shapes]
    means, squares = ([np.zeros_like(one) for one in numbers] for _ in range(2))
    for step, batch in enumerate(
        chance.choice(len(inputs), (steps, 384), p=interest / interest.sum())
    ):
        features = inputs[batch] + noise * chance.standard_normal(
            (384, inputs.shape[1]), np.float32
        )
        hidden, scores = layers(features, *numbers)
        wanted = np.eye(UNKNOWN + 1, UNKNOWN, dtype=np.float32)[targets[batch]]
        errors = (softmax(scores.reshape(wanted.shape)) - wanted) * (
            targets[batch, :, None] < UNKNOWN
        )
        errors = errors.reshape(len(batch), -1)
        inner = errors @ numbers[1][:-1].T * (hidden > 0)
        pace = 0.002 * min(step / 50, 1 - step / steps)
        for at, (below, above) in enumerate(((features, inner), (hidden, errors))):
            slope = np.vstack([below.T @ above, above.sum(axis=0)])
            means[at] += 0.1 * (slope - means[at])
            squares[at] += 0.01 * (slope * slope - squares[at])
            numbers[at] -= pace * (means[at] / (np.sqrt(squares[at]) + 1e-6) + 0.3 * numbers[at])
    return numbers


if __name__ == "__main__":
    shown = [(*view, described(np.ascontiguousarray(view[0]))) for view in views()]
    both = patch_numbers(shown, STEPS) + pixel_numbers(shown[: VIEWS * (len(LABELS) - 1)])
    credit = f"{CREDIT} and NASA's astronaut, model-labelled"
    np.savez_compressed(NUMBERS, *(one.astype(np.float16) for one in both), credit=credit)
