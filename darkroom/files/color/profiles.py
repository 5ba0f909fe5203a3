"""The profiles that exports carry, and conversions between profiles by Little CMS."""

import struct
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from darkroom.errors import DarkroomError
from darkroom.files.bands import bands
from darkroom.files.color.icc import HEADER_BYTES, DamagedProfile, parse_profile
from darkroom.imaging.arrays import Array, Pixels
from darkroom.imaging.spaces import COLOR_SPACES, Transfer, adaptation, rgb_to_xyz, white_xyz

PCS_WHITE = np.array([0.9642, 1.0, 0.8249])
PERCEPTUAL, RELATIVE_COLORIMETRIC = 0, 1
LARGEST_PROFILE = 32 * 2**20
_OUT_OF_GAMUT = 5
"""ΔE. A printer's tables are not exact to much less."""
BLACK_POINT_COMPENSATION = 0x2000
CMS_BAND_PIXELS = 1 << 22  # Each call builds its transform anew, so bands are large.


@cache
def icc_profile(color_space: str) -> bytes:
    """A version 4 display profile, the same bytes every time."""
    if color_space not in COLOR_SPACES:
        raise DarkroomError(f"{color_space}: not one of {', '.join(COLOR_SPACES)}")
    space = COLOR_SPACES[color_space]
    to_pcs = adaptation(white_xyz(space.white), PCS_WHITE)
    colorants = np.round(to_pcs @ rgb_to_xyz(space.primaries, space.white) * 65536) / 65536
    colorants[:, 1] += PCS_WHITE - colorants.sum(axis=1)  # Rounded, they must still sum to white.
    curve = _curve_tag(space.transfer)
    return _profile(
        {
            b"desc": _text_tag(space.title),
            b"cprt": _text_tag("No copyright, use freely"),
            b"wtpt": _numbers_tag(b"XYZ ", PCS_WHITE),
            b"chad": _numbers_tag(b"sf32", to_pcs),
            b"rXYZ": _numbers_tag(b"XYZ ", colorants[:, 0]),
            b"gXYZ": _numbers_tag(b"XYZ ", colorants[:, 1]),
            b"bXYZ": _numbers_tag(b"XYZ ", colorants[:, 2]),
            b"rTRC": curve,
            b"gTRC": curve,
            b"bTRC": curve,
        }
    )


def to_prophoto(pixels: Pixels, icc: bytes, model: str) -> Pixels:
    """16-bit ProPhoto RGB, which holds any print's or scanner's colours in six bytes a pixel."""
    converted = np.empty((*pixels.shape[:2], 3), np.uint16)
    for rows in bands(pixels, CMS_BAND_PIXELS):
        converted[rows] = _transform(pixels[rows], icc, icc_profile("prophoto"), model, "uint16")
    return converted


def monitor_transform(icc: bytes) -> Callable[[Pixels], Pixels]:
    """A function from 8-bit sRGB to the same colours on the monitor that `icc` describes."""

    def convert(pixels: Pixels) -> Pixels:
        return _transform(pixels, icc_profile("srgb"), icc, "rgb", "uint8")

    try:
        if parse_profile(icc).model != "rgb":
            raise DarkroomError("monitor profile: not an RGB profile")
        convert(np.zeros((1, 1, 3), np.uint8))
    except DamagedProfile as error:
        raise DarkroomError("monitor profile: damaged, or not an ICC profile") from error
    return convert


def _transform(
    pixels: Pixels,
    source: bytes,
    target: bytes,
    model: str,
    dtype: str,
    to: str = "rgb",
    intent: int = RELATIVE_COLORIMETRIC,
) -> Pixels:
    import imagecodecs

    try:
        return imagecodecs.cms_transform(
            np.ascontiguousarray(pixels[..., 0] if model == "gray" else pixels),
            source,
            target,
            colorspace=model,
            outcolorspace=to,
            planar=False,
            outplanar=False,
            outdtype=dtype,
            intent=intent,
            flags=BLACK_POINT_COMPENSATION,
        )
    except imagecodecs.CmsError as error:
        raise DamagedProfile from error


def _profile(tags: dict[bytes, bytes]) -> bytes:
    table, body = struct.pack(">I", len(tags)), b""
    start = HEADER_BYTES + 4 + 12 * len(tags)
    for name, tag in tags.items():
        table += struct.pack(">4sII", name, start + len(body), len(tag))
        body += tag + bytes(-len(tag) % 4)
    version, date = 0x04200000, (2025, 1, 1, 0, 0, 0)
    header = struct.pack(
        ">I4xI12s6H4s28x", start + len(body), version, b"mntrRGB XYZ ", *date, b"acsp"
    )
    return (header + _fixed(PCS_WHITE)).ljust(HEADER_BYTES, b"\0") + table + body


def _fixed(numbers: Array) -> bytes:
    return np.round(numbers * 65536).astype(">i4").tobytes()


def _numbers_tag(kind: bytes, numbers: Array) -> bytes:
    return kind + bytes(4) + _fixed(numbers)


def _text_tag(text: str) -> bytes:
    encoded = text.encode("utf-16-be")
    return struct.pack(">4s4xII4sII", b"mluc", 1, 12, b"enUS", len(encoded), 28) + encoded


def _curve_tag(transfer: Transfer) -> bytes:
    if transfer.toe_end == 0:
        return struct.pack(">4s4xH2x", b"para", 0) + _fixed(np.array([transfer.gamma]))
    scale = 1 / (1 + transfer.offset)
    toe = 1 / transfer.toe_slope, transfer.toe_end * transfer.toe_slope
    parameters = np.array([transfer.gamma, scale, 1 - scale, *toe])
    return struct.pack(">4s4xH2x", b"para", 3) + _fixed(parameters)


@dataclass(frozen=True)
class Destination:
    """A printer's or a lab's profile. It takes 16-bit ProPhoto RGB, which holds every colour."""

    icc: bytes
    model: str
    intent: int

    @classmethod
    def read(cls, path: Path, intent: str) -> "Destination":
        try:
            with path.open("rb") as file:
                data = file.read(LARGEST_PROFILE)
            model = parse_profile(data).model
            made = cls(data, model, RELATIVE_COLORIMETRIC if intent == "relative" else PERCEPTUAL)
            if model == "lab":
                raise DamagedProfile
            made.convert(np.zeros((1, 1, 3), np.uint16), "uint8")
        except OSError as error:
            raise DarkroomError(f"{path}: {error.strerror}") from error
        except DamagedProfile as error:
            raise DarkroomError(
                f"{path}: not an ICC profile that a photo can be written in"
            ) from error
        return made

    def convert(self, wide: Pixels, dtype: str) -> Pixels:
        converted = _transform(
            wide[..., :3], icc_profile("prophoto"), self.icc, "rgb", dtype, self.model, self.intent
        )
        alpha = wide[..., 3:] >> 8 * (dtype == "uint8")
        return np.dstack([converted, alpha.astype(dtype)])

    def proof(self, wide: Pixels) -> tuple[Pixels, Array]:
        """As 8-bit sRGB, and where its colours are out of the profile's reach."""
        import imagecodecs

        shown = _transform(
            self.convert(wide, "uint16"), self.icc, icc_profile("srgb"), self.model, "uint8"
        )
        nearest = replace(self, intent=RELATIVE_COLORIMETRIC).convert(wide, "uint16")
        lab = imagecodecs.cms_profile("lab4")
        wanted, got = (
            _transform(pixels, source, lab, model, "uint16", "lab").astype(np.float32)
            * np.float32(1 / 257)
            for pixels, source, model in (
                (wide, icc_profile("prophoto"), "rgb"),
                (nearest, self.icc, self.model),
            )
        )
        return shown, np.linalg.norm((wanted - got) * (100 / 255, 1, 1), axis=2) > _OUT_OF_GAMUT
