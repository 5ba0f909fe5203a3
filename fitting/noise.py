"""Fits resources/fitted/noise.safetensors, the network that polishes a denoised mosaic.

    pip install torch                   # only this script needs it
    python fitting/noise.py             # about twenty minutes on one core

Everyday photos go through made-up sensors, and then through the demosaic and the filters. The
network learns what still parts the result from the photo.
"""

import cv2
import numpy as np
import torch
from everyday import CREDIT, photos
from safetensors.numpy import save
from torch import Tensor, nn

from darkroom.files.sensor.demosaic import demosaicked
from darkroom.files.sensor.facts import SensorNoise
from darkroom.imaging.arrays import Array, Pixels, Planes
from darkroom.imaging.color import MIDDLE_GREY, luminance
from darkroom.imaging.geometry import View
from darkroom.imaging.spaces import SRGB
from darkroom.methods.denoise.floor import Floor
from darkroom.methods.denoise.planes import on_grid, to_planes
from darkroom.methods.denoise.polish import COARSE_LAYERS, NETWORK, evidence
from darkroom.methods.denoise.scales import unpolished
from darkroom.methods.denoise.sources import simulated

FINE, COARSE = 16, 32
STEPS, BATCH, CROP, RATE = 55_000, 16, 48, 4e-3
SIDE, SIZES = 304, (304, 304, 360, 420, 512, 720)
"""Each photo is seen at these sizes. A small one is as crisp as any RAW, and a large one soft."""
OVERLAPPING = np.array([[0.65, 0.3, 0.05], [0.08, 0.77, 0.15], [0.03, 0.3, 0.67]])
"""How a camera's filters see sRGB's primaries, roughly."""
TO_WORKING = np.linalg.inv(SRGB.from_working)
TO_ROOTS = np.linalg.inv(
    [luminance(np.eye(3, dtype="f4")[..., None])[:, 0], [1, 0, -1], [0.5, -1, 0.5]]
)
AS_SEEN = torch.tensor((0.6 * SRGB.from_working + 0.4 * np.eye(3)) @ TO_ROOTS).float()
"""From an error in the planes to about that in sRGB."""


def through(matrix: Array, planes: Planes) -> Planes:
    return np.ascontiguousarray(np.einsum("ij,jyx->iyx", matrix, planes), np.float32)


def any_sensor(chance: np.random.Generator) -> SensorNoise:
    least = 2e-5 if chance.random() < 0.3 else 4e-4
    shot, read = np.exp(chance.uniform(np.log([least, 5e-4]), np.log([8e-3, 0.012])))
    gains = chance.uniform(1.3, 2.5), 1, chance.uniform(1.2, 2.4)
    return SensorNoise(shot, shot * read, gains, chance.random() < 0.5)


def shot_with(sensor: SensorNoise, light: Planes, chance: np.random.Generator) -> Planes:
    pattern = np.roll([[0, 1], [1, 2]], chance.integers(0, 2, 2), (0, 1))
    y, x = np.indices(light.shape[1:])
    colors = pattern[y % 2, x % 2]
    mosaic, gains = light[colors, y, x], np.take(sensor.gains, colors)
    mosaic = chance.normal(mosaic, gains * np.sqrt(sensor.shot * mosaic / gains + sensor.read))
    mosaic = mosaic.clip(0) if sensor.is_cut_at_black else mosaic
    return demosaicked(mosaic.astype(np.float32), pattern, sensor.in_the_dark).clip(0)


def example(pixels: Pixels, size: int, chance: np.random.Generator) -> Array:
    """The evidence, what was taken and what is missing, all in spreads of the noise, and those."""
    method = cv2.INTER_AREA if size < len(pixels) else cv2.INTER_CUBIC
    pixels = cv2.resize(pixels, (size, size), interpolation=method)
    top, left = chance.integers(size - SIDE + 1, size=2)
    pixels = np.rot90(pixels[top : top + SIDE, left : left + SIDE], chance.integers(4))
    light = SRGB.transfer.to_linear(np.moveaxis(pixels, 2, 0).astype(np.float32) / 255) / 2
    filters = np.eye(3) + np.clip(chance.uniform(-0.4, 1.2), 0, 1) * (OVERLAPPING - np.eye(3))
    sensor, to_working = any_sensor(chance), TO_WORKING @ np.linalg.inv(filters)
    gain = np.float32(MIDDLE_GREY / np.exp(np.log(light[1] + 1e-3).mean()))
    rgb = through(to_working, shot_with(sensor, through(filters, light), chance))
    strengths = np.full(3, chance.uniform(0.92, 1.08))  # Noise is never measured exactly.
    noisy = to_planes(rgb, gain)
    smooth, spreads = unpolished(noisy, simulated(sensor, to_working, gain), strengths)
    # Later steps set the shadows' level, and the network must not do it a second time.
    result = on_grid(lambda _: smooth, rgb, View.whole((SIDE, SIDE)), gain)
    result = Floor(sensor, np.linalg.inv(to_working)).lowered(result, 1)
    missing = to_planes(through(TO_WORKING, light), gain) - to_planes(result, gain)
    parts = evidence(noisy, smooth, spreads), (noisy - smooth) / spreads, missing / spreads
    return np.concatenate([*parts, spreads]).astype(np.float16)


class Network(nn.Module):
    """The same as in `darkroom.methods.denoise.polish`."""

    def __init__(self) -> None:
        super().__init__()
        self.first, self.last = nn.Conv2d(6, FINE, 4, 2, 1), nn.Conv2d(FINE, 24, 1)
        self.down, self.up = nn.Conv2d(FINE, COARSE, 2, 2), nn.Conv2d(COARSE, FINE, 1)
        layers = (nn.Conv2d(COARSE, COARSE, 3, padding=1) for _ in range(COARSE_LAYERS))
        self.coarse, self.fine = nn.ModuleList(layers), nn.Conv2d(FINE, FINE, 3, padding=1)
        for one in self.last.parameters():  # It starts by changing nothing.
            nn.init.zeros_(one)

    def forward(self, seen: Tensor) -> Tensor:
        fine = self.first(seen.contiguous(memory_format=torch.channels_last)).relu()
        coarse = self.down(fine).relu()
        for layer in self.coarse:
            coarse = coarse + layer(coarse).relu()
        fine = fine + nn.functional.interpolate(self.up(coarse), scale_factor=2)
        return nn.functional.pixel_shuffle(self.last(fine + self.fine(fine).relu()), 2)


def loss(network: Network, crops: Tensor) -> Tensor:
    """Each crop's error is against what it began with, so that a calm sky counts too."""
    seen, taken, missing, spreads = crops.split([6, 3, 3, 3], dim=1)
    shift, share = network(seen).split(3, dim=1)
    after, before = (
        torch.einsum("ij,njyx->niyx", AS_SEEN, one * spreads).square().mean((1, 2, 3))
        for one in (missing - shift - share * taken, missing)
    )
    noise = spreads[:, 0].square().mean((1, 2))
    return (after / ((before + 0.02 * noise) * (before + noise)).sqrt()).mean()


def main() -> None:
    chance = np.random.default_rng(0)
    torch.manual_seed(0)
    examples = [example(one, size, chance) for one in photos().values() for size in SIZES]
    network = Network().to(memory_format=torch.channels_last)
    descent = torch.optim.Adam(network.parameters(), betas=(0.9, 0.98))
    for step in range(STEPS):
        done = (step + 1) / STEPS
        descent.param_groups[0]["lr"] = RATE * min(100 * done, 1, 1.3 * (1 - done))
        places = chance.integers((len(examples), SIDE - CROP, SIDE - CROP), size=(BATCH, 3))
        crops = np.array([examples[n][:, y : y + CROP, x : x + CROP] for n, y, x in places])
        descent.zero_grad()
        loss(network, torch.tensor(crops).float()).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        descent.step()
    weights = {name: one.contiguous().numpy() for name, one in network.state_dict().items()}
    NETWORK.write_bytes(save(weights, {"credit": CREDIT}))


if __name__ == "__main__":
    main()
