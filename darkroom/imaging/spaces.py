"""RGB colour spaces, and the matrices between them and the working space, linear Rec.2020."""

from dataclasses import dataclass

import numpy as np

from darkroom.imaging.arrays import Array

Chromaticity = tuple[float, float]
Primaries = tuple[Chromaticity, Chromaticity, Chromaticity]

D65: Chromaticity = (0.3127, 0.3290)
D50: Chromaticity = (0.3457, 0.3585)
REC709: Primaries = ((0.64, 0.33), (0.30, 0.60), (0.15, 0.06))
REC2020: Primaries = ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046))
BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


def white_xyz(white: Chromaticity) -> Array:
    x, y = white
    return np.array([x / y, 1.0, (1 - x - y) / y])


def rgb_to_xyz(primaries: Primaries, white: Chromaticity) -> Array:
    columns = np.array([[x, y, 1 - x - y] for x, y in primaries]).T
    return columns * np.linalg.solve(columns, white_xyz(white))


def adaptation(source_white: Array, target_white: Array) -> Array:
    """The Bradford transform between two whites, each given as XYZ."""
    gains = (BRADFORD @ target_white) / (BRADFORD @ source_white)
    return np.linalg.inv(BRADFORD) @ np.diag(gains) @ BRADFORD


WORKING_TO_XYZ = rgb_to_xyz(REC2020, D65)
XYZ_TO_WORKING = np.linalg.inv(WORKING_TO_XYZ)


def to_working(primaries: Primaries, white: Chromaticity) -> Array:
    """The matrix from linear RGB with these primaries to the working space; white stays white."""
    adapt = adaptation(white_xyz(white), white_xyz(D65))
    return XYZ_TO_WORKING @ adapt @ rgb_to_xyz(primaries, white)


@dataclass(frozen=True)
class Transfer:
    """A power curve with a straight toe: ICC's parametric curve of type 3."""

    gamma: float
    offset: float = 0.0
    toe_slope: float = 1.0
    toe_end: float = 0.0
    """The linear value at which the toe meets the power curve."""

    def to_linear(self, encoded: Array) -> Array:
        curved = ((np.maximum(encoded, 0) + self.offset) / (1 + self.offset)) ** self.gamma
        return np.where(encoded <= self.toe_end * self.toe_slope, encoded / self.toe_slope, curved)

    def from_linear(self, linear: Array) -> Array:
        curved = (1 + self.offset) * np.maximum(linear, 0) ** (1 / self.gamma) - self.offset
        return np.where(linear <= self.toe_end, linear * self.toe_slope, curved)


@dataclass(frozen=True)
class ColorSpace:
    title: str
    primaries: Primaries
    white: Chromaticity
    transfer: Transfer

    @property
    def to_working(self) -> Array:
        return to_working(self.primaries, self.white)

    @property
    def from_working(self) -> Array:
        return np.linalg.inv(self.to_working)


SRGB = ColorSpace("sRGB", REC709, D65, Transfer(2.4, 0.055, 12.92, 0.0031308))
COLOR_SPACES = {
    "srgb": SRGB,
    "display-p3": ColorSpace(
        "Display P3", ((0.68, 0.32), (0.265, 0.69), (0.15, 0.06)), D65, SRGB.transfer
    ),
    "adobe-rgb": ColorSpace(
        "Adobe RGB (1998)", ((0.64, 0.33), (0.21, 0.71), (0.15, 0.06)), D65, Transfer(563 / 256)
    ),
    "prophoto": ColorSpace(
        "ProPhoto RGB", ((0.7347, 0.2653), (0.1596, 0.8404), (0.0366, 0.0001)), D50, Transfer(1.8)
    ),
}
