"""A small network of our own, which mends what the filters make of a noisy mosaic.

It gives back detail that they took, and takes noise that they left. It sees and answers in spreads
of the noise, so that it suits any ISO. `fitting/noise.py` fits it.
"""

from functools import cache

import cv2
import numpy as np

from darkroom.files.resources import RESOURCES
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.jit import ONE, f32, inline, kernel, vectorise
from darkroom.vision.runtime import Graph, Program, Value

NETWORK = RESOURCES / "fitted" / "noise.safetensors"
COARSE_LAYERS = 2
_CELL = 4
"""The side of a pixel of its coarsest layers."""
_LARGEST = f32(4)


def polished(noisy: Planes, smooth: Planes, spreads: Planes) -> Planes:
    _, height, width = noisy.shape
    seen = evidence(noisy, smooth, spreads)
    if height % _CELL or width % _CELL:
        seen = np.pad(seen, ((0, 0), (0, -height % _CELL), (0, -width % _CELL)), "edge")
    run, *last = _network()
    (features,) = run(seen[None])
    return _mended(noisy, smooth, spreads, features[0], *last)


def evidence(noisy: Planes, smooth: Planes, spreads: Planes) -> Planes:
    """What was taken from each plane, and then the detail that is left in each."""
    means, seen = np.empty_like(smooth), np.empty((2, smooth.size), np.float32)
    for plane, mean in zip(smooth, means, strict=True):
        cv2.blur(plane, (5, 5), mean)
    _weigh(noisy.ravel(), smooth.ravel(), means.ravel(), spreads.ravel(), seen[0], seen[1])
    return seen.reshape(6, *smooth.shape[1:])


@inline
def _bounded(value: float) -> float:
    """However hard an edge is, the network then meets nothing that it was not fitted on."""
    return value / np.sqrt(ONE + value * value / (_LARGEST * _LARGEST))


@kernel
def _weigh(
    noisy: Array, smooth: Array, means: Array, spreads: Array, taken: Array, detail: Array
) -> None:
    vectorise()
    for i in range(len(noisy)):
        taken[i] = _bounded((noisy[i] - smooth[i]) / spreads[i])
        detail[i] = _bounded((smooth[i] - means[i]) / spreads[i])


@kernel
def _mended(
    noisy: Planes, smooth: Planes, spreads: Planes, features: Planes, weights: Array, biases: Array
) -> Planes:
    """The last layer, which onnxruntime would take longer to lay out than to compute.

    For each plane and each pixel of four, it gives a shift and the share of what was taken that
    goes back.
    """
    vectorise()
    out, answers = np.empty_like(smooth), np.empty((4, features.shape[2]), np.float32)
    for y in range(out.shape[1]):
        for c in range(3):
            for n in range(4):
                answer, number = answers[n], 4 * (c + n // 2 * 3) + y % 2 * 2 + n % 2
                for x in range(len(answer)):
                    answer[x] = biases[number]
                for channel in range(len(features)):
                    weight, row = weights[number, channel], features[channel, y // 2]
                    for x in range(len(answer)):
                        answer[x] += weight * row[x]
            for x in range(out.shape[2]):
                shift, share = answers[x & 1, x >> 1], answers[2 + (x & 1), x >> 1]
                back = share * (noisy[c, y, x] - smooth[c, y, x])
                out[c, y, x] = smooth[c, y, x] + spreads[c, y, x] * shift + back
    return out


@cache
def _network() -> tuple[Program, Array, Array]:
    """All but its last layer, and that layer's weights and biases."""

    def layer(value: Value, name: str) -> Value:
        return value + value.convolved(name, pads=[1] * 4).op("Relu")

    graph = Graph(NETWORK)
    weights, biases = graph.weight("last.weight")[..., 0, 0].copy(), graph.weight("last.bias")
    fine = graph.input().convolved("first", strides=(2, 2), pads=[1] * 4).op("Relu")
    coarse = fine.convolved("down", strides=(2, 2)).op("Relu")
    for number in range(COARSE_LAYERS):
        coarse = layer(coarse, f"coarse.{number}")
    fine += coarse.convolved("up").op("Resize", np.zeros(0), np.array([1, 1, 2, 2]))
    return graph.compiled(layer(fine, "fine"), threads=1, keeps_memory=True), weights, biases
