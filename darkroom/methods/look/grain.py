"""Film grain: measured on a flat part of the model, and synthesised (Heeger and Bergen 1995)."""

import numpy as np

from darkroom.edit.measurements import Grain
from darkroom.edit.plain import Rendition
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.color import lab_curve, lab_uncurve, luminance_of
from darkroom.imaging.filters import blur, box
from darkroom.imaging.histograms import match, quantiles
from darkroom.imaging.jit import ONE, ZERO, clamp, f32, kernel, vectorise
from darkroom.imaging.resample import resample
from darkroom.methods.look.mix import model_of
from darkroom.methods.selection.expression import live_regions
from darkroom.methods.selection.varying import Varying
from darkroom.methods.stage import Scene, Step, Tile

GRAIN_SIDE = 2048
_PATCH, _SWATCH, _BLOCK = 48, 256, 32
_QUANTILES = 33
_FAINTEST = 0.15
_MOST_ADDED = 6.0
"""The spread in L* at the end of the grain slider."""


def measure_grain(lightness: Plane, counts: Plane | None) -> Grain | None:
    """From the flattest patches in the midtones, where nothing but grain is left."""
    rows, columns = (extent // _PATCH for extent in lightness.shape)
    if not rows * columns:
        return None

    def patches(plane: Array) -> Array:
        cut = plane[: rows * _PATCH, : columns * _PATCH].reshape(rows, _PATCH, columns, _PATCH)
        return cut.swapaxes(1, 2).reshape(-1, _PATCH, _PATCH)

    smooth = blur(lightness, 3)
    usable = np.abs(patches(lightness).mean(axis=(1, 2)) - 55) < 35
    if counts is not None:
        usable &= patches(counts).min(axis=(1, 2)) > 0.5
    structure = patches(smooth - box(smooth, 8)).std(axis=(1, 2))
    flattest = [i for i in np.argsort(structure)[: max(4, rows * columns // 4)] if usable[i]][:6]
    flattest = [i for i in flattest if structure[i] < 0.6]
    if not flattest:
        return None
    sample = np.hstack(list(patches(lightness - smooth)[flattest]))
    if sample.std() < _FAINTEST:
        return None
    # The outermost quantiles are dust and scratches.
    sample = np.clip(sample, -3.5 * sample.std(), 3.5 * sample.std())
    histograms = (quantiles(plane, _QUANTILES) for plane in (sample, *_octaves(sample)))
    return Grain(
        int(np.clip(max(lightness.shape), 16, GRAIN_SIDE)),
        *(tuple(np.round(values, 3).tolist()) for values in histograms),
    )


def _octaves(plane: Plane) -> list[Plane]:
    blurs = [plane, blur(plane, 0.8), blur(plane, 1.6), blur(plane, 3.2)]
    return [blurs[i] - blurs[i + 1] for i in range(3)]


def synthesise(grain: Grain) -> Plane:
    """A swatch of noise whose histogram, and whose octaves' histograms, are the grain's."""
    values, *bands = (_tailless(q) for q in (grain.values, grain.fine, grain.medium, grain.coarse))
    swatch = match(_white_noise(0), values)
    for _ in range(4):
        swatch = match(np.sum(list(map(match, _octaves(swatch), bands)), axis=0), values)
    return swatch - swatch.mean()


def _tailless(values: tuple[float, ...]) -> Array:
    """Straight lines out to the extreme samples would make the tails far too heavy."""
    result = np.sort(values)
    if len(result) > 4:
        result[0] = max(result[0], 3 * result[1] - 2 * result[2])
        result[-1] = min(result[-1], 3 * result[-2] - 2 * result[-3])
    return result


def _white_noise(seed: int) -> Plane:
    # RandomState's stream is frozen, so a saved edit keeps its grain with any NumPy.
    return np.random.RandomState(seed).standard_normal((_SWATCH, _SWATCH)).astype(np.float32)


def _field(scene: Scene, side: int, model: Grain | None, taken: float, added: float) -> Planes:
    """Grain for the whole photo. Each block is a different cut of the swatch, so none repeats."""
    own = blur(_white_noise(1), 0.5)
    swatch = own * np.float32(added * _MOST_ADDED / own.std())
    if model:
        swatch += np.float32(taken) * scene.fit(_swatch, model)
    turned = np.stack([np.rot90(way, turns) for way in (swatch, swatch.T) for turns in range(4)])
    cuts = np.lib.stride_tricks.sliding_window_view(turned, (_BLOCK, _BLOCK), axis=(1, 2))
    width, height = scene.size_at(side)
    blocks, chance = (-(-height // _BLOCK), -(-width // _BLOCK)), np.random.RandomState(2)
    chosen = cuts[tuple(chance.randint(0, count, blocks) for count in cuts.shape[:3])]
    field = chosen.swapaxes(1, 2).reshape(blocks[0] * _BLOCK, -1)
    return np.ascontiguousarray(field[None, :height, :width])


def _swatch(scene: Scene, model: Grain) -> Plane:
    return synthesise(model)


def grain(edit: Rendition, scene: Scene) -> Step | None:
    look, model = edit.look, model_of(edit.look)
    taken = model.grain if model and look.grain else None
    if not look.enabled or not (taken or look.grain_amount):
        return None
    amount = Varying(edit, scene, look.amount, [r.look_amount for r in live_regions(edit)])
    if amount.is_zero:
        return None
    # Grain from a small scan is coarser than its film's was.
    across = min(max(taken.across, 1400) if taken else GRAIN_SIDE, max(scene.size))
    settings = max(1, round(across / look.grain_size)), taken, look.grain, look.grain_amount
    field = scene.original.fit(_field, *settings)
    key = Key("grain", settings)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        return with_grain(
            rgb, tile.remember(key, lambda: resample(field, tile.view)), amount.on(tile)
        )

    return Step((key, amount.key), apply, keep=False)


@kernel
def with_grain(rgb: Planes, grain: Planes, amount: Plane) -> Planes:
    vectorise()
    out = np.empty_like(rgb)
    source, target = rgb.reshape(3, -1), out.reshape(3, -1)
    grains, amounts = grain.reshape(-1), amount.reshape(-1)
    for i in range(grains.size):
        grey = max(luminance_of(source[0, i], source[1, i], source[2, i]), f32(1e-6))
        curved = lab_curve(grey)
        # Clear film and full black have no grain.
        tone = curved * f32(1.16) - f32(0.16)
        shown = clamp(f32(7) * tone * (ONE - tone), ZERO, ONE)
        gain = max(lab_uncurve(curved + grains[i] * amounts[i] * shown * f32(1 / 116)), ZERO) / grey
        for channel in range(3):
            target[channel, i] = source[channel, i] * gain
    return out
