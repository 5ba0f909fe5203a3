"""Adds up the photo's sliders, its regions' and the dodging and burning, and applies them."""

import numpy as np

from darkroom.edit.grade import Grade
from darkroom.edit.recipe import Rendition
from darkroom.edit.sections import Adjustments
from darkroom.imaging.arrays import Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.jit import f32
from darkroom.methods.exposure import white_level
from darkroom.methods.light.adjust import NO_WEIGHTS, SLIDERS, adjust
from darkroom.methods.light.recovery import recovery
from darkroom.methods.regions.dodge_burn import painted_exposure
from darkroom.methods.regions.guide import SOLVE_SIDE, Follower
from darkroom.methods.regions.selection import Selection, live_regions
from darkroom.methods.stage import Scene, Step, Tile


def light(edit: Rendition, scene: Scene) -> Step | None:
    usual = _sliders(edit.light if edit.light.enabled else Adjustments())
    own = [_sliders(region) for region in live_regions(edit)]
    selection = Selection.of(edit, scene) if np.any(own) else None
    rows = own if selection else []

    dodging = edit.dodge_burn
    touches = dodging.strokes if dodging.enabled and dodging.amount else ()
    if touches:
        painted = scene.original.fit(painted_exposure, touches)
        follower, touch_key = Follower(scene.original, SOLVE_SIDE), Key(touches)
        rows = [*rows, _sliders(Adjustments(exposure=dodging.amount))]

    white = 0.0 if scene.linear else scene.fit(white_level)
    if not any(usual) and not rows and white <= 1:
        return None
    vivid = scene.kind == "raw" and edit.development > 1
    darkens = touches or any(row[0] < 0 for row in (usual, *rows))
    held = scene.original.fit(recovery) if darkens and edit.development > 1 else None
    if held:
        rows = [*rows, _sliders(Adjustments(exposure=1))]
    values = np.array(usual, np.float32), np.array(rows, np.float32).reshape(-1, len(SLIDERS))

    def apply(rgb: Planes, tile: Tile) -> Planes:
        weights = selection.weights(tile) if selection else NO_WEIGHTS
        if touches:
            stops = tile.remember(touch_key, lambda: follower.enlarge(painted, tile))
            weights = np.concatenate([weights, stops]) if selection else stops
        if held and len(weights):
            exposure = usual[0] + np.tensordot(values[1][:-1, 0], weights, 1)
            weights = np.concatenate([weights, held.on(tile.view, exposure)])
        elif held:
            weights = held.on(tile.view, usual[0])
        return adjust(rgb, *values, weights, f32(white), vivid)

    def on_colours(rgb: Planes) -> Planes:
        return adjust(rgb, values[0], values[1][:0], NO_WEIGHTS, f32(1), vivid)

    key = usual, *rows, selection, touches, white, vivid
    # It is quicker to redo than to store, unless a grade's sliders would redo it at every move.
    return Step(key, apply, keep=edit.grade != Grade(), on_colours=on_colours)


def _sliders(settings: Adjustments) -> tuple[float, ...]:
    return tuple(getattr(settings, name) for name in SLIDERS)
