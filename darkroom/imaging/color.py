"""Luminance and CIELab (D65) of the working space, and its way into a smaller gamut."""

import numpy as np

from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.jit import (
    ONE,
    TINY,
    ZERO,
    clamp,
    cube_root,
    exp2,
    f32,
    inline,
    kernel,
    log2,
    vectorise,
)
from darkroom.imaging.spaces import D65, SRGB, WORKING_TO_XYZ, white_xyz

Color = tuple[float, float, float]
Matrix = tuple[Color, Color, Color]
MIDDLE_GREY = 0.18


def as_matrix(matrix: Array) -> Matrix:
    """As tuples, which a kernel keeps in registers."""
    first, second, third = ((f32(a), f32(b), f32(c)) for a, b, c in matrix)
    return first, second, third


_RELATIVE_XYZ = WORKING_TO_XYZ / white_xyz(D65)[:, None]
_TO_XYZ, _FROM_XYZ = as_matrix(_RELATIVE_XYZ), as_matrix(np.linalg.inv(_RELATIVE_XYZ))
TO_SRGB, FROM_SRGB = as_matrix(SRGB.from_working), as_matrix(SRGB.to_working)
_LAB_KNEE, _LAB_SLOPE, _LAB_OFFSET = f32(6 / 29), f32(841 / 108), f32(4 / 29)


@inline
def dot(row: Color, r: float, g: float, b: float) -> float:
    return row[0] * r + row[1] * g + row[2] * b


@inline
def transform(matrix: Matrix, r: float, g: float, b: float) -> Color:
    return dot(matrix[0], r, g, b), dot(matrix[1], r, g, b), dot(matrix[2], r, g, b)


@inline
def luminance_of(r: float, g: float, b: float) -> float:
    return dot(_TO_XYZ[1], r, g, b)


@inline
def lab_curve(linear: float) -> float:
    root = cube_root(max(linear, f32(1e-3)))
    return root if root > _LAB_KNEE else linear * _LAB_SLOPE + _LAB_OFFSET


@inline
def lab_uncurve(curved: float) -> float:
    return curved * curved * curved if curved > _LAB_KNEE else (curved - _LAB_OFFSET) / _LAB_SLOPE


@inline
def to_srgb(linear: float) -> float:
    curved = f32(1.055) * exp2(log2(max(linear, TINY)) * f32(1 / 2.4)) - f32(0.055)
    return curved if linear > f32(0.0031308) else linear * f32(12.92)


@inline
def from_srgb(value: float) -> float:
    curved = exp2(log2((max(value, ZERO) + f32(0.055)) * f32(1 / 1.055)) * f32(2.4))
    return curved if value > f32(0.04045) else value * f32(1 / 12.92)


@inline
def rgb_of_lab(lightness: float, a: float, b: float) -> Color:
    y = (lightness + f32(16)) * f32(1 / 116)
    x, z = y + a * f32(1 / 500), y - b * f32(1 / 200)
    return transform(_FROM_XYZ, lab_uncurve(x), lab_uncurve(y), lab_uncurve(z))


@inline
def short_of_white(old: float, new: float, a: float, b: float, colorfulness: float) -> float:
    """Slows a rise in L*. A vivid colour cannot be as light as paper, and would burn out."""
    chroma = np.sqrt(a * a + b * b) * colorfulness
    over = max(new - max(old, f32(100) - min(f32(0.6) * chroma, f32(25))), ZERO)
    return new - min(chroma * f32(0.03), f32(0.65)) * over * over / (over + f32(3))


@inline
def gamut_excess(grey: float, r: float, g: float, b: float) -> float:
    """How far a colour is from the grey of its luminance, where the unit cube's wall is 1."""
    below = (grey - min(r, g, b)) / max(grey, TINY)
    above = (max(r, g, b) - grey) / max(ONE - grey, TINY)
    return max(below, above)


@inline
def into_gamut(luminance: float, r: float, g: float, b: float) -> Color:
    """Moves a colour straight toward its grey, which keeps its hue, until it fits the cube."""
    grey = clamp(luminance, ZERO, ONE)
    kept = ONE / max(gamut_excess(grey, r, g, b), ONE)
    return grey + (r - grey) * kept, grey + (g - grey) * kept, grey + (b - grey) * kept


@kernel
def to_lab(rgb: Planes) -> Planes:
    vectorise()
    lab = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), lab.reshape(3, -1)
    for i in range(source.shape[1]):
        x, y, z = transform(_TO_XYZ, source[0, i], source[1, i], source[2, i])
        x, y, z = lab_curve(x), lab_curve(y), lab_curve(z)
        target[0, i] = f32(116) * y - f32(16)
        target[1, i], target[2, i] = f32(500) * (x - y), f32(200) * (y - z)
    return lab


def lab_of_srgb(colors: Array) -> Array:
    """From sRGB values between 0 and 1, channels first."""
    return to_lab(working_of_srgb(colors).reshape(3, 1, -1)).reshape(colors.shape)


def working_of_srgb(colors: Array) -> Array:
    flat = np.ascontiguousarray(colors, np.float32).reshape(3, 1, -1)
    return _working_of_srgb(flat).reshape(colors.shape)


@kernel
def _working_of_srgb(colors: Planes) -> Planes:
    vectorise()
    out = np.empty_like(colors)
    source, target = colors.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        r, g, b = from_srgb(source[0, i]), from_srgb(source[1, i]), from_srgb(source[2, i])
        target[0, i], target[1, i], target[2, i] = transform(FROM_SRGB, r, g, b)
    return out


@kernel
def srgb_of(rgb: Planes) -> Planes:
    """The working space as sRGB values between 0 and 1."""
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        r, g, b = transform(TO_SRGB, source[0, i], source[1, i], source[2, i])
        r, g, b = into_gamut(luminance_of(source[0, i], source[1, i], source[2, i]), r, g, b)
        target[0, i], target[1, i], target[2, i] = to_srgb(r), to_srgb(g), to_srgb(b)
    return out


def luminance(rgb: Planes) -> Plane:
    red, green, blue = _TO_XYZ[1]
    return red * rgb[0] + green * rgb[1] + blue * rgb[2]


def to_lightness(linear: Array) -> Array:
    """L* of a luminance."""
    return _to_lightness(np.ascontiguousarray(linear, np.float32).reshape(-1)).reshape(linear.shape)


@kernel
def _to_lightness(linear: Array) -> Array:
    vectorise()
    out = np.empty_like(linear)
    for i in range(linear.size):
        out[i] = f32(116) * lab_curve(linear[i]) - f32(16)
    return out


def from_lightness(lightness: Array) -> Array:
    root = (lightness + 16) / 116
    return np.where(lightness > 8, root * root * root, lightness * (27 / 24389))
