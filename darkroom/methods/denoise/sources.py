"""Where the knowledge of a photo's noise comes from: its mosaic, or else its pixels."""

from dataclasses import replace

import numpy as np

from darkroom.files.sensor.demosaic import demosaicked
from darkroom.files.sensor.facts import SensorNoise
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.geometry import View
from darkroom.imaging.jit import f32
from darkroom.methods.denoise.measure import noise_of
from darkroom.methods.denoise.planes import to_planes
from darkroom.methods.denoise.spectra import KNOTS, Noise, noise_in
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.stage import Scene

_PATCH, _ACROSS = 176, 6
_HIDDEN = 1.55
"""A camera has smoothed the flattest places most, so the noise elsewhere is this much stronger."""


def noise_model(scene: Scene) -> Noise:
    gain, sensor = f32(normalising_gain(scene)), scene.picture.sensor
    if sensor and sensor.noise:
        return simulated(sensor.noise, np.linalg.inv(sensor.from_working), gain)
    noise = noise_in([to_planes(scene.read_original(one), gain) for one in _places(scene.size)])
    if scene.kind == "raw":
        return noise.at_most(1.5 * float(noise_of(scene)[0, 0])).times(1.1)
    finest = noise.spectra[0, 0]
    whiteness = finest[4:, 4:].mean() / finest[:2, :2].mean()  # Then no camera has smoothed it.
    return noise.times(float(np.interp(whiteness, (0.15, 0.7), (_HIDDEN, 1.05))))


def _places(size: tuple[int, int]) -> list[View]:
    counts = [min(max(round(extent / _PATCH), 1), _ACROSS) for extent in size]
    width, height = (
        min(extent // count, _PATCH) for extent, count in zip(size, counts, strict=True)
    )
    xs, ys = np.linspace(0, size[0] - width, counts[0]), np.linspace(0, size[1] - height, counts[1])
    return [View(size, int(x), int(y), width, height) for y in ys for x in xs]


def simulated(sensed: SensorNoise, to_working: Array, gain: float) -> Noise:
    """The demosaic colours the noise, so it is measured on flat greys that have been through it."""
    chance, patches = np.random.default_rng(0), []
    for grey in KNOTS**2 / gain:
        colors = sensed_grey(sensed, grey, chance.normal(0, 1, (96, 96)))
        rgb = np.einsum("ij,jyx->iyx", to_working, colors)
        patches.append(to_planes(np.ascontiguousarray(rgb, np.float32), gain))
    return replace(noise_in(patches, are_flat=True).times(1.1), is_of_mosaic=True)


def sensed_grey(sensed: SensorNoise, grey: float, draws: Array) -> Planes:
    """As the sensor would give it, once developed. `draws` are standard normal."""
    pattern = np.array([[0, 1], [1, 2]])
    gains = np.tile(np.take(sensed.gains, pattern), np.floor_divide(draws.shape, 2))
    mosaic = grey + gains * np.sqrt(sensed.shot * grey / gains + sensed.read) * draws
    mosaic = mosaic.clip(0) if sensed.is_cut_at_black else mosaic
    return demosaicked(mosaic.astype(np.float32), pattern, sensed.in_the_dark).clip(0)
