"""What a file's numbers mean as colours, however the file declares it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.spaces import (
    COLOR_SPACES,
    D65,
    REC709,
    REC2020,
    SRGB,
    Chromaticity,
    ColorSpace,
    Primaries,
    Transfer,
    to_working,
)

Curve = Callable[[Array], Array]
"""From encoded values, 0 to 1, to linear light."""

REFERENCE_WHITE_NITS = 203  # ITU-R BT.2408
HLG_PEAK_NITS = 1000
HLG_SYSTEM_GAMMA = 1.2
CICP_XYZ, CICP_PQ, CICP_HLG = 10, 16, 18


@dataclass(frozen=True)
class Encoding:
    """A curve for each channel, then a matrix to the working space."""

    name: str
    curves: tuple[Curve, Curve, Curve]
    matrix: Array
    hdr: bool = False
    system_gamma: float = 1.0
    """The power that an HLG display applies to luminance, after the curves."""

    @classmethod
    def of(cls, space: ColorSpace, name: str = "") -> "Encoding":
        return cls(name or space.title, thrice(space.transfer.to_linear), space.to_working)

    @property
    def is_linear(self) -> bool:
        return all(abs(curve(np.array([0.5]))[0] - 0.5) < 1e-3 for curve in self.curves)

    def tables(self, top: int) -> Array:
        """The curves as a `Picture` holds them, for integer samples whose white is `top`."""
        levels = np.minimum(np.arange(256 if top < 256 else 65536) / top, 1)
        return np.array([curve(levels) for curve in self.curves], np.float32)


def thrice(curve: Curve) -> tuple[Curve, Curve, Curve]:
    return curve, curve, curve


def linear(encoded: Array) -> Array:
    return encoded


def linear_light(name: str, matrix: Array) -> Encoding:
    return Encoding(name, thrice(linear), matrix, hdr=True)


ASSUMED_SRGB = Encoding.of(SRGB, "sRGB (assumed)")
LINEAR_REC709 = linear_light("linear Rec.709", SRGB.to_working)


def matrix_of(primaries: Primaries, white: Chromaticity) -> Array | None:
    """The matrix for chromaticities that came from a file. None if they make no sense."""
    try:
        matrix = to_working(primaries, white)
    except (ZeroDivisionError, np.linalg.LinAlgError):
        return None
    return snapped(matrix) if is_plausible(matrix) else None


def is_plausible(matrix: Array) -> bool:
    return bool(np.isfinite(matrix).all() and np.linalg.cond(matrix) < 1e3)


def snapped(matrix: Array) -> Array:
    """The exact matrix of a standard space, if this is a rounded copy of it."""
    for space in COLOR_SPACES.values():
        if np.abs(matrix - space.to_working).max() < 2e-3:
            return space.to_working
    return matrix


def pq_to_linear(encoded: Array) -> Array:
    """SMPTE ST 2084, with reference white at 1."""
    power = np.clip(encoded, 0, 1) ** (32 / 2523)
    ratio = np.maximum(power - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * power)
    return ratio ** (8192 / 1305) * (10000 / REFERENCE_WHITE_NITS)


def hlg_to_linear(encoded: Array) -> Array:
    """BT.2100's inverse OETF, scaled so that the system gamma brings reference white to 1."""
    upper = (np.exp((encoded - 0.55991073) / 0.17883277) + 0.28466892) / 12
    scene = np.where(encoded <= 0.5, encoded**2 / 3, upper)
    return scene * (HLG_PEAK_NITS / REFERENCE_WHITE_NITS) ** (1 / HLG_SYSTEM_GAMMA)


_P3 = COLOR_SPACES["display-p3"].primaries
_ILLUMINANT_C = (0.310, 0.316)
_SMPTE_170 = ((0.630, 0.340), (0.310, 0.595), (0.155, 0.070))
CICP_PRIMARIES: dict[int, tuple[str, Primaries, Chromaticity]] = {
    1: ("Rec.709", REC709, D65),
    4: ("NTSC", ((0.67, 0.33), (0.21, 0.71), (0.14, 0.08)), _ILLUMINANT_C),
    5: ("PAL", ((0.64, 0.33), (0.29, 0.60), (0.15, 0.06)), D65),
    6: ("Rec.601", _SMPTE_170, D65),
    7: ("SMPTE 240", _SMPTE_170, D65),
    8: ("Film", ((0.681, 0.319), (0.243, 0.692), (0.145, 0.049)), _ILLUMINANT_C),
    9: ("Rec.2020", REC2020, D65),
    CICP_XYZ: ("XYZ", ((1.0, 0.0), (0.0, 1.0), (0.0, 0.0)), (1 / 3, 1 / 3)),
    11: ("DCI-P3", _P3, (0.314, 0.351)),
    12: ("Display P3", _P3, D65),
    22: ("EBU 3213", ((0.630, 0.340), (0.295, 0.605), (0.155, 0.077)), D65),
}
CICP_CURVES: dict[int, tuple[str, Curve]] = {
    4: ("gamma 2.2", Transfer(2.2).to_linear),
    5: ("gamma 2.8", Transfer(2.8).to_linear),
    8: ("linear", linear),
    CICP_PQ: ("PQ", pq_to_linear),
    17: ("gamma 2.6", Transfer(2.6).to_linear),
    CICP_HLG: ("HLG", hlg_to_linear),
}


def from_cicp(primaries_code: int, transfer_code: int) -> Encoding:
    """ITU-T H.273 code points. Stills that name a video camera's curve are shown with sRGB's."""
    gamut, primaries, white = CICP_PRIMARIES.get(primaries_code, CICP_PRIMARIES[1])
    curve_name, curve = CICP_CURVES.get(transfer_code, ("", SRGB.transfer.to_linear))
    name = f"{gamut} {curve_name}".strip()
    return Encoding(
        "sRGB" if name == "Rec.709" else name,
        thrice(curve),
        to_working(primaries, white),
        hdr=transfer_code in (CICP_PQ, CICP_HLG),
        system_gamma=HLG_SYSTEM_GAMMA if transfer_code == CICP_HLG else 1.0,
    )
