"""What decides a fill, and the text that an edit keeps it in. This form is released: keep it."""

import base64
import binascii
import math
import struct
import zlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.filters import sampled
from darkroom.imaging.geometry import Size, View
from darkroom.methods.remove.holes import Hole

NOTHING = "-"
"""The text of a removal that found no thing."""
_HEAD = struct.Struct("<7I")
_MOST_CELLS, _LONGEST_FRAME = 2_000_000, 2**17
GAIN_STEPS, TINT_STEPS = 6, 64
"""To a stop."""
_TINT_CELLS = 4


@dataclass(frozen=True)
class Fill:
    """A hole as a grid of cells, in pieces. Each piece is copied from its own place."""

    place: View
    """The frame's pixels are the cells. It takes in two cells round the hole."""
    pieces: Array
    """uint16. For each cell, a row of `maps`."""
    maps: Array
    """Each takes a cell's [x, y, 1] to its source's. The first is for what lies outside."""
    gains: Planes | None = None
    """int8, in `GAIN_STEPS`: what each cell's grain is scaled by, and its texture."""
    grain: float = 0
    """The blur that takes the grain away, in cells. Thrice that takes the texture."""
    tints: Planes | None = None
    """int8, in `TINT_STEPS`: what its red, green and blue are scaled by, on a coarser grid."""

    @classmethod
    def of(cls, view: View, moves: Array) -> "Fill":
        """From each cell's own [x, y]."""
        whole = np.ascontiguousarray(moves, np.int16).view(np.uint32)
        codes, numbers = np.unique(np.append(np.uint32(0), whole), return_inverse=True)
        maps = shifting(codes.view(np.int16).reshape(-1, 2))
        return cls.numbered(view, numbers[1:].reshape(moves.shape[:2]), maps)

    @classmethod
    def numbered(cls, view: View, numbers: Array, maps: Array) -> "Fill":
        """From each cell's row of `maps`, which are in the view's own cells."""
        hole = Hole.within(view, numbers > 0)
        assert hole is not None
        place = hole.place.grown(2)
        whole = np.zeros((place.height, place.width), int)
        whole[hole.place.within(place)] = numbers[hole.place.within(view)]
        used, pieces = np.unique(np.append(0, whole), return_inverse=True)
        maps = _from_corner(maps[used], -view.x, -view.y)
        return cls(place, pieces[1:].reshape(whole.shape).astype(np.uint16), maps)

    @property
    def hole(self) -> Hole:
        return Hole(self.place, self.pieces > 0)

    @property
    def is_patterned(self) -> Array:
        """For each piece, whether it is a step along a plane. Only those are in perspective."""
        return (self.maps[:, 2, :2] != 0).any(axis=1)

    def maps_in(self, view: View) -> Array:
        return _from_corner(self.maps, view.x, view.y)

    def sources_in(self, view: View) -> tuple[Array, Array]:
        """The nearest row and column of the view, for each cell of its place."""
        x, y = self._places_in(view)
        rows, columns = y.round().clip(0, view.height - 1), x.round().clip(0, view.width - 1)
        return rows.astype(int), columns.astype(int)

    def copied_from(self, planes: Planes, view: View) -> Planes:
        """Its place as it would be with no blending. The planes cover the view."""
        places = self._places_in(view)
        return np.array([sampled(one, *places) for one in planes])

    def _places_in(self, view: View) -> tuple[Plane, Plane]:
        y, x = np.mgrid[self.place.within(view)]
        return mapped(self.maps_in(view)[self.pieces], x, y)


def tint_grid(place: View) -> Size:
    return place.width // _TINT_CELLS + 1, place.height // _TINT_CELLS + 1


def shifting(offsets: Array | tuple[float, float]) -> Array:
    maps = np.tile(np.eye(3), (*np.shape(offsets)[:-1], 1, 1))
    maps[..., :2, 2] = offsets
    return maps


def scaling(by: Array) -> Array:
    """For the middles of pixels."""
    return shifting((-0.5, -0.5)) @ np.diag([*by, 1]) @ shifting((0.5, 0.5))


def mapped(maps: Array, x: Array, y: Array) -> tuple[Plane, Plane]:
    across, down, depth = (
        maps[..., row, 0] * x + maps[..., row, 1] * y + maps[..., row, 2] for row in range(3)
    )
    depth = np.maximum(depth, 1e-6)  # Past its horizon, a plane is far outside any photo.
    return (across / depth).astype(np.float32), (down / depth).astype(np.float32)


def _from_corner(maps: Array, x: int, y: int) -> Array:
    return shifting(np.array([-x, -y])) @ maps @ shifting(np.array([x, y]))


def encoded(fill: Fill) -> str:
    """Whole offsets and pieces. Then the grain, what else each map does, any gains and tints."""
    place, offsets = fill.place, fill.maps[:, :2, 2].round().clip(-(2**15), 2**15 - 1)
    head = _HEAD.pack(*place.frame, place.x, place.y, place.width, place.height, len(offsets))
    body = offsets.astype("<i2").tobytes() + fill.pieces.astype("<u2").tobytes()
    body += np.append(fill.grain, fill.maps - shifting(offsets)).astype("<f4").tobytes()
    body += b"".join(one.tobytes() for one in (fill.gains, fill.tints) if one is not None)
    return base64.b64encode(zlib.compress(head + body, 9)).decode()


@lru_cache(64)
def decoded(text: str) -> Fill | None:
    """None if the text is damaged, or holds nothing."""
    try:
        fill = _read(zlib.decompressobj().decompress(base64.b64decode(text), 5 * _MOST_CELLS))
    except (binascii.Error, zlib.error, struct.error, ValueError):
        return None
    (across, down), (_, _, right, bottom) = fill.place.frame, fill.place.box
    is_placed = max(right, bottom) <= 1 and max(across, down) <= _LONGEST_FRAME
    is_sane = (np.abs(fill.maps) < 1e9).all() and 0 <= fill.grain < 2
    has_pieces = 0 < fill.pieces.max(initial=0) < len(fill.maps)
    return fill if is_placed and is_sane and has_pieces and _is_still(fill.maps[0]) else None


def _read(data: bytes) -> Fill:
    across, down, x, y, width, height, count = _HEAD.unpack_from(data)
    rest = memoryview(data)[_HEAD.size :]

    def taken(kind: str, *shape: int) -> Array:
        nonlocal rest
        size = np.dtype(kind).itemsize * math.prod(shape)
        part, rest = rest[:size], rest[size:]
        return np.frombuffer(part, kind).reshape(shape).copy()

    maps, pieces = shifting(taken("<i2", count, 2)), taken("<u2", height, width)
    grain = float(taken("<f4")) if rest else 0
    maps += taken("<f4", count, 3, 3) if rest else 0
    gains = taken("i1", 2, height, width) if rest else None
    place = View((max(across, 1), max(down, 1)), x, y, width, height)
    tints = taken("i1", 3, *tint_grid(place)[::-1]) if rest else None
    return Fill(place, pieces, maps, gains, grain, tints)


def _is_still(matrix: Array) -> bool:
    return bool((matrix == np.eye(3)).all())
