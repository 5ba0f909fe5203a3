"""Fits resources/fitted/probes.json, which tells the kinds of thing that labels.json outlines.

The outlines are rough, and are snapped to each photo's features and colours. A kind that has
been fitted keeps its numbers, since released edits rely on them. Delete it to fit it again.
"""

import json
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from everyday import CREDIT, described, photos, scene_of

from darkroom.imaging.arrays import Array, Pixels, Plane
from darkroom.imaging.filters import blur, resized
from darkroom.methods.regions.guide import colors
from darkroom.methods.things.likeness import relearnt
from darkroom.methods.things.probes import PROBES
from darkroom.methods.things.votes import swayed

LABELS = json.loads((Path(__file__).parent / "labels.json").read_bytes())
FITTED = json.loads(PROBES.read_bytes())["weights"]
SIDE = 192
Masks = dict[str, Plane]
"""For each photo: 1 on the kind, -1 off it, and 0 where that is not known."""


def with_ones(features: Array) -> Array:
    return np.column_stack([features, np.ones(len(features), np.float32)])


def logistic(inputs: Array, labels: Array, stiffness: float) -> Array:
    """Newton's method. The weights give half the log odds, so that their tanh is the belief."""
    known = np.abs(labels) > 0.2
    inputs, labels = inputs[known], labels[known]
    # A rare kind counts for more, or the fit would seldom say yes.
    shares = np.where(labels > 0, np.sqrt((labels < 0).sum() / (labels > 0).sum()) / 1.5, 1)
    ridge = stiffness * np.diag([*np.ones(inputs.shape[1] - 1), 1e-3])
    weights = np.zeros(inputs.shape[1], np.float32)
    for _ in range(7):
        belief = np.tanh(inputs @ weights)
        scaled = inputs * np.sqrt(shares * (1 - belief**2)).astype(np.float32)[:, None]
        slope = (shares * (labels - belief)).astype(np.float32) @ inputs - ridge @ weights
        weights += np.linalg.solve(scaled.T @ scaled + ridge, slope).astype(np.float32)
    return weights


def mask_of(kind: str, name: str, pixels: Pixels) -> Plane:
    labels, drawn = LABELS[kind], np.full((SIDE, SIDE), -1, np.float32)
    if name not in labels["outlines"]:
        return drawn * (name not in labels["unsure"].split())
    for outline in labels["outlines"][name].split(";"):
        corners = np.array([corner.split(",") for corner in outline.split()], float)
        cv2.fillPoly(drawn, [np.round(corners * SIDE / 100).astype(np.int32)], 1)
    if kind in ("hair", "foliage"):  # Their gaps count too, so they are not snapped away.
        return drawn
    photo = described(pixels)
    scores = relearnt(
        photo, resized(drawn, photo.grid).ravel(), np.zeros(len(photo.features), bool)
    )
    odds = resized(photo.plane(scores), (SIDE, SIDE)) + 2 * blur(drawn, 4)
    return np.sign(swayed(odds, colors(scene_of(pixels), SIDE), 12, 3))


def views(pictures: dict[str, Pixels], masks: list[Masks]) -> Iterator[tuple[Pixels, Array]]:
    """Each photo as it is, then cropped and recoloured, and small among others."""
    chance = np.random.default_rng(0)
    wholes = [
        np.dstack([pixels, *(resized(mask[name], pixels.shape[1::-1]) for mask in masks)])
        for name, pixels in pictures.items()
    ]

    def parted(layers: Array) -> tuple[Pixels, Array]:
        return layers[..., :3].clip(0, 255).astype(np.uint8), np.moveaxis(layers[..., 3:], -1, 0)

    for whole in wholes:
        yield parted(whole)
        width, height = chance.permutation([512, 340])
        left, top = chance.integers(0, (513 - width, 513 - height))
        crop = whole[top : top + height, left : left + width][:, ::-1].copy()
        grey, colorfulness = crop[..., :3].mean(2, keepdims=True), chance.choice([0, 0.5, 1])
        rgb = (grey + colorfulness * (crop[..., :3] - grey)) * chance.uniform(0.85, 1.2, 3)
        crop[..., :3] = 255 * (rgb / 255) ** chance.uniform(0.6, 1.6)
        yield parted(crop)
    for _ in range(80):
        a, b, c, d = (wholes[index] for index in chance.choice(len(wholes), 4, replace=False))
        yield parted(np.vstack([np.hstack([a, b]), np.hstack([c, d])]))


def all_masks(pictures: dict[str, Pixels]) -> dict[str, Masks]:
    return {
        kind: {name: mask_of(kind, name, pixels) for name, pixels in pictures.items()}
        for kind in LABELS
        if kind != "about" and kind not in FITTED
    }


def fit(pictures: dict[str, Pixels], masks: dict[str, Masks], stiffness: float = 20) -> None:
    inputs, labels = [], []
    for pixels, planes in views(pictures, list(masks.values())):
        photo = described(pixels)
        inputs.append(with_ones(photo.features))
        labels.append(resized(np.ascontiguousarray(planes), photo.grid).reshape(len(masks), -1))
    every = np.concatenate(inputs)
    weights = FITTED | {
        kind: logistic(every, row, stiffness).astype(float).round(3).tolist()
        for kind, row in zip(masks, np.concatenate(labels, axis=1), strict=True)
    }
    PROBES.write_text(json.dumps({"credit": f"{CREDIT}, model-labelled", "weights": weights}))


if __name__ == "__main__":
    everyday = photos()
    if unfitted := all_masks(everyday):
        fit(everyday, unfitted)
