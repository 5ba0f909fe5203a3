"""White balance in kelvin, made in the sensor's own colours."""

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.files.sensor.facts import Sensor
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import Color, Matrix, as_matrix, transform
from darkroom.imaging.jit import ONE, ZERO, clamp, f32, inline, kernel, vectorise
from darkroom.methods.stage import Scene, Step

_TINT = 1 / 3000
"""Of the CIE 1960 diagram, off the black body's line. It is DNG's scale."""


def balance(edit: Rendition, scene: Scene) -> Step | None:
    sensor, raw = scene.picture.sensor, edit.raw
    if not (sensor and raw.enabled) or sensor.is_monochrome or raw.kelvin is raw.tint is None:
        return None
    kelvin, tint = as_shot(sensor)
    wanted = neutral_of(sensor, raw.kelvin or kelvin, tint if raw.tint is None else raw.tint)
    gains = sensor.neutral / np.maximum(wanted, wanted.max() / 50)
    to_sensor = sensor.from_working
    matrix = as_matrix(np.linalg.inv(to_sensor) @ np.diag(gains / gains[1]) @ to_sensor)
    clip = f32(min(sensor.clips_at, 1e9))
    return Step((raw.kelvin, raw.tint), lambda rgb, tile: _balance(rgb, matrix, clip))


def neutral_of(sensor: Sensor, kelvin: float, tint: float) -> Array:
    """What the sensor sees of white under that light."""
    spot, normal = _black_body(kelvin)
    u, v = spot + tint * _TINT * normal
    return sensor.matrix_at(kelvin) @ (1.5 * u / v, 1, (4 - u - 10 * v) / (2 * v))


def as_shot(sensor: Sensor) -> tuple[float, float]:
    """The kelvin and tint of the camera's own balance."""
    kelvins, kelvin = 1e6 / np.linspace(40, 500, 1841), 5000.0
    spots, normals = _black_body(kelvins)
    for _ in range(4):  # The matrix depends on the answer.
        x, y, z = np.linalg.solve(sensor.matrix_at(kelvin), sensor.neutral)
        offsets = np.array([[4 * x], [6 * y]]) / (x + 15 * y + 3 * z) - spots
        nearest = np.hypot(*offsets).argmin()
        kelvin = float(kelvins[nearest])
    return kelvin, float(np.clip(offsets[:, nearest] @ normals[:, nearest] / _TINT, -150, 150))


def _black_body(kelvin: float | Array) -> tuple[Array, Array]:
    """Its u and v (Krystek 1985), and the direction from there toward green."""

    def spot(t: float | Array) -> Array:
        u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) / (
            1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t
        )
        v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) / (
            1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t
        )
        return np.array([u, v])

    across, up = spot(kelvin + 1) - spot(kelvin)
    return spot(kelvin), np.array([up, -across]) / np.hypot(across, up)


@inline
def unless_blown(matrix: Matrix, r: float, g: float, b: float, clip: float) -> Color:
    """What was blown has no colour to correct."""
    share = clamp((ONE - min(r, g, b) / clip) * f32(4), ZERO, ONE)
    share *= share * (f32(3) - share - share)
    red, green, blue = transform(matrix, r, g, b)
    return r + share * (red - r), g + share * (green - g), b + share * (blue - b)


@kernel
def _balance(rgb: Planes, matrix: Matrix, clip: float) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    for i in range(source.shape[1]):
        r, g, b = unless_blown(matrix, source[0, i], source[1, i], source[2, i], clip)
        target[0, i], target[1, i], target[2, i] = r, g, b
    return out
