"""What decides a fill, and the text that an edit keeps it in. This form is released: keep it."""

import base64
import binascii
import struct
import zlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import View
from darkroom.methods.remove.holes import Hole

NOTHING = "-"
"""The text of a removal that found no thing."""
_HEAD = struct.Struct("<7I")
_MOST_CELLS, _LONGEST_FRAME = 2_000_000, 2**17


@dataclass(frozen=True)
class Fill:
    """A hole as a grid of cells, in pieces. Each piece is copied from its own offset."""

    place: View
    """The frame's pixels are the cells. It takes in two cells round the hole."""
    pieces: Array
    """uint16. For each cell, a row of `offsets`."""
    offsets: Array
    """[x, y] in cells. The first is zero, for what lies outside the hole."""

    @classmethod
    def of(cls, view: View, moves: Array) -> "Fill":
        """From each cell's own [x, y]."""
        hole = Hole.within(view, np.asarray(moves.any(axis=-1)))
        assert hole is not None
        place = hole.place.grown(2)
        whole = np.zeros((place.height, place.width, 2), np.int16)
        whole[hole.place.within(place)] = moves[hole.place.within(view)]
        codes, pieces = np.unique(
            np.append(np.uint32(0), whole.view(np.uint32)), return_inverse=True
        )
        offsets = codes.view(np.int16).reshape(-1, 2)
        return cls(place, pieces[1:].reshape(whole.shape[:2]).astype(np.uint16), offsets)

    @property
    def hole(self) -> Hole:
        return Hole(self.place, self.pieces > 0)


def encoded(fill: Fill) -> str:
    place = fill.place
    head = _HEAD.pack(*place.frame, place.x, place.y, place.width, place.height, len(fill.offsets))
    body = fill.offsets.astype("<i2").tobytes() + fill.pieces.astype("<u2").tobytes()
    return base64.b64encode(zlib.compress(head + body, 9)).decode()


@lru_cache(64)
def decoded(text: str) -> Fill | None:
    """None if the text is damaged, or holds nothing."""
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(text), 3 * _MOST_CELLS)
        across, down, x, y, width, height, count = _HEAD.unpack_from(data)
        offsets = np.frombuffer(data, "<i2", 2 * count, _HEAD.size).reshape(count, 2)
        pieces = np.frombuffer(data, "<u2", offset=_HEAD.size + 4 * count).reshape(height, width)
    except (binascii.Error, zlib.error, struct.error, ValueError):
        return None
    if not (x + width <= across <= _LONGEST_FRAME and y + height <= down <= _LONGEST_FRAME):
        return None
    if not 0 < pieces.max(initial=0) < count or offsets[0].any():
        return None
    return Fill(View((across, down), x, y, width, height), pieces.copy(), offsets.astype(np.int16))
