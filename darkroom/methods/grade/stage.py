"""Applies the grade, then each region's, and then an imported LUT."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from darkroom.edit.grade import Grade
from darkroom.edit.plain import Rendition
from darkroom.files.color.luts import cube_of, curves_of
from darkroom.imaging.arrays import Plane, Planes
from darkroom.imaging.jit import f32, kernel, vectorise
from darkroom.methods.grade.colors import Controls, graded
from darkroom.methods.grade.table import NO_CURVES, lattice, rooted_lattice, roots_of, through
from darkroom.methods.selection.expression import Selected, live_regions
from darkroom.methods.selection.sides import Sides
from darkroom.methods.stage import Scene, Step, Tile


def grade(edit: Rendition, scene: Scene) -> Step | None:
    if not is_graded(edit.grade):
        return None
    table, regions = _table_of(edit.grade), enumerate(live_regions(edit))
    spared = {index: f32(1 - one.grade_share) for index, one in regions if one.grade_share < 1}
    if not spared:
        return _step(edit.grade, table)
    selection = Selected.of(edit, scene)
    sides = Sides(scene, selection, list(spared), is_printed=not scene.linear)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        chosen, weights = selection.reaching(tile)

        def change(colors: Planes, own: Planes) -> Planes:
            less = [spared[at] * one for at, one in zip(chosen, own, strict=True) if at in spared]
            if not less:
                return table(colors)
            share = 1 - np.maximum.reduce(less)
            return _toward(colors, table(colors), share) if share.max() > 0 else colors.copy()

        return sides.apply(change, rgb, tile, chosen, weights)

    return Step((edit.grade, selection.key, *spared.items()), apply, keep=False, on_colors=table)


def region_grades(edit: Rendition, scene: Scene) -> Step | None:
    """Each in turn, so where regions overlap the later one grades the earlier's result."""
    regions = enumerate(live_regions(edit))
    grades = {index: one.grade for index, one in regions if is_graded(one.grade)}
    if not grades:
        return None
    selection, tables = Selected.of(edit, scene), {at: _table_of(one) for at, one in grades.items()}
    sides = Sides(scene, selection, list(grades), is_printed=not scene.linear)

    def apply(rgb: Planes, tile: Tile) -> Planes:
        chosen, weights = selection.reaching(tile)

        def change(colors: Planes, own: Planes) -> Planes:
            for index, weight in zip(chosen, own, strict=True):
                if index in tables and weight.max() > 0:
                    colors = _toward(colors, tables[index](colors), weight)
            return colors.copy() if colors is rgb else colors

        return sides.apply(change, rgb, tile, chosen, weights)

    return Step((selection.key, *grades.items()), apply, keep=False)


def is_graded(settings: Grade) -> bool:
    return bool(settings.enabled and settings.amount) and replace(settings, amount=1) != Grade()


@lru_cache(16)
def _table_of(settings: Grade) -> Callable[[Planes], Planes]:
    cube = roots_of(graded(rooted_lattice(), Controls.of(settings)))
    return through(NO_CURVES, cube, 1, rooted=True)


@kernel
def _toward(before: Planes, after: Planes, weight: Plane) -> Planes:
    """In place of `after`."""
    vectorise()
    shares = weight.reshape(-1)
    for channel in range(3):
        old, new = before[channel].ravel(), after[channel].ravel()
        for i in range(shares.size):
            new[i] = old[i] + shares[i] * (new[i] - old[i])
    return after


def lut(edit: Rendition, scene: Scene) -> Step | None:
    settings = edit.lut
    if not (settings.enabled and settings.amount and settings.measured):
        return None
    cube = cube_of(settings.measured)
    cube = cube if cube.size else lattice(2)
    return _step(
        settings, through(curves_of(settings.measured), cube, settings.amount, rooted=False)
    )


def _step(key: Hashable, on_colors: Callable[[Planes], Planes]) -> Step:
    return Step(key, lambda rgb, tile: on_colors(rgb), keep=False, on_colors=on_colors)
