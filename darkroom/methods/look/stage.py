"""Applies the fitted look to a tile."""

from dataclasses import replace

import numpy as np

from darkroom.edit.measurements import LookMeasurements
from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Look
from darkroom.edit.strokes import Points
from darkroom.imaging.arrays import Array, Plane, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.color import rgb_of_lab, short_of_white, to_lab
from darkroom.imaging.filters import resized, size_of
from darkroom.imaging.histograms import look_up, matching_curve, quantiles, read_between
from darkroom.imaging.jit import ONE, ZERO, clamp, f32, kernel, vectorise
from darkroom.imaging.upsample import upsample
from darkroom.methods.exposure import normalising_gain
from darkroom.methods.look.fit import Analysis, Changes, analyse, changes, curved, maps, toned_base
from darkroom.methods.look.mix import model_of
from darkroom.methods.look.restraint import restrained
from darkroom.methods.look.toning import toning
from darkroom.methods.selection.expression import live_regions
from darkroom.methods.selection.varying import Varying
from darkroom.methods.skin import skin_at
from darkroom.methods.stage import WORKING_SIDE, Scene, Step, Tile
from darkroom.methods.zones.stage import is_on

_DRAFT_SIDE = 320
_EDGE, _REACH = 3.5, 0.75
_STRONG_DETAIL = f32(6)


def look(edit: Rendition, scene: Scene) -> Step | None:
    settings, regions = edit.look, live_regions(edit)
    if not settings.enabled or not (model_of(settings) or _has_direct_changes(settings)):
        return None
    amount = Varying(edit, scene, settings.amount, [region.look_amount for region in regions])
    if amount.is_zero:
        return None
    texture = Varying(edit, scene, settings.texture, [region.look_texture for region in regions])
    side, gain, _, _ = fitted(edit, scene)
    # The amount, curve and grain are applied later, so their sliders leave the maps alone.
    shaping = replace(settings, amount=1, curve=(), grain=1, grain_amount=0, grain_size=1)
    shaped_by = side, gain, shaping, texture
    if curve := settings.curve:
        curved_side = scene.side_for(_curved_maps, *shaped_by, curve, full=side, draft=side // 2)
        coarse = scene.fit(_curved_maps, curved_side, *shaped_by, curve)
    else:
        coarse, _ = scene.fit(_maps, *shaped_by)
    curves, toned = toning(settings)
    coloring = curves, f32(toned), settings.color == "scale"
    plain_key = Key(scene.key, "look's maps", coarse.shape, *shaped_by)
    curved_key = Key(plain_key, curve)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        lab = to_lab(rgb if gain == 1 else rgb * np.float32(gain))

        def enlarged(count: int) -> Planes:
            return upsample(coarse[:count], coarse[1:2], lab[:1], tile.view, _EDGE, _REACH)

        made_for, (change, calm, detail_gain) = tile.remember(
            plain_key, lambda: (curve, enlarged(3))
        )
        if made_for != curve:  # It moves the first map alone.
            (change,) = tile.remember(curved_key, lambda: enlarged(1))
        return with_look(lab, change, calm, detail_gain, amount.on(tile), *coloring)

    def on_colors(rgb: Planes) -> Planes:
        lab = to_lab(rgb)
        change, usual = _usual_change(coarse, lab[0]), np.full_like(lab[0], settings.amount)
        return with_look(lab, change, lab[0].copy(), np.ones_like(usual), usual, *coloring)

    return Step((coarse.shape, *shaped_by, curve, amount), apply, on_colors=on_colors)


def fitted(edit: Rendition, scene: Scene) -> tuple[int, float, Analysis, Changes | None]:
    """The size and input gain that the look is fitted at, and its slow fits."""
    gain = _input_gain(edit, scene)
    model = _model_for(scene, gain, edit.look)
    if model is None:
        side = scene.side_for(analyse, gain, full=WORKING_SIDE, draft=_DRAFT_SIDE)
        return side, gain, scene.fit(analyse, side, gain), None
    side = scene.side_for(changes, gain, model, full=WORKING_SIDE, draft=_DRAFT_SIDE)
    return side, gain, scene.fit(analyse, side, gain), scene.fit(changes, side, gain, model)


def ready_look(edit: Rendition, scene: Scene) -> None:
    """Fits the part that does not depend on the model."""
    scene.fit(analyse, WORKING_SIDE, _input_gain(edit, scene))


def _input_gain(edit: Rendition, scene: Scene) -> float:
    is_unmapped = scene.kind == "hdr" and not is_on(edit.zones, scene)
    return normalising_gain(scene) if is_unmapped else 1.0


def _model_for(scene: Scene, gain: float, settings: Look) -> LookMeasurements | None:
    if (model := model_of(settings)) and settings.restraint:
        return scene.fit(
            restrained, gain, model, settings.restraint, settings.keep_key, settings.skin
        )
    return model


def _has_direct_changes(settings: Look) -> bool:
    sharpening = settings.sharpen_fine, settings.sharpen_medium, settings.sharpen_coarse
    others = settings.curve, settings.detail, settings.textureness, settings.toning
    return any((*sharpening, *others)) or settings.color == "toned"


def _curved_maps(
    scene: Scene,
    curved_side: int,
    side: int,
    gain: float,
    settings: Look,
    texture: Varying,
    curve: Points,
) -> Planes:
    size = scene.size_at(curved_side)
    plain, base = (resized(one, size) for one in scene.fit(_maps, side, gain, settings, texture))
    return curved(plain, base, curve)


def _maps(
    scene: Scene, side: int, gain: float, settings: Look, texture: Varying
) -> tuple[Planes, Plane]:
    """The maps before the curve, and the base layer that it receives."""
    photo, model = scene.fit(analyse, side, gain), _model_for(scene, gain, settings)
    taken = scene.fit(changes, side, gain, model) if model else None
    skin = skin_at(scene, photo.calm, settings.skin) if settings.protect_skin else None
    plain = maps(photo, taken, settings, texture.at_size(size_of(photo.calm)), skin)
    return plain, toned_base(photo, taken, settings)


def _usual_change(coarse: Planes, lightness: Plane) -> Plane:
    """The change in L* that a global curve with the same histogram would make."""
    before, after = quantiles(coarse[1], 65), quantiles(coarse[1] + coarse[0], 65)
    inputs, outputs = matching_curve(np.r_[0, before, 100], np.r_[0, after, 100])
    return look_up(lightness, inputs, outputs) - lightness


@kernel
def with_look(
    lab: Planes,
    changes: Plane,
    calms: Plane,
    gains: Plane,
    amount: Plane,
    toning: Array,
    toned: float,
    scale_color: bool,
) -> Planes:
    vectorise()
    out = np.empty_like(lab)
    source, target = lab.reshape(3, -1), out.reshape(3, -1)
    change, calm, gain = changes.reshape(-1), calms.reshape(-1), gains.reshape(-1)
    amounts, last_step = amount.reshape(-1), toning.shape[1] - 1
    toning_a, toning_b = toning[0], toning[1]
    for i in range(amounts.size):
        old, part = source[0, i], clamp(amounts[i], ZERO, ONE)
        # Faint detail takes the fitted gain. Strong detail keeps its contrast ratio, which
        # neither rings nor makes the export's average differ from the preview's.
        detail = old - calm[i]
        ratio = (calm[i] + change[i] + f32(16)) / (calm[i] + f32(16))
        faint = ONE / (ONE + (detail / _STRONG_DETAIL) ** 2)
        shift = change[i] + detail * (ratio - ONE + (gain[i] - ratio) * faint)
        new, beyond = old + part * shift, (amounts[i] - part) * shift
        room = max(f32(100) - new if beyond > 0 else new, f32(1e-3))
        new += beyond * room / np.sqrt(room * room + beyond * beyond)
        new = short_of_white(old, new, source[1, i], source[2, i], ONE - part * toned)
        target[0, i] = new
        # Colour that is kept as it was would glow in a shadow that has been deepened.
        ratio = max(new + f32(16), ZERO) / max(old + f32(16), ONE)
        target[1, i] = (ratio if scale_color else min(ONE, ratio * f32(1.2))) * (ONE - part * toned)

    for i in range(amounts.size):
        new, a, b = target[0, i], target[1, i] * source[1, i], target[1, i] * source[2, i]
        if toned:  # Reading the curves is much of the cost.
            position, part = new * f32(0.01) * f32(last_step), clamp(amounts[i], ZERO, ONE)
            a += part * read_between(toning_a, position)
            b += part * read_between(toning_b, position)
        target[0, i], target[1, i], target[2, i] = rgb_of_lab(new, a, b)
    return out
