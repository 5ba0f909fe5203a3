"""Read ICC profiles: curves and a matrix where the profile is that simple, else Little CMS."""

import struct
from dataclasses import dataclass, replace

import numpy as np

from darkroom.files.color import encodings
from darkroom.files.color.encodings import Curve, Encoding
from darkroom.imaging.arrays import Array
from darkroom.imaging.spaces import (
    COLOR_SPACES,
    D50,
    D65,
    SRGB,
    XYZ_TO_WORKING,
    adaptation,
    white_xyz,
)

HEADER_BYTES = 128
MODELS = {b"RGB ": "rgb", b"GRAY": "gray", b"CMYK": "cmyk", b"Lab ": "lab"}
SAME_CURVE = 0.75 / 255
"""Compact sRGB profiles stray this far from the true curve, in encoded values."""


class DamagedProfile(ValueError):
    pass


@dataclass(frozen=True)
class Profile:
    data: bytes
    name: str
    model: str
    encoding: Encoding | None
    """None for a profile of look-up tables, which only Little CMS can apply."""


def parse_profile(data: bytes) -> Profile:
    try:
        tags = _tags(data)
        name, model = _description(tags), MODELS[data[16:20]]
        with np.errstate(all="ignore"):
            return Profile(data, name, model, _encoding(tags, name, model, data[20:24]))
    except (struct.error, LookupError, ValueError, ArithmeticError) as error:
        raise DamagedProfile from error


def _tags(data: bytes) -> dict[bytes, bytes]:
    (count,) = struct.unpack_from(">I", data, HEADER_BYTES)
    if data[36:40] != b"acsp" or count > 200:
        raise ValueError("not a profile")
    entries = (struct.unpack_from(">4sII", data, HEADER_BYTES + 4 + 12 * n) for n in range(count))
    return {name: data[start : start + size] for name, start, size in entries}


def _description(tags: dict[bytes, bytes]) -> str:
    tag = tags.get(b"desc", b"")
    if tag.startswith(b"mluc") and len(tag) >= 28:
        size, start = struct.unpack_from(">II", tag, 20)
        text = tag[start : start + size].decode("utf-16-be", "replace")
    else:
        text = tag[12:].decode("latin-1")
    return " ".join(text.split("\0")[0].split())[:80] or "unnamed profile"


def _encoding(tags: dict[bytes, bytes], name: str, model: str, pcs: bytes) -> Encoding | None:
    cicp = tags.get(b"cicp", b"")
    if model == "rgb" and len(cicp) >= 10 and cicp[9] in (encodings.CICP_PQ, encodings.CICP_HLG):
        return encodings.from_cicp(cicp[8], cicp[9])  # The tables beside it are tone-mapped.
    if b"A2B0" in tags or b"A2B1" in tags or pcs != b"XYZ " or model not in ("rgb", "gray"):
        return None
    if model == "gray":
        return replace(Encoding.of(SRGB, name), curves=encodings.thrice(_curve(tags[b"kTRC"])))
    colorants = np.array([_fixed(tags[tag], 8, 3) for tag in (b"rXYZ", b"gXYZ", b"bXYZ")]).T
    # Adapting from the colorants' own sum keeps white exactly white, whatever their rounding.
    # Some cameras' profiles mean their sum not to be white, and are taken at their word.
    total, pcs_white = colorants.sum(axis=1), white_xyz(D50)
    white = total if np.allclose(total, pcs_white, atol=0.01) else pcs_white
    matrix = XYZ_TO_WORKING @ adaptation(white, white_xyz(D65)) @ colorants
    if not encodings.is_plausible(matrix):
        raise ValueError("impossible primaries")
    curves = _curve(tags[b"rTRC"]), _curve(tags[b"gTRC"]), _curve(tags[b"bTRC"])
    matrix = encodings.snapped(matrix)
    if name.startswith("RGB_"):  # libjxl's names are codes.
        for space in COLOR_SPACES.values():
            if (matrix == space.to_working).all() and curves[1] == space.transfer.to_linear:
                name = space.title
    return Encoding(name, curves, matrix)


def _fixed(tag: bytes, start: int, count: int) -> Array:
    return np.frombuffer(tag, ">i4", count, start) / 65536


def _curve(tag: bytes) -> Curve:
    curve = {b"curv": _sampled_curve, b"para": _parametric_curve}[tag[:4]](tag)
    levels = np.linspace(0, 1, 256)
    light = curve(levels)
    if not np.isfinite(light).all() or np.ptp(light) < 0.1 or light.max() > 100:
        raise ValueError("impossible curve")
    for space in COLOR_SPACES.values():
        if np.abs(space.transfer.from_linear(light) - levels).max() < SAME_CURVE:
            return space.transfer.to_linear
    return curve


def _sampled_curve(tag: bytes) -> Curve:
    (count,) = struct.unpack_from(">I", tag, 8)
    table = np.frombuffer(tag, ">u2", count, 12)
    if count <= 1:
        return _power(float(table[0]) / 256 if count else 1.0)
    return lambda encoded: np.interp(encoded, np.linspace(0, 1, count), table / 65535)


def _power(gamma: float) -> Curve:
    return encodings.linear if gamma == 1 else lambda encoded: np.maximum(encoded, 0) ** gamma


def _parametric_curve(tag: bytes) -> Curve:
    """The five function types of ICC.1, section 10.18, each as a case of the last."""
    (kind,) = struct.unpack_from(">H", tag, 8)
    given = _fixed(tag, 12, (1, 3, 4, 5, 7)[kind]).tolist()
    g, a, b, c, d, e, f = given + [0.0] * (7 - len(given))
    if kind == 0:
        return _power(g)
    if kind <= 2:
        c, d, e, f = 0.0, -b / a, c, c
    return lambda x: np.where(x >= d, np.maximum(a * x + b, 0) ** g + e, c * x + f)
