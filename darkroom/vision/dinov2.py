"""The vision model, DINOv2 (Oquab et al. 2024): a plain vision transformer."""

import threading
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels
from darkroom.vision.registry import VISION
from darkroom.vision.runtime import Graph, Program, Value, as_trained, tensor
from darkroom.vision.weights import checked_weights

PATCH, WIDTH = 14, 384
_LAYERS, _MIDWAY, _HEADS = 12, 8, 6
_LAYERS_AT_ONCE = 2
"""The work can be cancelled between them, and the window is not held up while they are built."""
_loading = threading.Lock()


def forward(pixels: Pixels, check: Callable[[], None] = lambda: None) -> Array:
    """Features, (rows, columns, 384), of sRGB from 0 to 1 that is a whole number of patches."""
    return _through(load(), pixels, check)


def midway(pixels: Pixels, check: Callable[[], None]) -> Array:
    """The same from an earlier layer, which knows less of things and more of surfaces."""
    return _through(load()[: 1 + _MIDWAY // _LAYERS_AT_ONCE], pixels, check)


def _through(programs: list[Program], pixels: Pixels, check: Callable[[], None]) -> Array:
    (embed, *layers), (rows, columns) = programs, np.floor_divide(pixels.shape[:2], PATCH).tolist()
    patches = as_trained(pixels).reshape(rows, PATCH, columns, PATCH, 3).transpose(0, 2, 4, 1, 3)
    (tokens,) = embed(patches.reshape(1, rows * columns, -1), _places(rows, columns))
    for run in layers:
        check()
        (tokens,) = run(tokens)
    return tokens[0, 1:].reshape(rows, columns, WIDTH)


def load() -> list[Program]:
    with _loading:
        return _programs(checked_weights(VISION))


@lru_cache(1)
def _programs(weights: Path) -> list[Program]:
    graph = Graph(weights)
    patches = graph.input().linear("embeddings.patch_embeddings.projection")
    tokens = graph.node("Concat", [graph.weight("embeddings.cls_token"), patches], axis=1)
    programs = [graph.compiled(tokens + graph.input())]
    for first in range(0, _LAYERS, _LAYERS_AT_ONCE):
        tokens = (graph := Graph(weights)).input()
        for number in range(first, first + _LAYERS_AT_ONCE):
            tokens = _layer(tokens, f"encoder.layer.{number}")
        is_last = first + _LAYERS_AT_ONCE == _LAYERS
        programs.append(graph.compiled(tokens.normalised("layernorm") if is_last else tokens))
    return programs


def _layer(tokens: Value, name: str) -> Value:
    scales = [tokens.graph.weight(f"{name}.layer_scale{n}.lambda1") for n in (1, 2)]
    even = tokens.normalised(f"{name}.norm1")
    queries, keys, values = (
        even.linear(f"{name}.attention.attention.{part}") for part in ("query", "key", "value")
    )
    attended = queries.attending(keys, values, _HEADS)
    tokens += attended.linear(f"{name}.attention.output.dense", scales[0])
    hidden = tokens.normalised(f"{name}.norm2").widened(f"{name}.mlp.fc1")
    return tokens + hidden.linear(f"{name}.mlp.fc2", scales[1])


def _places(rows: int, columns: int) -> Array:
    """What is added to the class token, and to each patch's."""
    learnt = tensor(checked_weights(VISION), "embeddings.position_embeddings")[0]
    resized = [
        cv2.resize(np.ascontiguousarray(part), (columns, rows), interpolation=cv2.INTER_CUBIC)
        for part in np.split(learnt[1:].reshape(37, 37, WIDTH), 4, axis=2)  # OpenCV takes 128.
    ]
    return np.concatenate([learnt[:1], np.concatenate(resized, axis=2).reshape(-1, WIDTH)])[None]
