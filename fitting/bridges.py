"""Fits resources/fitted/bridges.safetensors, the network that guesses what lies in a hole.

    pip install torch                   # the product does not need it
    python fitting/bridges.py           # about half an hour on one core

It needs no labels: holes are cut in parts of everyday photos, which are seen at many sizes.
"""

import cv2
import numpy as np
import torch
from everyday import CREDIT, photos
from safetensors.numpy import save
from torch import Tensor, nn
from torch.nn.utils.fusion import fuse_conv_bn_eval

from darkroom.imaging.arrays import Array, Pixels, Planes
from darkroom.imaging.filters import distance_to, resized, smoothstep
from darkroom.methods.remove import bridging
from darkroom.methods.remove.bridging import CLUES, KINDS, LAYERS, SEEN, WAVES
from darkroom.methods.remove.levels import texture_of

WIDTHS = {"fine": 24, "middle": 48, "coarse": 64}
SIDE, EXAMPLES = 64, 24_000
STEPS, BATCH, CELLS, LINES, RATE = 11_000, 16, 96, 12, 3e-3
SURE_SHARE = 0.05
"""Of the loss, for each vote's being right by itself. The crisp guess follows only a few."""


def any_hole(side: int, chance: np.random.Generator) -> Array:
    """A body with limbs, which stands or lies. Now and then it is as thin as a post."""
    drawn, radius = np.zeros((side, side), np.uint8), chance.uniform(0.14, 0.34) * side
    lean, slim = chance.choice([0, 90]), 0.3 if chance.random() < 0.1 else 1
    for is_limb in np.arange(chance.integers(1, 6)) > 0:
        centre = side / 2 + chance.normal(0, radius / 3 if is_limb else side / 32, 2)
        girth = slim * (chance.uniform(0.1, 0.6) if is_limb else chance.uniform(0.4, 0.8))
        axes = int(radius * chance.uniform(0.8, 1.3)), int(radius * girth)
        turn = chance.normal(lean, 50 if is_limb else 20)
        cv2.ellipse(drawn, centre.astype(int).tolist(), axes, turn, 0, 360, 1, -1)
    edge = side // 14
    return np.pad(drawn[edge:-edge, edge:-edge], edge) > 0


def with_traces(lab: Planes, hole: Array, chance: np.random.Generator) -> Planes:
    """A real thing leaves shade at its foot, and scraps of itself. Neither should carry on."""
    away, cell = distance_to(hole), len(hole) / SIDE
    rows, (y, x) = np.flatnonzero(hole.any(axis=1)), np.indices(hole.shape, np.float32)
    rim, lab = np.argwhere((away > 0) & (away < 2)), lab.copy()
    if chance.random() < 0.4:
        foot = rim[rim[:, 0] >= np.quantile(rim[:, 0], 0.75)]
        near = (x - chance.choice(foot)[1]) / (cell * chance.uniform(4, 20))
        low = smoothstep(y - rows[-1], -0.35 * len(rows), -0.1 * len(rows))
        shade = low * np.exp(-(near**2) - (away / (cell * chance.uniform(0.7, 3.5))) ** 2)
        lab *= 1 - chance.uniform(0.1, 0.7) * shade
    for row, column in chance.choice(rim, chance.choice([0, 0, 0, 1, 2])):
        scrap = np.hypot(y - row, x - column) < cell * chance.uniform(0.7, 2.5)
        lab[:, scrap] = np.c_[[chance.uniform(5, 80), *chance.normal(0, 12, 2)]]
    return lab


def example(pixels: Pixels, chance: np.random.Generator) -> tuple[Array, float]:
    """The truth, the rim's votes and what the network reads, and the contrast that they are in."""
    side = np.exp(chance.uniform(np.log(90), np.log(min(pixels.shape[:2]))))
    shape = np.minimum(side * np.exp(chance.normal(0, 0.1, 2)), pixels.shape[:2]).astype(int)
    (top, left), zoom = chance.integers(pixels.shape[:2] - shape + 1), 2 + int(side > 200)
    part = pixels[top : top + shape[0], left : left + shape[1]].astype(np.float32) / 255
    part = cv2.resize(part, (zoom * SIDE,) * 2, interpolation=cv2.INTER_AREA)
    part = np.rot90(part, chance.integers(4) if chance.random() < 0.25 else 0)
    lab = np.moveaxis(cv2.cvtColor(part, cv2.COLOR_RGB2Lab), -1, 0).copy()
    cut = chance.integers(6, 24) if chance.random() < 0.25 else 0
    on_photo = np.rot90(np.indices((SIDE, SIDE))[0] >= cut, chance.integers(4))
    thing = any_hole(zoom * SIDE, chance)
    unknown = thing | ~on_photo.repeat(zoom, axis=0).repeat(zoom, axis=1)
    seen, size = with_traces(lab, thing, chance), (SIDE, SIDE)
    truth = resized(np.concatenate([lab, texture_of(lab[0], np.zeros_like(thing))]), size)
    features, hole = bridging.shrunken(np.r_[seen, texture_of(seen[0], unknown)], unknown, size)
    if not (hole := hole & on_photo).any():
        return example(pixels, chance)
    found = bridging.evidence(features, hole, on_photo)
    planes = (truth - found.mean) / found.contrast, found.calm, found.seen
    return np.concatenate(planes).astype(np.float16), found.contrast


def varied(planes: Array, chance: np.random.Generator) -> Array:
    """In other hues, perhaps mirrored, and perhaps as a negative, since there are few photos."""
    planes, matrix = planes.astype(np.float32), np.eye(SEEN, dtype=np.float32)
    matrix[0, 0] = chance.choice([1, 1, 1, -1])
    matrix[1:3, 1:3] = cv2.getRotationMatrix2D((0, 0), chance.uniform(0, 360), 1)[:, :2]
    planes[:-2] = (matrix @ planes[:-2].reshape(3, SEEN, -1)).reshape(-1, SIDE, SIDE)
    return planes[..., :: chance.choice([1, -1])]


def layer(before: int, after: int, side: int = 3, stride: int = 1) -> nn.Sequential:
    filters = nn.Conv2d(before, after, side, stride, 1, bias=False)
    return nn.Sequential(filters, nn.BatchNorm2d(after), nn.ReLU())


class Network(nn.ModuleDict):
    """The same as in `darkroom.methods.remove.bridging`."""

    def __init__(self) -> None:
        fine, middle, coarse = WIDTHS.values()
        super().__init__(
            {
                "to_fine": layer(SEEN + 2, fine, 4, 2),
                "to_middle": layer(fine, middle, 3, 2),
                "to_coarse": layer(middle, coarse, 3, 2),
                "from_coarse": nn.Conv2d(coarse, middle, 1),
                "from_middle": nn.Conv2d(middle, fine, 1),
                "last": nn.Conv2d(fine, WAVES + KINDS + SEEN, 3, padding=1),
                "clues": nn.Linear(CLUES, 16),
                "score": nn.Linear(16, 1),
            }
        )
        for name, count in LAYERS.items():
            width = WIDTHS[name.removesuffix("_again")]
            self[name] = nn.ModuleList(layer(width, width) for _ in range(count))
        next(self["last"].parameters()).data *= 0.1

    def forward(self, seen: Tensor) -> Tensor:
        def through(value: Tensor, name: str) -> Tensor:
            for one in self[name].children():
                value = value + one(value)
            return value

        doubled = nn.Upsample(scale_factor=2, mode="bilinear")
        fine = through(self["to_fine"](seen.contiguous(memory_format=torch.channels_last)), "fine")
        middle = through(self["to_middle"](fine), "middle")
        middle = middle + doubled(self["from_coarse"](through(self["to_coarse"](middle), "coarse")))
        fine = fine + doubled(self["from_middle"](through(middle, "middle_again")))
        return doubled(self["last"](through(fine, "fine_again")))

    def weigh(self, clues: Tensor) -> Tensor:
        return self["score"](self["clues"](clues).relu())

    def weights(self) -> dict[str, Array]:
        found = {}
        for name, one in self.eval().named_modules():
            if isinstance(one, nn.Sequential):
                filters, norm, _ = one
                found |= fuse_conv_bn_eval(filters, norm).state_dict(prefix=f"{name}.")
            elif name in self and not isinstance(one, nn.ModuleList):
                found |= one.state_dict(prefix=f"{name}.")
        return {name: one.contiguous().numpy() for name, one in found.items()}


def loss(network: Network, planes: Array, contrasts: Array, chance: np.random.Generator) -> Tensor:
    """At some cells of each hole, and along some lines through each."""

    def at(values: Tensor, places: Array) -> Tensor:
        rows = values.permute(0, 2, 3, 1).flatten(0, 2)
        return rows.index_select(0, torch.tensor(places).flatten()).view(*places.shape, -1)

    turns = (np.arange(LINES) + chance.random((BATCH, CELLS, 1))).astype("f4") * (np.pi / LINES)
    each = []
    for number, (hole, on_photo) in enumerate(planes[:, -2:] > 0):
        cells = chance.choice(np.flatnonzero(hole), CELLS)
        ends, far = bridging.line_ends(hole, on_photo, cells, turns[number])
        each.append((cells + number * hole.size, ends + number * hole.size, far))
    cells, ends, far = map(np.concatenate, zip(*each, strict=True))
    truth, calm, seen = torch.tensor(planes).split([SEEN, SEEN, SEEN + 2], dim=1)
    said, ways = network(seen), torch.tensor(bridging.waves(turns)).flatten(0, 1)
    own, theirs, votes = at(said, cells), at(said, ends), at(calm, ends)
    odds = bridging.log_odds(torch, network.weigh, own, theirs, votes, torch.tensor(far), ways)
    weights, contrast = odds.flatten(1).softmax(1), torch.tensor(contrasts.repeat(CELLS))[:, None]
    misses = (votes + theirs[..., -SEEN:]).flatten(1, 2) - at(truth, cells)[:, None]
    miss = ((weights[..., None] * misses).sum(1) + own[:, -SEEN:]) * contrast
    fits = (1 + misses.square().sum(2) / 0.5**2) ** -2
    # A busy hole should not drown a calm one, whose errors show more.
    error = ((miss.square().sum(1) + 0.25) / (contrast[:, 0] + 5)).sqrt()
    return (error / 2 - SURE_SHARE * ((weights * fits).sum(1) + 1e-4).log()).mean()


def main() -> None:
    chance, pictures = np.random.default_rng(0), [*photos().values()]
    torch.manual_seed(0)
    made = (example(pictures[n % len(pictures)], chance) for n in range(EXAMPLES))
    examples, contrasts = zip(*made, strict=True)
    network = Network().to(memory_format=torch.channels_last)
    descent = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    for step in range(STEPS):
        done, chosen = (step + 1) / STEPS, chance.integers(len(examples), size=BATCH)
        descent.param_groups[0]["lr"] = RATE * min(100 * done, 1, 1.5 * (1 - done))
        planes = np.array([varied(examples[n], chance) for n in chosen])
        descent.zero_grad()
        loss(network, planes, np.array([contrasts[n] for n in chosen], "f4"), chance).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        descent.step()
    bridging.NETWORK.write_bytes(save(network.weights(), {"credit": CREDIT}))


if __name__ == "__main__":
    main()
