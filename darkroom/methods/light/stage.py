"""Adds up the photo's sliders, its regions' and the dodging and burning, and applies them."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from darkroom.edit.grade import Grade
from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Adjustments
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.cache import Key
from darkroom.imaging.jit import f32
from darkroom.methods.exposure import white_level
from darkroom.methods.kinds import skin_share
from darkroom.methods.light.adjust import NO_WEIGHTS, SLIDERS, adjust
from darkroom.methods.light.layers import layers, lightness_of
from darkroom.methods.light.protection import Protected, protected_stops
from darkroom.methods.light.recovery import recovery
from darkroom.methods.light.tones import TONES, ramps, toned, vibrant
from darkroom.methods.regions.dodge_burn import painted_exposure
from darkroom.methods.regions.guide import SOLVE_SIDE, Follower
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.selection.sides import Sides
from darkroom.methods.stage import Scene, Step, Tile

_COLUMNS = SLIDERS + TONES
_ONE_STOP = np.array([name == "exposure" for name in SLIDERS], np.float32)
_DARKENING = np.array([{"exposure": 1, "highlights": 0.5}.get(one, 0) for one in _COLUMNS], "f4")
"""How many stops each slider takes from what is nearly white."""
_NONE = np.arange(0)


def light(edit: Rendition, scene: Scene) -> Step | None:
    usual = edit.light if edit.light.enabled else Adjustments()
    own: list[Adjustments] = [*live_regions(edit)]
    selection = Selected.of(edit, scene) if _table(own).any() else None
    own = own if selection else []
    regions = len(own)

    dodging = edit.dodge_burn
    touches = dodging.strokes if dodging.enabled and dodging.amount else ()
    if touches:
        painted = scene.original.fit(painted_exposure, touches)
        follower, touch_key = Follower(scene.original, SOLVE_SIDE), Key(touches)
        own.append(Adjustments(exposure=dodging.amount))

    white = 0.0 if scene.linear else scene.broad.fit(white_level)
    table = _table([usual, *own])
    if not table.any() and white <= 1:
        return None
    darkening = table @ _DARKENING
    may_recover = scene.choices.recovers_gain_map and (touches or darkening.min() < 0)
    held = scene.untouched.fit(recovery) if may_recover else None
    values, tone_values = map(np.ascontiguousarray, np.hsplit(table, [len(SLIDERS)]))
    # A RAW, an HDR file or a gain map has real highlights to draw on instead.
    bent = protected_stops(usual, own) * (scene.kind == "display" and not scene.linear)
    bent = np.maximum(bent, 0) if held else bent
    protected = Protected(scene.broad, bent) if bent.any() else None
    values = values - bent[:, None] * _ONE_STOP
    values = np.vstack([values, _ONE_STOP]) if held else values
    tones = _Tones(scene, tone_values) if tone_values.any() else None
    top = f32(tones.white(white) if tones and white else white)
    vivid = scene.kind in ("raw", "developed") and scene.choices.renders_as_the_camera

    changing = np.flatnonzero(table[1 : 1 + regions].any(axis=1)).tolist()
    sides = selection and Sides(scene.broad, selection, changing, prints=not scene.linear)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        chosen, weights = selection.reaching(tile) if selection else (_NONE, NO_WEIGHTS)
        change = partial(lit, rgb, tile, chosen)
        return sides.apply(change, rgb, tile, chosen, weights) if sides else change(rgb, weights)

    def lit(whole: Planes, tile: Tile, chosen: Array, rgb: Planes, weights: Planes) -> Planes:
        """`rgb` is the tile's `whole` pixels, or one side of them."""
        # The rows of the tables that have a plane of weights, in the planes' order.
        rows = np.concatenate([1 + chosen, np.arange(1 + regions, len(values))])
        own_rows = rows[: len(chosen) + bool(touches)]
        if touches:
            stops = tile.remember(touch_key, lambda: follower.enlarge(painted, tile))
            weights = np.concatenate([weights, stops]) if selection else stops
        if protected:
            rgb = protected.prepared(rgb, tile, weights, own_rows)
        if tones:
            rgb = tones.apply(whole, rgb, tile, weights, own_rows)
        if protected:
            rgb = protected.apply(rgb, tile, weights, own_rows)
        if held and own:
            exposure = darkening[0] + np.tensordot(darkening[own_rows], weights, 1)
            weights = np.concatenate([weights, held.on(tile.view, exposure)])
        elif held:
            weights = held.on(tile.view, darkening[0])
        return adjust(rgb, values[0], values[rows], weights, top, vivid)

    def on_colors(rgb: Planes) -> Planes:
        rgb = tones.on_colors(rgb) if tones else rgb
        rgb = protected.on_colors(rgb) if protected else rgb
        return adjust(
            rgb, values[0], values[:0], NO_WEIGHTS, f32(tones.white(1) if tones else 1), vivid
        )

    key = table.tobytes(), bent.tobytes(), selection, touches, white, vivid, bool(held)
    grades = {edit.grade, *(one.grade for one in edit.regions)}
    # It is quicker to redo than to store, unless later sliders would redo it at every move.
    return Step(
        key,
        apply,
        keep=grades != {Grade()},
        on_colors=on_colors,
    )


def _table(settings: Sequence[Adjustments]) -> Array:
    rows = [[getattr(one, name) for name in _COLUMNS] for one in settings]
    return np.array(rows, np.float32).reshape(-1, len(_COLUMNS))


class _Tones:
    def __init__(self, scene: Scene, table: Array) -> None:
        self._layers, self._key = scene.broad.fit(layers), Key(scene.key, layers)
        self._fitted, self._table = (ramps(self._layers), self._layers.air), table
        self._vibrance, self._skin = table[:, TONES.index("vibrance")], scene.method(skin_share)

    def apply(self, whole: Planes, rgb: Planes, tile: Tile, weights: Planes, rows: Array) -> Planes:
        maps = tile.remember(self._key, lambda: self._layers.on(whole, tile))
        if rgb is not whole:
            maps = np.stack([maps[0] + lightness_of(rgb) - lightness_of(whole), maps[1]])
        return self._toned(rgb, maps, weights, rows)

    def on_colors(self, rgb: Planes) -> Planes:
        """Each as if it were a broad, even patch."""
        maps = np.stack([lightness_of(rgb), rgb.min(axis=0).clip(0, 0.8) / 2])
        return self._toned(rgb, maps, NO_WEIGHTS, _NONE)

    def _toned(self, rgb: Planes, maps: Planes, weights: Planes, rows: Array) -> Planes:
        rgb = toned(rgb, maps, *self._fitted, self._table[0], self._table[rows], weights)
        if not self._vibrance.any():
            return rgb
        return vibrant(rgb, self._skin(rgb), self._vibrance[0], self._vibrance[rows], weights)

    def white(self, white: float) -> float:
        """What the sliders make of the input's white. Raised, it is only half rolled off again."""
        moved = float(self.on_colors(np.full((3, 1, 1), white, np.float32)).max())
        return max(min(moved, (moved + white) / 2), 1) if abs(moved - white) > 1e-3 else white
