"""Gives each region whose palette holds a run that run's colours, height by height."""

import numpy as np

from darkroom.edit.plain import Rendition
from darkroom.edit.sections import Palette
from darkroom.imaging.arrays import Array, Planes
from darkroom.imaging.color import to_lab
from darkroom.imaging.filters import resized, size_of
from darkroom.imaging.jit import ONE, f32
from darkroom.methods.palette.recolor import to_rgb
from darkroom.methods.palette.runs import Run, recolored, rows_of, run_of, table_for
from darkroom.methods.regions.guide import DRAFT_SIDE
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.selection.sides import Sides
from darkroom.methods.stage import Scene, Step, Tile


def runs(edit: Rendition, scene: Scene) -> Step | None:
    regions = enumerate(live_regions(edit))
    palettes = {index: one.palette for index, one in regions if _is_run(one.palette)}
    if not palettes:
        return None
    selection = Selected.of(edit, scene)
    found = {index: own for index in palettes if (own := scene.fit(_own_run, selection, index))}
    tables = {
        at: table_for(own, _colors(palettes[at]), palettes[at].detail) for at, own in found.items()
    }
    sides = Sides(scene, selection, list(found))

    def apply(rgb: Planes, tile: Tile) -> Planes:
        (chosen, weights), view = selection.reaching(tile), tile.view
        down = (np.arange(view.y, view.y + view.height) + 0.5) / view.frame[1]

        def change(colors: Planes, own: Planes) -> Planes:
            shares = {
                at: one for at, one in zip(chosen, own, strict=True) if at in found and one.max()
            }
            if not shares:
                return colors.copy()
            lab, whole = to_lab(colors), np.maximum(sum(shares.values()), 1)
            shift = np.zeros_like(lab)
            for at, share in shares.items():
                settings, rows = palettes[at], rows_of(tables[at], found[at], down)
                taken = (f32(settings.channels != one) for one in ("color", "lightness"))
                shift += recolored(
                    lab, rows, f32(settings.amount * _fullness(found[at])) * share / whole, *taken
                )
            return to_rgb(lab, shift, ONE, scene.kind == "display")

        return sides.apply(change, rgb, tile, chosen, weights)

    return Step((selection.key, *palettes.items()), apply) if found else None


def _is_run(settings: Palette) -> bool:
    return bool(
        settings.enabled and settings.amount and settings.measured and settings.measured.run
    )


def _fullness(own: Run) -> float:
    """A whole sunset in a scrap of sky would look like a stain."""
    return float(np.interp(own.share, [0.005, 0.05], [0.2, 1]))


def _colors(settings: Palette) -> Array:
    assert settings.measured is not None
    return np.reshape(settings.measured.run, (-1, 3, 3))


def _own_run(scene: Scene, selection: Selected, index: int) -> Run | None:
    lab = to_lab(scene.image(DRAFT_SIDE))
    return run_of(lab, resized(selection.maps[index], size_of(lab)))
