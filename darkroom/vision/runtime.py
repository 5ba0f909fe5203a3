"""Builds ONNX graphs from a network's safetensors, and runs them on onnxruntime."""

import os
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.parallel import CORES
from darkroom.vision import graph_file

_MEAN, _SPREAD = np.array([[0.485, 0.456, 0.406], [0.229, 0.224, 0.225]], np.float32)
_OPERATORS, _FUSED = 17, "com.microsoft"
_importing = threading.Lock()
Program = Callable[..., list[Array]]
"""From a graph's inputs, in their order, to its outputs. Several threads may run it at once."""


def as_trained(pixels: Pixels) -> Array:
    """sRGB from 0 to 1, with the mean and spread that ImageNet's photos were given."""
    matrix = np.column_stack([np.diag(1 / _SPREAD), -_MEAN / _SPREAD])
    return cv2.transform(pixels.astype(np.float32, copy=False), matrix)


def tensor(path: Path, name: str) -> Array:
    return _opened(path).get_tensor(name)


def _opened(path: Path) -> Any:
    from safetensors import safe_open

    return safe_open(path, "np")


@dataclass(frozen=True)
class Value:
    """What flows along one edge of a graph."""

    graph: "Graph"
    name: str

    def op(self, kind: str, *others: "Value | Array | Sequence[int]", **attributes: Any) -> "Value":
        return self.graph.node(kind, [self, *others], **attributes)

    def __add__(self, other: "Value | Array") -> "Value":
        return self.op("Add", other)

    def reshaped(self, *shape: int) -> "Value":
        """0 keeps that side as it is."""
        return self.op("Reshape", shape)

    def transposed(self, *order: int) -> "Value":
        return self.op("Transpose", perm=order)

    def sliced(self, axis: int, start: int, stop: int) -> "Value":
        return self.op("Slice", [start], [stop], [axis])

    def linear(self, name: str, scale: Array | float = 1) -> "Value":
        """A layer of the network's, along the last axis."""
        matrix, bias = self.graph.weight(f"{name}.weight"), self.graph.weight(f"{name}.bias")
        return self.op("MatMul", matrix.reshape(len(matrix), -1).T * scale) + bias * scale

    def weighted(self, name: str) -> "Value":
        """The same without its bias, which does nothing to attention's keys."""
        return self.op("MatMul", self.graph.weight(f"{name}.weight").T)

    def widened(self, name: str) -> "Value":
        """A layer and its GELU. The bias is added on the way, which saves a pass."""
        bias = self.graph.weight(f"{name}.bias")
        return self.weighted(name).op("BiasGelu", bias, domain=_FUSED)

    def normalised(self, name: str, epsilon: float = 1e-6) -> "Value":
        gain, bias = self.graph.weight(f"{name}.weight"), self.graph.weight(f"{name}.bias")
        return self.op("LayerNormalization", gain, bias, epsilon=epsilon)

    def convolved(self, name: str, kind: str = "Conv", **attributes: Any) -> "Value":
        filters, bias = self.graph.weight(f"{name}.weight"), self.graph.weight(f"{name}.bias")
        return self.op(kind, filters, bias, **attributes)

    def gelu(self) -> "Value":
        return self.op("Gelu", domain=_FUSED)

    def attending(self, keys: "Value", values: "Value", heads: int) -> "Value":
        """Each is (batch, tokens, channels). The runtime never holds all the scores at once."""
        return self.op("MultiHeadAttention", keys, values, num_heads=heads, domain=_FUSED)


class Graph:
    def __init__(self, weights: Path) -> None:
        self._weights = _opened(weights)
        self._inputs: list[str] = []
        self._nodes: list[graph_file.Message] = []
        self._constants: list[graph_file.Message] = []

    def weight(self, name: str) -> Array:
        return self._weights.get_tensor(name)

    def input(self) -> Value:
        self._inputs.append(f"input{len(self._inputs)}")
        return Value(self, self._inputs[-1])

    def node(
        self, kind: str, inputs: Sequence[Value | Array | Sequence[int]], **named: Any
    ) -> Value:
        names = [one.name if isinstance(one, Value) else self._constant(one) for one in inputs]
        output = f"{kind}{len(self._nodes)}"
        self._nodes.append(graph_file.node(kind, names, output, **named))
        return Value(self, output)

    def _constant(self, numbers: Array | Sequence[int]) -> str:
        array = np.asarray(numbers, np.float32 if isinstance(numbers, np.ndarray) else np.int64)
        name = f"constant{len(self._constants)}"
        self._constants.append(graph_file.constant(name, array))
        return name

    def compiled(
        self, *outputs: Value, threads: int = CORES, keeps_memory: bool = False
    ) -> Program:
        """One that `keeps_memory` runs again sooner, but gives none back until it is dropped."""
        runtime, names, ends = _runtime(), self._inputs, [one.name for one in outputs]
        model = graph_file.model(
            self._nodes, self._constants, names, ends, {"": _OPERATORS, _FUSED: 1}
        )
        self._constants, self._weights = [], None
        options = runtime.SessionOptions()
        options.intra_op_num_threads, options.log_severity_level = threads, 4
        options.enable_cpu_mem_arena, options.enable_mem_pattern = keeps_memory, False
        options.add_session_config_entry("session.force_spinning_stop", "1")
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        session = runtime.InferenceSession(model, options, ["CPUExecutionProvider"])
        session._model_bytes = None  # It would keep a second copy of the weights.

        def run(*inputs: Array) -> list[Array]:
            arrays = (np.ascontiguousarray(one, np.float32) for one in inputs)
            return session.run(None, dict(zip(names, arrays, strict=True)))

        return run


@cache
def _runtime() -> Any:
    """Telemetry is switched off before the runtime loads, and again as Windows needs it."""
    with _importing:
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"
        import onnxruntime

        onnxruntime.disable_telemetry_events()
    return onnxruntime
