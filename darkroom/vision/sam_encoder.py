"""The outline model's first half: SAM 2.1's Hiera encoder (Ravi et al. 2024), once for a picture.

Each block is built, run and dropped in turn, and the early ones go a band at a time. So neither
all of its weights nor its widest layers are ever in memory at once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.parallel import parallel_map
from darkroom.vision.registry import OUTLINE
from darkroom.vision.runtime import Graph, Value, as_trained, tensor
from darkroom.vision.weights import checked_weights

SIDE = 1024
_BACKBONE, _NECK = "vision_encoder.backbone", "vision_encoder.neck.convs"
_BAND = 8
"""Rows of the first tokens, of four pixels each. No window of the early blocks crosses a band."""


@dataclass(frozen=True)
class Encoded:
    """A square picture's features, each (1, rows, columns, channels)."""

    fine: Array
    middle: Array
    coarse: Array

    @property
    def side(self) -> int:
        return 16 * self.coarse.shape[1]


@dataclass(frozen=True)
class _Block:
    width: int
    window: int
    """0 if every token attends to every other."""
    halves: bool = False

    @property
    def heads(self) -> int:
        return self.width // 96


_BLOCKS = (
    _Block(96, 8), _Block(192, 8, True), _Block(192, 4), _Block(384, 4, True),
    *(_Block(384, window) for window in (14, 0, 14, 0, 14, 0)),
    _Block(768, 14, True), _Block(768, 7),
)  # fmt: skip
_EARLY, _LAST_OF_THE_THIRD_STAGE = 4, 9


def encode(pixels: Pixels, check: Callable[[], None] = lambda: None) -> Encoded:
    """Of square sRGB from 0 to 1. It was trained at `SIDE`, and takes any multiple of 32."""
    weights = checked_weights(OUTLINE)
    fine, middle, tokens = _early_blocks(weights, as_trained(pixels), check)
    for number in range(_EARLY, len(_BLOCKS)):
        check()
        tokens = _late_block(weights, tokens, number)
        if number == _LAST_OF_THE_THIRD_STAGE:
            third = tokens
    graph = Graph(weights)
    own, above = graph.input().linear(f"{_NECK}.1"), graph.input().linear(f"{_NECK}.0")
    coarse, above_it = graph.compiled(own + graph.weight("no_memory_embedding"), above)(
        third, tokens
    )
    return Encoded(fine, middle, coarse + above_it.repeat(2, axis=1).repeat(2, axis=2))


def _early_blocks(weights: Path, pixels: Array, check: Callable[[], None]) -> list[Array]:
    graph, across = Graph(weights), len(pixels) // 4
    embedded = graph.input().convolved(f"{_BACKBONE}.patch_embed.projection", strides=(4, 4))
    first = _block(embedded.transposed(0, 2, 3, 1) + graph.input(), 0, _BAND, across)
    second = _block(_block(first, 1, _BAND, across), 2, _BAND // 2, across // 2)
    run = graph.compiled(
        _through_the_neck(first, f"{_NECK}.3", "mask_decoder.conv_s0"),
        _through_the_neck(second, f"{_NECK}.2", "mask_decoder.conv_s1"),
        _block(second, 3, _BAND // 2, across // 2),
        threads=1,
        keeps_memory=True,
    )
    padded = np.pad(pixels.transpose(2, 0, 1), ((0, 0), (3, 0), (3, 0)))[None]
    learnt = tensor(weights, f"{_BACKBONE}.pos_embed")[0].transpose(1, 2, 0)
    places = cv2.resize(
        np.ascontiguousarray(learnt), (across, across), interpolation=cv2.INTER_CUBIC
    )
    in_window = tensor(weights, f"{_BACKBONE}.pos_embed_window")[0].transpose(1, 2, 0)
    in_windows = np.tile(in_window, (1, across // _BAND, 1))

    def band(top: int) -> list[Array]:
        check()
        rows = padded[:, :, 4 * top : 4 * (top + _BAND) + 3]
        return run(rows, (places[top : top + _BAND] + in_windows)[None])

    bands = parallel_map(band, range(0, across, _BAND))
    return [np.concatenate(parts, axis=1) for parts in zip(*bands, strict=True)]


def _late_block(weights: Path, tokens: Array, number: int) -> Array:
    """Its widest layer goes a band at a time too. Whole, it would wait on fresh pages of memory."""
    first, second = Graph(weights), Graph(weights)
    builders = (
        lambda: first.compiled(_attended(first.input(), number, *tokens.shape[1:3])),
        lambda: second.compiled(_perceived(second.input(), number), threads=1, keeps_memory=True),
    )
    attend, perceive = parallel_map(lambda build: build(), builders)
    (tokens,) = attend(tokens)
    bands = np.array_split(tokens, max(tokens.shape[1] // _BAND, 1), axis=1)
    return np.concatenate(parallel_map(lambda band: perceive(band)[0], bands), axis=1)


def _through_the_neck(tokens: Value, first: str, second: str) -> Value:
    """Two linear layers in a row, as one."""
    (a, a_bias), (b, b_bias) = (
        (tokens.graph.weight(f"{name}.weight")[..., 0, 0], tokens.graph.weight(f"{name}.bias"))
        for name in (first, second)
    )
    return tokens.op("MatMul", np.einsum("ij,jk->ki", b, a)) + ((b * a_bias).sum(axis=1) + b_bias)


def _block(tokens: Value, number: int, rows: int, columns: int) -> Value:
    return _perceived(_attended(tokens, number, rows, columns), number)


def _attended(tokens: Value, number: int, rows: int, columns: int) -> Value:
    block, name = _BLOCKS[number], f"{_BACKBONE}.blocks.{number}"
    even = tokens.normalised(f"{name}.layer_norm1")
    if block.halves:
        tokens = _halved(even.linear(f"{name}.proj"), rows, columns, block.width)
    return tokens + _attention(even, block, f"{name}.attn", rows, columns)


def _perceived(tokens: Value, number: int) -> Value:
    name = f"{_BACKBONE}.blocks.{number}"
    hidden = tokens.normalised(f"{name}.layer_norm2").widened(f"{name}.mlp.proj_in")
    return tokens + hidden.linear(f"{name}.mlp.proj_out")


def _attention(tokens: Value, block: _Block, name: str, rows: int, columns: int) -> Value:
    """Within each window. The last ones are filled out with zeros."""
    high, wide = (block.window, block.window) if block.window else (rows, columns)
    down, across = -(-rows // high), -(-columns // wide)
    spare = down * high - rows, across * wide - columns
    padded = tokens.op("Pad", [0] * 5 + [*spare, 0]) if any(spare) else tokens
    windows = padded.reshaped(down, high, across, wide, -1).transposed(0, 2, 1, 3, 4)
    windows = windows.reshaped(down * across, high * wide, -1)
    matrices = np.split(tokens.graph.weight(f"{name}.qkv.weight"), 3)
    # The keys' bias changes no share, and the values' comes through whole, so it is added last.
    of_queries, _, of_values = np.split(tokens.graph.weight(f"{name}.qkv.bias"), 3)
    queries, keys, values = (windows.op("MatMul", matrix.T) for matrix in matrices)
    queries += of_queries
    if block.halves:
        queries = _halved(queries, high, wide, block.width).reshaped(0, -1, block.width)
        high, wide, rows, columns = high // 2, wide // 2, rows // 2, columns // 2
    attended = queries.attending(keys, values, block.heads)
    whole = attended.reshaped(down, across, high, wide, -1).transposed(0, 2, 1, 3, 4)
    whole = whole.reshaped(1, down * high, across * wide, -1)
    whole = whole.op("Slice", [0, 0], [rows, columns], [1, 2]) if any(spare) else whole
    matrix, bias = (tokens.graph.weight(f"{name}.proj.{part}") for part in ("weight", "bias"))
    return whole.op("MatMul", matrix.T) + (bias + matrix @ of_values)


def _halved(tokens: Value, rows: int, columns: int, width: int) -> Value:
    """The greatest of each four."""
    pairs = tokens.reshaped(-1, 2, columns // 2, 2 * width)
    by_rows = pairs.sliced(1, 0, 1).op("Max", pairs.sliced(1, 1, 2))
    greatest = by_rows.sliced(3, 0, width).op("Max", by_rows.sliced(3, width, 2 * width))
    return greatest.reshaped(-1, rows // 2, columns // 2, width)
