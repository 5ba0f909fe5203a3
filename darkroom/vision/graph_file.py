"""Writes the few parts of ONNX's format that our graphs use. The numbers are those of onnx.proto.

The `onnx` package could, but importing it holds the interpreter lock for most of a second.
"""

import struct
from collections.abc import Mapping, Sequence

from darkroom.imaging.arrays import Array

Message = list[bytes]
"""In pieces, so that weights are copied only once."""
Attribute = int | float | str | Sequence[int]
_FLOAT, _INT, _STRING, _INTS, _INT64 = 1, 2, 3, 7, 7
_IR_VERSION = 8


def node(
    kind: str, inputs: Sequence[str], output: str, domain: str = "", **attributes: Attribute
) -> Message:
    named = (_part(5, _attribute(*pair)) for pair in attributes.items())
    return _joined(
        *(_text(1, one) for one in inputs),
        _text(2, output),
        _text(3, output),  # Older runtimes name the nodes that they fuse after these.
        _text(4, kind),
        *named,
        _text(7, domain),
    )


def constant(name: str, array: Array) -> Message:
    """Of float32 or int64."""
    sides = (_whole(1, side) for side in array.shape)
    data = array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes()
    kind = _FLOAT if array.dtype.kind == "f" else _INT64
    return _joined(*sides, _whole(2, kind), _text(8, name), _part(9, [data]))


def model(
    nodes: Sequence[Message],
    constants: Sequence[Message],
    inputs: Sequence[str],
    outputs: Sequence[str],
    operators: Mapping[str, int],
) -> bytes:
    floats = _part(2, _part(1, _whole(1, _FLOAT)))
    graph = _joined(
        *(_part(1, one) for one in nodes),
        _text(2, "darkroom"),
        *(_part(5, one) for one in constants),
        *(_part(11, _text(1, one) + floats) for one in inputs),
        *(_part(12, _text(1, one) + floats) for one in outputs),
    )
    sets = (_part(8, _text(1, name) + _whole(2, version)) for name, version in operators.items())
    return b"".join(_joined(_whole(1, _IR_VERSION), _part(7, graph), *sets))


def _attribute(name: str, value: Attribute) -> Message:
    if isinstance(value, float):
        return [*_text(1, name), _varint(2 << 3 | 5), struct.pack("<f", value), *_whole(20, _FLOAT)]
    if isinstance(value, str):
        return _text(1, name) + _text(4, value) + _whole(20, _STRING)
    if isinstance(value, int):
        return _text(1, name) + _whole(3, value) + _whole(20, _INT)
    return _joined(_text(1, name), *(_whole(8, one) for one in value), _whole(20, _INTS))


def _whole(field: int, value: int) -> Message:
    return [_varint(field << 3), _varint(value % 2**64)]


def _text(field: int, value: str) -> Message:
    return _part(field, [value.encode()])


def _part(field: int, message: Message) -> Message:
    return [_varint(field << 3 | 2), _varint(sum(map(len, message))), *message]


def _joined(*messages: Message) -> Message:
    return [piece for message in messages for piece in message]


def _varint(value: int) -> bytes:
    low = bytearray()
    while value > 127:
        low.append(value & 127 | 128)
        value >>= 7
    return bytes((*low, value))
