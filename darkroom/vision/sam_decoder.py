"""The outline model's second half: from a prompt, SAM 2.1 draws four readings of what is meant."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.vision.registry import OUTLINE
from darkroom.vision.runtime import Graph, Program, Value, tensor
from darkroom.vision.sam_encoder import Encoded
from darkroom.vision.weights import checked_weights

Point = Sequence[float]
"""x and y, as fractions of the picture."""
_DECODER, _PROMPT = "mask_decoder", "prompt_encoder"
_WIDTH, _HEADS, _READINGS = 256, 8, 4
_HEAD = 16
"""The width of each, between the prompt and the picture."""
_SCALE = _HEAD**-0.5
_OFF, _ON, _CORNERS = 0, 1, (2, 3)
_loading = threading.Lock()


@dataclass(frozen=True)
class Readings:
    logits: Planes
    """At a quarter of the picture's side. The first is for a prompt that leaves no doubt, and the
    others are a whole, a small part and a larger part."""
    scores: Array
    """How near to right it expects each to be, from 0 to 1."""


def decode(
    picture: Encoded,
    on: Sequence[Point] = (),
    off: Sequence[Point] = (),
    box: Sequence[Point] = (),
    prior: Plane | None = None,
) -> Readings:
    """`box` is two corners, and `prior` is logits of an earlier answer."""
    weights, cells = checked_weights(OUTLINE), picture.side // 16
    with _loading:
        run = _program(weights, cells, prior is not None)
    kinds = [_ON] * len(on) + [_OFF] * len(off) + list(_CORNERS[: len(box)])
    places = np.reshape([*on, *off, *box], (-1, 2)) + 0.5 / picture.side
    marks = _waves(weights, places) + _learnt(weights, f"{_PROMPT}.point_embed.weight")[kinds]
    tokens = np.vstack([marks, _learnt(weights, f"{_PROMPT}.not_a_point_embed.weight")])[None]
    priors = () if prior is None else (prior[None, None],)
    logits, scores = run(picture.fine, picture.middle, picture.coarse, tokens, *priors)
    return Readings(logits.reshape(_READINGS, 4 * cells, 4 * cells), scores.ravel())


def load(side: int) -> None:
    """For a thread that would otherwise only wait for the encoder."""
    with _loading:
        _program(checked_weights(OUTLINE), side // 16, False)


_learnt = lru_cache(8)(tensor)


def _waves(weights: Path, places: Array) -> Array:
    """How the model is told of a place."""
    frequencies = _learnt(weights, "shared_image_embedding.positional_embedding")
    angles = 2 * np.pi * np.einsum("...i,ij->...j", 2 * places - 1, frequencies)
    return np.concatenate([np.sin(angles), np.cos(angles)], axis=-1).astype(np.float32)


@lru_cache(4)
def _program(weights: Path, cells: int, has_prior: bool) -> Program:
    graph = Graph(weights)
    fine, middle, coarse, marks = (graph.input() for _ in range(4))
    coarse += (
        _prior(graph.input()) if has_prior else graph.weight(f"{_PROMPT}.no_mask_embed.weight")
    )
    own = [
        graph.weight(f"{_DECODER}.{one}.weight")
        for one in ("obj_score_token", "iou_token", "mask_tokens")
    ]
    tokens = graph.node("Concat", [np.vstack(own)[None], marks], axis=1)
    centres = np.dstack(np.meshgrid(*[(np.arange(cells) + 0.5) / cells] * 2))
    places = _waves(weights, centres.reshape(1, -1, 2))
    tokens, image = _two_ways(tokens, coarse.reshaped(1, -1, _WIDTH), places)
    image = _doubled(image, f"{_DECODER}.upscale_conv1", cells) + middle
    image = image.normalised(f"{_DECODER}.upscale_layer_norm").gelu()
    image = (_doubled(image, f"{_DECODER}.upscale_conv2", 2 * cells) + fine).gelu()
    filters = [
        _perceptron(tokens.sliced(1, 2 + n, 3 + n), f"{_DECODER}.output_hypernetworks_mlps.{n}")
        for n in range(_READINGS)
    ]
    rows = graph.node("Concat", filters, axis=1).reshaped(_READINGS, -1)
    logits = rows.op("Gemm", image.reshaped(16 * cells * cells, -1), transB=1)
    scores = _perceptron(tokens.sliced(1, 1, 2), f"{_DECODER}.iou_prediction_head").op("Sigmoid")
    return graph.compiled(logits, scores)


def _prior(logits: Value) -> Value:
    name = f"{_PROMPT}.mask_embed"
    for step in (1, 2):
        small = logits.convolved(f"{name}.conv{step}", strides=(2, 2)).transposed(0, 2, 3, 1)
        small = small.normalised(f"{name}.layer_norm{step}").gelu()
        logits = small.transposed(0, 3, 1, 2) if step == 1 else small
    return logits.linear(f"{name}.conv3")


def _two_ways(prompt: Value, image: Value, places: Array) -> tuple[Value, Value]:
    """The prompt's tokens and the picture's attend to each other in turn."""
    tokens, top = prompt, f"{_DECODER}.transformer"
    for number in range(2):
        name = f"{top}.layers.{number}"
        if number:
            tokens += _attention(tokens + prompt, tokens + prompt, tokens, f"{name}.self_attn")
        else:
            tokens = _attention(tokens, tokens, tokens, f"{name}.self_attn")
        tokens, placed = tokens.normalised(f"{name}.layer_norm1", 1e-5), image + places
        tokens += _gathered(tokens + prompt, placed, image, f"{name}.cross_attn_token_to_image")
        tokens = tokens.normalised(f"{name}.layer_norm2", 1e-5)
        tokens += tokens.linear(f"{name}.mlp.proj_in").op("Relu").linear(f"{name}.mlp.proj_out")
        tokens = tokens.normalised(f"{name}.layer_norm3", 1e-5)
        image += _spread(placed, tokens + prompt, tokens, f"{name}.cross_attn_image_to_token")
        image = image.normalised(f"{name}.layer_norm4", 1e-5)
    tokens += _gathered(tokens + prompt, image + places, image, f"{top}.final_attn_token_to_image")
    return tokens.normalised(f"{top}.layer_norm_final_attn", 1e-5), image


def _attention(queries: Value, keys: Value, values: Value, name: str) -> Value:
    attended = queries.linear(f"{name}.q_proj").attending(
        keys.weighted(f"{name}.k_proj"), values.linear(f"{name}.v_proj"), _HEADS
    )
    return attended.linear(f"{name}.o_proj")


def _gathered(tokens: Value, keys: Value, values: Value, name: str) -> Value:
    """Attention of a few tokens to the picture. Its matrices are applied to the few instead."""
    weight = tokens.graph.weight
    of_keys, of_values = (_by_head(weight(f"{name}.{one}_proj.weight")) for one in "kv")
    sought = _heads(tokens.linear(f"{name}.q_proj", _SCALE)).op("MatMul", of_keys)
    shares = _rows(sought).op("Gemm", _rows(keys), transB=1).op("Softmax")
    found = shares.op("MatMul", _rows(values)).reshaped(_HEADS, -1, _WIDTH)
    found = found.op("MatMul", of_values.swapaxes(1, 2)).transposed(1, 0, 2)
    found = found.reshaped(1, -1, _HEADS * _HEAD) + weight(f"{name}.v_proj.bias")
    return found.linear(f"{name}.o_proj")


def _spread(image: Value, keys: Value, values: Value, name: str) -> Value:
    """Attention of the picture to a few tokens, likewise."""
    weight, keys = image.graph.weight, _heads(keys.linear(f"{name}.k_proj", _SCALE))
    sought = keys.op("MatMul", _by_head(weight(f"{name}.q_proj.weight")))
    anyway = keys.op("MatMul", _by_head(weight(f"{name}.q_proj.bias")[:, None])).reshaped(-1)
    scores = _rows(image).op("Gemm", _rows(sought), anyway, transB=1)
    shares = scores.reshaped(0, _HEADS, -1).op("Softmax").reshaped(0, -1)
    given = _heads(values.linear(f"{name}.v_proj"))
    given = given.op("MatMul", _by_head(weight(f"{name}.o_proj.weight").T))
    return shares.op("Gemm", _rows(given), weight(f"{name}.o_proj.bias"))


def _heads(tokens: Value) -> Value:
    return tokens.reshaped(-1, _HEADS, _HEAD).transposed(1, 0, 2)


def _by_head(matrix: Array) -> Array:
    return matrix.reshape(_HEADS, _HEAD, -1)


def _rows(tokens: Value) -> Value:
    return tokens.reshaped(-1, _WIDTH)


def _doubled(image: Value, name: str, side: int) -> Value:
    """A transposed convolution whose 2x2 squares do not overlap, and so a plain product."""
    filters = image.graph.weight(f"{name}.weight").transpose(0, 2, 3, 1)
    squares = image.op("MatMul", filters.reshape(len(filters), -1)).reshaped(side, side, 2, -1)
    larger = squares.transposed(0, 2, 1, 3).reshaped(1, 2 * side, 2 * side, -1)
    return larger + image.graph.weight(f"{name}.bias")


def _perceptron(token: Value, name: str) -> Value:
    hidden = token.linear(f"{name}.proj_in").op("Relu").linear(f"{name}.layers.0").op("Relu")
    return hidden.linear(f"{name}.proj_out")
