"""Applies the grade, and then an imported LUT."""

from collections.abc import Callable, Hashable
from dataclasses import replace

from darkroom.edit.grade import Grade
from darkroom.edit.plain import Rendition
from darkroom.files.color.luts import cube_of, curves_of
from darkroom.imaging.arrays import Planes
from darkroom.methods.grade.colors import Controls, graded
from darkroom.methods.grade.table import NO_CURVES, lattice, rooted_lattice, roots_of, through
from darkroom.methods.stage import Scene, Step


def grade(edit: Rendition, scene: Scene) -> Step | None:
    settings = edit.grade
    if not (settings.enabled and settings.amount) or replace(settings, amount=1) == Grade():
        return None
    cube = roots_of(graded(rooted_lattice(), Controls.of(settings)))
    return _step(settings, through(NO_CURVES, cube, 1, rooted=True))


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
