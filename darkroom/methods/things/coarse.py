"""An answer of the vision model's, and the few lines of text that an edit keeps it in."""

import base64
import binascii
import struct
from dataclasses import dataclass

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Plane

_LEVELS = np.array([-1, -0.5, 0.5, 1], np.float32)
"""What a pixel's lowest two bits stand for."""
_SEE_THROUGH, _BACKDROP = 4, 8
_LARGEST = 1024


@dataclass(frozen=True)
class Coarse:
    belief: Plane
    """From -1, surely outside the thing, to 1."""
    see_through: Array
    """True for hair and foliage, whose gaps are too fine for this map."""
    is_backdrop: bool
    """Whether the thing lies behind the others, as a sky or a wall does."""


def encoded(answer: Coarse) -> str:
    values = np.digitize(answer.belief, [-0.7, 0, 0.7]).astype(np.uint8)
    values += (_SEE_THROUGH * answer.see_through + _BACKDROP * answer.is_backdrop).astype(np.uint8)
    _, png = cv2.imencode(".png", values, [cv2.IMWRITE_PNG_COMPRESSION, 7])
    return base64.b64encode(png.tobytes()).decode()


def decoded(text: str) -> Coarse | None:
    """None if the text is damaged."""
    if (bits := picture_in(text)) is None:
        return None
    return Coarse(_LEVELS[bits & 3], bits & _SEE_THROUGH > 0, bool(bits[0, 0] & _BACKDROP))


def picture_in(text: str) -> Array | None:
    try:
        png = base64.b64decode(text)
        if png[12:16] != b"IHDR" or max(struct.unpack(">II", png[16:24])) > _LARGEST:
            return None
    except (binascii.Error, ValueError, struct.error):
        return None
    values = cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_GRAYSCALE)
    return None if values is None else values.astype(np.uint8)
