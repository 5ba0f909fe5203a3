"""Reads `.cube` files and HaldCLUT pictures into the table that an edit stores."""

import base64
import json
import zlib
from functools import lru_cache
from pathlib import Path

import numpy as np

from darkroom.edit.measurements import Table
from darkroom.errors import DarkroomError
from darkroom.imaging.arrays import Array

_LARGEST_FILE = 128 * 2**20
_MOST_NODES, _CURVE_STEPS = 65, 1024
_LOWEST, _STEPS_A_UNIT = -0.5, 16384
"""Values are kept from -0.5 to 1.5, since some tables overshoot."""
_NUMBERS_AFTER = {
    "LUT_1D_SIZE": 1, "LUT_3D_SIZE": 1, "DOMAIN_MIN": 3, "DOMAIN_MAX": 3,
    "LUT_1D_INPUT_RANGE": 2, "LUT_3D_INPUT_RANGE": 2,
}  # fmt: skip
_IGNORED = ("TITLE", "LUT_IN_VIDEO_RANGE", "LUT_OUT_VIDEO_RANGE")


def read_lut(path: Path) -> Table:
    if path.suffix.lower() != ".cube":
        return Table(cube=_packed(_thinned(_hald(path))))
    try:
        with path.open("rb") as file:
            return _cube(file.read(_LARGEST_FILE + 1))
    except OSError as error:
        raise DarkroomError(f"{path}: {error.strerror}") from error
    except ValueError as error:
        raise DarkroomError(f"{path}: {error}") from None


@lru_cache(4)
def cube_of(table: Table) -> Array:
    """(3, nodes³), or empty."""
    return _unpacked(table.steps("cube"))


def curves_of(table: Table) -> Array:
    """(3, steps), or empty."""
    return _unpacked(table.steps("curves"))


def _packed(rows: Array) -> str:
    """Neighbours differ little, so their differences deflate well."""
    steps = np.round((rows.T.clip(_LOWEST, 1.5) - _LOWEST) * _STEPS_A_UNIT).astype(np.int64)
    return base64.b64encode(
        zlib.compress(np.diff(steps, prepend=0).astype("<u2").tobytes())
    ).decode()


def _unpacked(data: bytes) -> Array:
    steps = np.frombuffer(data, "<u2").reshape(3, -1).cumsum(axis=1, dtype=np.uint16)
    return (steps / _STEPS_A_UNIT + _LOWEST).astype(np.float32)


def _hald(path: Path) -> Array:
    from darkroom.files.decode import read_picture

    picture = read_picture(path)
    (width, height), level = picture.size, round(picture.size[0] ** (1 / 3))
    if width != height or level**3 != width or level < 2 or picture.curves is None:
        raise DarkroomError(
            f"{path}: not a HaldCLUT, which is square with a side such as 512 or 1728, "
            f"not {width} x {height}"
        )
    return picture.samples.reshape(-1, 3) / np.float32(np.iinfo(picture.samples.dtype).max)


def _thinned(rows: Array) -> Array:
    """A cube of at most 65 nodes a side."""
    nodes = round(len(rows) ** (1 / 3))
    if nodes <= _MOST_NODES:
        return rows
    cube = rows.reshape(nodes, nodes, nodes, 3)
    whole, part = np.divmod(np.linspace(0, nodes - 1 - 1e-9, _MOST_NODES), 1)
    for _ in range(3):
        low, high = cube[whole.astype(int)], cube[whole.astype(int) + 1]
        cube = np.moveaxis(low + (high - low) * part[:, None, None, None], 0, 2)
    return cube.reshape(-1, 3)


def _cube(data: bytes) -> Table:
    """As Adobe specifies it, and with Resolve's shaper and input ranges."""
    header, rows = _parsed(data)
    steps, nodes = (header.get(f"LUT_{kind}_SIZE", [0])[0] for kind in ("1D", "3D"))
    if not (steps or nodes):
        raise ValueError("it has no LUT_3D_SIZE or LUT_1D_SIZE")
    for size, most in ((steps, 65536), (nodes, 256)):
        if size and (size != int(size) or not 2 <= size <= most):
            raise ValueError(f"its size must be a whole number from 2 to {most}, not {size:g}")
    steps, expected = int(steps), int(steps + nodes**3)
    if len(rows) != expected:
        raise ValueError(f"it has {len(rows)} rows of numbers, and its size calls for {expected}")

    def within(values: Array, kind: str, is_first: bool) -> Array:
        low, high = header.get(f"LUT_{kind}_INPUT_RANGE", [0, 1])
        ends = (("DOMAIN_MIN", low), ("DOMAIN_MAX", high))
        start, end = (
            np.array(header.get(name, usual) if is_first else usual) for name, usual in ends
        )
        if (end <= start).any():
            raise ValueError("its domain is empty")
        return ((values - start) / (end - start)).clip(0, 1)

    curves = plain = np.linspace(0, 1, _CURVE_STEPS)[:, None].repeat(3, axis=1)
    if steps:
        at = within(curves, "1D", True).T * (steps - 1)
        curves = np.transpose(
            [np.interp(at[i], np.arange(steps), rows[:steps, i]) for i in range(3)]
        )
    if not nodes:
        return Table(curves=_packed(curves))
    curves = within(curves, "3D", not steps)
    shaper = "" if np.array_equal(curves, plain) else _packed(curves)
    return Table(curves=shaper, cube=_packed(_thinned(rows[steps:])))


def _parsed(data: bytes) -> tuple[dict[str, list[float]], Array]:
    if len(data) > _LARGEST_FILE:
        raise ValueError(f"a LUT may hold at most {_LARGEST_FILE >> 20} MiB")
    header, rows = {}, []
    text = data.decode(json.detect_encoding(data), "replace")
    for number, line in enumerate(text.splitlines(), 1):
        words = line.partition("#")[0].split()
        if not words or (keyword := words[0].upper()) in _IGNORED:
            continue
        wanted = _NUMBERS_AFTER.get(keyword)
        try:
            values = [float(word) for word in words[bool(wanted) :]]
        except ValueError:
            values = []
        if len(values) != (wanted or 3) or not abs(sum(values)) < 1e30:
            what = f"{wanted} after {keyword}" if wanted else "three numbers"
            raise ValueError(f"line {number}: expected {what}, not {line.strip()[:40]!r}")
        if wanted:
            header[keyword] = values
        else:
            rows.append(values)
    return header, np.array(rows).reshape(-1, 3)
