"""DINOv2's forward pass (Oquab et al. 2024): a plain vision transformer, in NumPy."""

from collections.abc import Callable
from functools import partial

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.jit import ONE, ZERO, exp2, f32, kernel, vectorise
from darkroom.imaging.parallel import parallel_map
from darkroom.vision.weights import Weights, load_weights

PATCH, WIDTH = 14, 384
_LAYERS, _HEADS = 12, 6
_MEAN, _SPREAD = np.array([[0.485, 0.456, 0.406], [0.229, 0.224, 0.225]], np.float32)
_TOKENS_AT_ONCE = 272
"""Few enough that a head's attention stays in the processor's cache."""


def forward(pixels: Pixels, check: Callable[[], None] = lambda: None) -> Array:
    """Features, (rows, columns, 384), of sRGB from 0 to 1 that is a whole number of patches."""
    weights = load_weights()
    grid = pixels.shape[0] // PATCH, pixels.shape[1] // PATCH
    tokens = _embedded(weights, pixels, grid)
    edges = np.linspace(0, len(tokens), 2 * -(-len(tokens) // (2 * _TOKENS_AT_ONCE)) + 1)
    parts = [slice(int(edges[i]), int(edges[i + 1])) for i in range(len(edges) - 1)]
    asked = np.empty((3, _HEADS, len(tokens), WIDTH // _HEADS), np.float32)
    for number in range(_LAYERS):
        check()
        layer = partial(_named, weights, f"encoder.layer.{number}")
        parallel_map(partial(_ask, layer, tokens, asked), parts)
        parallel_map(partial(_answer, layer, tokens, asked), parts)
    features = _normalised(tokens, weights["layernorm.weight"], weights["layernorm.bias"])
    return features[1:].reshape(*grid, WIDTH)


def compile_kernels() -> None:
    _softmax(np.zeros((1, 1), np.float32))
    _gelu(np.zeros(1, np.float32))


def _named(weights: Weights, layer: str, name: str) -> Array:
    return weights[f"{layer}.{name}"]


def _embedded(weights: Weights, pixels: Pixels, grid: tuple[int, int]) -> Array:
    """The class token, and then each patch's, with their places added."""
    rows, columns = grid
    patches = ((pixels - _MEAN) / _SPREAD).astype(np.float32)
    patches = patches.reshape(rows, PATCH, columns, PATCH, 3).transpose(0, 2, 4, 1, 3)
    layer = partial(_named, weights, "embeddings")
    tokens = _linear(layer, "patch_embeddings.projection", patches.reshape(rows * columns, -1))
    places = layer("position_embeddings")[0]
    table = places[1:].reshape(37, 37, WIDTH)
    resized = [
        cv2.resize(np.ascontiguousarray(part), (columns, rows), interpolation=cv2.INTER_CUBIC)
        for part in np.split(table, 4, axis=2)  # OpenCV takes at most 128 channels.
    ]
    tokens += np.concatenate(resized, axis=2).reshape(-1, WIDTH)
    return np.concatenate([layer("cls_token")[0] + places[:1], tokens])


def _linear(layer: Callable[[str], Array], name: str, inputs: Array) -> Array:
    matrix = layer(f"{name}.weight")
    out = inputs @ matrix.reshape(len(matrix), -1).T
    out += layer(f"{name}.bias")
    return out


def _ask(layer: Callable[[str], Array], tokens: Array, asked: Array, part: slice) -> None:
    inputs = _normalised(tokens[part], layer("norm1.weight"), layer("norm1.bias"))
    for out, name in zip(asked, ("query", "key", "value"), strict=True):
        projected = _linear(layer, f"attention.attention.{name}", inputs)
        out[:, part] = projected.reshape(len(inputs), _HEADS, -1).swapaxes(0, 1)


def _answer(layer: Callable[[str], Array], tokens: Array, asked: Array, part: slice) -> None:
    heads = []
    for queries, keys, values in zip(*asked, strict=True):
        attention = queries[part] @ keys.T
        _softmax(attention)
        heads.append(attention @ values)
    own = tokens[part]
    attended = _linear(layer, "attention.output.dense", np.hstack(heads))
    own += attended * layer("layer_scale1.lambda1")
    hidden = _linear(layer, "mlp.fc1", _normalised(own, layer("norm2.weight"), layer("norm2.bias")))
    _gelu(hidden.reshape(-1))
    own += _linear(layer, "mlp.fc2", hidden) * layer("layer_scale2.lambda1")


def _normalised(tokens: Array, gain: Array, bias: Array) -> Array:
    centred = tokens - tokens.mean(axis=1, keepdims=True)
    centred /= np.sqrt(np.einsum("nc,nc->n", centred, centred) / WIDTH + np.float32(1e-6))[:, None]
    centred *= gain
    centred += bias
    return centred


@kernel
def _softmax(scores: Array) -> None:
    """Of each row, in place, after dividing by the root of a head's 64 channels."""
    vectorise()
    for row in scores:
        peak, total = f32(-1e30), ZERO
        for i in range(row.size):
            peak = max(peak, row[i])
        for i in range(row.size):
            row[i] = exp2(max((row[i] - peak) * f32(1.44269504 / 8), f32(-40)))
            total += row[i]
        for i in range(row.size):
            row[i] *= ONE / total


@kernel
def _gelu(values: Array) -> None:
    """With erf as in Abramowitz and Stegun, 7.1.26."""
    vectorise()
    for i in range(values.size):
        x = abs(values[i]) * f32(0.70710678)
        t = ONE / (ONE + f32(0.3275911) * x)
        tail = f32(1.421413741) + t * (f32(-1.453152027) + t * f32(1.061405429))
        series = t * (f32(0.254829592) + t * (f32(-0.284496736) + t * tail))
        beyond = f32(0.5) * series * exp2(max(-x * x * f32(1.44269504), f32(-40)))
        values[i] *= beyond if values[i] < 0 else ONE - beyond
