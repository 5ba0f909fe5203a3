"""Thing to like thing: the regions that a scene makes, and the light of its sky on the land."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from darkroom.edit.grade import Grade
from darkroom.edit.measurements import PaletteMeasurements
from darkroom.edit.sections import Box, Palette, Region
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.color import lab_of_srgb, to_lab
from darkroom.imaging.filters import erode, resized, size_of, smoothstep
from darkroom.methods.grade.colors import Controls, graded
from darkroom.methods.match.fit import SIZE, fitted, grade_of
from darkroom.methods.match.guards import Guard, guarded
from darkroom.methods.mixing import averaged, rounded
from darkroom.methods.palette.measure import channel_quantiles
from darkroom.methods.palette.runs import run_of
from darkroom.methods.regions.guide import DRAFT_SIDE
from darkroom.methods.stage import Scene
from darkroom.methods.things import coarse
from darkroom.methods.things.guessing import guess
from darkroom.methods.things.questions import Question

_LEAST_SHARE = {"sky": 0.02, "water": 0.03, "foliage": 0.08}
"""Of the picture, for a kind to count as being in it."""
_OPEN_SKY = 0.12
"""Less is a glimpse, as from a canyon, which is not what lights the model."""
_SKIN_TONES = np.array(
    [[243, 212, 190], [226, 172, 140], [196, 140, 100], [150, 98, 66], [104, 66, 44], [62, 40, 30]]
).T / 255  # fmt: skip
_SHADES = 1, 0.7, 0.4
_CLOTHES = np.reshape(np.meshgrid(*[[0.08, 0.3, 0.6, 0.92]] * 3), (3, -1))
_DAYLIGHT = np.array([68, -3, -16])
"""A sky that is taken to have lit a photo which shows none."""


@dataclass(frozen=True)
class Parts:
    """A picture's colours, kind by kind."""

    kinds: dict[str, PaletteMeasurements]
    land: Array
    """The mean CIELab colour of all but its sky."""
    sky_share: float = 1

    @property
    def sky(self) -> Array | None:
        return _run(self.kinds["sky"]) if "sky" in self.kinds else None


def parts_of(scene: Scene, area: Box, sought: Sequence[str] = (*_LEAST_SHARE,)) -> Parts:
    lab = to_lab(scene.image(DRAFT_SIDE))
    (width, height), kinds = size_of(lab), {}
    x, y = (np.arange(width) + 0.5) / width, (np.arange(height)[:, None] + 0.5) / height
    counts = land = (area.left < x) & (x < area.right) & (area.top < y) & (y < area.bottom)
    for kind in sought:
        answer = coarse.decoded(scene.cleared.fit(guess, Question(kind)))
        assert answer is not None
        inside = erode(resized(answer.belief, (width, height)), 1) > 0
        if np.mean(inside & counts) > _LEAST_SHARE[kind]:
            kinds[kind] = measured(lab, (inside & counts).astype(np.float32), kind != "foliage")
            land = land & ~inside if kind == "sky" else land
    mean = lab[:, land].mean(axis=1) if land.any() else lab.mean(axis=(1, 2))
    return Parts(kinds, mean, 1 - float(land.sum() / max(counts.sum(), 1)))


def measured(lab: Planes, inside: Plane, has_run: bool) -> PaletteMeasurements:
    lightness, a, b = (rounded(one[::8].clip(-200), 1) for one in channel_quantiles(lab, inside))
    run = run_of(lab, inside) if has_run else None
    colors = rounded(run.colors.ravel().clip(-200, 200), 1) if run else ()
    return PaletteMeasurements(lightness=rounded(np.maximum(lightness, 0)), a=a, b=b, run=colors)


def mixed(models: Sequence[Parts]) -> Parts:
    kinds = {
        kind: [one.kinds[kind] for one in models if kind in one.kinds] for kind in _LEAST_SHARE
    }
    means = {kind: averaged(each, [1.0] * len(each)) for kind, each in kinds.items() if each}
    land = np.mean([one.land for one in models], axis=0)
    return Parts(means, land, max(one.sky_share for one in models))


def light_of(photo: Parts, model: Parts) -> Callable[[Array], Array] | None:
    """From CIELab colours to those under the model's sky. None if it has none to lend."""
    if (theirs := model.sky) is None or model.sky_share < _OPEN_SKY:
        return None
    own = np.broadcast_to(_DAYLIGHT, (2, 3, 3)) if photo.sky is None else photo.sky
    (shade, glow), (own_shade, own_glow) = _lights(theirs), _lights(own)
    # What is in shadow is lit by the whole sky, and the rest by its brightest part as well.
    tints = np.array([0.3 * (shade[1:] - own_shade[1:] / 2), 0.45 * (glow[1:] - own_glow[1:] / 2)])
    tints *= 20 / np.hypot(np.hypot(*tints.T), 20)[:, None]
    by_sky, by_land = (
        (shade[0] + 16) / (own_shade[0] + 16),
        (model.land[0] + 16) / (photo.land[0] + 16),
    )
    gain = float(np.clip(min(by_sky, 1.1) ** 0.45 * by_land**0.3, 0.77, 1.12))

    def relit(lab: Array) -> Array:
        lit = smoothstep(lab[0], 0.3 * photo.land[0], photo.land[0] + 15)
        tint = tints[0][:, None] * (1 - lit) + tints[1][:, None] * lit
        # A lamp or a glint is still a light at dusk, and black is still black.
        lightness = lab[0] * (gain + (1 - gain) * 0.85 * (lab[0] / 100).clip(0, 1) ** 3)
        strength = np.sqrt((lab[0] / 55).clip(0, 1.2))
        # A low sun has little green in it, and grass that stays vivid gives the noon away.
        green = smoothstep(-lab[1], 5, 30) * min(np.hypot(*tints[1]) / 10, 1)
        colors = 0.92 * gain**0.7 * lab[1:] * (1 - np.outer((0.5, 0.35), green))
        return np.vstack([lightness * (1 - 0.12 * green), colors + tint * strength])

    return relit


def regions_for(model: Parts, grade: Grade) -> tuple[Region, ...]:
    """They suit any photo, since each finds its own thing and measures it there."""
    found, kinds = [], model.kinds
    if (sky := model.sky) is not None:
        amount = 0.85 if model.sky_share >= _OPEN_SKY else 0.35
        found.append(_region("sky", Palette(measured=kinds["sky"], amount=amount, detail=0.2), 0))
        mirrored = sky[::-1] * (0.8, 0.85, 0.85)
        if "water" in kinds and (theirs := _run(kinds["water"])).shape == mirrored.shape:
            mirrored += 0.3 * (theirs - mirrored)
        water = replace(kinds["sky"], run=rounded(mirrored.ravel(), 1))
        # Under a mere glimpse of sky, water goes with the land that it mirrors.
        mirror = Palette(measured=water, amount=amount - 0.05, detail=0.7)
        found.append(_region("water", mirror, 0.25 if model.sky_share >= _OPEN_SKY else 0.7))
    else:  # All of a warm grade would turn a blue sky purple.
        found.append(_region("sky", Palette(), 0.55))
    if sky is None and "water" in kinds:
        found.append(
            _region("water", Palette(measured=kinds["water"], amount=0.6, detail=0.7), 0.5)
        )
    if "foliage" in kinds:
        leaves = Palette(measured=kinds["foliage"], amount=0.7, channels="color")
        found.append(_region("foliage", leaves, 0.6))
    return (*found, replace(_region("people", Palette(), 0), grade=_kind_to_skin(grade)))


def _region(kind: str, palette: Palette, grade_share: float) -> Region:
    return Region(
        select=kind, name=kind.capitalize(), matched=True, palette=palette, grade_share=grade_share
    )


def _kind_to_skin(grade: Grade) -> Grade:
    """The nearest one under which every tone of skin, lit or in shade, stays believable."""
    tones = np.hstack([_SKIN_TONES, _SKIN_TONES + 0.4 * (_SKIN_TONES.mean(axis=0) - _SKIN_TONES)])
    skin = np.hstack([tones * shade for shade in _SHADES])
    colors = np.hstack([skin, _CLOTHES]).astype(np.float32)
    is_skin = np.arange(colors.shape[1]) < skin.shape[1]
    before, after = map(lab_of_srgb, (colors, graded(colors, Controls.of(grade))))
    lit = before + 0.7 * (after - before)
    wanted = guarded(before, lit, [Guard(is_skin, 11, 10, (0.75, 1.35), 8, 0.22)])
    return grade_of(
        fitted(colors, wanted, np.where(is_skin, 12.0, 1), np.zeros(SIZE), 0.1, rounds=3)
    )


def _run(measurements: PaletteMeasurements) -> Array:
    return np.reshape(measurements.run, (-1, 3, 3))


def _lights(run: Array) -> tuple[Array, Array]:
    """A sky's mean colour, and that of its glow, which is low and light and warm."""
    colors = run.reshape(-1, 3)
    low = np.linspace(0, 1, len(run)).repeat(3)
    weights = np.exp((colors[:, 0] + 0.7 * colors[:, 1:].sum(axis=1)) / 14 + low)
    return colors.mean(axis=0), np.average(colors, axis=0, weights=weights)
